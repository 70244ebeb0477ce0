//! `tapejit trace`.

use dashu_int::UBig;

use super::args::limits::count;
use super::args::{LimitArgs, StartArgs, engine};
use super::{Exit, Outcome, console};
use crate::engine::EngineKind;
use crate::ir::StateId;
use crate::run::{Allowance, Run, Status};
use crate::source::{Error, printable};
use crate::state::Count;
use crate::view::TraceFormat;

/// Print a line for each step: the step count, the state and the tapes or registers
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tapejit trace machines/t/add.t 2 3\n  \
    tapejit trace machines/standard/bb5.txt --from 47e6 --every 1000 --run-length")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// Begin at this step, which is reached at full speed
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    from: Count,

    /// Print one step in this many, and the last
    #[arg(long, value_name = "N", value_parser = stride, default_value = "1")]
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

    /// How to run it
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: EngineKind,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let last = self.limits.max_steps.as_ref();
        if let Some(last) = last.filter(|&last| *last < self.from) {
            let (from, last) = (self.from.readable(), last.readable());
            let fault = format!("--from {from} is beyond --max-steps {last}, which counts from 0");
            return Err(Error::new(fault).into());
        }
        let started = self.start.start()?;
        let limits = self.limits.limits();
        let mut run = Run::at(&started.machine, &started.snapshot, self.engine, &limits)?;
        let widest = last.unwrap_or(&self.from);
        let format = TraceFormat::new(run.machine(), widest, self.radius as usize, self.run_length);
        let allowance = Allowance::new(limits);

        let mut next = self.from.0.clone();
        let mut called = Some(started.machine.program.blocks[started.snapshot.block].state);
        let status = loop {
            let goal = last.map_or(&next, |last| (&last.0).min(&next));
            let status = advance(&mut run, goal, &allowance, &format, &mut called);
            console::stream(&format.line(&run.snapshot(), called))?;
            if status != Status::StepLimit || last == Some(&run.steps()) {
                break status;
            }
            next += &self.every.0;
        };
        if status != Status::StepLimit {
            // The run itself knows only that it reached the step that it was last sent to.
            let report = run.report();
            let reason = if report.status == status { &report.reason } else { status.in_words() };
            console::say(&format!("{status}: {}\n", printable(reason)));
        }
        Ok(if status == Status::Interrupted { Exit::Interrupted } else { Exit::Success })
    }
}

/// Advances `run` to `goal`, and keeps in `called` the state that its last step called, where a
/// machine that can skip makes that worth knowing.
fn advance(
    run: &mut Run,
    goal: &UBig,
    allowance: &Allowance,
    format: &TraceFormat,
    called: &mut Option<StateId>,
) -> Status {
    let from = run.steps().0;
    if !format.can_skip || from >= *goal {
        return allowance.advance(run, goal);
    }
    let status = allowance.advance(run, &(goal - 1u8));
    if status != Status::StepLimit {
        *called = called.filter(|_| run.steps().0 == from);
        return status;
    }
    *called = format.called(&run.snapshot());
    allowance.advance(run, goal)
}

fn stride(text: &str) -> Result<Count, String> {
    let stride = count(text)?;
    if stride.0.is_zero() { Err("write a number of at least 1".to_owned()) } else { Ok(stride) }
}
