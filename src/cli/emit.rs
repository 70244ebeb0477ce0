//! `tapejit emit`.

use super::args::StartArgs;
use super::{Exit, Outcome, console};

/// Print a machine at one stage of its compilation, or its state diagram
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tapejit emit 1RB1LB_1LA1RZ --as asm")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        console::print(&self.start.start()?.machine.program.to_string())?;
        Ok(Exit::Success)
    }
}
