//! `tapejit completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, Outcome, console};

/// Print the script with which a shell completes tapejit's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    tapejit completions bash > ~/.local/share/bash-completion/completions/tapejit\n  \
    tapejit completions fish > ~/.config/fish/completions/tapejit.fish")]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

impl Args {
    pub fn execute(self) -> Outcome {
        // The generator panics if a write fails, so it is not given standard output itself.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "tapejit", &mut script);
        console::print(&String::from_utf8_lossy(&script))?;
        Ok(Exit::Success)
    }
}
