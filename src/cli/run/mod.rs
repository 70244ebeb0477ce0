//! `tapejit run`, and what `tapejit resume` shares with it.

mod certifying;
mod drive;
mod progress;

use std::path::PathBuf;

use self::certifying::Certifying;
pub(super) use self::drive::DriveArgs;
pub(super) use self::progress::cells;
use super::args::{StartArgs, VerdictArgs};
use super::{Outcome, console, files};
use crate::checkpoint::Saver;
use crate::lang::Started;
use crate::run::{Account, Run};
use crate::source::{Diagnostic, Diagnostics};

/// Run a machine and print the result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
  tapejit run 1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC --max-steps 1e6 --checkpoint skelet1.ckpt
  tapejit examples --copy machines
  tapejit run machines/jflap/anbn.jff aabb
  tapejit run machines/t/add.t 2 3")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// Save the run to this file, for `tapejit resume`: periodically, and whenever it stops
    #[arg(long, value_name = "FILE", conflicts_with_all = ["accept", "reject"])]
    checkpoint: Option<PathBuf>,

    /// Write the verdict's proof for `tapejit verify`; `-` is standard output
    #[arg(long, value_name = "FILE")]
    certificates: Option<PathBuf>,

    #[command(flatten)]
    verdicts: VerdictArgs,

    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if self.drive.checkpoint_every.is_some() && self.checkpoint.is_none() {
            let fault = Diagnostic::error("--checkpoint-every has no file to save to");
            return Err(fault.help("add --checkpoint FILE").into());
        }
        let outputs = self.checkpoint.iter().chain(&self.certificates);
        files::check_apart(&Vec::from_iter(outputs.map(PathBuf::as_path)))?;
        let ((machine, start), mut doubts) = (self.start.load()?, Diagnostics::default());
        let machine = self.verdicts.stated()?.applied(machine, &mut doubts)?;
        let Started { machine, snapshot, warnings } = machine.start(&start)?;
        [doubts, warnings].iter().for_each(|warnings| console::warnings(warnings, None));
        let limits = self.drive.limits();
        let run = Run::at(&machine, &snapshot, self.drive.engine.kind, &limits)?;
        let account = Account::open(&machine, &snapshot, &limits);
        let certifying = self.certificates.map(|path| Certifying::open(&path, &machine, &snapshot));
        let certifying = certifying.transpose()?;
        drop(snapshot);
        let saver = self.checkpoint.map(|path| Saver::open(&path, &machine, &run.snapshot(), None));
        self.drive.finish(run, &account, &limits, saver.transpose()?, certifying)
    }
}
