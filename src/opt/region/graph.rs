//! A region's operations, and the ways between them.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

use crate::ir::{Point, id};
use crate::opt::bulk::{Bulk, Length};
use crate::opt::path::{Effects, Place};

id!(OpId, "path");

/// A graph in which tests choose a path, and a commit applies it and goes on to the next test.
#[derive(Debug, Default)]
pub(crate) struct Region {
    pub ops: PrimaryMap<OpId, Op>,
    /// The points at which the code can be entered.
    pub entries: Vec<(Point, OpId)>,
    /// The furthest that a step moves a cursor, and how many bits there are.
    pub reach: usize,
    pub bits: u32,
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

/// Applies a path's effects, and takes its steps from the fuel.
#[derive(Clone, Debug)]
pub(crate) struct Commit {
    pub effects: Effects,
    pub bulk: Option<Bulk>,
    /// How far the bulk operation goes.
    pub length: Length,
    /// Where to go on, for each state that the bulk operation can end in. Only a scan has several.
    pub next: SmallVec<[OpId; 1]>,
    /// Where to go instead, with nothing done, if the fuel does not cover the effects.
    pub starved: OpId,
    /// Whether it stands in for a longer path that is not compiled. The code counts these.
    pub is_fallback: bool,
    /// How often the profile took it.
    pub visits: u64,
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

    /// How many entries and edges lead to each operation, among those that are `reachable`.
    pub fn ways_in(&self, reachable: &[OpId]) -> SecondaryMap<OpId, u32> {
        let mut ways_in = SecondaryMap::new();
        let targets = reachable.iter().flat_map(|&op| self.ops[op].successors());
        for op in targets.chain(self.entries.iter().map(|&(_, op)| op)) {
            ways_in[op] += 1;
        }
        ways_in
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
        let (cases, next, last): (&[_], &[_], _) = match self {
            Self::Test(test) => (&test.cases, &[], test.otherwise),
            Self::Commit(commit) => (&[], &commit.next, Some(commit.starved)),
            Self::Exit(_) => (&[], &[], None),
        };
        cases.iter().map(|&(_, target)| target).chain(next.iter().copied()).chain(last)
    }
}
