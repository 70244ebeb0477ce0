//! What a call into compiled code needs, and what it gives back. None of it needs Cranelift.

use tapejit_runtime::{Cursor, Stores};

use crate::opt::{Exit, MARGIN};

/// How much room stores are given, and so how much fuel compiled code may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    /// The cells to keep free around each head and after each queue, besides [`MARGIN`].
    pub cells: usize,
    /// The furthest that a step moves a cursor.
    pub reach: usize,
}

impl Room {
    /// How many steps the room is sure to allow.
    pub fn steps(self) -> usize {
        (self.cells / self.reach).max(1)
    }

    /// Makes room around `cursor`, and returns how many steps can be taken within it.
    pub fn reserve(self, stores: &mut Stores, cursor: Cursor) -> usize {
        // A run may start in the middle of a step, so one step's reach is set aside.
        let aside = MARGIN + self.reach;
        let wanted = aside + self.steps() * self.reach;
        let free = match cursor {
            Cursor::Head(tape) => stores.tapes[tape as usize].reserve(wanted),
            Cursor::Back(queue) => stores.queues[queue as usize].reserve(wanted),
            Cursor::Origin(_) | Cursor::Front(_) | Cursor::Bits => return usize::MAX,
        };
        (free - aside) / self.reach
    }
}

/// What one call did.
pub(crate) struct Ran {
    pub exit: Exit,
    pub steps: u64,
    /// How many of those steps kernels took.
    pub kernel_steps: u64,
    /// How often it took a short path for want of a long one.
    pub fallbacks: u64,
}
