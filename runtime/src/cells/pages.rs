//! Memory straight from Linux, which comes zeroed and grows without being copied.

use std::alloc::{Layout, handle_alloc_error};

use memmap2::{Advice, MmapMut, RemapOptions};

/// A store of this many bytes leaves the heap.
const LARGE: usize = 1 << 20;
/// A multiple of every size of page.
const GUARD: usize = 64 << 10;

/// A mapping, all zeros beyond the store in it.
pub(super) struct Pages {
    map: MmapMut,
    /// Where the store starts; 0 unless it is guarded.
    offset: usize,
}

impl Pages {
    /// A copy of `cells` with zeros up to `length`, unless they should grow where they are, which
    /// is in `old` or else on the heap.
    pub fn instead_of(
        cells: &[u8],
        length: usize,
        guarded: bool,
        old: Option<&Self>,
    ) -> Option<Self> {
        let mut pages = if guarded {
            Self::guarded(length, old.is_some_and(|old| old.offset == GUARD))
        } else if old.is_none() && length >= LARGE {
            let pages = Self { map: MmapMut::map_anon(length).ok()?, offset: 0 };
            pages.populate(0);
            pages
        } else {
            return None;
        };
        pages.map[pages.offset..][..cells.len()].copy_from_slice(cells);
        Some(pages)
    }

    fn guarded(length: usize, flush_at_end: bool) -> Self {
        let inside = length.next_multiple_of(GUARD);
        let mut map = MmapMut::map_anon(inside + 2 * GUARD).expect("a test's store is small");
        for guard in [0, GUARD + inside] {
            // SAFETY: these are whole pages of the mapping, which the store does not reach.
            let failed = unsafe {
                libc::mprotect(map.as_mut_ptr().add(guard).cast(), GUARD, libc::PROT_NONE)
            };
            assert_eq!(failed, 0);
        }
        Self { map, offset: GUARD + if flush_at_end { inside - length } else { 0 } }
    }

    pub fn start(&mut self) -> *mut u8 {
        self.map.as_mut_ptr().wrapping_add(self.offset)
    }

    /// Makes room for `length` bytes, and returns where they now start.
    pub fn grow(&mut self, length: usize) -> *mut u8 {
        assert_eq!(self.offset, 0, "a guarded store stays on its thread");
        let (old, anywhere) = (self.map.len(), RemapOptions::new().may_move(true));
        // SAFETY: the mapping is anonymous, so memory backs all of it at any length.
        if unsafe { self.map.remap(length, anywhere) }.is_err() {
            handle_alloc_error(Layout::array::<u8>(length).expect("a store fits in memory"));
        }
        self.populate(old);
        self.start()
    }

    /// Asks for all the pages from `start` at once. An old kernel refuses, which is only slower.
    fn populate(&self, start: usize) {
        let _ = self.map.advise_range(Advice::PopulateWrite, start, self.map.len() - start);
    }
}
