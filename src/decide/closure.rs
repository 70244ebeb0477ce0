//! The closure engine: it grows a set of configurations until no step leads out of it.
//!
//! Each half of the tape is a path in a graph, and ends at the node next to the head. Writing a
//! symbol records an edge, and reading one follows every recorded edge backwards. A [`Strategy`]
//! only names the node that an edge leads to. Reading never asks it, so no strategy can make a
//! proof wrong, even by a collision of names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::closed_set::{self, ClosedSet, Sums};
use super::problem::{Problem, Row, SIDES};
use super::strategy::{Mark, Name, Strategy};
use crate::ir::Direction;

/// An index in the nodes, edges or entries.
type Id = u32;
/// The end of a list.
const NONE: Id = Id::MAX;

/// One attempt at a proof. It keeps its allocations for the next.
#[derive(Default)]
pub(super) struct Closure {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    entries: Vec<Entry>,
    named: [FxHashMap<Name, Id>; 2],
    /// Where writing a mark at a node leads.
    written: FxHashMap<(Id, Mark), Id>,
    entered: FxHashSet<(Row, Id, Id)>,
    /// Each pair of an entry and an edge into the node that it faces comes here once.
    pending: Vec<(Id, Id)>,
    visited: usize,
}

struct Node {
    name: Name,
    side: Direction,
    /// The latest of the edges that lead here, and of the entries that face it.
    edge: Id,
    entry: Id,
}

#[derive(Clone, Copy)]
struct Edge {
    from: Id,
    mark: Mark,
    /// The previous edge into the same node.
    sibling: Id,
}

/// In state `row`, with the halves at these nodes, the head is about to read the `faced` one.
#[derive(Clone, Copy)]
struct Entry {
    row: Row,
    faced: Id,
    behind: Id,
    /// The previous entry that faces the same node.
    sibling: Id,
}

/// How an attempt ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// The machine never halts.
    Closed,
    /// The set holds a halt, which the machine itself may never reach.
    Refuted,
}

impl Closure {
    /// About the most memory that a pair takes, with its share of everything else.
    pub const PAIR_BYTES: usize = 200;

    /// Begins with the start of `problem` alone, for an attempt of up to `size` pairs.
    pub fn begin(&mut self, problem: &Problem, strategy: &dyn Strategy, size: usize) {
        // Clearing a table takes as long as it is large.
        if self.entered.capacity() > 4 * size {
            *self = Self::default();
        }
        self.nodes.clear();
        self.edges.clear();
        self.entries.clear();
        self.named.iter_mut().for_each(FxHashMap::clear);
        self.written.clear();
        self.entered.clear();
        self.pending.clear();
        self.visited = 0;

        let [left, right] = SIDES.map(|side| {
            // The endless blanks are a cycle through the side's first node, whatever the names.
            let first = self.add_node(side, strategy.blank(side));
            self.named[side as usize].insert(strategy.blank(side), first);
            let last = (1..strategy.period()).fold(first, |node, _| {
                let next = self.extend(node, Mark::BLANK, strategy);
                self.named[side as usize].insert(self.nodes[next as usize].name, next);
                self.written.insert((node, Mark::BLANK), next);
                next
            });
            self.add_edge(last, Mark::BLANK, first);
            self.written.insert((last, Mark::BLANK), first);

            // The given cells have nodes of their own, so that they are read back exactly.
            let cells = &problem.tape[side as usize];
            let padding = cells.len().next_multiple_of(strategy.period()) - cells.len();
            let cells = std::iter::repeat_n(&0, padding).chain(cells);
            cells.fold(first, |node, &symbol| self.extend(node, Mark::plain(symbol), strategy))
        });
        self.enter(0, right, left);
    }

    /// How many pairs it has found, which measures its time and its memory.
    pub fn size(&self) -> usize {
        self.pending.len()
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// Goes on until it ends, or its size is over `size`.
    pub fn grow(&mut self, problem: &Problem, strategy: &dyn Strategy, size: usize) -> Option<End> {
        let memory = strategy.memory().fitted(problem);
        while let Some(&(entry, edge)) = self.pending.get(self.visited) {
            if self.size() > size {
                return None;
            }
            let Entry { row, faced, behind, .. } = self.entries[entry as usize];
            let Edge { from: rest, mark, .. } = self.edges[edge as usize];
            let cell = row as usize + usize::from(mark.symbol());
            let Some(rule) = problem.cells[cell] else { return Some(End::Refuted) };
            let goes_on = rule.direction == self.nodes[faced as usize].side;
            let (ahead, left_behind) = if goes_on { (rest, behind) } else { (behind, rest) };
            let written = self.write(left_behind, memory.rewrite(mark, cell, rule.write), strategy);
            self.enter(rule.next, ahead, written);
            self.visited += 1;
        }
        Some(End::Closed)
    }

    /// The node that writing `mark` at `node` leads to.
    fn write(&mut self, node: Id, mark: Mark, strategy: &dyn Strategy) -> Id {
        if let Some(&next) = self.written.get(&(node, mark)) {
            return next;
        }
        let Node { name, side, .. } = self.nodes[node as usize];
        let (name, fresh) = (strategy.name(side, name, mark), self.nodes.len() as Id);
        let next = *self.named[side as usize].entry(name).or_insert(fresh);
        if next == fresh {
            self.add_node(side, name);
        }
        self.written.insert((node, mark), next);
        self.add_edge(node, mark, next);
        next
    }

    /// A new node, which only this edge leads to.
    fn extend(&mut self, node: Id, mark: Mark, strategy: &dyn Strategy) -> Id {
        let Node { name, side, .. } = self.nodes[node as usize];
        let next = self.add_node(side, strategy.name(side, name, mark));
        self.add_edge(node, mark, next);
        next
    }

    fn add_node(&mut self, side: Direction, name: Name) -> Id {
        self.nodes.push(Node { name, side, edge: NONE, entry: NONE });
        self.nodes.len() as Id - 1
    }

    fn add_edge(&mut self, from: Id, mark: Mark, to: Id) {
        let (edge, to) = (self.edges.len() as Id, &mut self.nodes[to as usize]);
        self.edges.push(Edge { from, mark, sibling: std::mem::replace(&mut to.edge, edge) });
        let mut entry = to.entry;
        while entry != NONE {
            self.pending.push((entry, edge));
            entry = self.entries[entry as usize].sibling;
        }
    }

    fn enter(&mut self, row: Row, faced: Id, behind: Id) {
        if !self.entered.insert((row, faced, behind)) {
            return;
        }
        let (entry, node) = (self.entries.len() as Id, &mut self.nodes[faced as usize]);
        let sibling = std::mem::replace(&mut node.entry, entry);
        self.entries.push(Entry { row, faced, behind, sibling });
        let mut edge = node.edge;
        while edge != NONE {
            self.pending.push((entry, edge));
            edge = self.edges[edge as usize].sibling;
        }
    }

    /// The set, once it has closed.
    pub fn closed_set(&self) -> ClosedSet {
        let mut counts = [0; 2];
        let number = |node: &Node| {
            counts[node.side as usize] += 1;
            counts[node.side as usize] - 1
        };
        let numbers: Vec<u32> = self.nodes.iter().map(number).collect();
        let mut edges = [(); 2].map(|()| Vec::with_capacity(self.edges.len()));
        for (node, &to) in self.nodes.iter().zip(&numbers) {
            let mut edge = node.edge;
            while let Some(&Edge { from, mark, sibling }) = self.edges.get(edge as usize) {
                let (from, symbol) = (numbers[from as usize], mark.symbol());
                edges[node.side as usize].push(closed_set::Edge { from, symbol, to, weight: 0 });
                edge = sibling;
            }
        }
        let entry = |&Entry { row, faced, behind, .. }: &Entry| {
            let side = self.nodes[faced as usize].side;
            let mut nodes = [numbers[behind as usize]; 2];
            nodes[side as usize] = numbers[faced as usize];
            closed_set::Entry { row, side, nodes, sums: Sums::ANY }
        };
        ClosedSet { edges, entries: self.entries.iter().map(entry).collect() }
    }
}
