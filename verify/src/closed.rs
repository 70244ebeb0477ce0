//! A set of configurations that holds the start, holds no halt, and that no step leads out of.
//!
//! There is a graph for each half of the tape. A half is *at* a node if some path to that node
//! spells it from the outside in, beginning with endless blanks that weigh nothing. An entry
//! *covers* the configurations in its state whose halves are at its two nodes, by paths whose weights
//! add up to within its bounds. The square under the head is the last of the half on its side.

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::{Checked, Machine, number, shown};

/// The size of a bound that is no bound. No sum comes near it.
pub const UNBOUNDED: i64 = 1 << 60;
/// The most edges and entries that may be looked at, which bounds the time.
const MOST_WORK: usize = 1 << 28;

/// Two graphs and some entries, all of which name only states and symbols that the machine has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClosedSet {
    /// The edges of the left graph and of the right one, sorted.
    pub edges: [Vec<Edge>; 2],
    /// Sorted.
    pub entries: Vec<Entry>,
}

/// A half at node `from`, with `symbol` added next to the head, is at node `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Edge {
    pub from: u32,
    pub symbol: u8,
    pub to: u32,
    pub weight: i16,
}

/// Some configurations. `side` and the places in `nodes` are 0 for left and 1 for right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Entry {
    pub state: u32,
    pub side: u8,
    pub nodes: [u32; 2],
    pub least: i64,
    pub most: i64,
}

impl ClosedSet {
    pub(crate) fn parse(text: &[u8], machine: &Machine) -> Checked<Self> {
        let mut set = Self { edges: Default::default(), entries: Vec::new() };
        let (mut section, mut fields) = (0, Vec::new());
        for word in text.split(|&byte| byte == b' ') {
            fields.clear();
            fields.extend(word.split(|&byte| byte == b',').take(7));
            let bound = |at: usize, none: i64| match fields.get(at).copied() {
                None | Some(b"*") => Ok(none),
                Some(bound) => number::<i32>(bound).map(i64::from),
            };
            match (section, &fields[..]) {
                (0 | 1, [b"/"]) => section += 1,
                (0 | 1, [from, symbol, to] | [from, symbol, to, _]) => {
                    let (from, symbol, to) = (number(from)?, number(symbol)?, number(to)?);
                    let weight = fields.get(3).map_or(Ok(0), |weight| number(weight))?;
                    set.edges[section].push(Edge { from, symbol, to, weight });
                }
                (2, &[state, side @ (b"L" | b"R"), left, right, ref bounds @ ..])
                    if matches!(bounds.len(), 0 | 2) =>
                {
                    set.entries.push(Entry {
                        state: number(state)?,
                        side: u8::from(side == b"R"),
                        nodes: [number(left)?, number(right)?],
                        least: bound(4, -UNBOUNDED)?,
                        most: bound(5, UNBOUNDED)?,
                    });
                }
                _ => return Err(format!("{} is not an edge or an entry", shown(word))),
            }
        }
        if set.edges.iter().flatten().any(|edge| usize::from(edge.symbol) >= machine.symbols)
            || set.entries.iter().any(|entry| entry.state as usize >= machine.states())
        {
            return Err("the set uses a state or symbol that the machine lacks".into());
        }
        set.edges.iter_mut().for_each(|edges| edges.sort_unstable());
        set.entries.sort_unstable();
        Ok(set)
    }

    /// Checks that the start is covered, and that every configuration that is covered takes a step
    /// to one that is covered. The machine then never halts.
    pub(crate) fn check(&self, machine: &Machine) -> Checked {
        let work = Work::default();
        let [left, right] = [0, 1].map(|side| self.start(side, &machine.tape[side], &work));
        let (left, right, mut has_start) = (left?, right?, false);
        for entry in with_key(&self.entries, |entry| (entry.state, entry.side), (0, 1)) {
            let at = |side: usize| (entry.nodes[side], i64::MIN)..=(entry.nodes[side], i64::MAX);
            for (_, left) in left.range(at(0)) {
                work.add(1)?;
                for (_, right) in right.range(at(1)) {
                    work.add(1)?;
                    has_start |= (entry.least..=entry.most).contains(&(left + right));
                }
            }
        }
        if !has_start {
            return Err("no entry covers the start".into());
        }

        let [gaining, losing] = [1, -1].map(|sign| [0, 1].map(|side| self.after(side, sign)));
        let mut arriving = self.edges.clone();
        arriving.iter_mut().for_each(|edges| edges.sort_unstable_by_key(|edge| edge.to));
        for entry in &self.entries {
            // The square under the head came by one of these edges. Take it off its half.
            let faced = usize::from(entry.side);
            for read in with_key(&arriving[faced], |edge| edge.to, entry.nodes[faced]) {
                work.add(1)?;
                let mut rest = entry.plus(-i64::from(read.weight));
                rest.nodes[faced] = read.from;
                let either = |sets: &[BTreeSet<u32>; 2]| {
                    sets[0].contains(&rest.nodes[0]) || sets[1].contains(&rest.nodes[1])
                };
                let least = if either(&losing) { rest.least } else { rest.least.max(0) };
                let most = if either(&gaining) { rest.most } else { rest.most.min(0) };
                if least <= most {
                    self.step(machine, Entry { least, most, ..rest }, read.symbol, &work)?;
                }
            }
        }
        Ok(())
    }

    /// Checks the step that reads `symbol`, which lies between the halves of `rest`.
    fn step(&self, machine: &Machine, rest: Entry, symbol: u8, work: &Work) -> Checked {
        let Entry { state, nodes: [left, right], .. } = rest;
        let place = || format!("state {state} reading {symbol} between nodes {left} and {right}");
        let cell = machine.cells[state as usize * machine.symbols + usize::from(symbol)];
        let rule = cell.ok_or_else(|| format!("the set holds a halt, in {}", place()))?;
        let behind = usize::from(1 - rule.side);
        // Unlike `leaving`, this looks at no edge that is not tried, and so counted as work.
        let (key, wanted) = (|it: &Edge| (it.from, it.symbol), (rest.nodes[behind], rule.write));
        let edges = from_key(&self.edges[behind], key, &wanted);
        for written in edges.iter().take_while(|edge| key(edge) == wanted) {
            let mut next = rest.plus(written.weight.into());
            (next.state, next.side, next.nodes[behind]) = (rule.next, rule.side, written.to);
            if self.covers(next, work)? {
                return Ok(());
            }
        }
        Err(format!("a step leads out of the set, from {}", place()))
    }

    /// Whether one entry covers all that `wanted` would.
    fn covers(&self, wanted: Entry, work: &Work) -> Checked<bool> {
        let key = |entry: &Entry| (entry.state, entry.side, entry.nodes);
        let alike = with_key(&self.entries, key, key(&wanted));
        work.add(1 + alike.len())?;
        Ok(alike.iter().any(|entry| entry.least <= wanted.least && wanted.most <= entry.most))
    }

    /// Nodes that a half with these `squares` is at, each with the weight of a path.
    fn start(&self, side: usize, squares: &[u8], work: &Work) -> Checked<BTreeSet<(u32, i64)>> {
        let is_free = |edge: &Edge| edge.symbol == 0 && edge.weight == 0;
        let first = self.leaving(side, 0, 0).iter().filter(|edge| is_free(edge));
        let blank = self.reached(side, first.map(|edge| edge.to).collect(), is_free);
        if !blank.contains(&0) {
            return Err("node 0 is not on a cycle of blanks".into());
        }
        let mut ends: BTreeSet<_> = blank.into_iter().map(|node| (node, 0)).collect();
        for &symbol in squares {
            for (node, sum) in std::mem::take(&mut ends) {
                let edges = self.leaving(side, node, symbol);
                // This is charged dearly, because it also takes memory.
                work.add(16 * edges.len())?;
                ends.extend(edges.iter().map(|edge| (edge.to, sum + i64::from(edge.weight))));
            }
        }
        Ok(ends)
    }

    /// The nodes that a path can reach after a weight of this sign. No path to any other node has
    /// a sum of that sign.
    #[must_use]
    pub fn after(&self, side: usize, sign: i16) -> BTreeSet<u32> {
        let signed = self.edges[side].iter().filter(|edge| edge.weight.signum() == sign);
        self.reached(side, signed.map(|edge| edge.to).collect(), |_| true)
    }

    /// The `pending` nodes, and those that `usable` edges lead to from them.
    fn reached(
        &self,
        side: usize,
        mut pending: Vec<u32>,
        usable: fn(&Edge) -> bool,
    ) -> BTreeSet<u32> {
        let mut nodes = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if nodes.insert(node) {
                let edges = with_key(&self.edges[side], |edge| edge.from, node);
                pending.extend(edges.iter().filter(|edge| usable(edge)).map(|edge| edge.to));
            }
        }
        nodes
    }

    /// The edges on `side` that leave `node` with `symbol`.
    #[must_use]
    pub fn leaving(&self, side: usize, node: u32, symbol: u8) -> &[Edge] {
        with_key(&self.edges[side], |edge| (edge.from, edge.symbol), (node, symbol))
    }
}

impl Entry {
    /// The same with `weight` added to its bounds.
    #[must_use]
    pub fn plus(self, weight: i64) -> Self {
        let moved = |bound: i64| if bound.abs() == UNBOUNDED { bound } else { bound + weight };
        Self { least: moved(self.least), most: moved(self.most), ..self }
    }
}

/// The items with the `wanted` key, of some that are sorted by it.
fn with_key<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K, wanted: K) -> &[T] {
    let rest = from_key(items, &key, &wanted);
    &rest[..rest.iter().take_while(|item| key(item) == wanted).count()]
}

/// The items with the `wanted` key or a greater one, of some that are sorted by it.
fn from_key<'a, T, K: Ord>(items: &'a [T], key: impl Fn(&T) -> K, wanted: &K) -> &'a [T] {
    &items[items.partition_point(|item| key(item) < *wanted)..]
}

#[derive(Default)]
struct Work(Cell<usize>);

impl Work {
    fn add(&self, work: usize) -> Checked {
        self.0.set(self.0.get().saturating_add(work));
        if self.0.get() > MOST_WORK {
            return Err(format!("checking the set is beyond the limit of {MOST_WORK} look-ups"));
        }
        Ok(())
    }
}
