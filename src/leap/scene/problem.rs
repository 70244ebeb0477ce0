//! A scene and its table as a [`Problem`] for the deciders, which halts whenever the
//! program may stop.
//!
//! A left edge is a square with a symbol of its own, and a transition that stays where it is goes
//! right and comes back. Standard text keeps its table, but for `---` in place of each move to a
//! halting state.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Scene;
use crate::decide::{Problem, Row, Rule};
use crate::ir::{Direction, Point, Program, Symbol};
use crate::leap::table::{self, Table, obstacle};
use crate::state::{Snapshot, TapeImage};

/// The most cells in a table, and the most squares on a start tape.
const MOST_CELLS: usize = 1 << 18;
const MOST_SQUARES: usize = 1 << 14;

/// A state of the problem.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Own(table::Row),
    /// It moves back to the left, and enters this state.
    Returning(table::Row),
}

impl Problem {
    /// A quick test that [`Self::of`] may succeed.
    pub fn may_be(program: &Program, start: &Snapshot<'_>) -> bool {
        obstacle(program).is_none() && start.held_cells() <= MOST_SQUARES
    }

    /// `None` unless the program is deterministic and has one tape and nothing else, the run has
    /// not ended, and neither is too large.
    pub fn of(program: &Arc<Program>, start: &Snapshot<'_>) -> Option<Self> {
        if !Self::may_be(program, start) || start.ending(program).is_some() {
            return None;
        }
        let mut table = Table::new(program);
        let (symbols, fence) = (table.symbols(), table.fence());
        let scene = Scene::of(start, &mut table);
        let tape = halves(&scene.tape)?;
        if program.states.len() * symbols > MOST_CELLS {
            return None;
        }
        let alphabet = || (0..=Symbol::MAX).take(symbols);
        let stops = |table: &mut Table, state| {
            alphabet().all(|symbol| Some(symbol) == fence || table.get(state, symbol).is_none())
        };

        let mut states = States { symbols, ..States::default() };
        states.row(State::Own(scene.state));
        let mut stopping = FxHashMap::default();
        for declared in program.states.values() {
            let state = table.state(Point::start_of(declared.entry));
            if !stops(&mut table, state) {
                states.row(State::Own(state));
            }
        }
        let mut cells = Vec::new();
        while let Some(&state) = states.list.get(cells.len() / symbols) {
            for symbol in alphabet() {
                let (write, direction, next) = match state {
                    State::Returning(next) => (symbol, Direction::Left, State::Own(next)),
                    State::Own(state) => {
                        let Some(it) = table.get(state, symbol).filter(|it| {
                            !*stopping.entry(it.next).or_insert_with(|| stops(&mut table, it.next))
                        }) else {
                            cells.push(None);
                            continue;
                        };
                        match it.shift {
                            0 => (it.write, Direction::Right, State::Returning(it.next)),
                            1.. => (it.write, Direction::Right, State::Own(it.next)),
                            _ => (it.write, Direction::Left, State::Own(it.next)),
                        }
                    }
                };
                cells.push(Some(Rule { write, direction, next: states.row(next) }));
            }
            if cells.len() > MOST_CELLS {
                return None;
            }
        }
        Some(Self { symbols, cells, tape })
    }
}

/// The states so far, numbered in the order in which they were met.
#[derive(Default)]
struct States {
    symbols: usize,
    list: Vec<State>,
    rows: FxHashMap<State, Row>,
}

impl States {
    fn row(&mut self, state: State) -> Row {
        *self.rows.entry(state).or_insert_with(|| {
            self.list.push(state);
            ((self.list.len() - 1) * self.symbols) as Row
        })
    }
}

/// The start tape of a [`Problem`], unless it is too long.
fn halves(tape: &TapeImage<'_>) -> Option<[Vec<Symbol>; 2]> {
    let Range { start, end } = tape.occupied();
    let length = usize::try_from(end - &start).ok().filter(|&length| length <= MOST_SQUARES)?;
    let before = usize::try_from(&tape.head - &start).ok()?;
    let squares = tape.window(&start, length);
    let (left, right) = squares.split_at(before);
    Some([left.to_vec(), right.iter().rev().copied().collect()])
}
