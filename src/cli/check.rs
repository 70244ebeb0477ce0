//! `tapejit check`.

use super::args::MachineArgs;
use super::{Exit, Outcome, console};
use crate::source::counted;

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
        let (states, warnings) = (
            counted(machine.program.states.len(), "state"),
            counted(machine.warnings.warning_count(), "warning"),
        );
        console::print(&format!("ok: {}, {states}, {warnings}\n", machine.language()))?;
        Ok(Exit::Success)
    }
}
