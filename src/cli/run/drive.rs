//! Takes a run to its end, showing its progress and saving it on the way, and prints the result.

use std::io;
use std::time::Duration;

use super::certifying::Certifying;
use super::progress::Progress;
use crate::checkpoint::{Periodic, Saver};
use crate::cli::advice::advice;
use crate::cli::args::{EngineArgs, LimitArgs, limits, values};
use crate::cli::{Outcome, console, stats, summary};
use crate::run::{Account, Census, Limits, Report, Run};
use crate::source::{Remedy, printable};

const DEFAULT_INTERVAL: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub(in crate::cli) struct DriveArgs {
    /// How long to run between saves, such as 10s or 1h [default: 1m]
    #[arg(long, value_name = "DURATION", value_parser = values::duration)]
    pub checkpoint_every: Option<Duration>,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    pub engine: EngineArgs,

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
        self.limits.interruptible().prove(self.prove)
    }

    pub fn finish(
        &self,
        mut run: Run,
        account: &Account,
        limits: &Limits,
        saver: Option<Saver>,
        certifying: Option<Certifying>,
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
        let (report, warnings) = account.close(&run);
        console::warnings(&warnings, Some(&run.machine().source));
        let is_aside = certifying.as_ref().is_some_and(|it| it.takes_standard_output);
        let printed = self.print(&run, &report, census.as_ref(), is_aside);
        let certified = certifying.map_or(Ok(()), |certifying| certifying.finish(&report, limits));
        saved?;
        printed?;
        certified?;
        if let Some(saver) = saver.filter(|_| !status.is_answer() && !self.json) {
            let advice = advice(&Remedy::Resume(saver.path().into()));
            console::say(&format!("saved; {}\n", printable(&advice)));
        }
        Ok(status.into())
    }

    /// Prints the result, on standard error if it `is_aside`.
    fn print(
        &self,
        run: &Run,
        report: &Report,
        census: Option<&Census>,
        is_aside: bool,
    ) -> io::Result<()> {
        let stats = census.map(|census| stats::describe(run, census)).unwrap_or_default();
        if !self.json {
            return console::report(&(summary::summary(run, report) + &stats), is_aside);
        }
        // Standard output is one object and nothing else.
        console::report(&console::json(report)?, is_aside).map(|()| console::say(&stats))
    }
}
