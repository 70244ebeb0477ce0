//! Finite automata reduction (Blanchard): a search for a strategy that suits one machine.
//!
//! A deterministic automaton reads one half of the tape from the outside in. Given that, there is a
//! least nondeterministic one that reads the rest and accepts whenever the machine could halt. It
//! only grows as the first gains edges, so a choice of edges that accepts the start is abandoned.
//!
//! A pair that rejects the start is only a [`Strategy`], and the closure engine makes the proof.

use super::problem::{Problem, Rule, opposite};
use super::strategy::{Mark, Name, Strategy};
use super::{Step, Work};
use crate::ir::{Direction, Symbol};

/// Some of the second automaton's states. Those are `HALT`, and the pairs of a state of the first
/// automaton and one of the machine.
type Set = u64;
const HALT: Set = 1 << (Set::BITS - 1);
const MOST_SYMBOLS: usize = 16;

/// A search through the automata of up to `size` states that read `side`.
#[derive(Clone)]
pub(super) struct Far {
    side: Direction,
    size: usize,
    states: usize,
    symbols: usize,
    /// The rules that move towards `side` and those that move away, each with its state, the
    /// symbol that it reads and its next state.
    towards: Vec<(usize, Symbol, Symbol, usize)>,
    away: Vec<(usize, Symbol, Symbol, usize)>,
    /// The targets of the first automaton's edges so far, in order of state and then symbol.
    edges: Vec<usize>,
    /// The second automaton with no edges, with one, and so on. Each has a set for each symbol and
    /// pair, which is where it can go from there.
    layers: Vec<Set>,
    /// Whether it accepts the start with the present edges.
    is_dead: bool,
}

impl Far {
    /// `None` if the machine has too many states or symbols.
    pub fn new(problem: &Problem, side: Direction, size: usize) -> Option<Self> {
        let (states, symbols) = (problem.states(), problem.symbols);
        if size * states >= Set::BITS as usize || symbols > MOST_SYMBOLS {
            return None;
        }
        let [mut towards, mut away] = [Vec::new(), Vec::new()];
        let mut layers = vec![0; symbols * size * states];
        for (cell, rule) in problem.cells.iter().enumerate() {
            let (state, read) = (cell / symbols, cell % symbols);
            match *rule {
                Some(Rule { write, direction, next }) => {
                    let rules = if direction == side { &mut towards } else { &mut away };
                    rules.push((state, read as Symbol, write, problem.state(next)));
                }
                None => (0..size).for_each(|at| layers[(read * size + at) * states + state] = HALT),
            }
        }
        let edges = Vec::new();
        Some(Self { side, size, states, symbols, towards, away, edges, layers, is_dead: false })
    }

    /// Tries the next choice of edges.
    pub fn step(&mut self, problem: &Problem) -> Step {
        let used = |edges: &[usize]| edges.iter().max().map_or(1, |last| last + 1);
        let mut target = 0;
        if self.is_dead {
            // States are numbered in order of first use, and the first edge is the loop of blanks.
            target = loop {
                let Some(last) = self.edges.pop().filter(|_| !self.edges.is_empty()) else {
                    return Step::Exhausted;
                };
                if last + 1 < self.size.min(used(&self.edges) + 1) {
                    break last + 1;
                }
            };
        } else if self.edges.len() == used(&self.edges) * self.symbols {
            return Step::Found;
        }
        let work = self.add_edge(target);
        self.is_dead = self.accepts_start(problem);
        Step::Going(work + problem.tape.iter().map(Vec::len).sum::<usize>() as Work * 4)
    }

    fn add_edge(&mut self, target: usize) -> Work {
        let (states, symbols, pairs) = (self.states, self.symbols, self.size * self.states);
        let (edge, length) = (self.edges.len(), symbols * pairs);
        self.edges.push(target);
        self.layers.truncate((edge + 1) * length);
        self.layers.extend_from_within(edge * length..);
        let layer = &mut self.layers[(edge + 1) * length..];
        let place = |symbol: Symbol, at, state| usize::from(symbol) * pairs + at * states + state;

        for &(state, read, write, next) in &self.away {
            if usize::from(write) == edge % symbols {
                layer[place(read, edge / symbols, state)] |= 1 << (target * states + next);
            }
        }
        // Before a move towards the side, it accepts whatever it would accept after.
        let (mut work, mut has_grown) = (120, true);
        while std::mem::take(&mut has_grown) {
            for (from, targets) in self.edges.chunks(symbols).enumerate() {
                for (symbol, &to) in (0..=Symbol::MAX).zip(targets) {
                    for &(state, read, write, next) in &self.towards {
                        let on_write = &layer[place(write, 0, 0)..];
                        let reached = follow(on_write, layer[place(symbol, from, next)]);
                        let set = &mut layer[place(read, to, state)];
                        has_grown |= reached & !*set != 0;
                        *set |= reached;
                    }
                }
            }
            work += 10 * (self.edges.len() * self.towards.len()) as Work;
        }
        work
    }

    /// Where each pair can go on `symbol`, with the present edges.
    fn on(&self, symbol: Symbol) -> &[Set] {
        let pairs = self.size * self.states;
        &self.layers[(self.edges.len() * self.symbols + usize::from(symbol)) * pairs..][..pairs]
    }

    fn accepts_start(&self, problem: &Problem) -> bool {
        let (head, right) = problem.tape[1].split_last().expect("the head is on a cell");
        let halves = [&problem.tape[0][..], right];
        let read = |at: usize, &symbol: &Symbol| {
            self.edges.get(at * self.symbols + usize::from(symbol)).copied()
        };
        let Some(at) = halves[self.side as usize].iter().try_fold(0, read) else { return false };
        let rest = [head].into_iter().chain(halves[opposite(self.side) as usize].iter().rev());
        let mut set = rest.fold(1 << (at * self.states), |set, &it| follow(self.on(it), set));
        let mut fresh = set;
        while fresh != 0 && set & HALT == 0 {
            fresh = follow(self.on(0), fresh) & !set;
            set |= fresh;
        }
        set & HALT != 0
    }

    /// The states from which `symbol` can lead into `set`.
    fn before(&self, symbol: Symbol, set: Set) -> Set {
        let leading = self.on(symbol).iter().enumerate().filter(|&(_, next)| next & set != 0);
        leading.fold(HALT, |set, (pair, _)| set | 1 << pair)
    }
}

/// Where `set` can go, given where each pair can.
fn follow(moves: &[Set], set: Set) -> Set {
    let (mut reached, mut pairs) = (set & HALT, set & !HALT);
    while pairs != 0 {
        reached |= moves[pairs.trailing_zeros() as usize];
        pairs &= pairs - 1;
    }
    reached
}

/// Once it has found its automata: one half is named by the first one's state, and the other by
/// the states from which the second accepts it.
impl Strategy for Far {
    fn blank(&self, side: Direction) -> Name {
        let accepting = || (0..Set::BITS).fold(HALT, |set, _| self.before(0, set));
        if side == self.side { 0 } else { accepting().into() }
    }

    fn name(&self, side: Direction, rest: Name, mark: Mark) -> Name {
        if side == self.side {
            self.edges[rest as usize * self.symbols + usize::from(mark.symbol())] as Name
        } else {
            self.before(mark.symbol(), rest as Set).into()
        }
    }
}
