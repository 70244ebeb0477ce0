//! The kernels that work out a [`Formula`] for a line of rounds at once.

use super::lookup::Lookup;
use super::round::{Formula, Round, Source};
use crate::lanes::{Kernel, LINE, Vector};
use crate::ray::{Period, Ray};

/// The address of each head of a scan.
pub(super) type Heads = *const *mut u8;

/// A [`Formula`] laid out for vector code. Its lines are in the order of travel.
#[derive(Debug)]
pub(super) struct Evaluator {
    cells: Box<[(Stream, Lookup)]>,
    /// The digit for each round's phase, or all 0.
    phases: [u8; LINE + 8],
    period: Period,
    values: Lookup,
}

/// The cells that a head reads, or read some rounds earlier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    head: usize,
    behind: isize,
    rightward: bool,
}

impl Stream {
    pub fn new(round: &Round, head: usize, behind: usize) -> Self {
        Self { head, behind: behind.cast_signed(), rightward: round.heads[head].rightward }
    }

    /// The lowest address of the line of rounds from `index`.
    ///
    /// # Safety
    ///
    /// `heads` must have this stream's head.
    #[inline(always)]
    unsafe fn line(self, heads: Heads, index: usize) -> *mut u8 {
        // SAFETY: the caller vouches for it.
        let head = unsafe { *heads.add(self.head) };
        match self.rightward {
            true => Ray::<true>(head).skip(-self.behind).span(index, LINE),
            false => Ray::<false>(head).skip(-self.behind).span(index, LINE),
        }
    }

    /// Turns the order of memory into that of travel, or back.
    #[inline(always)]
    fn turn<L: Vector>(self, line: L) -> L {
        if self.rightward { line } else { line.reverse() }
    }
}

impl Evaluator {
    pub fn new(formula: &Formula, round: &Round) -> Self {
        let (mut cells, mut phases) = (Vec::new(), [0; LINE + 8]);
        for (source, digits) in &formula.inputs {
            match *source {
                Source::Phase => phases
                    .iter_mut()
                    .zip(digits[..round.period].iter().cycle())
                    .for_each(|(sum, digit)| *sum += digit),
                Source::Cell { head, behind } => {
                    cells.push((Stream::new(round, head, behind), Lookup::new(digits)));
                }
            }
        }
        let (period, values) = (Period::new(round.period), Lookup::new(&formula.values));
        Self { cells: cells.into(), phases, period, values }
    }

    /// The values for the line of rounds from `index`, whose phase is `phase`.
    ///
    /// # Safety
    ///
    /// The processor must support `L`, and the line must be readable on every stream.
    #[inline(always)]
    unsafe fn line<L: Vector>(&self, heads: Heads, index: usize, phase: usize) -> L {
        // SAFETY: a phase is below 8, and the caller vouches for the rest.
        unsafe {
            let mut sum = L::load(self.phases.as_ptr().add(phase));
            for (stream, digits) in &self.cells {
                let cells = stream.turn(L::load(stream.line(heads, index)));
                sum = sum.add(digits.read(cells, digits.is_small));
            }
            self.values.read(sum, self.values.is_small)
        }
    }
}

/// Counts the rounds, in whole periods, before the first whose value is not 0. `most` cells and a
/// line more must be readable on every stream.
pub(super) struct Search;

impl Kernel for Search {
    type Rule = Evaluator;
    type Start = Heads;

    #[inline(always)]
    unsafe fn run<V, L: Vector>(stop: &Evaluator, heads: Heads, most: usize) -> usize {
        let (mut index, mut phase) = (0, stop.period.phase(0, LINE));
        while index < most {
            // SAFETY: the line starts before `most`.
            let stops = unsafe { stop.line::<L>(heads, index, phase.index) };
            if !stops.is_zero() {
                index += stops.nonzero().trailing_zeros() as usize;
                break;
            }
            index += LINE;
            phase.next();
        }
        stop.period.whole(index.min(most))
    }
}

/// Writes the values of exactly `most` rounds on a stream. They and a line more must be readable on
/// every stream, and writable on that one.
pub(super) struct Write;

impl Kernel for Write {
    type Rule = (Stream, Evaluator);
    type Start = Heads;

    #[inline(always)]
    unsafe fn run<V, L: Vector>((stream, value): &Self::Rule, heads: Heads, most: usize) -> usize {
        let (mut index, mut phase) = (0, value.period.phase(0, LINE));
        // SAFETY: each line starts at 0 or before `most`, and the last has at most `LINE` rounds.
        unsafe {
            let mut line = value.line::<L>(heads, 0, 0);
            while index + LINE < most {
                phase.next();
                // The next line may depend on the last cells of this one as they were.
                let next = value.line::<L>(heads, index + LINE, phase.index);
                stream.turn(line).store(stream.line(heads, index));
                (line, index) = (next, index + LINE);
            }
            let cells = stream.line(heads, index);
            stream.turn(first_of(most - index, line, stream.turn(L::load(cells)))).store(cells);
        }
        most
    }
}

/// The first `count` bytes of the line `new`, and the rest of `old`.
#[inline(always)]
pub(super) fn first_of<L: Vector>(count: usize, new: L, old: L) -> L {
    static MASKS: [[u8; LINE]; 2] = [[u8::MAX; LINE], [0; LINE]];
    // SAFETY: the slice is a line, and `new` exists, so the processor supports it.
    let taken = unsafe { L::load(MASKS.as_flattened()[LINE - count..][..LINE].as_ptr()) };
    old.xor(old.xor(new).and(taken))
}
