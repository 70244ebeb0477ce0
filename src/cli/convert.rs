//! `tapejit convert`.

use std::fs;
use std::path::{Path, PathBuf};

use super::args::MachineArgs;
use super::{Exit, Outcome, console};
use crate::lang::Language;
use crate::source::{Diagnostic, Diagnostics, Error, quoted_path};

/// Write a machine in another language
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tapejit convert 1RB1LB_1LA1RZ --to turingmachine.io")]
pub(super) struct Args {
    #[command(flatten)]
    machine: MachineArgs,

    /// The language to write: standard, morphett, turingmachine.io, jflap, nand-tm, nand-circ,
    /// barak or 1#
    #[arg(long, value_name = "LANG")]
    to: String,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let write = Language::named(&self.to)?.writer()?;
        let machine = self.machine.load()?;
        let mut warnings = Diagnostics::default();
        let written = write(&machine, &mut warnings);
        console::warnings(&warnings, Some(&machine.source));
        let mut text = written.map_err(|fault| Error::in_source(fault, machine.source.clone()))?;
        if !text.ends_with('\n') {
            text.push('\n');
        }
        match &self.output {
            Some(path) if path != "-" => self.save(path, &text)?,
            _ => console::print(&text)?,
        }
        Ok(Exit::Success)
    }

    fn save(&self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        let name = quoted_path(path);
        if let (Ok(from), Ok(to)) = (fs::canonicalize(&self.machine.machine), path.canonicalize())
            && from == to
        {
            let fault = Diagnostic::error(format!("{name} is the machine being converted"));
            return Err(fault.help("name another file, since conversion keeps no comments"));
        }
        fs::write(path, text)
            .map_err(|error| Diagnostic::error(format!("cannot write {name}: {error}")))
    }
}
