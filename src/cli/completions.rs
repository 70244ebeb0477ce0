//! `tapejit completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, Outcome, console};

/// Print the script with which a shell completes tapejit's commands and flags
#[derive(clap::Args)]
#[command(
    after_help = "To load it in every new shell, add `source <(tapejit completions bash)` to \
~/.bashrc, or `tapejit completions fish | source` to ~/.config/fish/config.fish.

Examples:
  tapejit completions bash > tapejit.bash
  tapejit completions fish > tapejit.fish"
)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

impl Args {
    pub fn execute(self) -> Outcome {
        // The generator panics if a write fails, so it is not given standard output itself.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "tapejit", &mut script);
        console::print(&script)?;
        Ok(Exit::Success)
    }
}
