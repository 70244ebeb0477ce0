//! Steps a machine until it halts, or repeats itself in place or further along the tape.
//!
//! It keeps a copy of the tape, taken at intervals that double (Brent), and compares whenever the
//! state recurs with the head where it was, or as far from the edge of the known tape (Lin). Leap's
//! scout does the same for tapes and counts of any size. This one starts in a few nanoseconds.

use super::problem::{Problem, Row};
use crate::ir::Symbol;

const FIRST_CELLS: usize = 64;
const FIRST_INTERVAL: u64 = 6;

/// A configuration that a machine reaches. Places are indices in `cells`.
#[derive(Debug, Default)]
pub(crate) struct Walk {
    cells: Vec<Symbol>,
    head: isize,
    row: Row,
    /// The first and last places that were given or visited. All beyond them are blank.
    known: [isize; 2],
    steps: u64,
    /// Room for the earlier copy.
    copy: Vec<Symbol>,
}

/// What a walk came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    /// It stands before this cell of the table, which has no rule.
    Halt { cell: usize },
    /// What it does in the `period` steps after step `start`, it does for ever.
    Loop { start: u64, period: u64 },
}

impl Walk {
    pub fn new(problem: &Problem) -> Self {
        let [left, right] = &problem.tape;
        let margin = [0; FIRST_CELLS / 2];
        let cells = margin.iter().chain(left).chain(right.iter().rev()).chain(&margin[1..]);
        let (first, head) = (margin.len() as isize, (margin.len() + left.len()) as isize);
        let known = [first, head + right.len() as isize - 1];
        Self { cells: cells.copied().collect(), head, known, ..Self::default() }
    }

    /// Stands where `other` does. That suits any machine with all the rules that `other` has used.
    pub fn take_up(&mut self, other: &Self) {
        self.cells.clone_from(&other.cells);
        (self.head, self.row, self.known) = (other.head, other.row, other.known);
        self.steps = other.steps;
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The cells that were given or visited, as far as it has room for them.
    pub(super) fn tape(&self) -> &[Symbol] {
        &self.cells[self.known[0].max(0) as usize..self.cells.len().min(self.known[1] as usize + 1)]
    }

    /// The cells that are not blank, once a halt has marked the one under the head.
    pub fn score(&self) -> u64 {
        let marks = self.cells.iter().map(|&symbol| u32::from(symbol != 0)).sum::<u32>();
        u64::from(marks) + u64::from(self.cells[self.head as usize] == 0)
    }

    /// Takes up to `steps` more steps, on a tape of up to about `memory` bytes.
    pub fn run(&mut self, problem: &Problem, steps: u64, memory: usize) -> Option<Found> {
        let (end, mut interval) = (self.steps + steps, FIRST_INTERVAL);
        while self.steps < end && 4 * self.cells.len() <= memory {
            if let found @ Some(_) = self.watch(problem, interval.min(end - self.steps)) {
                return found;
            }
            if self.cells.get(self.head as usize).is_some() {
                interval *= 2;
            } else {
                self.widen();
            }
        }
        None
    }

    /// Takes up to `steps` steps, or until the head leaves the cells, and watches for the present
    /// configuration to recur.
    #[inline]
    fn watch(&mut self, problem: &Problem, steps: u64) -> Option<Found> {
        self.copy.clone_from(&self.cells);
        let (cells, rules) = (&mut self.cells[..], &problem.cells[..]);
        let (first_head, first_row, known) = (self.head, self.row, self.known);
        let (mut head, mut row, mut low, mut high) =
            (first_head, first_row, first_head, first_head);
        let (mut taken, mut found) = (0, None);
        while taken < steps
            && let Some(symbol) = cells.get_mut(head as usize)
        {
            let cell = row as usize + usize::from(*symbol);
            let Some(rule) = rules[cell] else {
                found = Some(Found::Halt { cell });
                break;
            };
            (*symbol, row) = (rule.write, rule.next);
            head += 2 * rule.direction as isize - 1;
            (low, high) = (low.min(head), high.max(head));
            taken += 1;

            // What it did depended only on the cells it visited. If those, and all beyond them in
            // the direction of travel, are as they were but further on, it will do the same again.
            let offset = head - first_head;
            let goes_left = (offset < 0) & (low == known[0] + offset);
            let goes_right = (offset > 0) & (high == known[1] + offset);
            if (row == first_row) & ((offset == 0) | goes_left | goes_right) {
                let first = if goes_left { known[0] } else { low };
                let last = if goes_right { known[1] } else { high };
                let is_same = |place: isize| {
                    cells.get((place + offset) as usize) == Some(&self.copy[place as usize])
                };
                if (first..last + 1).all(is_same) {
                    found = Some(Found::Loop { start: self.steps, period: taken });
                    break;
                }
            }
        }
        (self.head, self.row, self.known) = (head, row, [known[0].min(low), known[1].max(high)]);
        self.steps += taken;
        found
    }

    /// Doubles the cells, on the side that the head has left by.
    #[cold]
    fn widen(&mut self) {
        let length = self.cells.len();
        self.cells.resize(2 * length, 0);
        if self.head < 0 {
            self.cells.rotate_right(length);
            self.head += length as isize;
            self.known = self.known.map(|place| place + length as isize);
        }
    }
}
