//! All the stores of one run, and the cursors through which optimised code sees them.

use crate::{Queue, Tape};

/// Every store of a running program.
#[derive(Clone, Debug, Default)]
pub struct Stores {
    /// The tapes.
    pub tapes: Vec<Tape>,
    /// The queues.
    pub queues: Vec<Queue>,
    /// The bits, each 0 or 1.
    pub bits: Vec<u8>,
}

/// A movable pointer into a store. Optimised code does nothing but read and write bytes at small
/// offsets from cursors, and move them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cursor {
    /// The cell under a tape's head.
    Head(u32),
    /// A queue's oldest symbol.
    Front(u32),
    /// The end mark after a queue's newest symbol.
    Back(u32),
    /// The first bit. It never moves.
    Bits,
}

impl Stores {
    /// The memory that the stores hold.
    #[must_use]
    pub fn bytes(&self) -> usize {
        let tapes: usize = self.tapes.iter().map(Tape::bytes).sum();
        let queues: usize = self.queues.iter().map(Queue::bytes).sum();
        tapes + queues + self.bits.len()
    }
}
