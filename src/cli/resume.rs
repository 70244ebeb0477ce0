//! `tapejit resume`.

use std::path::PathBuf;

use super::Outcome;
use super::run::{DriveArgs, cells};
use crate::checkpoint::{Checkpoint, Saver};
use crate::engine::EngineKind;
use crate::run::{Account, Limits, Run};
use crate::source::{Diagnostic, Error};
use crate::state::{Count, Snapshot};

/// Go on with a run from its checkpoint, on any engine
///
/// The limits of the earlier run no longer apply. --max-steps counts from the start of the whole
/// run, and --timeout from now.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit run 1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC --max-steps 1e6 --checkpoint skelet1.ckpt
  tapejit resume skelet1.ckpt --max-steps 1e7 --engine jit")]
pub(super) struct Args {
    /// A file saved by --checkpoint
    #[arg(value_name = "CHECKPOINT")]
    file: PathBuf,

    /// Save to this file, and leave CHECKPOINT as it is [default: CHECKPOINT]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    /// Save nothing
    #[arg(long, conflicts_with_all = ["checkpoint", "checkpoint_every"])]
    no_checkpoint: bool,

    #[command(flatten)]
    drive: DriveArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let limits = self.drive.limits();
        let Checkpoint { machine, snapshot, provenance } =
            Checkpoint::load(&self.file, limits.memory())?;
        check_steps(&snapshot, &limits)?;
        let engine = self.drive.engine.kind;
        let run = Run::at(&machine, &snapshot, engine, &limits)
            .map_err(|error| too_long(&snapshot, engine, &limits).map_or(error, Error::from))?;
        drop(snapshot);

        // A run that will take no step needs no more than to read its checkpoint.
        let is_over = run.snapshot().ending(&machine.program).is_some()
            || limits.max_steps.as_ref().is_some_and(|most| *most == run.steps());
        let path = self.checkpoint.or((!self.no_checkpoint && !is_over).then_some(self.file));
        let saver =
            path.map(|path| Saver::open(&path, &machine, &run.snapshot(), Some(provenance)));
        self.drive.finish(run, &Account::default(), &limits, saver.transpose()?, None)
    }
}

/// Refuses a step limit behind the checkpoint, since no result could be the one asked for.
fn check_steps(snapshot: &Snapshot<'_>, limits: &Limits) -> Result<(), Diagnostic> {
    let steps = Count(snapshot.steps.clone());
    let Some(most) = limits.max_steps.as_ref().filter(|&most| *most < steps) else { return Ok(()) };
    let (steps, most) = (steps.readable(), most.readable());
    Err(Diagnostic::error(format!("the checkpoint is at step {steps}, past --max-steps {most}"))
        .help("--max-steps counts from the start of the whole run"))
}

/// The refusal for a tape that only leap can hold.
fn too_long(snapshot: &Snapshot<'_>, engine: EngineKind, limits: &Limits) -> Option<Diagnostic> {
    let cells = cells(snapshot);
    let is_dense = matches!(engine, EngineKind::Interp | EngineKind::Jit);
    (is_dense && cells.0 > limits.memory().into()).then(|| {
        Diagnostic::error(format!(
            "the tape has {} cells, too many for the {engine} engine to hold within the memory limit",
            cells.readable()
        ))
        .help("leave out --engine, or raise --max-memory")
    })
}
