//! The unit of compilation: the hot part of a forest, as a graph of tests and commits.

mod fuse;
mod merge;
mod print;
mod select;
mod verify;

use cranelift_entity::{EntitySet, PrimaryMap};

use super::forest::{Bulk, Forest};
use super::path::{Effects, Place};
use crate::ir::{Point, id};

id!(OpId, "path");

#[derive(Debug, Default)]
pub(crate) struct Region {
    pub ops: PrimaryMap<OpId, Op>,
    /// The points at which the code can be entered.
    pub entries: Vec<(Point, OpId)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Test(Test),
    Commit(Commit),
    Exit(Exit),
}

/// Compares bytes of a store with constants. It changes nothing.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub place: Place,
    /// How many bytes: 1, 2, 4 or 8. Several are read as a little-endian number.
    pub width: u8,
    /// Each target with the values that lead to it, the most frequent first.
    pub cases: Vec<(Vec<u64>, OpId)>,
    /// The target for other values, unless there can be none.
    pub otherwise: Option<OpId>,
}

/// Applies a path's effects, which is the only place where fuel is checked.
#[derive(Clone, Debug)]
pub(crate) struct Commit {
    pub effects: Effects,
    pub bulk: Option<Bulk>,
    pub next: OpId,
    /// Where to go instead, with nothing done, if the fuel does not cover the effects.
    pub starved: OpId,
    /// Whether it stands in for a longer path that is not compiled. The code counts these.
    pub is_fallback: bool,
}

/// Returns to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exit {
    /// The run has taken a path that is not compiled.
    Miss(Point),
    /// The fuel does not cover the next path.
    Starved(Point),
    /// The interpreter must go on.
    Leave(Point),
}

impl Region {
    /// The visited paths of `forest`, hottest first while they fit in `budget` nodes.
    pub fn new(forest: &Forest, budget: usize) -> Self {
        let mut region = select::select(forest, budget);
        region.check();
        let passes = forest.policy.passes;
        if passes.merge {
            merge::merge(&mut region);
            region.check();
        }
        if passes.fuse {
            fuse::fuse(&mut region);
            region.check();
        }
        region
    }

    /// The operations that can be reached, each after one that leads to it.
    pub fn reachable(&self) -> Vec<OpId> {
        let (mut order, mut seen) = (Vec::new(), EntitySet::new());
        let mut pending: Vec<OpId> = self.entries.iter().rev().map(|&(_, op)| op).collect();
        while let Some(op) = pending.pop() {
            if seen.insert(op) {
                order.push(op);
                pending.extend(self.ops[op].successors().rev());
            }
        }
        order
    }

    fn check(&self) {
        debug_assert_eq!(verify::verify(self), Ok(()), "{self}");
    }
}

impl Exit {
    /// Where the run goes on.
    pub fn point(self) -> Point {
        let (Self::Miss(point) | Self::Starved(point) | Self::Leave(point)) = self;
        point
    }
}

impl Op {
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = OpId> + '_ {
        let (cases, others): (&[_], _) = match self {
            Self::Test(test) => (&test.cases, [test.otherwise, None]),
            Self::Commit(commit) => (&[], [Some(commit.next), Some(commit.starved)]),
            Self::Exit(_) => (&[], [None, None]),
        };
        cases.iter().map(|&(_, target)| target).chain(others.into_iter().flatten())
    }
}
