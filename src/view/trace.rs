//! A configuration as one line of a trace.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{row_text, run_length};
use crate::lang::{Machine, Row};
use crate::source::printable;
use crate::state::{Count, Snapshot};

/// The step column is at least this wide, so that a trace of unknown length starts out aligned.
const LEAST_DIGITS: usize = 4;
/// A longer name overflows the state column, instead of padding every line.
const WIDEST_NAME: usize = 20;
/// How many cells around its head are searched for repeats, in a store that is not a table's tape.
const FOLDED_RADIUS: usize = 500_000;

/// How the lines of one trace are written.
pub(crate) struct TraceFormat {
    machine: Machine,
    step_width: usize,
    state_width: usize,
    radius: usize,
    run_length: bool,
}

impl TraceFormat {
    /// Columns for steps up to `widest`, with `radius` cells or terms on each side of a head.
    pub fn new(machine: &Machine, widest: &Count, radius: usize, run_length: bool) -> Self {
        let names = machine.program.states.values().map(|state| printable(&state.name).width());
        Self {
            machine: machine.clone(),
            step_width: widest.to_string().len().clamp(LEAST_DIGITS, 20),
            state_width: names.filter(|&width| width <= WIDEST_NAME).max().unwrap_or(0),
            radius,
            run_length,
        }
    }

    /// The step count, the state and the stores, and a line break.
    pub fn line(&self, snapshot: &Snapshot<'_>) -> String {
        let state = printable(self.machine.program.state_name(snapshot.block));
        let padding = " ".repeat(self.state_width.saturating_sub(state.width()));
        let mut line = format!("{:>1$}  {state}{padding}", snapshot.steps, self.step_width);
        for store in self.stores(snapshot) {
            let _ = write!(line, "  {store}");
        }
        line + "\n"
    }

    /// A Turing machine's tapes go by their order, and other stores by their names.
    fn stores(&self, snapshot: &Snapshot<'_>) -> Vec<String> {
        let (frontend, radius) = (&self.machine.frontend, self.radius);
        // A row of variables, `carry=1 seen=0`, has its names already.
        let named = |row: &Row, text: String| match text.contains('=') {
            true => text,
            false => format!("{}={text}", printable(&row.label)),
        };
        match (frontend.table(), self.run_length) {
            (Some(_), false) => frontend.rows(snapshot, radius).iter().map(row_text).collect(),
            (Some(table), true) => {
                let text = |tape| run_length::tape_text(tape, &table.alphabet, radius);
                snapshot.tapes.iter().map(text).collect()
            }
            (None, false) => frontend
                .rows(snapshot, radius)
                .iter()
                .map(|row| named(row, row_text(row)))
                .collect(),
            (None, true) => {
                let text = |row| run_length::row_text(row, radius).unwrap_or_else(|| row_text(row));
                let rows = frontend.rows(snapshot, FOLDED_RADIUS);
                rows.iter().map(|row| named(row, text(row))).collect()
            }
        }
    }
}
