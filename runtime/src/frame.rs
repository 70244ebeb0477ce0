//! The call into compiled code.

use crate::stores::{Cursor, Stores};

/// Compiled code. It takes a [`Frame`]'s slots and the number of the entry to start at, and returns
/// the number of the exit that it left by.
pub type NativeFn = unsafe extern "C" fn(slots: *mut usize, entry: u32) -> u32;

/// An `extern "C"` method for compiled code to call, whose other arguments and result are words.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    /// The address of the function.
    pub method: usize,
    /// Its first argument. It is valid until whatever gave out this callee moves or is dropped.
    pub receiver: usize,
}

impl Callee {
    pub(crate) fn new<T>(method: *const (), receiver: *const T) -> Self {
        Self { method: method.expose_provenance(), receiver: receiver.expose_provenance() }
    }
}

/// The words that compiled code shares with its host.
#[derive(Debug)]
pub struct Frame {
    cursors: Vec<Cursor>,
    slots: Vec<usize>,
    reach: usize,
}

impl Frame {
    /// The slot for the steps that may still be taken.
    pub const FUEL: usize = 0;
    /// The slot to which the code adds the steps that kernels take.
    pub const KERNEL_STEPS: usize = 1;
    /// The slot in which the code counts the times that it fell back on a short path.
    pub const FALLBACKS: usize = 2;
    /// The slot for the address of the tapes, which scans take.
    pub const TAPES: usize = 3;
    /// The slot for the first cursor's address.
    pub const CURSORS: usize = 4;

    /// A frame for code that uses `cursors`, in this order, and moves none further than `reach`
    /// cells in a step.
    #[must_use]
    pub fn new(cursors: Vec<Cursor>, reach: usize) -> Self {
        Self { slots: vec![0; Self::CURSORS + cursors.len()], cursors, reach }
    }

    /// Runs `code` from `entry` with `fuel`, and returns the exit that it took.
    ///
    /// # Safety
    ///
    /// `code` must have been compiled for this frame's cursors and have such an entry. Every byte
    /// that it can touch within `fuel` steps must be inside `stores`, and so must every place to
    /// which it can move a cursor.
    #[inline]
    pub unsafe fn call(
        &mut self,
        code: NativeFn,
        entry: u32,
        stores: &mut Stores,
        fuel: usize,
    ) -> u32 {
        for (slot, &cursor) in self.slots[Self::CURSORS..].iter_mut().zip(&self.cursors) {
            *slot = stores.address(cursor);
            if let Cursor::Head(tape) = cursor {
                let tape = &mut stores.tapes[tape as usize];
                tape.summary.watch(tape.head(), fuel, self.reach);
            }
        }
        self.slots[..Self::CURSORS].fill(0);
        self.slots[Self::FUEL] = fuel;
        self.slots[Self::TAPES] = stores.tapes.as_mut_ptr().expose_provenance();
        // SAFETY: the slots are laid out as the code expects, and the caller vouches for the rest.
        let exit = unsafe { code(self.slots.as_mut_ptr(), entry) };
        for (&slot, &cursor) in self.slots[Self::CURSORS..].iter().zip(&self.cursors) {
            let moved = slot.wrapping_sub(stores.address(cursor)).cast_signed();
            stores.advance(cursor, moved);
            if let Cursor::Head(tape) = cursor {
                let tape = &mut stores.tapes[tape as usize];
                tape.summary.catch_up(tape.head(), self.slots[Self::FUEL]);
            }
        }
        exit
    }

    /// What the last call left in the slot of a counter.
    #[must_use]
    pub fn counter(&self, slot: usize) -> u64 {
        self.slots[slot] as u64
    }
}
