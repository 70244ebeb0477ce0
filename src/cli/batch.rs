//! `tapejit batch`.

use std::fmt::Write as _;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::ProgressBar;

use super::args::machine::LeftEdge;
use super::args::values::jobs;
use super::args::{EngineArgs, LimitArgs, ReadArgs};
use super::{Exit, Failure, Outcome, console, files, summary};
use crate::run::batch::{
    Batch, End, Form, List, Output, Pool, Rows, Settings, Shard, StoredRows, Totals,
    is_standard_output,
};
use crate::run::threads;
use crate::source::{counted, grouped, printable};

/// Run a list of machines on all cores
///
/// Rows come in the list's order, and a summary follows on standard error. The limits are for each
/// machine; without --max-memory, the jobs share half the computer's equally. A bad line gets an
/// error row, the rest go on, and the exit code is 2.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  tapejit examples --copy machines
  tapejit batch machines/standard/small.list --max-steps 1000
  tapejit batch machines/standard/small.list --max-steps 1e9 --prove --json --shard 1/2 -o 1.jsonl",
    mut_arg("max_memory", |arg| arg.help("Stop a machine before it uses more memory, such as 512M"))
)]
pub(super) struct Args {
    /// A file, or `-` for standard input, with standard text, a link or a 1# word on each line
    list: PathBuf,

    #[command(flatten)]
    limits: LimitArgs,

    /// Let a proof of never halting end a run that has a step limit
    #[arg(long)]
    prove: bool,

    /// Write the rows to this file; the same command again goes on where it stopped
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write each verdict's proof for `tapejit verify`; `-` is standard output, in place of the rows
    #[arg(long, value_name = "FILE")]
    certificates: Option<PathBuf>,

    /// Give each row as a JSON object, in place of `MACHINE Halt STEPS NONZEROS`
    #[arg(long)]
    json: bool,

    /// Round counts of over 20 digits, as in 7.4121e36534
    #[arg(long, conflicts_with = "json")]
    rounded: bool,

    /// How many machines to run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,

    /// Run every Nth machine, starting from machine K; both count from 0
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    #[command(flatten)]
    engine: EngineArgs,

    /// The language of every line, if it cannot be told from the content
    #[arg(long, value_name = "LANG")]
    lang: Option<String>,

    /// Make two-way tapes one-way: a move left from cell 0 stays there, or halts the machine
    #[arg(long, value_name = "EDGE")]
    left_edge: Option<LeftEdge>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let reading =
            ReadArgs { lang: self.lang, left_edge: self.left_edge, ..ReadArgs::default() };
        let options = reading.options()?;
        let text = if self.rounded { Form::Rounded } else { Form::Text };
        let form = if self.json { Form::Json } else { text };
        let limits = self.limits.given().prove(self.prove);
        let settings = Settings {
            lang: options.language.map(|language| language.name.to_owned()),
            left_edge: self.left_edge.map(|edge| edge.name().to_owned()),
            ..Settings::new(form, &limits, self.shard.unwrap_or_default())
        };
        let certificates = self.certificates.as_deref();
        let usual = (!certificates.is_some_and(is_standard_output)).then_some(Path::new("-"));
        let paths = [self.output.as_deref().or(usual), certificates];
        files::check_apart(&Vec::from_iter(paths.into_iter().flatten()))?;
        let mut list = List::open(&self.list, settings.shard)?;
        let mut stored = StoredRows { form, totals: Totals::default() };
        let mut output = Output::open::<Failure>(paths, settings, &mut list, &mut stored)?;

        // Signals are caught only from here, as until now there was nothing to lose by them.
        let limits = self.limits.interruptible().prove(self.prove);
        let batch = Batch {
            options,
            engine: self.engine.kind.into(),
            form,
            certifies: certificates.is_some(),
            pool: Pool { jobs: self.jobs.unwrap_or_else(threads::cores), limits },
        };
        let can_continue = output.can_continue();
        let mut commentary =
            Commentary::new(stored.totals, can_continue || !io::stdout().is_terminal());
        let end =
            batch.run(list, |rows| output.write::<Failure>(rows).map(|()| commentary.add(rows)));
        commentary.progress.finish_and_clear();
        let end = end?;
        output.close(end)?;

        console::say(&commentary.summary());
        Ok(match end {
            End::Interrupted => {
                console::say(&summary::interrupted(can_continue));
                Exit::Interrupted
            }
            End::Finished if commentary.totals.errors() > 0 => Exit::Refused,
            End::Finished => Exit::Success,
        })
    }
}

/// What is said on standard error: the first faults, progress on a terminal, and the summary.
struct Commentary {
    began: Instant,
    /// Of the whole file, including the `earlier` rows that it had at the start.
    totals: Totals,
    earlier: u64,
    notes: usize,
    uncertified: u64,
    progress: ProgressBar,
}

impl Commentary {
    const MOST_NOTES: usize = 20;

    fn new(totals: Totals, shows_progress: bool) -> Self {
        let progress =
            if shows_progress { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        let (began, earlier) = (Instant::now(), totals.rows());
        Self { began, totals, earlier, notes: 0, uncertified: 0, progress }
    }

    fn add(&mut self, rows: &Rows) {
        self.totals.add(&rows.totals);
        for note in rows.notes.iter().take(Self::MOST_NOTES.saturating_sub(self.notes)) {
            self.progress.suspend(|| console::say(&format!("{}\n", printable(note))));
        }
        self.notes += rows.notes.len();
        self.uncertified += rows.uncertified;
        let elapsed = self.began.elapsed();
        if elapsed > console::PROGRESS_AFTER && !self.progress.is_hidden() {
            let rate = (self.totals.rows() - self.earlier) as f64 / elapsed.as_secs_f64();
            self.progress.set_message(format!(
                "{}, {} a second",
                self.machines(),
                summary::rate(rate)
            ));
        }
    }

    fn machines(&self) -> String {
        counted(self.totals.rows() as usize, "machine")
    }

    fn summary(&self) -> String {
        let mut text = String::new();
        if self.notes > Self::MOST_NOTES {
            let _ =
                writeln!(text, "and {}", counted(self.notes - Self::MOST_NOTES, "more message"));
        }
        let (machines, time) =
            (self.machines(), summary::seconds(self.began.elapsed().as_secs_f64()));
        let _ = match self.earlier {
            0 => writeln!(text, "{machines} in {time}"),
            earlier => writeln!(
                text,
                "{machines}: {} already done, and {} in {time}",
                grouped(earlier),
                grouped(self.totals.rows() - earlier)
            ),
        };
        text += &summary::by_status(self.totals.iter(), self.totals.rows());
        if self.uncertified > 0 {
            let _ =
                writeln!(text, "new verdicts with no certificate: {}", grouped(self.uncertified));
        }
        if let Some(first) = self.totals.first_stray {
            let (machines, first) =
                (counted(self.totals.strays as usize, "machine"), grouped(first));
            let _ = writeln!(
                text,
                "warning: a row may be missing from {machines} with a halting letter other than \
                 H or Z, first on line {first}"
            );
        }
        text
    }
}
