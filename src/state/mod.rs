//! Where a run stands: its block, its stores and its step count.
//!
//! A [`Configuration`] is the working form, which the interpreter and compiled code change in
//! place. A [`Snapshot`] is the form that every engine can produce and start from, however long
//! the tape or large the count; it is what languages read and what engines are compared by.
//!
//! A run *rests* at the start of a block that takes a step, or where it has ended. Every engine
//! leaves it at rest, so a machine that can stop without another step has stopped.

pub(crate) mod formula;
mod huge;
mod number;
mod order;
mod pieces;
mod proof;
mod snapshot;
mod tape_image;

pub(crate) use huge::{Beyond, HugeTape};
pub use huge::{Huge, HugeCount};
pub(crate) use number::approximate;
pub use number::{Count, Position};
pub(crate) use order::{Order, Progress};
pub(crate) use pieces::pieces;
pub use proof::Proof;
pub(crate) use snapshot::{Snapshot, TooLarge};
pub(crate) use tape_image::{Stretch, TapeImage, length};
use tapejit_runtime::Stores;

use crate::ir::{Block, Edge, Program, Stop, Terminator};

/// A block about to be entered, and the stores.
#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    pub block: Block,
    pub stores: Stores,
}

/// Why a program can go no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Stop(Stop),
    /// A head moved off a left edge that halts.
    OffEdge,
}

impl Configuration {
    /// How the run has ended, if it has.
    pub fn ending(&self, program: &Program) -> Option<Ending> {
        ending(program, self.block, self.stores.tapes.iter().map(|tape| tape.head() < 0))
    }
}

/// `left_of_zero` tells, for each tape, whether its head is.
#[inline]
fn ending(
    program: &Program,
    block: Block,
    left_of_zero: impl Iterator<Item = bool>,
) -> Option<Ending> {
    if program.tapes.values().zip(left_of_zero).any(|(tape, left)| tape.edge == Edge::Halt && left)
    {
        return Some(Ending::OffEdge);
    }
    match program.blocks[block].terminator {
        Terminator::Stop(stop) => Some(Ending::Stop(stop)),
        _ => None,
    }
}
