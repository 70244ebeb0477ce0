//! The control-flow IR that every language is lowered to. `docs/ir.md` is its reference.
//!
//! This module knows no language and no engine.

mod builder;
mod choices;
pub(crate) mod text;
mod verify;

use std::collections::BTreeMap;
use std::str::FromStr;

use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;

pub(crate) use builder::Builder;
pub(crate) use choices::{Choice, MOST_CHOICES};
pub(crate) use verify::{MAX_FIXED_CELL, step_order, verify};

use crate::source::{Error, Span, quoted};

/// Basic blocks over declared stores.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub tapes: PrimaryMap<TapeId, TapeDecl>,
    pub queues: PrimaryMap<QueueId, QueueDecl>,
    /// How many bits there are. All start clear.
    pub bits: u32,
    pub states: PrimaryMap<StateId, StateDecl>,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub entry: Block,
}

macro_rules! id {
    ($name:ident, $prefix:literal) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);
        cranelift_entity::entity_impl!($name, $prefix);
    };
}
pub(crate) use id;

id!(Block, "block");
id!(TapeId, "t");
id!(QueueId, "q");
id!(Bit, "b");
id!(StateId, "s");

/// The content of a cell. On a tape, 0 is the blank.
pub(crate) type Symbol = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TapeDecl {
    /// The size of the alphabet, from 1 to 256.
    pub symbols: u16,
    pub edge: Edge,
}

/// What a move to the left from cell 0 does. It parses from `open`, `stay` and `halt`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// Nothing special: the tape is two-way.
    #[default]
    Open,
    /// The head stays on cell 0.
    Stay,
    /// The head moves, and the program stops on entering the next block.
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct QueueDecl {
    /// The size of the alphabet, from 1 to 255.
    pub symbols: u16,
}

/// A state, command or instruction of the source, as results name it.
#[derive(Clone, Debug)]
pub(crate) struct StateDecl {
    pub name: Box<str>,
    /// The state's first block, where a run that starts in this state begins.
    pub entry: Block,
}

#[derive(Clone, Debug)]
pub(crate) struct BlockData {
    /// The state that a machine resting at this block is in.
    pub state: StateId,
    pub span: Span,
    pub insts: Insts,
    pub terminator: Terminator,
}

pub(crate) type Insts = SmallVec<[Inst; 3]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Inst {
    /// Counts one step. It may only stand first in a block.
    Step,
    Write {
        tape: TapeId,
        symbol: Symbol,
    },
    Move {
        tape: TapeId,
        direction: Direction,
    },
    Push {
        queue: QueueId,
        symbol: Symbol,
    },
    Gate(Gate),
}

/// An instruction that computes on bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Set { bit: Bit, value: bool },
    Nand { bit: Bit, left: Bit, right: Bit },
    Load { bit: Bit, track: Track },
    Store { track: Track, bit: Bit },
}

/// One binary digit of the symbol in one cell, on a tape whose alphabet size is a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Track {
    pub tape: TapeId,
    /// A fixed position, or `None` for the cell under the head.
    pub cell: Option<u32>,
    /// Which digit; 0 is the lowest.
    pub digit: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Left,
    Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminator {
    Jump(Block),
    /// Goes to the target for the symbol under the head.
    Switch {
        tape: TapeId,
        targets: Targets,
    },
    /// Removes the oldest symbol and goes to its target.
    Pop {
        queue: QueueId,
        targets: Targets,
        empty: Block,
    },
    Branch {
        bit: Bit,
        set: Block,
        clear: Block,
    },
    /// Goes to every target, each as a branch of the run. Its block holds nothing else.
    Choose(Targets),
    /// Ends the run, or one branch of it. Its block holds nothing else.
    Stop(Stop),
}

/// A target for each symbol of an alphabet, or for each way of a choice.
pub(crate) type Targets = SmallVec<[Block; 4]>;

/// Why a program stops. Its front end puts that into the words of its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stop {
    /// It was told to.
    Halt,
    /// No rule applies, which its language counts as halting.
    Stuck,
    /// It did something that its language does not count as halting.
    Improper,
    /// It halts and accepts, which also ends every other branch.
    Accept,
}

/// A place inside a block: before the instruction at `index`, or before the terminator when
/// `index` is the number of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub block: Block,
    pub index: u32,
}

impl Program {
    /// The name of the state that `block` belongs to.
    pub fn state_name(&self, block: Block) -> &str {
        &self.states[self.blocks[block].state].name
    }

    /// The instruction at `point`, or `None` at the terminator.
    pub fn inst(&self, point: Point) -> Option<Inst> {
        self.blocks[point.block].insts.get(point.index as usize).copied()
    }

    /// The furthest fixed cell that gates name, for each tape on which they name any.
    pub fn fixed_cells(&self) -> BTreeMap<TapeId, u32> {
        let mut cells = BTreeMap::new();
        for inst in self.blocks.values().flat_map(|data| &data.insts) {
            if let Inst::Gate(Gate::Load { track, .. } | Gate::Store { track, .. }) = *inst
                && let Some(cell) = track.cell
            {
                let furthest = cells.entry(track.tape).or_insert(cell);
                *furthest = cell.max(*furthest);
            }
        }
        cells
    }
}

impl BlockData {
    pub fn takes_step(&self) -> bool {
        matches!(self.insts.first(), Some(Inst::Step))
    }
}

impl Terminator {
    /// Every target, once for each way of reaching it.
    pub fn successors(&self) -> impl Iterator<Item = Block> + '_ {
        let (table, others): (&[Block], [Option<Block>; 2]) = match self {
            Self::Jump(target) => (&[], [Some(*target), None]),
            Self::Switch { targets, .. } | Self::Choose(targets) => (targets, [None, None]),
            Self::Pop { targets, empty, .. } => (targets, [Some(*empty), None]),
            Self::Branch { set, clear, .. } => (&[], [Some(*clear), Some(*set)]),
            Self::Stop(_) => (&[], [None, None]),
        };
        table.iter().copied().chain(others.into_iter().flatten())
    }
}

impl FromStr for Edge {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "open" => Ok(Self::Open),
            "stay" => Ok(Self::Stay),
            "halt" => Ok(Self::Halt),
            _ => {
                Err(Error::new(format!("an edge is open, stay or halt, and not {}", quoted(name))))
            }
        }
    }
}

impl Direction {
    /// The change in the head's position.
    pub fn offset(self) -> i32 {
        match self {
            Self::Left => -1,
            Self::Right => 1,
        }
    }
}

impl Point {
    pub fn start_of(block: Block) -> Self {
        Self { block, index: 0 }
    }

    /// The place after this one's instruction.
    pub fn next(self) -> Self {
        Self { index: self.index + 1, ..self }
    }
}
