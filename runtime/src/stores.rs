//! All the stores of one run, and the cursors through which optimised code sees them.

use std::fmt;

use crate::queue::Queue;
use crate::tape::Tape;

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
    /// A tape's cell 0. It never moves.
    Origin(u32),
    /// A queue's oldest symbol.
    Front(u32),
    /// The end mark after a queue's newest symbol.
    Back(u32),
    /// The first bit. It never moves.
    Bits,
}

impl Stores {
    /// The byte at `offset` from `cursor`.
    #[must_use]
    #[inline]
    pub fn peek(&self, cursor: Cursor, offset: i32) -> u8 {
        let (cells, index) = self.locate(cursor);
        cells[index.wrapping_add_signed(offset as isize)]
    }

    /// Replaces the bytes from `offset` from `cursor`, for which there must be room.
    #[inline]
    pub fn poke(&mut self, cursor: Cursor, offset: i32, bytes: &[u8]) {
        let start = self.locate(cursor).1.wrapping_add_signed(offset as isize);
        self.cells_mut(cursor)[start..start + bytes.len()].copy_from_slice(bytes);
        if let Cursor::Head(tape) | Cursor::Origin(tape) = cursor {
            let tape = &mut self.tapes[tape as usize];
            let position = tape.first + start as i64;
            tape.summary.forget(position..position + bytes.len() as i64);
        }
    }

    /// Moves `cursor`, which must stay within its store.
    #[inline]
    pub fn advance(&mut self, cursor: Cursor, offset: isize) {
        let index = match cursor {
            Cursor::Head(tape) => &mut self.tapes[tape as usize].head,
            Cursor::Front(queue) => &mut self.queues[queue as usize].front,
            Cursor::Back(queue) => &mut self.queues[queue as usize].back,
            Cursor::Origin(_) | Cursor::Bits => return,
        };
        *index = index.wrapping_add_signed(offset);
    }

    /// The cells that `cursor` points into, and its index among them.
    #[inline]
    fn locate(&self, cursor: Cursor) -> (&[u8], usize) {
        let (tape, queue) =
            (|id: u32| &self.tapes[id as usize], |id: u32| &self.queues[id as usize]);
        match cursor {
            Cursor::Head(id) => (&tape(id).cells, tape(id).head),
            Cursor::Origin(id) => (&tape(id).cells, -tape(id).first as usize),
            Cursor::Front(id) => (&queue(id).cells, queue(id).front),
            Cursor::Back(id) => (&queue(id).cells, queue(id).back),
            Cursor::Bits => (&self.bits, 0),
        }
    }

    /// The address that `cursor` points to, for compiled code.
    #[inline]
    pub(crate) fn address(&mut self, cursor: Cursor) -> usize {
        let index = self.locate(cursor).1;
        let cells = match cursor {
            Cursor::Head(id) | Cursor::Origin(id) => self.tapes[id as usize].cells.pointer(),
            Cursor::Front(id) | Cursor::Back(id) => self.queues[id as usize].cells.pointer(),
            Cursor::Bits => self.bits.as_mut_ptr(),
        };
        cells.expose_provenance() + index
    }

    #[inline]
    fn cells_mut(&mut self, cursor: Cursor) -> &mut [u8] {
        match cursor {
            Cursor::Head(tape) | Cursor::Origin(tape) => &mut self.tapes[tape as usize].cells,
            Cursor::Front(queue) | Cursor::Back(queue) => &mut self.queues[queue as usize].cells,
            Cursor::Bits => &mut self.bits,
        }
    }

    /// How many cells scans have passed without reading them, since this was last asked.
    pub fn take_skipped(&mut self) -> u64 {
        self.tapes.iter_mut().map(|tape| std::mem::take(&mut tape.summary.skipped)).sum()
    }

    /// The memory that the stores hold.
    #[must_use]
    pub fn bytes(&self) -> usize {
        let tapes: usize = self.tapes.iter().map(Tape::bytes).sum();
        let queues: usize = self.queues.iter().map(Queue::bytes).sum();
        tapes + queues + self.bits.len()
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Head(tape) => write!(f, "t{tape}"),
            Self::Origin(tape) => write!(f, "t{tape}.origin"),
            Self::Front(queue) => write!(f, "q{queue}.front"),
            Self::Back(queue) => write!(f, "q{queue}.back"),
            Self::Bits => f.write_str("bits"),
        }
    }
}
