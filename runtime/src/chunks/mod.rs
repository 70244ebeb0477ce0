//! Tables that take a head across a whole chunk of tape in one look-up.
//!
//! Paths branch on every cell, which is slow where the cells follow no pattern that a processor can
//! predict. A look-up does not branch on them at all.

mod carried;
mod narrow;

use std::ops::ControlFlow;

pub use self::carried::CarriedTable;
pub use self::narrow::NarrowTable;
use crate::Tape;

/// What happens from entering a chunk in some state until another chunk is needed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crossing {
    /// The state in which the next chunk is entered.
    pub next: ChunkState,
    /// The steps taken.
    pub steps: u16,
    /// The cells of the chunk that is left behind, packed little-endian.
    pub cells: u64,
    /// Whether the head leaves the way it came.
    pub turns: bool,
}

/// The number of a state, scrambled so that it serves as its own hash. The default is no state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChunkState(u32);

impl ChunkState {
    const SCRAMBLE: u32 = 2_654_435_761;
    const UNSCRAMBLE: u32 = 244_002_641;

    /// The state with this number.
    #[must_use]
    pub fn new(index: u32) -> Self {
        Self((index + 1).wrapping_mul(Self::SCRAMBLE))
    }

    /// The number of this state.
    #[must_use]
    pub fn index(self) -> usize {
        self.0.wrapping_mul(Self::UNSCRAMBLE) as usize - 1
    }
}

/// How far a run through the table has got.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// The state in which the chunk is about to be entered.
    pub state: ChunkState,
    /// The position of the chunk's first cell.
    pub chunk: i64,
    /// Which way the head is going.
    pub rightward: bool,
    /// The steps that may still be taken.
    pub fuel: u64,
}

/// Crossings, by the state and the cells that they start from.
pub trait ChunkTable: Send {
    /// Crosses chunks until the fuel does not cover the next crossing, or the table lacks it. In
    /// that case it returns the cells of the chunk. The tape's head does not move.
    ///
    /// # Panics
    ///
    /// If the fuel can take the run further than `tape` is in memory.
    fn run(&self, tape: &mut Tape, travel: &mut Travel) -> Option<u64>;

    /// Whether it can take no more crossings.
    fn is_full(&self) -> bool;

    /// Adds the crossing that starts in `state` on `found`. It must be new, and the table not full.
    /// One that fills the table may be left out.
    fn insert(&mut self, state: ChunkState, found: u64, crossing: Crossing);
}

/// The most memory that a table takes.
const MOST_BYTES: usize = 16 << 20;

/// A run in one direction. It goes on if the head has turned, and otherwise ends as
/// [`ChunkTable::run`] does.
type Pass = ControlFlow<Option<u64>>;

/// Makes passes over `tape` until one ends the run. With a loop for each way, no address but the
/// crossing's depends on the last crossing, so the processor can run ahead.
#[inline(always)]
fn passes(
    tape: &mut Tape,
    travel: &mut Travel,
    mut pass: impl FnMut(&mut [u8], &mut Travel) -> Pass,
) -> Option<u64> {
    let mut here = Travel { chunk: travel.chunk - tape.first, ..*travel };
    let missing = loop {
        if let ControlFlow::Break(missing) = pass(&mut tape.cells, &mut here) {
            break missing;
        }
    };
    *travel = Travel { chunk: here.chunk + tape.first, ..here };
    missing
}
