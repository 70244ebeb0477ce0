//! A machine as a C program that builds and runs alone. `docs/c.md` describes that program.
//!
//! The fixed parts of it are the files under `parts/`. It is a literal translation of the IR, with
//! none of the JIT's optimisations, since it is also the yardstick for them.

mod blocks;
mod literal;
mod notation;

use std::borrow::Cow;
use std::fmt::{self, Write};

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use self::blocks::{Entries, starting_place};
use self::literal::{list, string};
use crate::ir::{Block, Edge, Gate, Inst, Program};
use crate::lang::notation::{Notation, Spelling};
use crate::lang::{Machine, Start};
use crate::opt::Reach;
use crate::source::{Error, limits};
use crate::state::Snapshot;

/// How many cells on each side of a head go into a checksum.
const CHECKED_RADIUS: usize = 100_000;

/// Whether the program takes inputs with symbols that its machine does not mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NewSymbols {
    /// As `run` does. That costs a comparison in each state that has a rule for every symbol.
    Taken,
    Refused,
}

/// The program for `machine`. Given no inputs, it begins as `start` says.
pub(crate) fn source(machine: &Machine, start: &Start, new: NewSymbols) -> Result<String, Error> {
    if machine.frontend.rewriter().is_some() && machine.left_edge != Edge::Open {
        return Err(Error::new("a machine that rewrites itself cannot be given a left edge"));
    }
    machine.refuse_choices("be written as C, which has no search")?;
    let is_bare = start.inputs.is_empty() && start.tape.is_none() && start.state.is_none();
    let (machine, own) = match machine.start(start) {
        Ok(started) => (started.machine, Some(started.snapshot)),
        // It cannot start without an input, as a circuit cannot, so the program will ask for one.
        Err(_) if is_bare => (machine.clone(), None),
        Err(error) => return Err(error),
    };
    let is_near = |position: &IBig| position.unsigned_abs() <= limits::INPUT_CELLS.most.into();
    for tape in own.iter().flat_map(|own| &own.tapes) {
        let cells = tape.extent(|symbol| symbol != 0).unwrap_or_default();
        let has_head = machine.frontend.rewriter().is_some() || is_near(&tape.head);
        if !(has_head && is_near(&cells.start) && is_near(&cells.end)) {
            return Err(limits::INPUT_CELLS.passed().into());
        }
    }
    let entry = own.as_ref().filter(|_| start.state.is_some()).map(|own| own.block);
    let entry = entry.unwrap_or(machine.program.entry);
    let mut out = String::new();
    write(&mut out, &machine, entry, own.as_ref(), new).expect("a string takes any text");
    Ok(out)
}

/// What the program prints for `--checksum` when it stands at `snapshot`.
pub(crate) fn checksum(snapshot: &Snapshot<'_>) -> String {
    let mut hasher = crc32fast::Hasher::new();
    for tape in &snapshot.tapes {
        for number in [tape.head.clone(), tape.count(|symbol| symbol != 0).into()] {
            hasher.update(&i64::try_from(number).unwrap_or(i64::MAX).to_le_bytes());
        }
        hasher.update(&tape.window(&(&tape.head - CHECKED_RADIUS), 2 * CHECKED_RADIUS + 1));
    }
    for queue in &snapshot.queues {
        hasher.update(&(queue.len() as u64).to_le_bytes());
        hasher.update(queue);
    }
    hasher.update(&snapshot.bits);
    format!("{:08x}", hasher.finalize())
}

fn write(
    out: &mut String,
    machine: &Machine,
    entry: Block,
    own: Option<&Snapshot<'_>>,
    new: NewSymbols,
) -> fmt::Result {
    let notation = machine.frontend.notation();
    let program = match (new, &notation) {
        // Any other digit is a mistake, and not worth slowing every step for.
        (NewSymbols::Refused, _) | (_, Notation::Tapes(Spelling::Digits | Spelling::Unary, ..)) => {
            None
        }
        (NewSymbols::Taken, _) => with_spare_symbol(machine),
    };
    let has_spare_symbol = program.is_some();
    let program = program.map_or(Cow::Borrowed(&*machine.program), Cow::Owned);
    let first = program.states[machine.program.blocks[entry].state].entry;
    let entries = match notation {
        Notation::Tapes(Spelling::Digits, ..) => Entries::Mostly(first),
        Notation::Tapes(..) => Entries::Only(first),
        Notation::Memory { .. } => Entries::States,
        Notation::Numbers(_) | Notation::Registers(_) | Notation::Arrays(_) => Entries::Steps,
    };

    writeln!(
        out,
        "// The {} machine {}, as C99.",
        machine.language(),
        string(&machine.source.name)
    )?;
    writeln!(out, "// Build it with `cc -O2`. With `--help` it says how it is run.\n")?;
    for (name, value) in [
        ("TAPES", program.tapes.len()),
        ("QUEUES", program.queues.len()),
        ("BITS", program.bits as usize),
        ("STATES", program.states.len()),
        ("ENTRY", starting_place(&machine.program, entry)),
        ("REACH", Reach::of(&program).cells),
        ("LAST_FIXED_CELL", last_fixed_cell(&program) as usize),
        ("CHECKED_RADIUS", CHECKED_RADIUS),
    ] {
        writeln!(out, "#define {name} {value}")?;
    }
    writeln!(out, "\n{}\n/* The machine. */\n", include_str!("parts/stores.c"))?;
    blocks::write(out, &program, &*machine.frontend, entries, has_spare_symbol)?;
    writeln!(out, "\n{}", include_str!("parts/text.c"))?;
    notation::write(out, &notation, &program, has_spare_symbol)?;
    writeln!(out, "\n/* How a run begins when it is given no inputs. */\nvoid own_start(void) {{")?;
    match own {
        Some(snapshot) => write_start(out, &machine.program, snapshot)?,
        None => writeln!(out, "    read_inputs(0, NULL);")?,
    }
    write!(out, "}}\n\n{}", include_str!("parts/main.c"))
}

/// A table's program over one more symbol. Its states keep their numbers.
fn with_spare_symbol(machine: &Machine) -> Option<Program> {
    let mut program = machine.frontend.table()?.lower_with_spare_symbol()?;
    for (tape, declared) in &machine.program.tapes {
        program.tapes[tape].edge = declared.edge;
    }
    Some(program)
}

fn last_fixed_cell(program: &Program) -> u32 {
    let fixed = |inst: &Inst| match inst {
        Inst::Gate(Gate::Load { track, .. } | Gate::Store { track, .. }) => track.cell,
        _ => None,
    };
    program.blocks.values().flat_map(|data| &data.insts).filter_map(fixed).max().unwrap_or(0)
}

/// Writes the statements that set the stores as they are at the start, in `snapshot`.
fn write_start(out: &mut String, program: &Program, snapshot: &Snapshot<'_>) -> fmt::Result {
    let each = |out: &mut String, name: &str, cells: &[u8], action: &str| {
        writeln!(out, "    static const cell {name}[] = {};", list(cells))?;
        writeln!(out, "    for (count at = 0; at < {}; at++) {action};", cells.len())
    };
    for (index, tape) in snapshot.tapes.iter().enumerate() {
        let cells = tape.extent(|symbol| symbol != 0).unwrap_or_default();
        let (start, length) = (&cells.start, usize::try_from(&cells.end - &cells.start));
        let action = format!("put(&tapes[{index}], {start} + at, t{index}[at])");
        let cells = tape.window(start, length.expect("the tape is near cell 0"));
        each(out, &format!("t{index}"), &cells, &action)?;
        // Only a self-modifying machine's head can be further out, and its memory tells where.
        if let Ok(head) = i64::try_from(&tape.head) {
            writeln!(out, "    tapes[{index}].head = {head};")?;
        }
    }
    for (index, queue) in snapshot.queues.iter().enumerate() {
        if !queue.is_empty() {
            each(
                out,
                &format!("q{index}"),
                queue,
                &format!("push(queue_at({index}), q{index}[at])"),
            )?;
        }
    }
    if snapshot.queues.len() > program.queues.len() {
        writeln!(out, "    queue_at({});", snapshot.queues.len() - 1)?;
    }
    if snapshot.bits.contains(&1) {
        each(out, "b", &snapshot.bits, "bits[at] = b[at]")?;
    }
    writeln!(out, "    place = {};", starting_place(program, snapshot.block))
}
