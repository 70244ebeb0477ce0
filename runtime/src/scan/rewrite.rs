//! The kernel for a head that replaces each symbol by one that depends on that symbol alone.

use super::formula::first_of;
use super::lookup::Lookup;
use crate::lanes::{Kernel, LINE, Vector};

/// Rewrites exactly `most` cells from an address upwards. They and a line more must be writable.
pub(super) struct Rewrite;

impl Kernel for Rewrite {
    type Rule = Lookup;
    type Start = *mut u8;

    #[inline(always)]
    unsafe fn run<V, L: Vector>(symbols: &Lookup, start: *mut u8, most: usize) -> usize {
        let whole = most - most % LINE;
        // SAFETY: each line starts at or before `most`.
        unsafe {
            for cells in (0..whole).step_by(LINE).map(|index| start.add(index)) {
                symbols.read(L::load(cells), symbols.is_small).store(cells);
            }
            let old = L::load(start.add(whole));
            first_of(most - whole, symbols.read(old, symbols.is_small), old)
                .store(start.add(whole));
        }
        most
    }
}
