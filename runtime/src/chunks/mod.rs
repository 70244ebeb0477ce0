//! Tables that take a head across a whole chunk of tape in one look-up.
//!
//! Paths branch on every cell, which is slow where the cells follow no pattern that a processor can
//! predict, and they take a counter only a few steps at a time. A look-up does not branch on the
//! cells at all, and covers however many steps the head stays in its chunk.

mod climb;
mod dictionary;
mod ladder;
mod rules;
mod table;

use std::ops::Range;

use self::climb::Climb;
use self::dictionary::Chunk;
use self::ladder::{Ladder, RUNGS, Travel, width};
pub use self::rules::{Rule, Rules};
use crate::tape::Tape;

/// The most memory that the tables take before the widest are forgotten.
const MOST_BYTES: usize = 24 << 20;
/// What numbering a chunk of the tape and spelling it again costs, in look-ups.
const WORK_PER_CHUNK: u64 = 4;
/// The most that a span is lengthened to pay for that: a few milliseconds, and less early on.
const MOST_EXTRA_WORK: u64 = 1 << 20;

/// What a look-up depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The chunk that the head enters, and the one behind it, so that a head which zigzags across a
    /// boundary does not pay for it.
    Carried,
    /// The chunk alone, for tapes that make pairs too various.
    Single,
}

/// Crossings of chunks of several widths, learned as they are needed.
#[derive(Debug)]
pub struct ChunkTables {
    shape: Shape,
    ladder: Ladder,
    climb: Climb,
    /// The part of the tape that is being run on.
    chunks: Vec<Chunk>,
}

impl ChunkTables {
    /// How many cells a tape must hold on each side of its head.
    pub const MARGIN: usize = 3 * width(RUNGS - 1);

    /// Empty tables. They weigh one width against another after each `period` of work, which is
    /// counted in look-ups.
    #[must_use]
    pub fn new(shape: Shape, period: u64) -> Self {
        Self { shape, ladder: Ladder::default(), climb: Climb::new(period), chunks: Vec::new() }
    }

    /// The cells in the chunks that it is using.
    #[must_use]
    pub fn width(&self) -> usize {
        width(self.climb.rung())
    }

    /// Whether it is still choosing a width, so that its present speed says little.
    #[must_use]
    pub fn is_choosing(&self) -> bool {
        self.climb.is_choosing()
    }

    /// Runs from `state` until it has done about `work`, or the head nears the end of the tape's
    /// memory, or it is stuck for want of a rule or of `fuel`. Returns the steps taken, and whether
    /// it is stuck.
    pub fn run(
        &mut self,
        rules: &impl Rules,
        tape: &mut Tape,
        state: &mut u32,
        fuel: u64,
        work: u64,
    ) -> (u64, bool) {
        for rung in [self.climb.rung() + 1, self.climb.rung(), 0] {
            if self.ladder.bytes() > MOST_BYTES {
                self.ladder.forget_from(rung);
                self.climb.give_up(rung);
            }
        }
        tape.reserve(Self::MARGIN);
        tape.summary.clear();
        let mut travel = Travel { state: *state, head: 0, fuel };
        let most = self.climb.period_end().min(self.ladder.work + work);
        let stuck = self.span(self.climb.rung(), rules, tape, &mut travel, most);
        *state = travel.state;
        self.climb.review(&self.ladder);
        (fuel - travel.fuel, stuck)
    }

    /// Numbers the chunks of `tape` as the head comes to them, runs on those, and spells them out.
    fn span(
        &mut self,
        rung: usize,
        rules: &impl Rules,
        tape: &mut Tape,
        travel: &mut Travel,
        mut most: u64,
    ) -> bool {
        let width = width(rung);
        // Chunks lie on a grid of positions, and the head may end one cell beyond them.
        let start = tape.head - tape.head().rem_euclid(width as i64) as usize;
        let whole =
            (start - 1) % width + 1..tape.cells.len() - (tape.cells.len() - 1 - start) % width - 1;
        let mut held = start - width..start + 2 * width;
        self.chunks.clear();
        most += self.hold(rung, 0, &tape.cells[held.clone()]);
        let utmost = most + MOST_EXTRA_WORK.min(self.ladder.work / 2);
        let stuck = loop {
            travel.head = (tape.head - held.start).cast_signed();
            let Self { ladder, chunks, .. } = self;
            let crossed = match self.shape {
                Shape::Carried => ladder.cross::<true>(rung, chunks, travel, rules, most),
                Shape::Single => ladder.cross::<false>(rung, chunks, travel, rules, most),
            };
            tape.head = held.start.wrapping_add_signed(travel.head);
            if !crossed {
                break self.ladder.work < most;
            }
            let more = (self.chunks.len() / 4 + 4) * width;
            let (added, at): (Range<usize>, _) = match travel.head < 0 {
                true => (held.start.saturating_sub(more).max(whole.start)..held.start, 0),
                false => (held.end..whole.end.min(held.end + more), self.chunks.len()),
            };
            if added.is_empty() || self.ladder.work >= most {
                break false;
            }
            held = held.start.min(added.start)..held.end.max(added.end);
            // The more of the tape is held, the longer the span, so that holding it pays.
            most = utmost.min(most + 8 * self.hold(rung, at, &tape.cells[added]));
        };
        for (&chunk, cells) in self.chunks.iter().zip(tape.cells[held].chunks_exact_mut(width)) {
            dictionary::spell(&self.ladder.dictionaries[..rung], chunk, cells);
        }
        stuck
    }

    /// Inserts the chunks of `cells` at index `at`, and returns the work.
    fn hold(&mut self, rung: usize, at: usize, cells: &[u8]) -> u64 {
        let dictionaries = &mut self.ladder.dictionaries[..rung];
        let chunks = cells.chunks_exact(width(rung));
        let work = chunks.len() as u64 * WORK_PER_CHUNK;
        self.chunks.splice(at..at, chunks.map(|cells| dictionary::number(dictionaries, cells)));
        self.ladder.work += work;
        work
    }
}

#[cfg(test)]
mod tests;
