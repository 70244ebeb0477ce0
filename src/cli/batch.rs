//! `tapejit batch`.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::args::machine::LeftEdge;
use super::args::{LimitArgs, engine};
use super::{Exit, Failure, Outcome, console, summary};
use crate::engine::EngineKind;
use crate::ir::Edge;
use crate::lang::{Language, Options};
use crate::run::batch::{Batch, End, Form, List, Results, Rows, Settings, Shard, Totals};
use crate::source::{counted, grouped, printable};

/// Run a list of machines, one a line
///
/// Rows come in the list's order, and a summary follows on standard error. The limits are for each
/// machine; without --max-memory, the jobs share half the computer's equally. A bad line gets an
/// error row, the rest go on, and the exit code is 2.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  tapejit batch machines/standard/small.list --max-steps 1000
  tapejit batch holdouts.txt --max-steps 1e9 --prove --json --shard 3/8 -o 3.jsonl",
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

    /// Give each row as a JSON object, in place of `MACHINE Halt STEPS NONZEROS`
    #[arg(long)]
    json: bool,

    /// How many machines to run at once [default: one a core]
    #[arg(short, long, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,

    /// Run every Nth machine, starting from machine K; both count from 0
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// How to run each machine
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: EngineKind,

    /// The language of every line, if it cannot be told from the content
    #[arg(long, value_name = "LANG")]
    lang: Option<String>,

    /// Make two-way tapes one-way: a move left from cell 0 stays there, or halts the machine
    #[arg(long, value_name = "EDGE")]
    left_edge: Option<LeftEdge>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let language = self.lang.as_deref().map(Language::named).transpose()?;
        let (left_edge, edge_name) = match self.left_edge {
            None => (Edge::Open, None),
            Some(LeftEdge::Stay) => (Edge::Stay, Some("stay")),
            Some(LeftEdge::Halt) => (Edge::Halt, Some("halt")),
        };
        let form = if self.json { Form::Json } else { Form::Text };
        let settings = Settings {
            form,
            max_steps: self.limits.max_steps.as_ref().map(ToString::to_string),
            timeout_seconds: self.limits.timeout.map(|timeout| timeout.as_secs_f64()),
            max_memory: self.limits.max_memory,
            prove: self.prove,
            lang: language.map(|language| language.name.to_owned()),
            left_edge: edge_name.map(str::to_owned),
            shard: self.shard.unwrap_or_default(),
        };
        let mut list = List::open(&self.list, settings.shard)?;
        let (mut sink, earlier) = Sink::open(self.output, settings, &mut list)?;

        // Signals are caught only from here, as until now there was nothing to lose by them.
        let batch = Batch {
            options: Options { language, left_edge },
            engine: self.engine.into(),
            limits: self.limits.limits().prove(self.prove),
            form,
            jobs: self
                .jobs
                .or(std::thread::available_parallelism().ok())
                .unwrap_or(NonZeroUsize::MIN),
        };
        let keeps_rows = matches!(sink, Sink::Results(_));
        let mut account = Account::new(earlier, keeps_rows || !io::stdout().is_terminal());
        let end = batch.run(list, |rows| sink.write(rows).map(|()| account.add(rows)));
        account.progress.finish_and_clear();
        let end = end?;
        if let Sink::Results(results) = &mut sink {
            results.sync()?;
        }

        console::say(&account.summary());
        Ok(match end {
            End::Interrupted => {
                let advice = if keeps_rows { "; the same command goes on from here" } else { "" };
                console::say(&format!("interrupted{advice}\n"));
                Exit::Interrupted
            }
            End::Finished if account.totals.errors() > 0 => Exit::Refused,
            End::Finished => Exit::Success,
        })
    }
}

fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    const MOST: usize = 4096;
    let jobs = text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= MOST);
    jobs.ok_or_else(|| format!("write a number from 1 to {MOST}"))
}

/// Where the rows go.
enum Sink {
    Stream(Box<dyn Write>),
    Results(Results),
}

impl Sink {
    /// Also counts the rows that are there already, and takes their machines from `list`.
    fn open(
        path: Option<PathBuf>,
        settings: Settings,
        list: &mut List,
    ) -> Result<(Self, Totals), Failure> {
        let stream: Box<dyn Write> = match path.filter(|path| path != "-" && path != "/dev/stdout")
        {
            None => Box::new(io::stdout()),
            // A device or a pipe cannot be continued.
            Some(path) if path.exists() && !path.is_file() && !path.is_dir() => {
                Box::new(File::create(path)?)
            }
            Some(path) => {
                let (results, totals) = Results::open(&path, settings, list)?;
                return Ok((Self::Results(results), totals));
            }
        };
        Ok((Self::Stream(stream), Totals::default()))
    }

    fn write(&mut self, rows: &Rows) -> Result<(), Failure> {
        match self {
            Self::Stream(stream) => {
                Ok(stream.write_all(&rows.bytes).and_then(|()| stream.flush())?)
            }
            Self::Results(results) => Ok(results.append(rows)?),
        }
    }
}

/// What is said on standard error: the first faults, progress on a terminal, and the summary.
struct Account {
    began: Instant,
    /// Of the whole file, including the `earlier` rows that it had at the start.
    totals: Totals,
    earlier: u64,
    notes: usize,
    progress: ProgressBar,
}

impl Account {
    const MOST_NOTES: usize = 20;
    const PROGRESS_AFTER: Duration = Duration::from_secs(1);

    fn new(totals: Totals, shows_progress: bool) -> Self {
        let progress =
            if shows_progress { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        Self { began: Instant::now(), totals, earlier: totals.rows(), notes: 0, progress }
    }

    fn add(&mut self, rows: &Rows) {
        self.totals.add(&rows.totals);
        for note in rows.notes.iter().take(Self::MOST_NOTES.saturating_sub(self.notes)) {
            self.progress.suspend(|| console::say(&format!("{}\n", printable(note))));
        }
        self.notes += rows.notes.len();
        let elapsed = self.began.elapsed();
        if elapsed > Self::PROGRESS_AFTER && !self.progress.is_hidden() {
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
        let width = grouped(self.totals.rows()).len();
        for (status, count) in self.totals.iter() {
            let _ = writeln!(text, "  {:>width$} {status}", grouped(count));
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
