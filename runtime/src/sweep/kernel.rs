//! The sweep itself, written once for every vector width and both directions.
//!
//! It first counts the periods that match and then fills them, which keeps loads away from fresh
//! stores. Each pass does one unaligned vector, which is all that a short sweep needs, and the rest
//! aligned.

use std::hint::select_unpredictable;
use std::{array, ptr};

use super::lanes::Vector;
use super::{Sweep, WIDEST};

/// Vectors to a round of a loop, enough to hide the time that it takes to step the phase.
const UNROLL: usize = 4;

/// Cells in the order of travel, from a first one.
#[derive(Clone, Copy)]
struct Ray<const RIGHT: bool>(*mut u8);

impl<const RIGHT: bool> Ray<RIGHT> {
    /// The cells of a pattern that is stored in memory order. They are never written.
    #[inline(always)]
    fn over(pattern: &[u8]) -> Self {
        Self(pattern.as_ptr().cast_mut().wrapping_add(if RIGHT { 0 } else { pattern.len() - 1 }))
    }

    #[inline(always)]
    fn skip(self, cells: isize) -> Self {
        Self(self.0.wrapping_offset(if RIGHT { cells } else { -cells }))
    }

    /// The lowest address of the `length` cells from `index`.
    #[inline(always)]
    fn span(self, index: usize, length: usize) -> *mut u8 {
        if RIGHT {
            self.0.wrapping_add(index)
        } else {
            self.0.wrapping_add(1).wrapping_sub(index + length)
        }
    }

    /// The first index after 0 at which a span of `width` cells is aligned; at most `width`.
    #[inline(always)]
    fn aligned(self, width: usize) -> usize {
        if RIGHT { width - self.0.addr() % width } else { self.0.addr() % width + 1 }
    }
}

/// An index into a pattern that moves on by a fixed number of cells.
struct Phase {
    index: usize,
    advance: usize,
    period: usize,
}

impl Phase {
    #[inline(always)]
    fn new(sweep: &Sweep, index: usize, advance: usize) -> Self {
        let period = sweep.shift.from.len();
        let reduce = |cells: usize| cells - sweep.periods_in(cells) * period;
        Self { index: reduce(index), advance: reduce(advance), period }
    }

    #[inline(always)]
    fn next(&mut self) {
        self.index += self.advance;
        self.index = self.index.min(self.index.wrapping_sub(self.period));
    }
}

/// See [`super::Kernel`].
///
/// # Safety
///
/// The processor must support `V`, and `most` periods and [`Sweep::margin`] must be in memory on
/// both sides of `head`.
#[inline(always)]
pub(super) unsafe fn sweep<V: Vector, const RIGHT: bool>(
    sweep: &Sweep,
    head: *mut u8,
    most: usize,
) -> usize {
    const { assert!(UNROLL * V::WIDTH <= WIDEST) };
    let period = sweep.shift.from.len();
    let cells = Ray::<RIGHT>(head).skip(sweep.shift.ahead as isize);
    // SAFETY: `matching` reads less than `WIDEST` cells past the limit, which the margin covers.
    let periods = sweep.periods_in(unsafe { matching::<V, RIGHT>(sweep, cells, most * period) });
    if periods > 0 && !sweep.only_reads {
        let start = cells.skip(-sweep.shift.context.len().cast_signed());
        // SAFETY: `fill` writes the context, which the margin covers, and the periods that matched.
        unsafe { fill::<V, RIGHT>(sweep, start, periods * period) };
    }
    periods
}

/// How many of the first `limit` cells continue the pattern.
///
/// # Safety
///
/// The processor must support `V`, and `limit + WIDEST` cells must be readable.
#[inline(always)]
unsafe fn matching<V: Vector, const RIGHT: bool>(
    sweep: &Sweep,
    cells: Ray<RIGHT>,
    limit: usize,
) -> usize {
    // SAFETY: below, `index` is 0 or under `limit`, `phase` is under the period, and `part` is
    // under `UNROLL`, so both vectors end within `WIDEST` cells.
    let differences = |index: usize, phase: usize, part: usize| unsafe {
        let row = Ray::<RIGHT>::over(&sweep.from.get_unchecked(phase).0);
        V::differences(
            cells.span(index + part * V::WIDTH, V::WIDTH),
            row.span(part * V::WIDTH, V::WIDTH),
        )
    };
    let first = |mask: u64| {
        if RIGHT {
            mask.trailing_zeros() as usize
        } else {
            mask.leading_zeros() as usize - (64 - V::WIDTH)
        }
    };

    let mask = differences(0, 0, 0);
    if mask != 0 {
        return first(mask).min(limit);
    }
    let mut index = cells.aligned(V::WIDTH);
    let mut phase = Phase::new(sweep, index, UNROLL * V::WIDTH);
    while index < limit {
        let masks: [u64; UNROLL] = array::from_fn(|part| differences(index, phase.index, part));
        if masks.iter().fold(0, |any, mask| any | mask) != 0 {
            // Which part differs is unpredictable, so this is written to need no branch.
            let found = masks.iter().enumerate().map(|(part, &mask)| {
                select_unpredictable(mask == 0, WIDEST, part * V::WIDTH + first(mask))
            });
            index += found.fold(WIDEST, usize::min);
            break;
        }
        index += UNROLL * V::WIDTH;
        phase.next();
    }
    index.min(limit)
}

/// Writes `length` cells of the new pattern, a whole number of periods, and then the context.
///
/// # Safety
///
/// The processor must support `V`, and all those cells must be writable.
#[inline(always)]
unsafe fn fill<V: Vector, const RIGHT: bool>(sweep: &Sweep, cells: Ray<RIGHT>, length: usize) {
    let (tail, context) = (Ray::<RIGHT>::over(&sweep.tail), sweep.shift.context.len());
    // SAFETY: the tail is `WIDEST` cells and the context, and below `last` is at most `length`.
    let finish = |last: usize| unsafe {
        ptr::copy_nonoverlapping(
            tail.span(WIDEST - last, last + context),
            cells.span(length - last, last + context),
            last + context,
        );
    };
    if length < V::WIDTH {
        return finish(length);
    }
    // SAFETY: below, each vector ends within `length`, `phase` is under the period, and `part` is
    // under `UNROLL`.
    let copy = |index: usize, phase: usize, part: usize| unsafe {
        let row = Ray::<RIGHT>::over(&sweep.to.get_unchecked(phase).0);
        V::copy(row.span(part * V::WIDTH, V::WIDTH), cells.span(index + part * V::WIDTH, V::WIDTH));
    };
    copy(0, 0, 0);
    let mut index = cells.aligned(V::WIDTH);
    let mut phase = Phase::new(sweep, index, UNROLL * V::WIDTH);
    while index + UNROLL * V::WIDTH <= length {
        (0..UNROLL).for_each(|part| copy(index, phase.index, part));
        index += UNROLL * V::WIDTH;
        phase.next();
    }
    (0..UNROLL - 1)
        .take_while(|part| index + (part + 1) * V::WIDTH <= length)
        .for_each(|part| copy(index, phase.index, part));
    finish(V::WIDTH);
}
