//! Chooses the part of a forest to compile.
//!
//! A test that finds something it has not seen falls back on a shorter path: that of a node
//! above it which takes at least half as many steps. Only where there is none does the code exit.

use std::cmp::Reverse;
use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use tapejit_runtime::{Cursor, END};

use super::graph::{Commit, Exit, Op, OpId, Region, Test};
use crate::ir::{Edge, Point, QueueId, TapeId};
use crate::opt::bulk::{Bulk, Length, ScanLoop};
use crate::opt::forest::{Forest, Fork, Next, NodeId};
use crate::opt::path::Effects;

/// How many gates cost as much to compile as one node.
const GATES_PER_NODE: usize = 4;
/// A test that was reached less often than this is not worth a fallback of its own.
const BUSY: u64 = 32;

pub(super) fn select(forest: &Forest, reach: usize, budget: usize) -> Region {
    let weights = weights(forest);
    let mut selector = Selector {
        forest,
        last_rank: cutoff(forest, &weights, budget),
        weights,
        region: Region { reach, bits: forest.program.bits, ..Region::default() },
        loops: FxHashMap::default(),
        ops: FxHashMap::default(),
        exits: FxHashMap::default(),
        pending: Vec::new(),
    };
    let mut roots: Vec<(Point, NodeId)> = forest
        .roots
        .iter()
        .map(|(&point, &root)| (point, root))
        .filter(|&(_, root)| selector.is_hot(root))
        .collect();
    roots.sort_by_key(|&(_, root)| (Reverse(selector.weights[root]), root));
    selector.region.entries = roots
        .into_iter()
        .map(|(point, root)| (point, selector.op(Job::tree(point, root))))
        .collect();
    while let Some((op, job)) = selector.pending.pop() {
        selector.region.ops[op] = selector.translate(job);
    }
    selector.region
}

/// The visits to each node and all below it.
fn weights(forest: &Forest) -> SecondaryMap<NodeId, u64> {
    let mut weights = SecondaryMap::with_capacity(forest.nodes.len());
    // A child is always made after its parent.
    for (id, node) in forest.nodes.iter().rev() {
        let mut children: Vec<NodeId> = node
            .test
            .into_iter()
            .flat_map(|fork| forest.children(fork))
            .map(|(_, child)| child)
            .collect();
        children.sort_unstable();
        children.dedup();
        weights[id] = node.visits + children.into_iter().map(|child| weights[child]).sum::<u64>();
    }
    weights
}

/// The rank of the last node that fits in `budget`, with the heaviest first. A parent always outranks its children.
fn cutoff(
    forest: &Forest,
    weights: &SecondaryMap<NodeId, u64>,
    mut budget: usize,
) -> (Reverse<u64>, NodeId) {
    // Walking a path a few times costs far less than compiling it.
    let least = (forest.settings.hot / 2).max(1);
    let mut ranks: Vec<_> = forest
        .nodes
        .keys()
        .filter(|&id| weights[id] >= least)
        .map(|id| (Reverse(weights[id]), id))
        .collect();
    ranks.sort_unstable();
    let fits = |&(_, id): &(_, NodeId)| {
        let gates =
            if let Some(Bulk::Gates(gates)) = &forest.nodes[id].bulk { gates.len() } else { 0 };
        budget.checked_sub(1 + gates / GATES_PER_NODE).map(|left| budget = left).is_some()
    };
    ranks.into_iter().take_while(fits).last().unwrap_or((Reverse(u64::MAX), NodeId::from_u32(0)))
}

struct Selector<'a> {
    forest: &'a Forest,
    weights: SecondaryMap<NodeId, u64>,
    /// See [`cutoff`].
    last_rank: (Reverse<u64>, NodeId),
    region: Region,
    ops: FxHashMap<NodeId, OpId>,
    exits: FxHashMap<Exit, OpId>,
    loops: FxHashMap<Loop, OpId>,
    /// Operations that have a number and no contents yet.
    pending: Vec<(OpId, Job)>,
}

/// A bulk operation that is compiled once, for all the paths that end in it.
#[derive(PartialEq, Eq, Hash)]
enum Loop {
    Scan(*const ScanLoop, Length),
    Drain(Point),
}

/// A node to translate.
#[derive(Clone, Copy)]
struct Job {
    node: NodeId,
    /// The point at which its tree is rooted.
    root: Point,
    /// The nearest fallback above it, and the steps that it takes.
    fallback: Option<(OpId, u32)>,
}

impl Job {
    fn tree(root: Point, node: NodeId) -> Self {
        Self { node, root, fallback: None }
    }
}

impl Selector<'_> {
    fn is_hot(&self, node: NodeId) -> bool {
        (Reverse(self.weights[node]), node) <= self.last_rank
    }

    /// The operation for `job`'s node, whose contents are filled in later.
    fn op(&mut self, job: Job) -> OpId {
        *self.ops.entry(job.node).or_insert_with(|| {
            let op = self.region.ops.push(Op::Exit(Exit::Miss(job.root)));
            self.pending.push((op, job));
            op
        })
    }

    fn exit(&mut self, exit: Exit) -> OpId {
        *self.exits.entry(exit).or_insert_with(|| self.region.ops.push(Op::Exit(exit)))
    }

    fn translate(&mut self, job: Job) -> Op {
        let test = self.forest.nodes[job.node].test.and_then(|fork| self.test(fork, job));
        test.map_or_else(|| self.commit(job, false), Op::Test)
    }

    fn commit(&mut self, Job { node, root, .. }: Job, is_fallback: bool) -> Op {
        let node = &self.forest.nodes[node];
        if node.is_idle(root) {
            return Op::Exit(Exit::Miss(root));
        }
        let bulk = node.bulk.clone().filter(|_| node.bulk_pays(&self.forest.settings));
        let next = match (&bulk, node.next) {
            (_, Next::Leave(point)) => smallvec![self.exit(Exit::Leave(point))],
            (Some(Bulk::Scan(found)), _) => {
                found.exits.iter().map(|&point| self.tree(point)).collect()
            }
            (_, Next::Tree(point, _)) => smallvec![self.tree(point)],
        };
        let mut commit = Commit {
            effects: node.effects.clone(),
            bulk,
            length: Length::of(node.covered / node.visits.max(1), &self.forest.settings),
            next,
            starved: self.exit(Exit::Starved(root)),
            is_fallback,
            visits: node.visits,
        };
        // Scans and drains are much code, so the paths that end in the same one share it.
        let shared = match (&commit.bulk, node.next) {
            (Some(Bulk::Scan(found)), _) => Some(Loop::Scan(Arc::as_ptr(found), commit.length)),
            (Some(Bulk::Drain(_)), Next::Tree(point, _)) => Some(Loop::Drain(point)),
            _ => None,
        };
        if let Some(shared) = shared {
            let alone =
                Commit { effects: Effects::default(), is_fallback: false, ..commit.clone() };
            let op =
                self.loops.entry(shared).or_insert_with(|| self.region.ops.push(Op::Commit(alone)));
            (commit.bulk, commit.next) = (None, smallvec![*op]);
        }
        Op::Commit(commit)
    }

    /// The operation that goes on from `point`.
    fn tree(&mut self, point: Point) -> OpId {
        match self.forest.roots.get(&point) {
            Some(&tree) if self.is_hot(tree) => self.op(Job::tree(point, tree)),
            _ => self.exit(Exit::Miss(point)),
        }
    }

    /// The test for `fork`, unless none of its children is hot.
    fn test(&mut self, fork: Fork, job: Job) -> Option<Test> {
        let possible = self.possible(fork.place.cursor);
        let hot = |&(byte, child): &(u8, NodeId)| possible(byte) && self.is_hot(child);
        let mut children: Vec<(u8, NodeId)> = self.forest.children(fork).filter(hot).collect();
        children.sort_by_key(|&(_, child)| (Reverse(self.weights[child]), child));
        children.first()?;
        let complete = children.len() == self.forest.bytes().filter(|&byte| possible(byte)).count();
        let steps = self.forest.nodes[job.node].effects.steps;
        let mut fallback = job.fallback;
        let is_busy = self.weights[job.node] >= BUSY;
        if !complete && is_busy && fallback.is_none_or(|(_, shorter)| steps > 2 * shorter) {
            let commit = self.commit(job, true);
            fallback = Some((self.region.ops.push(commit), steps));
        }
        let otherwise = (!complete)
            .then(|| fallback.map_or_else(|| self.exit(Exit::Miss(job.root)), |(op, _)| op));
        let cases = children.chunk_by(|left, right| left.1 == right.1).map(|class| {
            let values = class.iter().map(|&(byte, _)| byte.into()).collect();
            (values, self.op(Job { node: class[0].1, root: job.root, fallback }))
        });
        Some(Test { place: fork.place, width: 1, cases: cases.collect(), otherwise })
    }

    /// Which bytes a test through `cursor` can find.
    fn possible(&self, cursor: Cursor) -> impl Fn(u8) -> bool + use<> {
        let program = &self.forest.program;
        let (symbols, ends) = match cursor {
            Cursor::Head(tape) | Cursor::Origin(tape) => {
                let tape = program.tapes[TapeId::from_u32(tape)];
                (tape.symbols, tape.edge != Edge::Open)
            }
            Cursor::Front(queue) | Cursor::Back(queue) => {
                (program.queues[QueueId::from_u32(queue)].symbols, true)
            }
            Cursor::Bits => (2, false),
        };
        move |byte| u16::from(byte) < symbols || (ends && byte == END)
    }
}
