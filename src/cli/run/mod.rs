//! `tapejit run`, and what `tapejit resume` shares with it.

mod drive;
mod progress;

use std::path::PathBuf;

pub(super) use self::drive::DriveArgs;
pub(super) use self::progress::cells;
use super::Outcome;
use super::args::StartArgs;
use crate::checkpoint::Saver;
use crate::lang::Started;
use crate::run::{Account, Run};
use crate::source::Diagnostic;

/// Run a machine and print the result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
  tapejit run machines/t/add.t 2 3
  tapejit run 1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC --checkpoint skelet1.ckpt")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// Save the run to this file, for `tapejit resume`: periodically, and whenever it stops
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if self.drive.checkpoint_every.is_some() && self.checkpoint.is_none() {
            let fault = Diagnostic::error("--checkpoint-every has no file to save to");
            return Err(fault.help("add --checkpoint FILE").into());
        }
        let Started { machine, snapshot, .. } = self.start.start()?;
        let limits = self.drive.limits();
        let run = Run::at(&machine, &snapshot, self.drive.engine, &limits)?;
        let account = Account::open(&machine, &snapshot, &limits);
        drop(snapshot);
        let saver = self.checkpoint.map(|path| Saver::open(&path, &machine, &run.snapshot(), None));
        self.drive.finish(run, &account, &limits, saver.transpose()?)
    }
}
