//! `tapejit run`.

use super::args::{LimitArgs, StartArgs};
use super::stats::Census;
use super::{Outcome, console, stats, summary};
use crate::engine::EngineKind;
use crate::run::Run;

/// Run a machine and print the result
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tapejit run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA\n  tapejit run machines/t/add.t 2 3"
)]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to run it
    #[arg(long, default_value = "auto")]
    engine: EngineKind,

    /// Let a proof of never halting end a run that has a step limit
    #[arg(long)]
    prove: bool,

    /// Also show where the steps went and what was compiled
    #[arg(long)]
    stats: bool,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let started = self.start.start()?;
        let limits = self.limits.limits().prove(self.prove);
        let mut run = Run::at(&started.machine, &started.snapshot, self.engine, &limits)?;
        drop(started);
        let mut census = self.stats.then(Census::default);
        match &mut census {
            Some(census) => census.advance(&mut run, &limits, &mut |_| {}),
            None => run.advance(&limits),
        };
        let report = run.report();
        if self.json {
            console::print_json(&report)?;
        } else {
            console::print(&summary::summary(&run, &report))?;
        }
        if let Some(census) = &census {
            let text = stats::describe(&run, census);
            // With `--json`, standard output is one object and nothing else.
            if self.json { console::say(&text) } else { console::print(&text)? }
        }
        Ok(report.status.into())
    }
}
