//! Searches a whole class of machines for its busy beavers. `docs/search.md` gives the rules.
//!
//! A [`Class`] is cut into parts. A [`Search`] goes through the [`tree`] of one part, and has the
//! [`judge`] decide each machine. Its [`Findings`] add up to those of the class. None of that uses a
//! thread or a file: [`rows`] runs the parts as a batch.

mod class;
mod findings;
mod judge;
mod late;
#[cfg(feature = "cli")]
pub(crate) mod rows;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use class::Class;
pub(crate) use findings::{Champion, Findings};
use judge::Judge;
pub(crate) use judge::Verdict;
use late::Runner;
use tree::Tree;

use crate::decide::{Problem, Subject};
use crate::run::Limits;

/// Yields a verdict for each machine of a part, in the order of the tree.
pub(crate) struct Search {
    tree: Tree,
    judge: Judge,
    /// Whether the root is the whole part.
    is_alone: bool,
    judged: u64,
}

impl Search {
    /// The search of the part at `root`, which is one of [`Class::parts`]. The `limits` are for
    /// each machine that the deciders leave. Once they are interrupted, it leaves more undecided.
    pub fn new(root: Problem, limits: &Limits) -> Self {
        let is_alone = class::cut(&root).is_some();
        Self { tree: Tree::new(root), judge: Judge::new(Runner::new(limits)), is_alone, judged: 0 }
    }

    /// The machine that the last verdict was for.
    pub fn machine(&self) -> &Problem {
        self.tree.machine()
    }

    /// Adds the certificate of the last verdict to `out`.
    pub fn certify(&self, verdict: &Verdict, out: &mut Vec<u8>) {
        let subject = if self.judged == 1 { Subject::Named } else { Subject::Next };
        self.judge.claim(verdict).write(subject(self.machine()), out);
    }
}

impl Iterator for Search {
    type Item = Verdict;

    #[inline]
    fn next(&mut self) -> Option<Verdict> {
        let (machine, walk) = self.tree.advance()?;
        let verdict = self.judge.decide(machine, walk);
        if let Verdict::Halts { cell, .. } = verdict
            && !self.is_alone
        {
            self.tree.branch(cell);
        }
        self.judged += 1;
        Some(verdict)
    }
}
