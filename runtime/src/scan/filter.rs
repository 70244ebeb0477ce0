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
        let kernel = match (head.rightward, stops.is_small) {
            (true, true) => Self::kernel::<true, true>(period, lanes),
            (true, false) => Self::kernel::<true, false>(period, lanes),
            (false, true) => Self::kernel::<false, true>(period, lanes),
            (false, false) => Self::kernel::<false, false>(period, lanes),
        };
        Self { stops, period, phases, kernel }
    }

    fn kernel<const RIGHT: bool, const SMALL: bool>(
        period: Period,
        lanes: Lanes,
    ) -> Compiled<Self, *mut u8> {
        match period.cells {
            1 => lanes.compile::<Find<RIGHT, SMALL, 1>>(),
            2 => lanes.compile::<Find<RIGHT, SMALL, 2>>(),
            _ => lanes.compile::<Find<RIGHT, SMALL, ANY>>(),
        }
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

const ANY: usize = 0;

/// [`Filter::passing`], for a small alphabet or any, and for the commonest periods or [`ANY`].
struct Find<const RIGHT: bool, const SMALL: bool, const PERIOD: usize>;

impl<const RIGHT: bool, const SMALL: bool, const PERIOD: usize> Find<RIGHT, SMALL, PERIOD> {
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
            if PERIOD == 1 { stops } else { stops.and(L::load(phases.span(phase, LINE))) }
        }
    }
}

impl<const RIGHT: bool, const SMALL: bool, const PERIOD: usize> Kernel
    for Find<RIGHT, SMALL, PERIOD>
{
    type Rule = Filter;
    type Start = *mut u8;

    #[inline(always)]
    unsafe fn run<V, L: Vector>(filter: &Filter, head: *mut u8, most: usize) -> usize {
        let (cells, period) =
            (Ray::<RIGHT>(head), if PERIOD == ANY { filter.period } else { Period::new(PERIOD) });
        let first = |mask: u64| Ray::<RIGHT>::first(mask, LINE);
        // SAFETY: each line starts at 0, or less than two lines past `most`. A phase is below 8.
        let found = unsafe {
            // One unaligned line is all that a short scan needs.
            let mask = Self::stops::<L>(filter, cells, 0, 0).nonzero();
            if mask != 0 {
                first(mask)
            } else {
                let mut index = cells.aligned(LINE);
                let mut phase = period.phase(index, 2 * LINE);
                loop {
                    let near = Self::stops::<L>(filter, cells, index, phase.index);
                    let far = Self::stops::<L>(filter, cells, index + LINE, phase.index + LINE);
                    if !near.or(far).is_zero() {
                        let (near, far) = (near.nonzero(), far.nonzero());
                        break index
                            + select_unpredictable(near == 0, LINE + first(far), first(near));
                    }
                    index += 2 * LINE;
                    if index >= most {
                        break most;
                    }
                    if PERIOD == ANY {
                        phase.next();
                    }
                }
            }
        };
        period.whole(found.min(most))
    }
}
