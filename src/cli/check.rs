//! `tapejit check`.

use super::args::MachineArgs;
use super::{Exit, Outcome, console};
use crate::lang::Start;
use crate::lang::table::lint;
use crate::source::{Diagnostics, counted};

/// Report a machine's errors and warnings without running it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tapejit check machines/t/add.t")]
pub(super) struct Args {
    #[command(flatten)]
    machine: MachineArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let machine = self.machine.load()?;
        let mut doubts = Diagnostics::default();
        if let Some(table) = machine.frontend.table() {
            // The source's own input is part of the source.
            doubts = machine.start(&Start::default())?.warnings;
            let edge = machine.program.tapes.values().next().map_or(table.edge, |tape| tape.edge);
            lint(table, edge, &mut doubts);
        }
        console::warnings(&doubts, Some(&machine.source));
        // Only a table's states are the user's own.
        let states = machine
            .frontend
            .table()
            .map(|table| counted(table.states.len(), "state") + ", ")
            .unwrap_or_default();
        let warnings =
            counted(machine.warnings.warning_count() + doubts.warning_count(), "warning");
        console::print(&format!("ok: {}, {states}{warnings}\n", machine.language()))?;
        Ok(Exit::Success)
    }
}
