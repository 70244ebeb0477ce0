//! Writes a NAND program as one of Barak's machines, by listing the rules of its [`Simulation`] for
//! every state and symbol that those rules lead to.

mod simulation;

use std::fmt::Write;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::simulation::{Cell, Control, Phase, Simulation};
use super::syntax::Move;
use super::{BARAK, BLANK, START};
use crate::ir::Direction;
use crate::lang::Machine;
use crate::lang::nand::{Plain, looping_program};
use crate::source::{Diagnostic, Diagnostics, grouped, limits};

/// The most lines to evaluate, about a second's worth.
const WORK_BUDGET: usize = 500_000_000;
/// The most variables that all the states together may have set, which bounds the memory.
const HELD_BUDGET: usize = 50_000_000;

pub(super) fn write(machine: &Machine, _: &mut Diagnostics) -> Result<String, Diagnostic> {
    if machine.language() == BARAK.name {
        return Ok(machine.source.text.clone());
    }
    let plain = looping_program(machine).ok_or_else(|| {
        Diagnostic::error(format!(
            "cannot convert {} to barak: its input and output follow other conventions",
            machine.language()
        ))
        .help("nand-tm and nand-circ can be converted to barak")
    })?;
    let mut listing = Listing {
        plain: &plain,
        simulation: Simulation::new(&plain),
        states: Numbering::default(),
        cells: Numbering::default(),
        letters: letters().collect(),
        rules: Vec::new(),
        spent: Spent::default(),
    };
    listing.explore()?;
    Ok(listing.legend() + &listing.rules.into_iter().map(|(_, text)| text).collect::<String>())
}

/// A character for each cell, in the order in which cells are numbered. The letters that look like
/// moves are left out.
fn letters() -> impl Iterator<Item = char> {
    let ranges = ['a'..='z', 'A'..='Z', 'α'..='ω', 'А'..='я', 'Ā'..='ſ'];
    let others = ranges.into_iter().flatten().filter(|&letter| !"lrLR".contains(letter));
    [BLANK, '0', '1'].into_iter().chain(others)
}

struct Listing<'a> {
    plain: &'a Plain,
    simulation: Simulation<'a>,
    states: Numbering<Control>,
    cells: Numbering<Cell>,
    letters: Vec<char>,
    /// For each state, how many cells it has been tried on, and the text of its rules.
    rules: Vec<(usize, String)>,
    spent: Spent,
}

#[derive(Default)]
struct Spent {
    work: usize,
    held: usize,
    bytes: usize,
}

impl Listing<'_> {
    /// Tries every state on every cell, until that turns up no more of either.
    fn explore(&mut self) -> Result<(), Diagnostic> {
        for cell in [Cell::default(), Cell::bit(false), Cell::bit(true)] {
            self.cells.number(cell);
        }
        self.states.number(self.simulation.start());
        let mut swept = 0;
        while std::mem::replace(&mut swept, self.cells.all.len()) < swept {
            let mut from = 0;
            while let Some(state) = self.states.all.get(from).cloned() {
                self.try_state(from, &state)?;
                from += 1;
            }
        }
        Ok(())
    }

    fn try_state(&mut self, from: usize, state: &Control) -> Result<(), Diagnostic> {
        if from == self.rules.len() {
            self.rules.push((0, String::new()));
            if let Some(next) = self.simulation.at_marker(state) {
                self.rule(from, START, next, START, Move::Go(Direction::Right))?;
            }
        }
        while let Some(cell) = self.cells.all.get(self.rules[from].0).cloned() {
            let read = self.letters[self.rules[from].0];
            self.rules[from].0 += 1;
            self.spent.work += state.set.len() + cell.set.len() + 1;
            if state.phase == Phase::Run {
                self.spent.work += self.plain.lines.len() + self.plain.variables.len();
            }
            let Some((next, cell, movement)) = self.simulation.at_cell(state, &cell) else {
                continue;
            };
            let written = self.cells.number(cell);
            limits::SYMBOLS.check(self.cells.all.len() + 1).map_err(|fault| {
                too_large(&fault.message).help(
                    "each combination of the arrays at an index takes a symbol; use fewer arrays",
                )
            })?;
            self.rule(from, read, next, self.letters[written], movement)?;
        }
        Ok(())
    }

    fn rule(
        &mut self,
        from: usize,
        read: char,
        next: Control,
        write: char,
        movement: Move,
    ) -> Result<(), Diagnostic> {
        let (known, held) = (self.states.all.len(), next.set.len());
        let next = self.states.number(next);
        let movement = match movement {
            Move::Go(Direction::Left) => 'L',
            Move::Go(Direction::Right) => 'R',
            Move::Stay => 'S',
            Move::Halt => 'H',
        };
        let line = format!("{} {read} {} {write} {movement}\n", self.name(from), self.name(next));
        self.spent.held += if next == known { held } else { 0 };
        self.spent.bytes += line.len();
        self.rules[from].1 += &line;

        let states = self.states.all.len();
        let excess =
            match limits::STATES.check(states).and(limits::SOURCE_BYTES.check(self.spent.bytes)) {
                Err(fault) => fault.message,
                Ok(()) if self.spent.work > WORK_BUDGET || self.spent.held > HELD_BUDGET => {
                    format!("too large to work out, with more than {} states", grouped(states - 1))
                }
                Ok(()) => return Ok(()),
            };
        Err(too_large(&excess).help(
            "each combination of the scalars and the numbered cells takes a state; use fewer",
        ))
    }

    fn name(&self, state: usize) -> String {
        let stem = match self.states.all[state].phase {
            Phase::Load { .. } => "load",
            Phase::Rewind => "rewind",
            Phase::Run => "run",
            Phase::Finish => "finish",
            Phase::Emit { .. } => "emit",
        };
        format!("{stem}{state}")
    }

    fn legend(&self) -> String {
        let mut text = "# Each symbol stands for the arrays that are 1 at its index.\n".to_owned();
        for (cell, letter) in self.cells.all.iter().zip(&self.letters) {
            let arrays: Vec<&str> =
                cell.set.iter().map(|&array| &*self.plain.arrays[array]).collect();
            let arrays = if arrays.is_empty() { "none".to_owned() } else { arrays.join(", ") };
            let place = cell.index.map(|index| format!("; only at index {index}"));
            let _ =
                writeln!(text, "# Symbol {letter} means: {arrays}{}", place.unwrap_or_default());
        }
        text
    }
}

fn too_large(excess: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot convert to barak: the machine would be {excess}"))
}

/// Numbers things in the order in which they are met.
struct Numbering<T> {
    all: Vec<Rc<T>>,
    numbers: FxHashMap<Rc<T>, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { all: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Eq + Hash> Numbering<T> {
    fn number(&mut self, thing: T) -> usize {
        *self.numbers.entry(Rc::new(thing)).or_insert_with_key(|thing| {
            self.all.push(thing.clone());
            self.all.len() - 1
        })
    }
}
