//! The call into compiled code.

use crate::{Cursor, Stores};

/// Compiled code. It takes a [`Frame`]'s slots and the number of the entry to start at, and returns
/// the number of the exit that it left by.
pub type Entry = unsafe extern "C" fn(slots: *mut usize, entry: u32) -> u32;

/// The words that compiled code shares with its host: three counters, then each cursor's address.
#[derive(Debug)]
pub struct Frame {
    cursors: Vec<Cursor>,
    slots: Vec<usize>,
}

impl Frame {
    /// The slot for the steps that may still be taken.
    pub const FUEL: usize = 0;
    /// The slot to which the code adds the steps that kernels take.
    pub const KERNEL_STEPS: usize = 1;
    /// The slot in which the code counts the times that it fell back on a short path.
    pub const FALLBACKS: usize = 2;
    /// The slot of the first cursor.
    pub const CURSORS: usize = 3;

    /// A frame for code that uses `cursors`, in this order.
    #[must_use]
    pub fn new(cursors: Vec<Cursor>) -> Self {
        Self { slots: vec![0; Self::CURSORS + cursors.len()], cursors }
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
        code: Entry,
        entry: u32,
        stores: &mut Stores,
        fuel: usize,
    ) -> u32 {
        let address = |stores: &mut Stores, cursor: Cursor| {
            let index = stores.locate(cursor).1;
            stores.cells_mut(cursor).as_mut_ptr().expose_provenance() + index
        };
        self.slots[..Self::CURSORS].fill(0);
        self.slots[Self::FUEL] = fuel;
        for (slot, &cursor) in self.slots[Self::CURSORS..].iter_mut().zip(&self.cursors) {
            *slot = address(stores, cursor);
        }
        // SAFETY: the slots are laid out as the code expects, and the caller vouches for the rest.
        let exit = unsafe { code(self.slots.as_mut_ptr(), entry) };
        for (&slot, &cursor) in self.slots[Self::CURSORS..].iter().zip(&self.cursors) {
            let moved = slot.wrapping_sub(address(stores, cursor)).cast_signed();
            stores.advance(cursor, moved);
        }
        exit
    }

    /// What the last call left in the slot of a counter.
    #[must_use]
    pub fn counter(&self, slot: usize) -> u64 {
        self.slots[slot] as u64
    }
}
