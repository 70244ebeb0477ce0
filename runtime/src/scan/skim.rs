//! A scan that skips what the summary of its tape knows, and adds the rest to it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::round::{Head, Round};
use crate::lanes::LINE;
use crate::ray::Period;
use crate::summary::{Key, Summary};

/// The first key of a scan of one head. Those that look for the same few symbols and nothing else
/// share one, whichever way they go, and any other has eight of its own.
pub(super) fn key(round: &Round) -> Key {
    static OTHERS: AtomicU64 = AtomicU64::new(1 << 63);
    let stops = &round.heads[0].stops;
    if round.period == 1 && round.stop.is_none() && stops.len() < 64 {
        return stops.iter().rev().fold(0, |set, &stop| set << 1 | Key::from(stop != 0));
    }
    OTHERS.fetch_add(8, Ordering::Relaxed)
}

/// A scan of one head that writes nothing, at one place on its tape.
pub(super) struct Skim<'a> {
    pub head: &'a Head,
    pub period: Period,
    pub steps: usize,
    /// The first of the scan's keys. There is one for each cell that its periods can start on.
    pub key: Key,
    /// The position of the head, and the steps left.
    pub start: i64,
    pub fuel: usize,
}

impl Skim<'_> {
    /// How many of the first `most` rounds pass. `passing` reads a range of whole periods, and says
    /// where those that pass end.
    #[inline]
    pub fn run(
        &self,
        summary: &mut Summary,
        most: usize,
        passing: impl Fn(Range<usize>) -> usize,
    ) -> usize {
        // A short scan leaves the summary alone. These rounds also take it past its history.
        let (period, history) = (self.period, self.head.history.len());
        let probe = period.whole(2 * LINE);
        let mut done = passing(0..most.min(probe));
        if done < probe {
            return done;
        }

        let phase = if period.cells == 1 { 0 } else { self.start.rem_euclid(period.cells as i64) };
        let key = self.key + phase as Key;
        summary.catch_up(self.start, self.fuel);
        while done < most {
            let mut nearest = i64::MAX..i64::MAX;
            for cells in summary.stretches(key) {
                let rounds = self.turn(shift(cells, -self.start));
                if rounds.end >= (done + period.cells) as i64 && rounds.start < nearest.start {
                    nearest = rounds;
                }
            }
            // Positions have 64 bits everywhere, so they are clamped before they are narrowed.
            let [start, end] =
                [nearest.start, nearest.end].map(|round| round.clamp(0, most as i64) as usize);
            let first = (start + history).max(done);
            let skip = period.whole((first + period.cells - 1).min(most))..period.whole(end);
            if skip.start > done {
                done = passing(done..skip.start);
            }
            if done < skip.start {
                break;
            }
            summary.skipped += skip.len() as u64;
            done = done.max(skip.end);
            // What ended the stretch is usually what stops the scan.
            let beyond = most.min(done + probe);
            done = passing(done..beyond);
            if done < beyond {
                break;
            }
        }
        summary.learn(key, shift(self.turn(0..done as i64), self.start), history + 1);
        summary.pass(
            self.start + done as i64 * self.head.stride() as i64,
            self.fuel - done * self.steps,
        );
        done
    }

    /// Turns offsets from the head into the rounds that read them, or back.
    #[inline]
    fn turn(&self, cells: Range<i64>) -> Range<i64> {
        if self.head.rightward { cells } else { 1 - cells.end..1 - cells.start }
    }
}

#[inline]
fn shift(cells: Range<i64>, by: i64) -> Range<i64> {
    cells.start + by..cells.end + by
}
