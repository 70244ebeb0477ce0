//! The sweep itself, written once for every vector width and both directions.
//!
//! It first counts the periods that match and then fills them, which keeps loads away from fresh
//! stores. Each pass does one unaligned vector, which is all that a short sweep needs, and the rest
//! aligned.

use std::hint::select_unpredictable;
use std::{array, ptr};

use super::shift::Shift;
use crate::lanes::{Kernel, Vector};
use crate::ray::{Period, Ray};

/// Vectors to a round of a loop, enough to hide the time that it takes to step the phase.
const UNROLL: usize = 4;

/// The most bytes that the kernel handles at once.
pub(super) const WIDEST: usize = 256;

/// A [`Shift`] laid out for vector code.
#[derive(Debug)]
pub(super) struct Patterns {
    pub shift: Shift,
    period: Period,
    /// Whether the tape comes out as it went in, so that nothing need be written.
    only_reads: bool,
    /// `from` and `to` repeated, a row starting at each phase, so that every load is aligned.
    from: Box<[Row]>,
    to: Box<[Row]>,
    /// The last [`WIDEST`] cells of `to` repeated, and then `context`.
    tail: Box<[u8]>,
}

#[derive(Debug)]
#[repr(align(64))]
struct Row([u8; WIDEST]);

impl Patterns {
    pub fn new(shift: Shift) -> Self {
        let Shift { context, from, to, .. } = &shift;
        let period = from.len();
        assert!(period > 0 && to.len() == period);
        let repeated = |pattern: &[u8]| pattern.repeat(WIDEST.div_ceil(period) + 1);
        let rows = |long: &[u8]| {
            let row = |phase: usize| {
                Row(array::from_fn(|index| {
                    long[phase + if shift.rightward { index } else { WIDEST - 1 - index }]
                }))
            };
            (0..period).map(row).collect()
        };
        let long = repeated(to);
        let mut tail = [&long[long.len() - WIDEST..], context].concat();
        if !shift.rightward {
            tail.reverse();
        }
        Self {
            period: Period::new(period),
            only_reads: context.iter().chain(from).eq(to.iter().chain(context)),
            from: rows(&repeated(from)),
            tail: tail.into(),
            to: rows(&long),
            shift,
        }
    }
}

/// Applies the shift at a head while it matches, and counts periods. `most` of them and the sweep's
/// margin must be in memory on both sides of the head.
pub(super) struct Cross<const RIGHT: bool>;

impl<const RIGHT: bool> Kernel for Cross<RIGHT> {
    type Rule = Patterns;
    type Start = *mut u8;

    #[inline(always)]
    unsafe fn run<V: Vector, L>(sweep: &Patterns, head: *mut u8, most: usize) -> usize {
        const { assert!(UNROLL * V::WIDTH <= WIDEST) };
        let (period, cells) = (sweep.period, Ray::<RIGHT>(head).skip(sweep.shift.ahead as isize));
        // SAFETY: `matching` reads less than `WIDEST` cells past the limit, which the margin covers.
        let matched = unsafe { matching::<V, RIGHT>(sweep, cells, most * period.cells) };
        let periods = period.count_in(matched);
        if periods > 0 && !sweep.only_reads {
            let start = cells.skip(-sweep.shift.context.len().cast_signed());
            // SAFETY: `fill` writes the context, which the margin covers, and what matched.
            unsafe { fill::<V, RIGHT>(sweep, start, periods * period.cells) };
        }
        periods
    }
}

/// How many of the first `limit` cells continue the pattern.
///
/// # Safety
///
/// The processor must support `V`, and `limit + WIDEST` cells must be readable.
#[inline(always)]
unsafe fn matching<V: Vector, const RIGHT: bool>(
    sweep: &Patterns,
    cells: Ray<RIGHT>,
    limit: usize,
) -> usize {
    // SAFETY: below, `index` is 0 or under `limit`, `phase` is under the period, and `part` is
    // under `UNROLL`, so both vectors end within `WIDEST` cells.
    let differences = |index: usize, phase: usize, part: usize| unsafe {
        let row = Ray::<RIGHT>::over(&sweep.from.get_unchecked(phase).0);
        V::load(cells.span(index + part * V::WIDTH, V::WIDTH))
            .differences(V::load(row.span(part * V::WIDTH, V::WIDTH)))
    };
    let first = |mask: u64| Ray::<RIGHT>::first(mask, V::WIDTH);

    let mask = differences(0, 0, 0);
    if mask != 0 {
        return first(mask).min(limit);
    }
    let mut index = cells.aligned(V::WIDTH);
    let mut phase = sweep.period.phase(index, UNROLL * V::WIDTH);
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
unsafe fn fill<V: Vector, const RIGHT: bool>(sweep: &Patterns, cells: Ray<RIGHT>, length: usize) {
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
        V::load(row.span(part * V::WIDTH, V::WIDTH))
            .store(cells.span(index + part * V::WIDTH, V::WIDTH));
    };
    copy(0, 0, 0);
    let mut index = cells.aligned(V::WIDTH);
    let mut phase = sweep.period.phase(index, UNROLL * V::WIDTH);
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
