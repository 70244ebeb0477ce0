//! Weighted finite automata reduction (Iijil), for machines that keep two counts in step.
//!
//! A deterministic automaton reads each half of the tape, and both gain an edge only when the
//! machine writes along it. Once they need no more, one edge on the left is given the weight 1 and
//! one on the right -1, and each entry gets bounds on the sum. A half can often have weights of
//! only one sign, and then the bounds rule out readings that would lead to a halt.

use super::closed_set::{ClosedSet, Edge, Entry, Sums};
use super::problem::{Problem, Rule, SIDES, opposite};
use super::{Step, Work};
use crate::ir::{Direction, Symbol};

/// The most nodes on a side.
const NODES: usize = 8;
/// A sum beyond this is known only to be so.
const CUT_OFF: i32 = 3;
/// The bounds of an entry that has not been reached.
const EMPTY: Sums = Sums { least: i8::MAX, most: i8::MIN };
const MOST_CELLS: usize = 128;

/// A search through the pairs of automata with exactly `size` edges beside their loops of blanks.
pub(super) struct Wfar {
    size: usize,
    edges: [Vec<Edge>; 2],
    /// The side of each edge that was chosen, in order.
    chosen: Vec<Direction>,
    /// The next weights to try, as an edge on each side, while the automata are complete.
    weighted: Option<[usize; 2]>,
    /// The bounds of every possible entry, and the entries that have any.
    sums: Vec<Sums>,
    reached: Vec<Key>,
    pending: Vec<Key>,
    work: Work,
}

/// An entry without its bounds.
#[derive(Clone, Copy)]
struct Key {
    row: u8,
    side: Direction,
    nodes: [u8; 2],
}

/// Why the entries are not a proof.
enum Gap {
    Halt,
    /// The machine writes `symbol` at a node that has no edge for it.
    Edge {
        side: Direction,
        from: u32,
        symbol: Symbol,
    },
}

impl Wfar {
    /// `None` if the machine is too large.
    pub fn new(problem: &Problem, size: usize) -> Option<Self> {
        (problem.cells.len() <= MOST_CELLS).then(|| Self {
            size,
            edges: SIDES.map(|_| vec![Edge { from: 0, symbol: 0, to: 0, weight: 0 }]),
            chosen: Vec::new(),
            weighted: None,
            sums: vec![EMPTY; problem.cells.len() * 2 * NODES * NODES],
            reached: Vec::new(),
            pending: Vec::new(),
            work: 0,
        })
    }

    /// Tries the next choice of edges or weights.
    pub fn step(&mut self, problem: &Problem) -> Step {
        self.work = 100;
        let is_going = if let Some(weighted) = self.weighted {
            self.weigh(weighted, 1);
            if self.close(problem, true).is_ok() {
                return Step::Found;
            }
            self.weigh(weighted, 0);
            let [left, right] = weighted;
            let choices = [[left, right + 1], [left + 1, 1]];
            self.weighted = choices.into_iter().find(|&edges| self.has(edges));
            self.weighted.is_some() || self.backtrack()
        } else {
            match self.close(problem, false) {
                Err(Gap::Edge { side, from, symbol }) if self.chosen.len() < self.size => {
                    self.edges[side as usize].push(Edge { from, symbol, to: 0, weight: 0 });
                    self.chosen.push(side);
                    true
                }
                Ok(()) if self.chosen.len() == self.size && self.has([1, 1]) => {
                    self.weighted = Some([1, 1]);
                    true
                }
                _ => self.backtrack(),
            }
        };
        if is_going { Step::Going(self.work) } else { Step::Exhausted }
    }

    fn has(&self, [left, right]: [usize; 2]) -> bool {
        left < self.edges[0].len() && right < self.edges[1].len()
    }

    fn weigh(&mut self, [left, right]: [usize; 2], weight: i8) {
        (self.edges[0][left].weight, self.edges[1][right].weight) = (weight, -weight);
    }

    /// Gives the latest edge that has one its next target. Nodes are numbered in order of first use.
    fn backtrack(&mut self) -> bool {
        while let Some(&side) = self.chosen.last() {
            let edges = &mut self.edges[side as usize];
            let (last, earlier) = edges.split_last_mut().expect("it was chosen");
            if earlier.iter().any(|edge| edge.to >= last.to) && last.to as usize + 1 < NODES {
                last.to += 1;
                return true;
            }
            edges.pop();
            self.chosen.pop();
        }
        false
    }

    /// Finds all the entries that the start leads to. Unless `is_proof`, it passes over halts.
    fn close(&mut self, problem: &Problem, is_proof: bool) -> Result<(), Gap> {
        self.reached.drain(..).for_each(|key| self.sums[key.index()] = EMPTY);
        self.pending.clear();
        let (mut nodes, mut sum) = ([0; 2], 0);
        for side in SIDES {
            for &symbol in &problem.tape[side as usize] {
                let edge = self.edge(side, nodes[side as usize], symbol)?;
                (nodes[side as usize], sum) = (edge.to as u8, sum + i32::from(edge.weight));
                self.work += 4;
            }
        }
        self.enter(Key { row: 0, side: Direction::Right, nodes }, sum, sum);

        // Weights on the left are never negative, and those on the right never positive.
        let [may_gain, may_lose] = self.edges.each_ref().map(|edges| after_weights(edges));
        let mut visited = 0;
        while let Some(&key) = self.pending.get(visited) {
            visited += 1;
            let (faced, Sums { least, most }) = (key.side as usize, self.sums[key.index()]);
            self.work += 60;
            for index in 0..self.edges[faced].len() {
                let read = self.edges[faced][index];
                if read.to != u32::from(key.nodes[faced]) {
                    continue;
                }
                let mut nodes = key.nodes;
                nodes[faced] = read.from as u8;
                let [mut least, mut most] =
                    [least, most].map(|sum| i32::from(sum) - i32::from(read.weight));
                if may_lose >> nodes[1] & 1 == 0 {
                    least = least.max(0);
                }
                if may_gain >> nodes[0] & 1 == 0 {
                    most = most.min(0);
                }
                match problem.cells[usize::from(key.row) + usize::from(read.symbol)] {
                    _ if least > most => {}
                    None if is_proof => return Err(Gap::Halt),
                    None => {}
                    Some(Rule { write, direction, next }) => {
                        let behind = opposite(direction);
                        let written = self.edge(behind, nodes[behind as usize], write)?;
                        nodes[behind as usize] = written.to as u8;
                        let weight = i32::from(written.weight);
                        let key = Key { row: next as u8, side: direction, nodes };
                        self.enter(key, least + weight, most + weight);
                    }
                }
            }
        }
        Ok(())
    }

    fn edge(&self, side: Direction, from: u8, symbol: Symbol) -> Result<Edge, Gap> {
        let (mut edges, from) = (self.edges[side as usize].iter(), from.into());
        let edge = edges.find(|edge| edge.from == from && edge.symbol == symbol);
        edge.copied().ok_or(Gap::Edge { side, from, symbol })
    }

    /// Widens the bounds of an entry to take in these. A missing bound that a step's weights have
    /// moved is still far beyond the cut-off, and so stays missing.
    fn enter(&mut self, key: Key, least: i32, most: i32) {
        let least = if least < -CUT_OFF { i8::MIN } else { least.min(CUT_OFF) as i8 };
        let most = if most > CUT_OFF { i8::MAX } else { most.max(-CUT_OFF) as i8 };
        let sums = &mut self.sums[key.index()];
        let wider = Sums { least: least.min(sums.least), most: most.max(sums.most) };
        if *sums == EMPTY {
            self.reached.push(key);
        }
        if std::mem::replace(sums, wider) != wider {
            self.pending.push(key);
        }
    }

    /// The proof, once it has been found.
    pub fn closed_set(&self) -> ClosedSet {
        let entry = |key: &Key| Entry {
            row: key.row.into(),
            side: key.side,
            nodes: key.nodes.map(u32::from),
            sums: self.sums[key.index()],
        };
        ClosedSet { edges: self.edges.clone(), entries: self.reached.iter().map(entry).collect() }
    }
}

impl Key {
    fn index(self) -> usize {
        let [left, right] = self.nodes.map(usize::from);
        ((usize::from(self.row) * 2 + self.side as usize) * NODES + left) * NODES + right
    }
}

/// The nodes that a path can reach by way of an edge with a weight, as bits.
fn after_weights(edges: &[Edge]) -> u32 {
    let mut nodes = 0;
    loop {
        let leading = edges.iter().filter(|edge| edge.weight != 0 || nodes >> edge.from & 1 == 1);
        let more = leading.fold(0, |nodes, edge| nodes | 1 << edge.to);
        if more == nodes {
            return nodes;
        }
        nodes = more;
    }
}
