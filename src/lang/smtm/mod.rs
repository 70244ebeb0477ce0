//! Hakerh400's self-modifying Turing machine, whose table, state and pointer lie in the one memory
//! that it works on.
//!
//! Its snapshot is that whole memory as one tape, with the pointer as the head. The snapshot's
//! block only repeats what the memory says, for those who know nothing but the IR.

mod computer;
mod fields;
mod layout;
mod lower;
mod memory;
mod syntax;

use dashu_int::IBig;

use self::computer::Computer;
use self::layout::Layout;
use self::memory::{LAST_ADDRESS, Memory};
use super::table::Alphabet;
use super::{Frontend, Language, Names, Reading, Rewriter, Row, Start, TapeReport};
use crate::ir::Program;
use crate::lang::notation::Notation;
use crate::source::{Diagnostic, Diagnostics};
use crate::state::{Snapshot, TapeImage};

pub(super) static SMTM: Language = Language {
    name: "smtm",
    aliases: &[],
    inline: false,
    write: None,
    example: "00 00 00 // parity, size and state\n100000 00 000000 00",
    fit: syntax::fit,
    parse,
    parse_branching: None,
};

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let bits = syntax::program(text, diagnostics);
    let code = Computer::new(&bits).code();
    Some(Box::new(SelfModifying { bits, code, inputs: Vec::new() }))
}

struct SelfModifying {
    bits: Vec<u8>,
    /// The first table. It reaches into the input where the program is short.
    code: Vec<u8>,
    /// The inputs, if it does.
    inputs: Vec<String>,
}

impl SelfModifying {
    fn computer(&self, start: &Start) -> Result<Computer, Diagnostic> {
        if start.tape.is_some() || start.state.is_some() {
            return Err(Diagnostic::error(
                "a self-modifying machine starts from the memory and the state in its source",
            )
            .help("change those bits in place of giving a tape or a state"));
        }
        let mut bits = self.bits.clone();
        bits.extend(syntax::input(&start.inputs)?.into_iter().flat_map(|bit| [1, bit]));
        Ok(Computer::new(&bits))
    }
}

impl Frontend for SelfModifying {
    fn lower(&self) -> Result<Program, Diagnostic> {
        Ok(lower::lower(&self.code))
    }

    fn widen(&self, start: &Start) -> Result<Option<Box<dyn Frontend>>, Diagnostic> {
        let code = self.computer(start)?.code();
        let widened = |code| Self { bits: self.bits.clone(), code, inputs: start.inputs.clone() };
        Ok((code != self.code).then(|| Box::new(widened(code)) as _))
    }

    fn encode(
        &self,
        program: &Program,
        start: &Start,
        _: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic> {
        Ok(self.computer(start)?.snapshot(program).into_owned())
    }

    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading {
        let tape = &snapshot.tapes[0];
        let (reason, output) = match snapshot.ending(program) {
            Some(_) => (Some("bit 0 of memory is 1"), output(tape)),
            None if is_out_of_reach(tape) => {
                (Some("the next step needs an address past 2^63"), None)
            }
            None => (None, None),
        };
        Reading {
            reason: reason.map(str::to_owned),
            output,
            tapes: vec![TapeReport::new(tape, &Alphabet::digits(2))],
            ..Reading::default()
        }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Memory { source: &self.bits, table: &self.code }
    }

    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row> {
        let tape = &snapshot.tapes[0];
        let mut row = Row::of_tape("memory", tape, &Alphabet::digits(2), radius);
        // The zeros before the first 1 are part of the program, and addresses count from them.
        let before = usize::try_from(&tape.head).map_or(radius, |head| head.min(radius));
        let shown = row.head.replace(before).unwrap_or(0);
        row.cells.splice(..0, vec!["0".to_owned(); before - shown]);
        row.cut.0 = tape.head > before.into();
        vec![row]
    }

    fn fields(&self, snapshot: &Snapshot<'_>, is_full: bool) -> Vec<(String, String)> {
        let Ok(memory) = Memory::from_image(&snapshot.tapes[0], usize::MAX) else {
            return Vec::new();
        };
        let table = if is_full { fields::table(&memory) } else { Vec::new() };
        [fields::current(&memory), table].concat()
    }

    fn rewriter(&self) -> Option<Box<dyn Rewriter>> {
        Some(Box::new(Computer::new(&[])))
    }

    fn names(&self, _: &Program, _: usize) -> Names {
        Names { tapes: vec![vec!["0".to_owned(), "1".to_owned()]], ..Names::default() }
    }

    fn shaping_inputs(&self) -> &[String] {
        &self.inputs
    }
}

/// The bits that follow the description, each after a 1.
fn output(tape: &TapeImage<'_>) -> Option<String> {
    let memory = Memory::from_image(tape, usize::MAX).ok()?;
    let pairs = Layout::of(&memory).into_iter().flat_map(|layout| (layout.end()..).step_by(2));
    let present = pairs.take_while(|&pair| memory.get(pair) == 1);
    Some(present.map(|pair| char::from(b'0' + memory.get(pair + 1))).collect())
}

/// Whether the pointer, or the field that holds it, is past the last address.
fn is_out_of_reach(tape: &TapeImage<'_>) -> bool {
    /// Enough for a state size of 64, whose table is far too long already.
    const HEADER: usize = 2 + 2 * 64;
    tape.head > LAST_ADDRESS.into()
        || Layout::of(&Memory::new(&tape.window(&IBig::ZERO, HEADER))).is_none()
}
