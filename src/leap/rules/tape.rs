//! A tape of runs of words, and one move on it. The counts are numbers when a machine is run and
//! formulas when a rule is proved, and both go through this one function.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::words::{Head, Word, Words};
use crate::leap::table::Table;

pub(super) const LEFT: usize = 0;

#[derive(Clone, Debug)]
pub(super) struct Run<C> {
    pub word: Word,
    /// At least 1.
    pub count: C,
    /// A hash of the shape of the runs further from the head.
    beyond: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Tape<C> {
    pub head: Head,
    /// The runs left of the head and right of it, each from the outermost in. Beyond are blanks.
    pub sides: [Vec<Run<C>>; 2],
}

/// A number of words.
pub(super) trait Quantity {
    fn one() -> Self;
    fn is_one(&self) -> bool;
    fn join(&mut self, more: Self);
}

/// Keeps account of what moves cost and assume. `None` refuses the move, and changes nothing.
pub(super) trait Ledger {
    type Count: Quantity;

    /// Notes that the move depends on the innermost of the `runs` runs on `side`, or on there
    /// being none.
    fn touch(&mut self, side: usize, runs: usize) -> Option<()>;

    /// Pays for one move.
    fn pay(&mut self, steps: u64) -> Option<()>;

    /// Takes one word from `count`, and tells whether it was the last.
    fn take_one(&mut self, count: &mut Self::Count) -> Option<bool>;

    /// Takes as many words from `count` as it can pay `steps` each for, and tells whether that
    /// was all of them.
    fn take_all(&mut self, count: &mut Self::Count, steps: u64) -> Option<(Self::Count, bool)>;

    /// Moves the left end of the outermost left run one word left, or `blanks` words right.
    fn move_origin(&mut self, blanks: Option<Self::Count>);
}

impl<C: Quantity> Tape<C> {
    pub fn new(head: Head) -> Self {
        Self { head, sides: [Vec::new(), Vec::new()] }
    }

    /// The same runs with other counts.
    pub fn map<D: Quantity>(&self, mut count: impl FnMut(&C) -> D) -> Tape<D> {
        let mut tape = Tape::new(self.head);
        for (side, runs) in self.sides.iter().enumerate() {
            runs.iter().for_each(|run| tape.stack(side, run.word, count(&run.count)));
        }
        tape
    }

    pub fn runs(&self) -> usize {
        self.sides[0].len() + self.sides[1].len()
    }

    /// The head and the word that it is about to enter.
    pub fn outlook(&self) -> (Head, Word) {
        let ahead = self.sides[usize::from(self.head.rightward)].last();
        (self.head, ahead.map_or(Word::BLANK, |run| run.word))
    }

    /// A hash of everything but the counts above 1.
    pub fn shape(&self) -> u64 {
        FxBuildHasher.hash_one((self.head, self.sides.each_ref().map(|runs| shape(runs))))
    }

    /// Puts a run next to the head as it is.
    #[inline]
    pub fn stack(&mut self, side: usize, word: Word, count: C) {
        let beyond = shape(&self.sides[side]);
        self.sides[side].push(Run { word, count, beyond });
    }

    /// Hashes the innermost `runs` of `side` again, after their counts were changed in place.
    pub fn reshape(&mut self, side: usize, runs: usize) {
        let side = &mut self.sides[side];
        for index in side.len() - runs..side.len() {
            side[index].beyond = shape(&side[..index]);
        }
    }

    /// Makes one move, which crosses a whole run if it leaves the head as it was.
    #[inline]
    pub fn step<L: Ledger<Count = C>>(
        &mut self,
        table: &mut Table,
        words: &mut Words,
        ledger: &mut L,
    ) -> Option<()> {
        let (head, word) = self.outlook();
        let found = words.get(table, head, word)?;
        let side = usize::from(head.rightward);
        let ahead = &mut self.sides[side];
        ledger.touch(side, ahead.len())?;
        let (count, emptied) = match ahead.last_mut() {
            Some(run) if found.next == head => ledger.take_all(&mut run.count, found.steps)?,
            Some(run) => {
                ledger.pay(found.steps)?;
                (C::one(), ledger.take_one(&mut run.count)?)
            }
            None if found.next == head => return None,
            None => {
                ledger.pay(found.steps)?;
                if side == LEFT {
                    ledger.move_origin(None);
                }
                (C::one(), false)
            }
        };
        if emptied {
            ahead.pop();
        }

        self.head = found.next;
        let side = usize::from(!found.next.rightward);
        let runs = self.sides[side].len();
        match self.sides[side].last_mut() {
            Some(run) if run.word == found.dropped => {
                ledger.touch(side, runs)?;
                run.count.join(count);
            }
            None if found.dropped == Word::BLANK => {
                ledger.touch(side, runs)?;
                if side == LEFT {
                    ledger.move_origin(Some(count));
                }
            }
            _ => self.stack(side, found.dropped, count),
        }
        Some(())
    }
}

fn shape<C: Quantity>(runs: &[Run<C>]) -> u64 {
    runs.last()
        .map_or(0, |run| FxBuildHasher.hash_one((run.beyond, run.word, run.count.is_one(), 1u8)))
}
