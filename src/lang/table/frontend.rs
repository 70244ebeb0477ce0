//! A table and its dialect as a [`Frontend`].

use std::sync::Arc;

use super::{Alphabet, Dialect, Layout, StateKind, Table, lower};
use crate::ir::{Program, Stop};
use crate::lang::notation::Notation;
use crate::lang::{Frontend, Reading, Row, Start, TapeReport, run_length};
use crate::source::{Diagnostic, Diagnostics, counted, quoted};
use crate::state::{Ending, Snapshot, TapeImage};

struct Tabled {
    table: Table,
    dialect: Arc<dyn Dialect>,
}

/// A tape before the first step, and the letter of the state that is written on it.
type Placed = (TapeImage<'static>, Option<char>);

fn placed(Layout { cells, head }: Layout) -> Placed {
    (TapeImage::new(0, cells, head), None)
}

impl Table {
    pub fn into_frontend(self, dialect: impl Dialect + 'static) -> Box<dyn Frontend> {
        Box::new(Tabled { table: self, dialect: Arc::new(dialect) })
    }
}

impl Tabled {
    /// The tapes that `start` describes, and the alphabet that they need.
    fn layouts(&self, start: &Start) -> Result<(Vec<Placed>, Alphabet), Diagnostic> {
        let mut alphabet = self.table.alphabet.clone();
        let layouts: Vec<Placed> = if start.tape.is_some() || self.dialect.has_state_letters() {
            let tapes = start.tape.iter().chain(&start.inputs);
            tapes.map(|text| self.tape(text, &mut alphabet)).collect::<Result<_, _>>()?
        } else {
            self.dialect.inputs(&start.inputs, &mut alphabet)?.into_iter().map(placed).collect()
        };
        if layouts.len() > self.table.tapes {
            let (tapes, inputs) =
                (counted(self.table.tapes, "tape"), counted(layouts.len(), "input"));
            return Err(Diagnostic::error(format!(
                "the machine has {tapes} and was given {inputs}"
            ))
            .help("put quotes around an input that has spaces in it"));
        }
        Ok((layouts, alphabet))
    }

    /// The tape that `text` gives cell by cell, or else with powers and a marked head. The marks of
    /// that notation are cells if the machine has them all as symbols.
    fn tape(&self, text: &str, alphabet: &mut Alphabet) -> Result<Placed, Diagnostic> {
        let has_states = self.dialect.has_state_letters();
        let is_cells = || {
            let mut wider = alphabet.clone();
            self.dialect.cells(text, &mut wider).is_ok() && wider.len() == alphabet.len()
        };
        if !has_states && (!run_length::has_marks(text) || is_cells()) {
            return self.dialect.cells(text, alphabet).map(placed);
        }
        let spell = |run: &str, alphabet: &mut Alphabet| self.dialect.symbols(run, alphabet);
        run_length::parse(text, has_states, alphabet, &spell)
    }

    /// Warns of each symbol in `layout` that no rule reads from tape number `tape`.
    fn warn_of_unread_symbols(
        &self,
        tape: usize,
        layout: &TapeImage<'_>,
        warnings: &mut Diagnostics,
    ) {
        let mut unchecked = self.table.alphabet.marks();
        let stretches = layout.stretches.iter().filter(|stretch| !stretch.count.is_zero());
        for &symbol in stretches.flat_map(|stretch| &*stretch.pattern) {
            let mut rules = self.table.states.values().flat_map(|state| &state.rules);
            if std::mem::take(&mut unchecked[usize::from(symbol)])
                && !rules.any(|rule| rule.actions[tape].read.matches(symbol))
            {
                let text = quoted(self.table.alphabet.text(symbol));
                warnings.push(Diagnostic::warning(format!(
                    "the input has {text}, for which the machine has no rule"
                )));
            }
        }
    }

    fn reason(&self, state: &super::TableState, ending: Ending, snapshot: &Snapshot<'_>) -> String {
        match (ending, state.kind) {
            (Ending::OffEdge, _) => "moved off the left edge".to_owned(),
            (_, StateKind::Halting) => format!("entered halting state {}", state.name),
            (_, StateKind::Undefined) => "took an undefined transition".to_owned(),
            (_, StateKind::Working) if state.rules.is_empty() => {
                format!("entered state {}, which has no rules", state.name)
            }
            (_, StateKind::Working) => {
                let visible = |tape: &TapeImage<'_>| match self.table.alphabet.text(tape.read()) {
                    " " if tape.read() != 0 => "a space",
                    text if text.trim().is_empty() => "blank",
                    text => text,
                };
                format!(
                    "no rule for state {} on {}",
                    state.name,
                    snapshot.tapes.iter().map(visible).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }
}

impl Frontend for Tabled {
    fn lower(&self) -> Result<Program, Diagnostic> {
        lower::lower(&self.table)
    }

    fn widen(&self, start: &Start) -> Result<Option<Box<dyn Frontend>>, Diagnostic> {
        let (_, alphabet) = self.layouts(start)?;
        if alphabet.len() == self.table.alphabet.len() {
            return Ok(None);
        }
        Ok(self.with_table(self.table.widened(alphabet)?))
    }

    fn encode(
        &self,
        program: &Program,
        start: &Start,
        warnings: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic> {
        let mut snapshot = Snapshot::blank(program);
        for (index, (layout, letter)) in self.layouts(start)?.0.into_iter().enumerate() {
            self.warn_of_unread_symbols(index, &layout, warnings);
            if let Some(name) = letter.map(String::from) {
                let state = program.states.values().find(|state| *state.name == *name);
                snapshot.block = state
                    .ok_or_else(|| {
                        Diagnostic::error(format!(
                            "the tape names state {name}, which the machine does not have"
                        ))
                    })?
                    .entry;
            }
            snapshot.tapes[index] = layout;
        }
        Ok(snapshot)
    }

    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading {
        let tapes: Vec<TapeReport> =
            snapshot.tapes.iter().map(|tape| TapeReport::new(tape, &self.table.alphabet)).collect();
        let Some(ending) = snapshot.ending(program) else {
            return Reading { tapes, ..Reading::default() };
        };
        let state = &self.table.states[program.blocks[snapshot.block].state];
        let mut reason = self.reason(state, ending, snapshot);
        let output = if ending == Ending::Stop(Stop::Improper) {
            None
        } else if let Some(output) = self.dialect.output(&snapshot.tapes[0], &self.table.alphabet) {
            output.map_err(|why| reason += &format!("; there is no output, because {why}")).ok()
        } else {
            tapes[0].cells.clone()
        };
        let is_verdict = self.table.has_verdict && self.dialect.is_verdict(state);
        let accepted = is_verdict.then_some(state.accepting);
        Reading { reason: Some(reason), output, accepted, tapes, ..Reading::default() }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Tapes(self.dialect.spelling(), &self.table.alphabet, self.dialect.input_symbols())
    }

    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row> {
        let label = |index: usize| {
            if self.table.tapes == 1 { "tape".to_owned() } else { format!("tape {}", index + 1) }
        };
        snapshot
            .tapes
            .iter()
            .enumerate()
            .map(|(index, tape)| Row::of_tape(label(index), tape, &self.table.alphabet, radius))
            .collect()
    }

    fn table(&self) -> Option<&Table> {
        Some(&self.table)
    }

    fn with_table(&self, table: Table) -> Option<Box<dyn Frontend>> {
        Some(Box::new(Self { table, dialect: self.dialect.clone() }))
    }
}
