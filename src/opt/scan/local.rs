//! Turns an [`Automaton`] into a [`Round`], if its state follows from its phase and its last few
//! letters. Such an automaton is *local*: no round has to wait for the one before.

use tapejit_runtime::{Formula, Head, Round, Source};

use super::automaton::{Automaton, Edge, Mover};
use super::formula::{self, Variable};
use crate::ir::{Point, Program};

const MAX_PERIOD: usize = 8;
/// The most combinations of a phase, a history and a letter.
const MAX_CASES: usize = 1 << 13;

/// An automaton with the state for each phase and history. A history is a number whose digits are
/// letters, the latest lowest.
pub(super) struct Local<'a> {
    automaton: &'a Automaton,
    period: usize,
    phases: Vec<usize>,
    /// The letters in a history.
    memory: usize,
    /// By history and then phase; none where no run can have that history.
    states: Vec<Option<usize>>,
}

/// One round in one state.
#[derive(Clone, Copy)]
struct Case {
    state: usize,
    phase: usize,
    letter: usize,
    edge: Option<Edge>,
}

impl<'a> Local<'a> {
    /// With the shortest history that decides the state.
    pub fn new(automaton: &'a Automaton) -> Option<Self> {
        let ((period, phases), letters) = (automaton.phases(), automaton.letters);
        let mut runs: Vec<(usize, usize)> = (0..phases.len()).map(|state| (0, state)).collect();
        for memory in 0..=Round::MOST_HISTORY {
            let histories = letters.pow(memory as u32);
            if period > MAX_PERIOD || period * histories * letters > MAX_CASES {
                break;
            }
            let mut states = vec![None; histories * period];
            let mut decides = |&(history, state): &(usize, usize)| {
                *states[history * period + phases[state]].get_or_insert(state) == state
            };
            if runs.iter().all(&mut decides) {
                return Some(Self { automaton, period, phases, memory, states });
            }
            let longer = runs.iter().flat_map(|&(history, state)| {
                automaton
                    .edges(state)
                    .map(move |(letter, edge)| (history * letters + letter, edge.next))
            });
            runs = longer.collect();
            runs.sort_unstable();
            runs.dedup();
        }
        None
    }

    /// The points of the states in which a period can end, starting with state 0.
    pub fn exits(&self) -> Vec<Point> {
        self.exit_states().map(|state| self.automaton.points[state]).collect()
    }

    pub fn round(&self, program: &Program) -> Option<Round> {
        let movers = &self.automaton.heads;
        let heads: Vec<Head> = movers.iter().map(|&mover| self.head(program, mover)).collect();
        let is_filtered = |case: Case| {
            let mut both = heads.iter().zip(movers);
            both.any(|(head, mover)| {
                head.stops[usize::from(mover.symbol(case.letter))] >> case.phase & 1 != 0
            })
        };
        let stop = self.fit(|case| (!is_filtered(case)).then_some(case.edge.is_none().into()))?;
        let state = self.fit(|case| {
            self.exit_states().position(|exit| exit == case.state).map(|number| number as u8)
        })?;
        Some(Round {
            period: self.period,
            stop: Some(stop).filter(|stop| stop.values.contains(&1)),
            writes: self.writes()?,
            state: Some(state).filter(|state| !state.inputs.is_empty()),
            heads,
            ..self.automaton.bare_round(program)
        })
    }

    fn exit_states(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.phases.len()).filter(|&state| self.phases[state] == 0)
    }

    fn head(&self, program: &Program, mover: Mover) -> Head {
        let mut stops = vec![u8::MAX >> (8 - self.period); mover.symbols];
        for case in self.cases().flatten().filter(|case| case.edge.is_some()) {
            stops[usize::from(mover.symbol(case.letter))] &= !(1 << case.phase);
        }
        let first = self.states.iter().position(|&state| state == Some(0));
        let history = first.expect("a cycle leads to state 0") / self.period;
        let behind =
            |rounds: usize| mover.symbol(history / self.automaton.letters.pow(rounds as u32));
        Head { stops, history: (0..self.memory).map(behind).collect(), ..mover.head(program) }
    }

    /// The formula of each head that changes a cell, ordered so that none reads what another has
    /// written. Heads that swap their symbols have no such order.
    fn writes(&self) -> Option<Vec<(usize, Formula)>> {
        let mut pending = Vec::new();
        for (head, mover) in self.automaton.heads.iter().enumerate() {
            let written = |case: Case| case.edge.map(|edge| mover.symbol(edge.written));
            let changes =
                |case: Case| written(case).is_some_and(|it| it != mover.symbol(case.letter));
            if self.cases().flatten().any(changes) {
                pending.push((head, self.fit(written)?));
            }
        }
        let reads = |formula: &Formula, wanted: usize| {
            let mut sources = formula.inputs.iter().map(|(source, _)| source);
            sources.any(|source| matches!(*source, Source::Cell { head, .. } if head == wanted))
        };
        let mut ordered = Vec::new();
        while !pending.is_empty() {
            let unread = pending.iter().position(|&(head, _)| {
                pending.iter().all(|(other, formula)| *other == head || !reads(formula, head))
            })?;
            ordered.push(pending.remove(unread));
        }
        Some(ordered)
    }

    /// By history, then phase, then letter.
    fn cases(&self) -> impl Iterator<Item = Option<Case>> + '_ {
        self.states.iter().enumerate().flat_map(move |(index, &state)| {
            (0..self.automaton.letters).map(move |letter| {
                let (state, phase) = (state?, index % self.period);
                Some(Case { state, phase, letter, edge: self.automaton.edge(state, letter) })
            })
        })
    }

    /// A formula for `value`, which is none where any value will do.
    fn fit(&self, value: impl Fn(Case) -> Option<u8>) -> Option<Formula> {
        let letters = self.automaton.letters;
        let mut variables = Vec::new();
        for behind in (0..=self.memory).rev() {
            let unit = if behind == 0 { 1 } else { self.period * letters.pow(behind as u32) };
            variables.extend(self.automaton.heads.iter().enumerate().map(|(head, mover)| {
                Variable {
                    source: Source::Cell { head, behind },
                    values: mover.symbols,
                    unit: unit * mover.unit,
                }
            }));
        }
        variables.push(Variable { source: Source::Phase, values: self.period, unit: letters });
        formula::fit(self.cases().map(|case| case.and_then(&value)).collect(), &variables)
    }
}
