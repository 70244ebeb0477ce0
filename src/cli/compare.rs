//! `tapejit compare`.

use super::args::{LimitArgs, StartArgs, engine};
use super::{Exit, Outcome, console, summary};
use crate::engine::EngineKind;
use crate::run::{Comparison, Run, Status, compare};
use crate::source::Error;

/// Run two engines side by side and check that they agree
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tapejit compare 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --engines interp,jit"
)]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    limits: LimitArgs,

    /// The two engines
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "interp,jit",
        value_parser = engine()
    )]
    engines: Vec<EngineKind>,

    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let [left, right] = self.engines[..] else {
            return Err(
                Error::new("--engines takes two engines, as in --engines interp,jit").into()
            );
        };
        let started = self.start.start()?;
        let limits = self.limits.limits();
        let start = |kind: EngineKind| Run::at(&started.machine, &started.snapshot, kind, &limits);
        let mut runs = [start(left)?, start(right)?];
        let [first, second] = &mut runs;
        let comparison = compare(first, second, &limits);
        if self.json {
            console::print_json(&comparison)?;
        } else {
            console::print(&describe(&comparison, [left, right], &runs))?;
        }
        Ok(match comparison {
            Comparison { agree: false, .. } => Exit::Mismatch,
            Comparison { status: Status::Interrupted, .. } => Exit::Interrupted,
            _ => Exit::Success,
        })
    }
}

fn describe(comparison: &Comparison, kinds: [EngineKind; 2], runs: &[Run; 2]) -> String {
    let ([left, right], steps) = (kinds, comparison.steps.readable());
    let mut text = if comparison.agree {
        format!("{left} and {right} agree through {steps} steps ({})\n", comparison.status)
    } else {
        format!("{left} and {right} first differ at step {steps}\n")
    };
    for ((kind, run), report) in kinds.iter().zip(runs).zip(&comparison.results) {
        let seconds = report.compile_seconds + report.run_seconds;
        let rate = summary::rate(report.steps.0.to_f64().value() / seconds.max(1e-9));
        text += &if comparison.agree {
            format!("{kind:6}  {:>9}  {rate} steps a second\n", summary::seconds(seconds))
        } else {
            format!("\n{kind}, at {rate} steps a second:\n{}", summary::summary(run, report))
        };
    }
    text
}
