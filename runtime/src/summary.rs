//! What scans have learned about a tape, so that they need not read unchanged cells again.
//!
//! Programs cross the same data over and over, and change it only where they stop. A summary is a
//! few *stretches* in which some scan is known to find nothing, and writing a cell cuts them.
//!
//! Compiled code does not report its writes. It writes only where its head goes, and a head that
//! gets from one cell to another in so many steps cannot have strayed far from them.

use std::ops::Range;

/// Each scan looks at every stretch, so they are few.
const MOST_STRETCHES: usize = 16;
/// Reading fewer cells than this is quicker than remembering them.
const SHORTEST: i64 = 256;

/// A scan, and where its periods start.
pub(crate) type Key = u64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    stretches: Vec<Stretch>,
    /// The head and the fuel when writes were last accounted for, while compiled code runs.
    head: i64,
    fuel: usize,
    /// The furthest that a step moves the head.
    reach: usize,
    /// How many cells scans have passed without reading them.
    pub skipped: u64,
}

/// No round of the scan stops that reads only these cells.
#[derive(Clone, Debug)]
struct Stretch {
    key: Key,
    cells: Range<i64>,
}

impl Summary {
    #[inline]
    pub fn clear(&mut self) {
        self.stretches.clear();
    }

    /// Notes that `cells` may have changed.
    #[inline]
    pub fn forget(&mut self, cells: Range<i64>) {
        for index in (0..self.stretches.len()).rev() {
            let Stretch { key, cells: known } = &mut self.stretches[index];
            if known.start >= cells.end || cells.start >= known.end {
                continue;
            }
            let (key, before, after) = (*key, known.start..cells.start, cells.end..known.end);
            match (is_worth_keeping(&before), is_worth_keeping(&after)) {
                (false, false) => _ = self.stretches.swap_remove(index),
                (false, true) => *known = after,
                (true, is_split) => {
                    *known = before;
                    if is_split && self.stretches.len() < MOST_STRETCHES {
                        self.stretches.push(Stretch { key, cells: after });
                    }
                }
            }
        }
    }

    /// Notes that from here on, with `fuel` steps left, cells near `head` change unannounced.
    #[inline]
    pub fn watch(&mut self, head: i64, fuel: usize, reach: usize) {
        (self.head, self.fuel, self.reach) = (head, fuel, reach);
    }

    /// Forgets every cell that the head can have visited on its way to `head` with `fuel` left.
    #[inline]
    pub fn catch_up(&mut self, head: i64, fuel: usize) {
        // It may have begun in the middle of a step.
        let travelled = ((self.fuel - fuel + 1) * self.reach) as i64;
        let stray = (travelled - (head - self.head).abs()) / 2;
        self.forget(head.min(self.head) - stray..head.max(self.head) + stray + 1);
        self.pass(head, fuel);
    }

    /// Notes that the head has got to `head`, with `fuel` left, and changed nothing on the way.
    #[inline]
    pub fn pass(&mut self, head: i64, fuel: usize) {
        (self.head, self.fuel) = (head, fuel);
    }

    pub fn stretches(&self, key: Key) -> impl Iterator<Item = Range<i64>> {
        self.stretches.iter().filter(move |known| known.key == key).map(|known| known.cells.clone())
    }

    /// Adds a stretch for a scan whose rounds each read `span` cells, joining it to any others that
    /// leave no round between them.
    #[inline]
    pub fn learn(&mut self, key: Key, mut cells: Range<i64>, span: usize) {
        if !is_worth_keeping(&cells) {
            return;
        }
        for index in (0..self.stretches.len()).rev() {
            let Stretch { key: other, cells: known } = &self.stretches[index];
            if *other == key
                && known.end.min(cells.end) - known.start.max(cells.start) + 1 >= span as i64
            {
                cells = known.start.min(cells.start)..known.end.max(cells.end);
                self.stretches.swap_remove(index);
            }
        }
        if self.stretches.len() == MOST_STRETCHES {
            // Any stretch may be one that is no longer used, so they take turns to go.
            self.stretches.remove(0);
        }
        self.stretches.push(Stretch { key, cells });
    }
}

#[inline]
fn is_worth_keeping(cells: &Range<i64>) -> bool {
    cells.end - cells.start >= SHORTEST
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_are_joined_only_if_every_round_lies_within_one() {
        for span in 1..=4 {
            for start in 295..305 {
                let mut summary = Summary::default();
                summary.learn(0, 0..300, span as usize);
                summary.learn(0, start..700, span as usize);
                let is_covered = (0..=700 - span).all(|at| at + span <= 300 || at >= start);
                let is_joined = summary.stretches(0).any(|cells| cells == (0..700));
                assert_eq!(is_joined, is_covered, "{span} {start}");
            }
        }
    }
}
