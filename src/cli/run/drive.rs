//! Takes a run to its end, showing its progress and saving it on the way, and prints the result.

use std::io;
use std::time::Duration;

use super::progress::Progress;
use crate::checkpoint::{Periodic, Saver};
use crate::cli::args::{LimitArgs, engine, limits};
use crate::cli::stats;
use crate::cli::{Outcome, console, summary};
use crate::engine::EngineKind;
use crate::run::{Account, Census, Limits, Run};
use crate::source::printable;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub(in crate::cli) struct DriveArgs {
    /// How long to run between saves, such as 10s or 1h [default: 1m]
    #[arg(long, value_name = "DURATION", value_parser = limits::duration)]
    pub checkpoint_every: Option<Duration>,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to run it
    #[arg(long, default_value = "auto", value_parser = engine())]
    pub engine: EngineKind,

    /// Let a proof of never halting end a run that has a step limit
    #[arg(long)]
    prove: bool,

    /// Also show where the steps went, which method ran when, and what was compiled
    #[arg(long)]
    stats: bool,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl DriveArgs {
    pub fn limits(&self) -> Limits {
        self.limits.limits().prove(self.prove)
    }

    pub fn finish(
        &self,
        mut run: Run,
        account: &Account,
        limits: &Limits,
        saver: Option<Saver>,
    ) -> Outcome {
        let interval = self.checkpoint_every.unwrap_or(DEFAULT_INTERVAL);
        let mut periodic = saver.map(|saver| {
            limits::quit_on_second_interrupt(limits);
            Periodic::new(saver, interval)
        });
        let mut progress = Progress::new(&run, limits);
        let mut watch = |run: &Run| {
            progress.watch(run);
            match periodic.as_mut().and_then(|periodic| periodic.watch(run)) {
                Some(Err(mut fault)) => {
                    fault.message += "; the run goes on, and will try again";
                    progress.aside(|| console::warnings(&fault.lenient().into(), None));
                }
                Some(Ok(())) => progress.aside(|| console::say("saving works again\n")),
                None => {}
            }
        };
        let mut census = self.stats.then(Census::default);
        let status = match &mut census {
            Some(census) => census.advance(&mut run, limits, &mut watch),
            None => run.advance_watched(limits, &mut watch),
        };
        drop(progress);

        // Neither the save nor the result may be lost because the other failed.
        let mut saver = periodic.map(|periodic| periodic.saver);
        let saved = saver.as_mut().map(|saver| saver.save(&run.snapshot())).transpose();
        let printed = self.print(&run, account, census.as_ref());
        saved?;
        printed?;
        if let Some(saver) = saver.filter(|_| !status.is_answer() && !self.json) {
            let path = saver.path().to_string_lossy();
            console::say(&format!("saved; go on with `tapejit resume {}`\n", printable(&path)));
        }
        Ok(status.into())
    }

    fn print(&self, run: &Run, account: &Account, census: Option<&Census>) -> io::Result<()> {
        let (report, warnings) = account.close(run);
        console::warnings(&warnings, Some(&run.machine().source));
        let stats = census.map(|census| stats::describe(run, census)).unwrap_or_default();
        if !self.json {
            return console::print(&(summary::summary(run, &report) + &stats));
        }
        // Standard output is one object and nothing else.
        console::print_json(&report).map(|()| console::say(&stats))
    }
}
