//! `tapejit compare`.

use std::num::NonZeroUsize;

use super::args::values::positive;
use super::args::{LimitArgs, StartArgs, engine};
use super::{Exit, Outcome, console, summary};
use crate::engine::EngineKind;
use crate::run::{Comparison, Run, Status, compare};
use crate::source::{Error, counted};
use crate::state::Count;

/// Run two engines side by side and check that they agree
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit compare 1RB1LB_1LA0LC_1RZ1LD_1RD0RA --engines interp,leap
  tapejit compare 1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC --max-steps 1e8 --windows 4 --window-steps 1e5")]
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

    /// Run the second engine alone, and check it with the first over N stretches spread through the run
    #[arg(long, value_name = "N")]
    windows: Option<NonZeroUsize>,

    /// The steps in each of those stretches
    #[arg(long, value_name = "N", value_parser = positive, default_value = "1e7", requires = "windows")]
    window_steps: Count,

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
        // The interpreter is never the one to run ahead.
        let is_backward = self.windows.is_some() && right == EngineKind::Interp;
        let (left, right) = if is_backward { (right, left) } else { (left, right) };
        let started = self.start.start()?;
        if self.windows.is_some() {
            started.machine.refuse_choices("be compared in windows, which hold only one branch")?;
        }
        let limits = self.limits.interruptible();
        let start = |kind: EngineKind| Run::at(&started.machine, &started.snapshot, kind, &limits);
        let mut runs = [start(left)?, start(right)?];
        let [first, second] = &mut runs;
        let comparison = match self.windows {
            None => compare(first, second, &limits),
            Some(count) => {
                Comparison::in_windows([first, second], &limits, count, self.window_steps.0)
            }
        };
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
    let ([left, right], status) = (kinds, comparison.status);
    let steps = comparison.steps.readable();
    let sides = kinds.iter().zip(runs).zip(&comparison.results);
    if !comparison.agree {
        let sides = sides
            .map(|((kind, run), report)| format!("\n{kind}:\n{}", summary::summary(run, report)));
        return format!(
            "{left} and {right} first differ at step {steps}\n{}",
            sides.collect::<String>()
        );
    }
    let checked = comparison.checked_steps.as_ref().unwrap_or(&comparison.steps);
    if checked.0.is_zero() {
        return format!("no steps of {left} and {right} were compared ({status})\n");
    }
    if let Some(windows) = comparison.windows {
        let (checked, windows) = (checked.readable(), counted(windows, "window"));
        return format!(
            "{left} and {right} agree on {checked} steps, in {windows} up to step {steps} ({status})\n"
        );
    }
    let speeds = sides.map(|((kind, _), report)| {
        let seconds = report.compile_seconds + report.run_seconds;
        let rate = summary::rate(report.steps.0.to_f64().value() / seconds.max(1e-9));
        format!("{kind:6}  {:>9}  {rate} steps a second\n", summary::seconds(seconds))
    });
    format!(
        "{left} and {right} agree through {steps} steps ({status})\n{}",
        speeds.collect::<String>()
    )
}
