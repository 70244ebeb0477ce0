//! The memory of one store.
//!
//! Fresh memory costs a page fault for every 4,096 cells, which is ten times what a kernel takes to
//! fill them. So on Linux a large store has a mapping of its own, whose pages are asked for many at
//! a time. It does not ask for huge pages: a virtual machine that hands free memory back to its
//! host makes those the dearest of all.

#[cfg(target_os = "linux")]
mod pages;

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::{fmt, slice};

/// The byte that compiled code finds where a store ends: after the last symbol of a queue, and
/// left of the first cell of a one-way tape.
pub const END: u8 = u8::MAX;

/// The most that one growth adds to a store of `bytes` bytes, beyond the room that was asked for.
///
/// A quarter keeps copying amortised, and lets a store fill most of its memory limit.
#[must_use]
pub const fn growth(bytes: usize) -> usize {
    bytes / 4 + 64
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// For tests, on Linux: every store that this thread grows from now on lies between pages that
/// fault when touched. It is flush with one or the other, by turns.
pub fn guard_stores() {
    GUARDED.set(true);
}

/// Bytes that can grow.
pub(crate) struct Cells {
    /// The `length` bytes from here are initialised, and belong to `owner`.
    start: *mut u8,
    length: usize,
    owner: Owner,
}

enum Owner {
    Heap(Vec<u8>),
    #[cfg(target_os = "linux")]
    Pages(pages::Pages),
}

// SAFETY: `start` points into `owner`, which may be sent, and nothing else holds it.
unsafe impl Send for Cells {}
// SAFETY: a shared reference allows only reading.
unsafe impl Sync for Cells {}

impl Cells {
    /// The first byte. Unlike a slice's pointer, this stays valid until the cells grow.
    #[inline]
    pub fn pointer(&self) -> *mut u8 {
        self.start
    }

    /// How much to add at the end, at most [`growth`]. It is less where growing copies nothing, since
    /// fresh memory that is never used costs as much as any.
    pub fn growth_at_end(&self) -> usize {
        match self.owner {
            Owner::Heap(_) => growth(self.length),
            #[cfg(target_os = "linux")]
            Owner::Pages(_) => growth(self.length).min(self.length / 32 + (1 << 20)),
        }
    }

    /// Appends `added` zeros.
    pub fn grow(&mut self, added: usize) {
        let length = self.length + added;
        #[cfg(target_os = "linux")]
        if let Some(mut pages) = pages::Pages::instead_of(self, length, GUARDED.get(), self.pages())
        {
            (self.start, self.length, self.owner) = (pages.start(), length, Owner::Pages(pages));
            return;
        }
        self.start = match &mut self.owner {
            Owner::Heap(bytes) => {
                bytes.reserve_exact(added);
                bytes.resize(length, 0);
                bytes.as_mut_ptr()
            }
            #[cfg(target_os = "linux")]
            Owner::Pages(pages) => pages.grow(length),
        };
        self.length = length;
    }

    #[cfg(target_os = "linux")]
    fn pages(&self) -> Option<&pages::Pages> {
        if let Owner::Pages(pages) = &self.owner { Some(pages) } else { None }
    }
}

impl From<Vec<u8>> for Cells {
    fn from(mut bytes: Vec<u8>) -> Self {
        Self { start: bytes.as_mut_ptr(), length: bytes.len(), owner: Owner::Heap(bytes) }
    }
}

impl Deref for Cells {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the bytes are initialised, and their owner lives as long as `self`.
        unsafe { slice::from_raw_parts(self.start, self.length) }
    }
}

impl DerefMut for Cells {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above, and `self` is borrowed uniquely.
        unsafe { slice::from_raw_parts_mut(self.start, self.length) }
    }
}

impl Clone for Cells {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl fmt::Debug for Cells {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_keeps_the_bytes_and_adds_zeros() {
        for guarded in [false, true] {
            GUARDED.set(guarded);
            let (mut cells, mut model) = (Cells::from(vec![7]), vec![7]);
            while model.len() < 20 << 20 {
                let added = model.len() + 3;
                cells.grow(added);
                model.resize(model.len() + added, 0);
                assert!(*cells == *model);
                for index in [0, added, model.len() - 1] {
                    (cells[index], model[index]) = (added as u8, added as u8);
                }
            }
            assert_eq!(matches!(cells.owner, Owner::Heap(_)), cfg!(not(target_os = "linux")));
        }
    }
}
