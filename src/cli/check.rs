//! `tapejit check`.

use super::args::MachineArgs;
use super::summary::aligned;
use super::{Exit, Outcome, console};
use crate::lang::table::lint;
use crate::lang::{Machine, Start};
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
        let (mut doubts, mut states) = (Diagnostics::default(), String::new());
        // Only a table's states are the user's own.
        if let Some(table) = machine.frontend.table() {
            // The source's own input is part of the source.
            doubts = machine.start(&Start::default())?.warnings;
            states = counted(table.working_states(), "working state") + ", ";
        }
        warn(&machine, &mut doubts);
        let warnings =
            counted(machine.warnings.warning_count() + doubts.warning_count(), "warning");
        console::print(&format!("ok: {}, {states}{warnings}\n", machine.language()))?;
        if machine.frontend.rewriter().is_some() {
            let started = machine.start(&Start::default())?;
            console::print(&aligned(&started.machine.frontend.fields(&started.snapshot, true)))?;
        }
        Ok(Exit::Success)
    }
}

/// Adds to `doubts` what is legal in `machine` and probably not meant, and prints them all.
pub(super) fn warn(machine: &Machine, doubts: &mut Diagnostics) {
    if let Some(table) = machine.frontend.table() {
        lint(table, machine.edge(), doubts);
    }
    console::warnings(doubts, Some(&machine.source));
}
