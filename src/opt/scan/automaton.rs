//! The states among which a program loops while its heads keep going one way.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use tapejit_runtime::{Head, Move, Round};

use super::transition::Transition;
use crate::ir::{self, Direction, Point, Program, Symbol, TapeId};

/// The most transitions to work out.
const MAX_EDGES: usize = 1 << 13;

/// A finite transducer whose *letters* are what all the moving heads read at once: a number with a
/// digit for each head, the first lowest. Every state can be reached from state 0, and reach it.
pub(super) struct Automaton {
    pub heads: Vec<Mover>,
    pub letters: usize,
    /// The other tapes that it reads, and what it expects under their heads.
    pub guards: BTreeMap<TapeId, Symbol>,
    pub steps: u32,
    pub points: Vec<Point>,
    /// By state and then letter; none where the loop ends.
    edges: Vec<Option<Edge>>,
}

#[derive(Clone, Copy)]
pub(super) struct Mover {
    pub tape: TapeId,
    pub direction: Direction,
    pub symbols: usize,
    /// The value of its digit in a letter.
    pub unit: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub written: usize,
    pub next: usize,
}

impl Mover {
    /// A head that no symbol stops.
    pub fn head(self, program: &Program) -> Head {
        let rightward = self.direction == Direction::Right;
        Head {
            tape: self.tape.as_u32(),
            rightward,
            meets_edge: !rightward && program.tapes[self.tape].edge != ir::Edge::Open,
            stops: vec![0; self.symbols],
            history: Vec::new(),
        }
    }

    pub fn symbol(self, letter: usize) -> Symbol {
        (letter / self.unit % self.symbols) as Symbol
    }
}

impl Automaton {
    /// The loop through `start`, whose transitions keep pace with `first` and stay among `allowed`
    /// points. `still` gives the symbols under the heads that do not move.
    pub fn explore(
        program: &Program,
        start: Point,
        first: &Transition,
        still: &[Symbol],
        allowed: impl Fn(Point) -> bool,
    ) -> Option<Self> {
        let (mut heads, mut letters) = (Vec::new(), 1usize);
        for (tape, direction) in first.moves() {
            let symbols = program.tapes[tape].symbols.into();
            heads.push(Mover { tape, direction, symbols, unit: letters });
            letters = letters.checked_mul(symbols)?;
        }
        let (mut points, mut edges, mut guards) = (vec![start], Vec::new(), BTreeMap::new());
        while let Some(&point) = points.get(edges.len() / letters) {
            if letters > MAX_EDGES - edges.len() || points.len() > usize::from(u8::MAX) {
                return None;
            }
            for letter in 0..letters {
                let read = |tape: TapeId| {
                    let head = heads.iter().find(|head| head.tape == tape);
                    head.map_or(still[tape.index()], |head| head.symbol(letter))
                };
                let transition = Transition::new(program, point, read)
                    .filter(|it| it.keeps_pace_with(first) && allowed(it.next));
                edges.push(transition.map(|Transition { touches, next, .. }| {
                    let (moved, unmoved): (Vec<_>, Vec<_>) =
                        touches.into_iter().partition(|touch| touch.moved.is_some());
                    guards.extend(unmoved.iter().map(|touch| (touch.tape, touch.before)));
                    let digits = moved.iter().zip(&heads);
                    Edge {
                        written: digits
                            .map(|(touch, head)| usize::from(touch.after) * head.unit)
                            .sum(),
                        next: points.iter().position(|&known| known == next).unwrap_or_else(|| {
                            points.push(next);
                            points.len() - 1
                        }),
                    }
                }));
            }
        }
        let all = Self { heads, letters, guards, steps: first.steps, points, edges };
        (all.heads.len() <= Round::MOST_HEADS).then(|| all.returning())?
    }

    /// A round that moves its heads and does nothing else.
    pub fn bare_round(&self, program: &Program) -> Round {
        Round {
            heads: self.heads.iter().map(|mover| mover.head(program)).collect(),
            guards: self.guards.iter().map(|(tape, &symbol)| (tape.as_u32(), symbol)).collect(),
            period: 1,
            steps: self.steps as usize,
            stop: None,
            writes: Vec::new(),
            state: None,
            serial: None,
        }
    }

    /// A round that follows the edges one by one, if it has one head and few states.
    pub fn serial_round(&self, program: &Program) -> Option<Round> {
        let as_move = |edge: Edge| Move { write: edge.written as u8, next: edge.next as u8 };
        let row = |edges: &[Option<Edge>]| edges.iter().map(|edge| edge.map(as_move)).collect();
        (self.heads.len() == 1 && self.points.len() <= Round::MOST_SERIAL_STATES).then(|| Round {
            serial: Some(self.edges.chunks(self.letters).map(row).collect()),
            ..self.bare_round(program)
        })
    }

    pub fn edge(&self, state: usize, letter: usize) -> Option<Edge> {
        self.edges[state * self.letters + letter]
    }

    /// The edges from `state`, each with its letter.
    pub fn edges(&self, state: usize) -> impl Iterator<Item = (usize, Edge)> + '_ {
        (0..self.letters).filter_map(move |letter| Some((letter, self.edge(state, letter)?)))
    }

    /// Only the states that lead back to state 0, if it leads back to itself.
    fn returning(mut self) -> Option<Self> {
        let mut returns = vec![false; self.points.len()];
        while let Some(state) = (0..returns.len()).rev().find(|&state| {
            !returns[state]
                && self.edges(state).any(|(_, edge)| edge.next == 0 || returns[edge.next])
        }) {
            returns[state] = true;
        }
        let kept: Vec<usize> = (0..returns.len()).filter(|&state| returns[state]).collect();
        let renumber =
            |edge: Edge| Some(Edge { next: kept.binary_search(&edge.next).ok()?, ..edge });
        let edges =
            kept.iter().flat_map(|&state| &self.edges[state * self.letters..][..self.letters]);
        self.edges = edges.map(|edge| edge.and_then(renumber)).collect();
        self.points = kept.iter().map(|&state| self.points[state]).collect();
        returns[0].then_some(self)
    }

    /// The greatest common divisor of the lengths of its cycles, and each state's distance from
    /// state 0 modulo that.
    pub fn phases(&self) -> (usize, Vec<usize>) {
        let (mut depths, mut period) = (vec![None; self.points.len()], 0);
        let mut pending = vec![(0, 0usize)];
        while let Some((state, depth)) = pending.pop() {
            match depths[state] {
                Some(known) => {
                    let mut other = depth.abs_diff(known);
                    while other != 0 {
                        (period, other) = (other, period % other);
                    }
                }
                None => {
                    depths[state] = Some(depth);
                    pending.extend(self.edges(state).map(|(_, edge)| (edge.next, depth + 1)));
                }
            }
        }
        (period, depths.into_iter().flatten().map(|depth| depth % period).collect())
    }
}
