//! A one-tape program as a transition table, filled in as its transitions are first needed.
//!
//! A state of the table is a point in the program. A transition runs from there on one cell until
//! the head moves or a second step would begin, so it takes one step or none.
//!
//! A left edge is a cell like any other, which holds a symbol of its own: the *fence*.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ir::{Block, Edge, Inst, Point, Program, Symbol, Terminator};

/// A state of the table, as the index of its first transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row(u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub next: Row,
    pub write: Symbol,
    /// How far the head moves: -1, 0 or 1.
    pub shift: i8,
    /// 0 or 1.
    pub steps: u8,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Unknown,
    /// The run may end here, without another step.
    Stop,
    Go(Transition),
}

pub(super) struct Table {
    program: Arc<Program>,
    edge: Edge,
    /// The size of the alphabet, with the fence.
    symbols: usize,
    entries: Vec<Entry>,
    points: Vec<Point>,
    states: FxHashMap<Point, Row>,
}

/// Why leap cannot run `program`, if it cannot.
pub(crate) fn obstacle(program: &Program) -> Option<&'static str> {
    match program.tapes.values().as_slice() {
        _ if !program.queues.is_empty() => Some("has registers"),
        [] => Some("has no tape"),
        [_, _, ..] => Some("has several tapes"),
        _ if program.bits > 0 => Some("has variables that cannot be folded into its states"),
        [tape] if tape.edge != Edge::Open && tape.symbols > Symbol::MAX.into() => {
            Some("has a one-way tape with 256 symbols, which leaves none to mark the edge")
        }
        [_] => None,
    }
}

impl Table {
    /// The table of a program that has no [`obstacle`].
    pub fn new(program: &Arc<Program>) -> Self {
        let tape = program.tapes.values().next().expect("the program has one tape");
        Self {
            program: program.clone(),
            edge: tape.edge,
            symbols: usize::from(tape.symbols) + usize::from(tape.edge != Edge::Open),
            entries: Vec::new(),
            points: Vec::new(),
            states: FxHashMap::default(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn edge(&self) -> Edge {
        self.edge
    }

    pub fn symbols(&self) -> usize {
        self.symbols
    }

    pub fn fence(&self) -> Option<Symbol> {
        (self.edge != Edge::Open).then_some((self.symbols - 1) as Symbol)
    }

    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
            + self.points.capacity() * 4 * size_of::<Point>()
    }

    pub fn state(&mut self, point: Point) -> Row {
        *self.states.entry(point).or_insert_with(|| {
            let row = self.entries.len();
            self.entries.resize(row + self.symbols, Entry::Unknown);
            self.points.push(point);
            Row(u32::try_from(row).expect("the memory limit bounds the table"))
        })
    }

    pub fn point(&self, state: Row) -> Point {
        self.points[state.0 as usize / self.symbols]
    }

    /// What `state` does on `symbol`, or `None` where the run may end without another step.
    #[inline]
    pub fn get(&mut self, state: Row, symbol: Symbol) -> Option<Transition> {
        match self.entries[state.0 as usize + usize::from(symbol)] {
            Entry::Go(transition) => Some(transition),
            Entry::Stop => None,
            Entry::Unknown => self.learn(state, symbol),
        }
    }

    #[cold]
    fn learn(&mut self, state: Row, symbol: Symbol) -> Option<Transition> {
        let transition = if Some(symbol) == self.fence() {
            let back = Transition { next: state, write: symbol, shift: 1, steps: 0 };
            (self.edge == Edge::Stay).then_some(back)
        } else {
            self.trace(self.point(state), symbol)
        };
        self.entries[state.0 as usize + usize::from(symbol)] =
            transition.map_or(Entry::Stop, Entry::Go);
        transition
    }

    fn trace(&mut self, mut point: Point, mut write: Symbol) -> Option<Transition> {
        let (mut steps, mut shift) = (0, 0);
        loop {
            let terminator = &self.program.blocks[point.block].terminator;
            match (self.program.inst(point), terminator) {
                // Going on to the next block gives one state to all the rules that lead there.
                // Going further would pass the place where a head beyond the edge ends the run.
                (None, &Terminator::Jump(next)) if shift != 0 => {
                    point = Point::start_of(next);
                    break;
                }
                _ if shift != 0 => break,
                (Some(Inst::Step), _) | (None, Terminator::Stop(_)) if steps == 1 => break,
                (Some(inst), _) => {
                    match inst {
                        Inst::Step => steps = 1,
                        Inst::Write { symbol, .. } => write = symbol,
                        Inst::Move { direction, .. } => shift = direction.offset() as i8,
                        Inst::Push { .. } | Inst::Gate(_) => unreachable!("there is only a tape"),
                    }
                    point = point.next();
                }
                (None, _) => point = Point::start_of(successor(terminator, write)?),
            }
        }
        Some(Transition { next: self.state(point), write, shift, steps })
    }
}

/// Where `terminator` goes with `symbol` under the head, unless it stops.
pub(super) fn successor(terminator: &Terminator, symbol: Symbol) -> Option<Block> {
    match terminator {
        Terminator::Jump(next) => Some(*next),
        Terminator::Switch { targets, .. } => Some(targets[usize::from(symbol)]),
        Terminator::Stop(_) => None,
        Terminator::Pop { .. } | Terminator::Branch { .. } => unreachable!("there is only a tape"),
        Terminator::Choose(_) => unreachable!("a search makes each choice a stop"),
    }
}
