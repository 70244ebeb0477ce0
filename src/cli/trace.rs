//! `tapejit trace`.

use super::args::values::{count, positive};
use super::args::{EngineArgs, LimitArgs, StartArgs};
use super::{Exit, Outcome, console};
use crate::run::Status;
use crate::source::{Error, printable};
use crate::state::Count;
use crate::view::{Trace, Tracing};

/// Print a line for each step, with the state and the tapes or registers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit trace 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --from 47e6 --every 10000 --run-length
  tapejit examples --copy machines
  tapejit trace machines/jflap/anbn.jff aabb")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// Begin at this step, which is reached at full speed
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    from: Count,

    /// Print one step in this many, and the last
    #[arg(long, value_name = "N", value_parser = positive, default_value = "1")]
    every: Count,

    /// Write repeats as powers, as in 1^12 [0] (01)^40
    #[arg(long)]
    run_length: bool,

    /// How many cells, or with --run-length how many terms, to show on each side of a head
    #[arg(long, value_name = "N", default_value_t = 40)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    radius: u32,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let last = self.limits.max_steps.as_ref();
        if let Some(last) = last.filter(|&last| *last < self.from) {
            let (from, last) = (self.from.readable(), last.readable());
            let fault = format!("--from {from} is beyond --max-steps {last}, which counts from 0");
            return Err(Error::new(fault).into());
        }
        let limits = self.limits.interruptible();
        let started = self.start.branch(self.engine.kind, &limits)?;
        let tracing = Tracing::default().from(self.from).every(self.every).engine(self.engine.kind);
        let tracing = tracing.radius(self.radius as usize).run_length(self.run_length);
        let mut trace = Trace::of(&started, &tracing, &limits)?;
        trace.try_for_each(|line| console::stream(&(line.text + "\n")))?;
        let status = trace.status;
        if status != Status::StepLimit {
            // The run itself knows only that it reached the step that it was last sent to.
            let report = trace.run().report();
            let reason = if report.status == status { &report.reason } else { status.in_words() };
            console::say(&format!("{status}: {}\n", printable(reason)));
        }
        Ok(if status == Status::Interrupted { Exit::Interrupted } else { Exit::Success })
    }
}
