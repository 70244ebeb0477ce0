//! Prints the IR.

use std::fmt::{self, Display, Formatter};

use super::{DIRECTIONS, EDGES, MAGIC, STOPS, VERSION};
use crate::ir::{Block, Gate, Inst, Program, Terminator, Track};
use crate::source::printable_json;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} {}", if self.is_nondeterministic() { VERSION } else { 1 })?;
        for (id, tape) in &self.tapes {
            writeln!(f, "tape {id} symbols {} {}", tape.symbols, word(&EDGES, tape.edge))?;
        }
        for (id, queue) in &self.queues {
            writeln!(f, "queue {id} symbols {}", queue.symbols)?;
        }
        if self.bits > 0 {
            writeln!(f, "bits {}", self.bits)?;
        }
        writeln!(f, "entry {}", self.entry)?;
        for (block, data) in &self.blocks {
            let name = serde_json::Value::from(self.state_name(block)).to_string();
            writeln!(f, "\n{block} {}:", printable_json(&name))?;
            for inst in &data.insts {
                writeln!(f, "    {inst}")?;
            }
            writeln!(f, "    {}", data.terminator)?;
        }
        Ok(())
    }
}

impl Display for Inst {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Step => f.write_str("step"),
            Self::Write { tape, symbol } => write!(f, "write {tape}, {symbol}"),
            Self::Move { tape, direction } => {
                write!(f, "move {tape}, {}", word(&DIRECTIONS, direction))
            }
            Self::Push { queue, symbol } => write!(f, "push {queue}, {symbol}"),
            Self::Gate(gate) => gate.fmt(f),
        }
    }
}

impl Display for Gate {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Set { bit, value } => write!(f, "set {bit}, {}", u8::from(value)),
            Self::Nand { bit, left, right } => write!(f, "nand {bit}, {left}, {right}"),
            Self::Load { bit, track } => write!(f, "load {bit}, {track}"),
            Self::Store { track, bit } => write!(f, "store {track}, {bit}"),
        }
    }
}

impl Display for Track {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.cell {
            Some(cell) => write!(f, "{}[{cell}].{}", self.tape, self.digit),
            None => write!(f, "{}.{}", self.tape, self.digit),
        }
    }
}

impl Display for Terminator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let list =
            |targets: &[Block]| targets.iter().map(Block::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Self::Jump(target) => write!(f, "jump {target}"),
            Self::Switch { tape, targets } => write!(f, "switch {tape}, [{}]", list(targets)),
            Self::Pop { queue, targets, empty } => {
                write!(f, "pop {queue}, [{}], {empty}", list(targets))
            }
            Self::Branch { bit, set, clear } => write!(f, "branch {bit}, {set}, {clear}"),
            Self::Choose(targets) => write!(f, "choose [{}]", list(targets)),
            Self::Stop(stop) => write!(f, "stop {}", word(&STOPS, *stop)),
        }
    }
}

fn word<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words
        .iter()
        .find(|(_, meaning)| *meaning == value)
        .expect("each table has a word for every value")
        .0
}
