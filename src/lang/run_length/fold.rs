//! Finds the repeats in part of a tape.
//!
//! Every choice is made on a window of cells and every count is exact, so the terms depend on the
//! cells alone, and not on how an engine has cut them into stretches.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use crate::ir::Symbol;
use crate::state::{TapeImage, pieces};

/// The longest pattern that is looked for.
const LONGEST_PERIOD: usize = 256;
/// How far ahead patterns are compared, to choose the one that reaches furthest.
const WINDOW: usize = 4 * LONGEST_PERIOD;
/// A repeat that saves fewer cells reads better spelled out.
const LEAST_SAVING: usize = 4;
/// The most cells of a term without repeats, so that a number of terms bounds a line.
const LONGEST_LITERAL: usize = 16;

/// `pattern`, `count` times over.
pub(super) struct Term {
    pub pattern: Vec<Symbol>,
    pub count: UBig,
}

/// The terms of a range of cells, from one end. Only those that are taken cost any time.
pub(super) struct Terms<'a> {
    is_backward: bool,
    /// The patterns and counts that have not been begun, the next one last.
    pending: Vec<(&'a [Symbol], UBig)>,
    source: Source<'a>,
    /// Cells drawn from the sources, of which the first `taken` are in terms.
    buffer: Vec<Symbol>,
    taken: usize,
}

/// The stretch that cells are being drawn from.
#[derive(Default)]
struct Source<'a> {
    pattern: &'a [Symbol],
    drawn: usize,
    left: UBig,
}

impl<'a> Terms<'a> {
    pub fn rightward(tape: &'a TapeImage<'_>, range: &Range<IBig>) -> Self {
        let mut terms = Self::leftward(tape, range);
        terms.pending.reverse();
        Self { is_backward: false, ..terms }
    }

    /// From the end of `range`. Each term's pattern still reads from left to right.
    pub fn leftward(tape: &'a TapeImage<'_>, range: &Range<IBig>) -> Self {
        let pending = pieces(tape, range).into_iter().map(|it| (it.pattern, it.count)).collect();
        Self { is_backward: true, pending, source: Source::default(), buffer: Vec::new(), taken: 0 }
    }

    /// The next [`WINDOW`] cells, or as many as there are.
    fn window(&mut self) -> &[Symbol] {
        if self.buffer.len() < self.taken + WINDOW {
            self.buffer.drain(..std::mem::take(&mut self.taken));
            while self.buffer.len() < 2 * WINDOW && self.draw().is_some() {}
        }
        &self.buffer[self.taken..self.buffer.len().min(self.taken + WINDOW)]
    }

    fn draw(&mut self) -> Option<()> {
        if self.source.left.is_zero() {
            let (pattern, count) = self.pending.pop()?;
            self.source = Source { pattern, drawn: 0, left: count * pattern.len() };
        }
        let Source { pattern, drawn, left } = &mut self.source;
        let (length, phase) =
            (usize::try_from(&*left).unwrap_or(WINDOW).min(WINDOW), *drawn % pattern.len());
        match (self.is_backward, phase + length <= pattern.len()) {
            (false, true) => self.buffer.extend_from_slice(&pattern[phase..][..length]),
            (true, true) => {
                self.buffer.extend(pattern[..pattern.len() - phase].iter().rev().take(length))
            }
            (false, false) => self.buffer.extend(pattern.iter().cycle().skip(phase).take(length)),
            (true, false) => {
                self.buffer.extend(pattern.iter().rev().cycle().skip(phase).take(length))
            }
        }
        *drawn += length;
        *left -= length;
        Some(())
    }

    /// Takes `pattern` as often as it comes next, and tells how often that is.
    fn take_repeats(&mut self, pattern: &[Symbol]) -> UBig {
        let (period, mut matched, mut skipped) = (pattern.len(), 0, UBig::ZERO);
        loop {
            let window = self.window();
            let cells = if window.starts_with(pattern) { reach(window, period) } else { 0 };
            if cells == 0 {
                return skipped + matched / period;
            }
            self.taken += cells - cells % period;
            matched += cells - cells % period;
            matched += self.take_spelled(pattern);
            // Two periodic sequences that agree for the sum of their periods agree for ever (Fine
            // and Wilf). Skipping a multiple of both keeps each in phase.
            let Source { pattern: other, drawn, left } = &mut self.source;
            let agreed = matched.min(drawn.saturating_sub(self.buffer.len() - self.taken));
            if agreed >= period + other.len() {
                let round = UBig::from(period) * other.len();
                let rounds = &*left / &round;
                *left -= &rounds * round;
                skipped += rounds * other.len();
            }
        }
    }

    /// Takes the repeats of `pattern` that lie within one copy of the source's, without drawing them,
    /// and tells how many cells they are. A long tape is usually one copy of one stretch.
    fn take_spelled(&mut self, pattern: &[Symbol]) -> usize {
        let (Source { pattern: cells, drawn, left }, buffered) =
            (&mut self.source, self.buffer.len() - self.taken);
        let rest = drawn.checked_sub(buffered).and_then(|next| cells.get(next..));
        let Some(rest) = rest.filter(|rest| !self.is_backward && rest.starts_with(pattern)) else {
            return 0;
        };
        let whole = reach(rest, pattern.len()) / pattern.len() * pattern.len();
        let Some(undrawn) = whole.checked_sub(buffered) else { return 0 };
        (*drawn, self.taken) = (*drawn + undrawn, self.buffer.len());
        *left -= undrawn;
        whole
    }
}

impl Iterator for Terms<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let mut term = Term { pattern: Vec::new(), count: UBig::ONE };
        while term.pattern.len() < LONGEST_LITERAL {
            let window = self.window();
            match (window.first(), best_period(window)) {
                (Some(&cell), None) => {
                    term.pattern.push(cell);
                    self.taken += 1;
                    continue;
                }
                (_, Some(period)) if term.pattern.is_empty() => {
                    term.pattern = window[..period].to_vec();
                    term.count = self.take_repeats(&term.pattern);
                }
                _ => {}
            }
            break;
        }
        if self.is_backward {
            term.pattern.reverse();
        }
        (!term.pattern.is_empty()).then_some(term)
    }
}

/// The shortest period whose whole repeats cover most of the start of `cells`, if any is worth it.
fn best_period(cells: &[Symbol]) -> Option<usize> {
    let (mut best, mut covered, mut period) = (None, 0, 1);
    while period <= LONGEST_PERIOD.min(cells.len() / 2) {
        // Most periods fail within their first few cells, and this is asked at every cell.
        if cells[period..].first_chunk::<LEAST_SAVING>() != cells.first_chunk() {
            period += 1;
            continue;
        }
        let length = reach(cells, period);
        let whole = length - length % period;
        if whole > covered && whole - period >= LEAST_SAVING {
            (best, covered) = (Some(period), whole);
        }
        // A longer period that fits twice in the same cells would end where this one does.
        period = (period + 1).max(length - period);
    }
    best
}

/// How many cells from the start of `cells` repeat with `period`.
fn reach(cells: &[Symbol], period: usize) -> usize {
    const BLOCK: usize = 32;
    let blocks = cells.as_chunks::<BLOCK>().0.iter().zip(cells[period..].as_chunks::<BLOCK>().0);
    let start = BLOCK * blocks.take_while(|(one, other)| one == other).count();
    let pairs = cells[start..].iter().zip(&cells[start + period..]);
    period + start + pairs.take_while(|(one, other)| one == other).count()
}
