//! The kernel for "move on while the cell is one of these", the commonest loop that people write.

use std::hint::select_unpredictable;
use std::ptr;

use super::lookup::Lookup;
use super::round::Head;
use crate::frame::Callee;
use crate::lanes::{Compiled, Kernel, LINE, Lanes, Vector};
use crate::ray::{Period, Ray};

/// Finds the first cell whose symbol stops a head.
#[derive(Debug)]
pub(super) struct Filter {
    stops: Lookup,
    period: Period,
    /// The bit of each cell's phase, in memory order.
    phases: [u8; 2 * LINE + 8],
    kernel: Compiled<Self, *mut u8>,
}

impl Filter {
    pub fn new(head: &Head, period: Period, lanes: Lanes) -> Self {
        let stops = Lookup::new(&head.stops);
        let mut phases = std::array::from_fn(|index| 1 << (index % period.cells));
        if !head.rightward {
            phases.reverse();
        }
        let kernel = match (head.rightward, stops.is_small, period.cells > 1) {
            (true, true, true) => lanes.compile::<Find<true, true, true>>(),
            (true, true, false) => lanes.compile::<Find<true, true, false>>(),
            (true, false, _) => lanes.compile::<Find<true, false, true>>(),
            (false, true, true) => lanes.compile::<Find<false, true, true>>(),
            (false, true, false) => lanes.compile::<Find<false, true, false>>(),
            (false, false, _) => lanes.compile::<Find<false, false, true>>(),
        };
        Self { stops, period, phases, kernel }
    }

    /// How many cells from `head` pass, in whole periods and at most `most`.
    ///
    /// # Safety
    ///
    /// `most` cells and three lines more must be readable.
    #[inline]
    pub unsafe fn passing(&self, head: *mut u8, most: usize) -> usize {
        // SAFETY: the caller vouches for the cells.
        unsafe { (self.kernel)(self, head, most) }
    }

    /// [`Self::passing`] for compiled code.
    pub fn callee(&self) -> Callee {
        Callee::new(self.kernel as *const (), ptr::from_ref(self))
    }
}

/// [`Filter::passing`], for a small alphabet or any, and with phases or without.
struct Find<const RIGHT: bool, const SMALL: bool, const PHASED: bool>;

impl<const RIGHT: bool, const SMALL: bool, const PHASED: bool> Find<RIGHT, SMALL, PHASED> {
    /// Not 0 for each cell that stops the head, in the line from `index`.
    ///
    /// # Safety
    ///
    /// The processor must support `L`, the line must be readable, and `phase` at most `LINE + 8`.
    #[inline(always)]
    unsafe fn stops<L: Vector>(
        filter: &Filter,
        cells: Ray<RIGHT>,
        index: usize,
        phase: usize,
    ) -> L {
        let phases = Ray::<RIGHT>::over(&filter.phases);
        // SAFETY: the caller vouches for the line, and `phases` holds a line from any such phase.
        unsafe {
            let stops = filter.stops.read(L::load(cells.span(index, LINE)), SMALL);
            if PHASED { stops.and(L::load(phases.span(phase, LINE))) } else { stops }
        }
    }
}

impl<const RIGHT: bool, const SMALL: bool, const PHASED: bool> Kernel
    for Find<RIGHT, SMALL, PHASED>
{
    type Rule = Filter;
    type Start = *mut u8;

    #[inline(always)]
    unsafe fn run<V, L: Vector>(filter: &Filter, head: *mut u8, most: usize) -> usize {
        let cells = Ray::<RIGHT>(head);
        let first = |mask: u64| Ray::<RIGHT>::first(mask, LINE);
        // SAFETY: each line starts at 0, or less than two lines past `most`. A phase is below 8.
        let found = unsafe {
            // One unaligned line is all that a short scan needs.
            let mask = Self::stops::<L>(filter, cells, 0, 0).nonzero();
            if mask != 0 {
                first(mask)
            } else {
                let mut index = cells.aligned(LINE);
                let mut phase =
                    if PHASED { filter.period } else { Period::new(1) }.phase(index, 2 * LINE);
                loop {
                    let near = Self::stops::<L>(filter, cells, index, phase.index);
                    let far = Self::stops::<L>(filter, cells, index + LINE, phase.index + LINE);
                    let either = near.or(far).nonzero();
                    if either != 0 {
                        let near = near.nonzero();
                        break index
                            + select_unpredictable(near == 0, LINE + first(either), first(near));
                    }
                    index += 2 * LINE;
                    if index >= most {
                        break most;
                    }
                    phase.next();
                }
            }
        };
        if PHASED { filter.period.whole(found.min(most)) } else { found.min(most) }
    }
}
