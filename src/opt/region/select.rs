//! Chooses the part of a forest to compile. Whatever is left out becomes an exit.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tapejit_runtime::{Cursor, END};

use super::{Commit, Exit, Op, OpId, Region, Test};
use crate::ir::{Edge, Point, QueueId, TapeId};
use crate::opt::forest::{Bulk, Forest, Fork, Next, NodeId};

/// How many gates cost as much to compile as one node.
const GATES_A_NODE: usize = 4;

pub(super) fn select(forest: &Forest, budget: usize) -> Region {
    let weights = weights(forest);
    let mut selector = Selector {
        forest,
        least: cutoff(forest, &weights, budget),
        weights,
        region: Region::default(),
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
    selector.region.entries =
        roots.into_iter().map(|(point, root)| (point, selector.op(root, point))).collect();
    while let Some((op, node, root)) = selector.pending.pop() {
        selector.region.ops[op] = selector.translate(node, root);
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

/// The rank of the last node that fits. A parent always outranks its children.
fn cutoff(
    forest: &Forest,
    weights: &SecondaryMap<NodeId, u64>,
    mut budget: usize,
) -> (Reverse<u64>, NodeId) {
    let mut ranks: Vec<_> = forest
        .nodes
        .keys()
        .filter(|&id| weights[id] > 0)
        .map(|id| (Reverse(weights[id]), id))
        .collect();
    ranks.sort_unstable();
    let fits = |&(_, id): &(_, NodeId)| {
        let gates =
            if let Some(Bulk::Gates(gates)) = &forest.nodes[id].bulk { gates.len() } else { 0 };
        budget.checked_sub(1 + gates / GATES_A_NODE).map(|left| budget = left).is_some()
    };
    ranks.into_iter().take_while(fits).last().unwrap_or((Reverse(u64::MAX), NodeId::from_u32(0)))
}

struct Selector<'a> {
    forest: &'a Forest,
    weights: SecondaryMap<NodeId, u64>,
    least: (Reverse<u64>, NodeId),
    region: Region,
    ops: FxHashMap<NodeId, OpId>,
    exits: FxHashMap<Exit, OpId>,
    /// Operations that have a number and no contents yet, with their node and its tree's point.
    pending: Vec<(OpId, NodeId, Point)>,
}

impl Selector<'_> {
    fn is_hot(&self, node: NodeId) -> bool {
        (Reverse(self.weights[node]), node) <= self.least
    }

    fn op(&mut self, node: NodeId, root: Point) -> OpId {
        *self.ops.entry(node).or_insert_with(|| {
            let op = self.region.ops.push(Op::Exit(Exit::Miss(root)));
            self.pending.push((op, node, root));
            op
        })
    }

    fn exit(&mut self, exit: Exit) -> OpId {
        *self.exits.entry(exit).or_insert_with(|| self.region.ops.push(Op::Exit(exit)))
    }

    fn translate(&mut self, id: NodeId, root: Point) -> Op {
        let node = &self.forest.nodes[id];
        if let Some(test) = node.test.and_then(|fork| self.test(fork, root)) {
            return Op::Test(test);
        }
        if node.is_idle(root) {
            return Op::Exit(Exit::Miss(root));
        }
        let next = match node.next {
            Next::Leave(point) => self.exit(Exit::Leave(point)),
            Next::Tree(point, _) => match self.forest.roots.get(&point) {
                Some(&tree) if self.is_hot(tree) => self.op(tree, point),
                _ => self.exit(Exit::Miss(point)),
            },
        };
        Op::Commit(Commit {
            effects: node.effects.clone(),
            bulk: node.bulk.clone(),
            next,
            starved: self.exit(Exit::Starved(root)),
        })
    }

    /// The test for `fork`, unless none of its children is hot.
    fn test(&mut self, fork: Fork, root: Point) -> Option<Test> {
        let possible = self.possible(fork.place.cursor);
        let mut children: Vec<(u8, NodeId)> = self
            .forest
            .children(fork)
            .filter(|&(byte, child)| possible(byte) && self.is_hot(child))
            .collect();
        children.sort_by_key(|&(_, child)| (Reverse(self.weights[child]), child));
        let complete = children.len() == self.forest.bytes().filter(|&byte| possible(byte)).count();
        let cases: Vec<_> = children
            .chunk_by(|left, right| left.1 == right.1)
            .map(|class| {
                (class.iter().map(|&(byte, _)| byte.into()).collect(), self.op(class[0].1, root))
            })
            .collect();
        (!cases.is_empty()).then(|| Test {
            place: fork.place,
            width: 1,
            cases,
            otherwise: (!complete).then(|| self.exit(Exit::Miss(root))),
        })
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
