//! A configuration as one line of a trace.

use std::fmt::Write;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::row_text;
use crate::ir::StateId;
use crate::lang::{Machine, Row, run_length};
use crate::source::printable;
use crate::state::{Count, Snapshot};

/// The step column is at least this wide, so that a trace of unknown length starts out aligned.
const LEAST_DIGITS: usize = 4;
/// A longer name overflows the state column, instead of padding every line.
const WIDEST_NAME: usize = 20;
/// How many cells around its head are searched for repeats, in a store that is not a table's tape.
const FOLDED_RADIUS: usize = 500_000;

/// One configuration of a [`Trace`](super::Trace).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceLine {
    /// The steps taken.
    pub steps: Count,
    /// The state, command or instruction reached, by its name in the source.
    pub state: String,
    /// Each tape or register around its head, as in `01[1]0`.
    pub stores: Vec<String>,
    /// The line that `tapejit trace` prints, which also tells of any skip or choice.
    pub text: String,
}

/// How the lines of one trace are written.
pub(super) struct TraceFormat {
    machine: Machine,
    step_width: usize,
    state_width: usize,
    radius: usize,
    run_length: bool,
    /// Whether the machine can pass from state to state without a step.
    pub can_skip: bool,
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
            can_skip: machine.frontend.table().is_some_and(|table| table.can_skip()),
        }
    }

    /// The state that the step from `snapshot` calls, if the machine might skip it.
    pub fn called(&self, snapshot: &Snapshot<'_>) -> Option<StateId> {
        let table = self.machine.frontend.table().filter(|_| self.can_skip)?;
        table.called(self.machine.program.blocks[snapshot.block].state, snapshot.tapes[0].read())
    }

    /// The line for `snapshot`, whose last step `called` a state.
    pub fn line(&self, snapshot: &Snapshot<'_>, called: Option<StateId>) -> TraceLine {
        let (name, stores) =
            (self.machine.program.state_name(snapshot.block), self.stores(snapshot));
        let state = printable(name);
        let padding = " ".repeat(self.state_width.saturating_sub(state.width()));
        let mut line = format!("{:>1$}  {state}{padding}", snapshot.steps, self.step_width);
        for store in &stores {
            let _ = write!(line, "  {store}");
        }
        let table = self.machine.frontend.table().filter(|_| self.can_skip);
        if let Some(skip) = table.and_then(|table| table.skip(called?, snapshot.tapes[0].read())) {
            let _ = write!(line, "  ({})", printable(&skip));
        }
        if let Some(choice) = self.machine.choice_at(snapshot.block) {
            let _ = write!(line, "  ({choice})");
        }
        TraceLine {
            steps: Count(snapshot.steps.clone()),
            state: name.to_owned(),
            stores,
            text: line,
        }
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
                let text = |tape| {
                    printable(&run_length::around_head(tape, &table.alphabet, radius)).into_owned()
                };
                snapshot.tapes.iter().map(text).collect()
            }
            (None, false) => frontend
                .rows(snapshot, radius)
                .iter()
                .map(|row| named(row, row_text(row)))
                .collect(),
            (None, true) => {
                let text = |row| run_length::of_row(row, radius).unwrap_or_else(|| row_text(row));
                let rows = frontend.rows(snapshot, FOLDED_RADIUS);
                rows.iter().map(|row| named(row, text(row))).collect()
            }
        }
    }
}
