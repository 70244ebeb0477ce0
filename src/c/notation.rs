//! The part of the C program that reads inputs and prints the result: a fixed text for each
//! notation, and the data that it needs about the machine.

use std::fmt::{self, Write};

use cranelift_entity::EntityRef;

use super::literal::{list, string};
use crate::ir::Program;
use crate::lang::notation::{Arrays, Notation, Spelling};
use crate::lang::table::Alphabet;
use crate::source::printable;

macro_rules! part {
    ($name:literal) => {
        concat!("\n", include_str!(concat!("parts/notations/", $name, ".c")))
    };
}

/// Writes `read_inputs`, `print_result` and `take_steps`.
pub(super) fn write(
    out: &mut String,
    notation: &Notation<'_>,
    program: &Program,
    takes_new_symbols: bool,
) -> fmt::Result {
    let part = match notation {
        Notation::Tapes(spelling, alphabet, input_symbols) => {
            if let Some(symbols) = input_symbols {
                writeln!(out, "#define INPUT_SYMBOLS {}", string(&symbols.replace('\0', "")))?;
            }
            tapes(out, alphabet, takes_new_symbols)?;
            match spelling {
                Spelling::Characters => part!("characters"),
                Spelling::Starred => part!("starred"),
                Spelling::Digits => part!("digits"),
                Spelling::Unary => part!("unary"),
                Spelling::Array => part!("array"),
                Spelling::Marked => part!("marked"),
            }
        }
        Notation::Numbers(alphabet) => {
            let sizes = program.tapes.values().map(|tape| tape.symbols);
            let sizes = sizes.chain(program.queues.values().map(|queue| queue.symbols));
            writeln!(out, "static const int alphabets[] = {};", list(sizes))?;
            tapes(out, alphabet, false)?;
            part!("numbers")
        }
        Notation::Registers(named) => {
            writeln!(out, "static const count named[] = {};", list(named))?;
            part!("registers")
        }
        Notation::Arrays(variables) => {
            arrays(out, variables)?;
            part!("arrays")
        }
        Notation::Memory { source, table } => {
            writeln!(out, "#define SOURCE_BITS {}", source.len())?;
            writeln!(out, "static const cell source[] = {};", list(*source))?;
            writeln!(out, "#define FIRST_TABLE_BITS {}", table.len())?;
            writeln!(out, "static const cell first_table[] = {};", list(*table))?;
            tapes(out, &Alphabet::digits(2), false)?;
            // It takes its steps in its own way.
            return out.write_str(part!("memory"));
        }
    };
    write!(out, "{part}\n{}", include_str!("parts/steps.c"))
}

fn tapes(out: &mut String, alphabet: &Alphabet, takes_new_symbols: bool) -> fmt::Result {
    // A C string ends at a null character, which no input can hold either.
    let literal = |symbol| string(&alphabet.text(symbol).replace('\0', &printable("\0")));
    writeln!(out, "#define TAKES_NEW_SYMBOLS {}", u8::from(takes_new_symbols))?;
    writeln!(out, "static const char *texts[256] = {};", list(alphabet.symbols().map(literal)))?;
    out.write_str(part!("tapes"))
}

fn arrays(out: &mut String, Arrays { arrays, widths, lines }: &Arrays<'_>) -> fmt::Result {
    let [input, output] = widths.unwrap_or_default();
    writeln!(out, "#define IS_CIRCUIT {}", u8::from(widths.is_some()))?;
    writeln!(out, "#define INPUT_WIDTH {input}\n#define OUTPUT_WIDTH {output}")?;
    writeln!(out, "#define LINES {lines}\n")?;
    writeln!(out, "/* `bits` holds pairs of an index and the number of its bit, in order. */")?;
    writeln!(
        out,
        "struct array {{ const char *name; int tape, digit; long bit_count; const long *bits; }};"
    )?;
    writeln!(out, "static const struct array arrays[] = {{")?;
    for array in arrays {
        let (tape, digit) =
            array.track.map_or((-1, 0), |track| (track.tape.index() as isize, track.digit));
        let pairs = list(array.bits.iter().flat_map(|&(index, bit)| [index, bit.as_u32()]));
        let (name, count) = (string(&printable(array.name)), array.bits.len());
        writeln!(out, "    {{{name}, {tape}, {digit}, {count}, (const long[]){pairs}}},")?;
    }
    writeln!(out, "}};")
}
