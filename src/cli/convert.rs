//! `tapejit convert`.

use std::path::{Path, PathBuf};

use super::args::MachineArgs;
use super::{Exit, Outcome, console, files};
use crate::lang::{self, Language};
use crate::source::{Diagnostic, Diagnostics, quoted_path};

/// Write a machine in another language
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit convert 1RB1LB_1LA1RZ --to turingmachine.io
  tapejit examples --copy machines
  tapejit convert machines/textbook/anbncn.txt --to jflap -o anbncn.jff")]
pub(super) struct Args {
    #[command(flatten)]
    machine: MachineArgs,

    #[arg(long, value_name = "LANG", help = format!(
        "The language to write: {}",
        lang::names(|language| language.write.is_some())
    ))]
    to: String,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let write = Language::named(&self.to)?.writer()?;
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let source = Path::new(&self.machine.machine);
        if source.is_file() && files::is_same(source, path) {
            let fault = format!("{} is the machine being converted", quoted_path(path));
            let help = "name another file, since conversion keeps no comments";
            return Err(Diagnostic::error(fault).help(help).into());
        }
        let machine = self.machine.load()?;
        let mut warnings = Diagnostics::default();
        let written = machine.written(write, &mut warnings);
        console::warnings(&warnings, Some(&machine.source));
        files::write(path, written?.as_bytes())?;
        Ok(Exit::Success)
    }
}
