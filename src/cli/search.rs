//! `tapejit search`.

use std::fmt::Write as _;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde::Serialize;

use super::args::LimitArgs;
use super::args::values::jobs;
use super::{Exit, Failure, Outcome, console, files, summary};
use crate::run::batch::{End, Form, Output, Pool, Settings, Shard, is_standard_output};
use crate::run::threads;
use crate::search::rows::Survey;
use crate::search::{Champion, Class, Findings};
use crate::source::{Error, counted, grouped, printable, quoted_path};
use crate::state::Count;

/// The most undecided machines that the report lists in words.
const MOST_LISTED: usize = 100;

/// Decide every machine of a class, and find its busy beavers
///
/// The limits are for each machine that the deciders leave, which then runs on `auto` in case it
/// halts late. With neither --max-steps nor --timeout, it runs for a second.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  tapejit search 4x2
  tapejit search 3x2 --certificates - | tapejit verify -
  tapejit search 2x3 --shard 0/2 -o 0.rows
  tapejit search 2x3 --shard 1/2 -o 1.rows
  tapejit search 2x3 --merge 0.rows 1.rows --undecided holdouts.txt",
    mut_arg("max_steps", |arg| arg.help("Leave a machine undecided after this many steps")),
    mut_arg("timeout", |arg| arg.help("Leave a machine undecided after this long, such as 10s")),
    mut_arg("max_memory", |arg| arg.help("Leave a machine undecided before it uses more memory"))
)]
pub(super) struct Args {
    /// The numbers of states and symbols, such as 4x2
    class: Class,

    #[command(flatten)]
    limits: LimitArgs,

    /// Write each verdict's proof for `tapejit verify`; `-` is standard output
    #[arg(long, value_name = "FILE")]
    certificates: Option<PathBuf>,

    /// Write the undecided machines as a list for `tapejit batch`; `-` is standard output
    #[arg(long, value_name = "FILE")]
    undecided: Option<PathBuf>,

    /// Keep the findings in this file; the same command again goes on where it stopped
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How many parts of the class to search at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,

    /// Search every Nth part of the class, starting from part K; both count from 0
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// Search nothing, and report on the class from the files of all its shards
    #[arg(
        long,
        value_name = "FILE",
        num_args = 1..,
        conflicts_with_all = ["LimitArgs", "certificates", "output", "jobs", "shard"]
    )]
    merge: Vec<PathBuf>,

    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let paths = [&self.output, &self.certificates, &self.undecided];
        let paths = Vec::from_iter(paths.into_iter().flatten().map(PathBuf::as_path));
        files::check_apart(&paths)?;
        self.undecided.iter().try_for_each(|list| files::check_writable(list))?;
        if let Some(list) = &self.undecided
            && self.merge.iter().any(|rows| rows != "-" && files::is_same(rows, list))
        {
            return Err(Error::new(format!("{} has rows to merge", quoted_path(list))).into());
        }
        let began = Instant::now();
        let survey = if self.merge.is_empty() {
            let Some(survey) = self.search(began)? else { return Ok(Exit::Interrupted) };
            survey
        } else {
            Survey::merge(self.class, files::open_all(&self.merge)?)?
        };

        let shard = self.shard.filter(|&shard| shard != Shard::default());
        let report = Report {
            class: self.class.to_string(),
            shard: shard.map(|shard| shard.to_string()),
            solved: shard.is_none() && survey.findings.undecided == 0,
            findings: &survey.findings,
        };
        let text = match self.json {
            true => console::json(&report)?,
            false => report.in_words(began.elapsed()),
        };
        console::report(&text, paths.iter().any(|path| is_standard_output(path)))?;
        self.undecided.iter().try_for_each(|path| write_undecided(path, &survey.findings))?;
        Ok(Exit::Success)
    }

    /// `None` if it was interrupted.
    fn search(&self, began: Instant) -> Result<Option<Survey>, Failure> {
        let shard = self.shard.unwrap_or_default();
        let settings = Settings::new(Form::Json, &self.limits.given(), shard);
        let mut survey = Survey::new(self.class);
        let mut list = survey.list(shard);
        let paths = [self.output.as_deref(), self.certificates.as_deref()];
        let mut output = Output::open::<Failure>(paths, settings, &mut list, &mut survey)?;

        let pool = Pool {
            jobs: self.jobs.unwrap_or_else(threads::cores),
            limits: self.limits.interruptible(),
        };
        let (progress, earlier) = (ProgressBar::new_spinner(), survey.findings.machines);
        let mut parts = None;
        let end = survey.search(list, &pool, self.certificates.is_some(), |rows, survey| {
            if began.elapsed() > console::PROGRESS_AFTER && !progress.is_hidden() {
                let parts = *parts.get_or_insert_with(|| survey.parts_in(shard));
                let rate =
                    (survey.findings.machines - earlier) as f64 / began.elapsed().as_secs_f64();
                let (done, rate) = (so_far(survey, parts), summary::rate(rate));
                progress.set_message(format!("{done}, {rate} a second"));
            }
            output.write::<Failure>(rows)
        });
        progress.finish_and_clear();
        let (end, can_continue) = (end?, output.can_continue());
        output.close(end)?;
        if end == End::Interrupted {
            console::say(&format!(
                "{}\n{}",
                so_far(&survey, None),
                summary::interrupted(can_continue)
            ));
        }
        Ok((end == End::Finished).then_some(survey))
    }
}

fn so_far(survey: &Survey, parts: Option<u64>) -> String {
    let Findings { machines, undecided, .. } = survey.findings;
    let done = match parts {
        Some(parts) => format!("{} of {} parts", grouped(survey.parts), grouped(parts)),
        None => counted(survey.parts as usize, "part"),
    };
    format!("{done}: {} machines, {} undecided", grouped(machines), grouped(undecided))
}

fn write_undecided(path: &Path, findings: &Findings) -> Result<(), Failure> {
    let text: String = findings.undecided_machines.iter().map(|it| printable(it) + "\n").collect();
    files::write(path, text.as_bytes())
}

#[derive(Serialize)]
struct Report<'a> {
    class: String,
    shard: Option<String>,
    /// Whether these are all the machines of the class, and each is decided.
    solved: bool,
    #[serde(flatten)]
    findings: &'a Findings,
}

impl Report<'_> {
    fn in_words(&self, time: Duration) -> String {
        let Self { class, findings, .. } = self;
        let mut text = match &self.shard {
            Some(shard) => format!("shard {shard} of {class}"),
            None if self.solved => format!("{class} is solved"),
            None => format!("{class} is not solved"),
        };
        let machines = grouped(findings.machines);
        let _ = writeln!(text, ": {machines} machines in {}", summary::seconds(time.as_secs_f64()));
        let counts = [
            ("halted", findings.halted),
            ("never-halts", findings.never_halts),
            ("undecided", findings.undecided),
        ];
        text += &summary::by_status(counts, findings.machines);
        for (title, champion) in
            [("steps", &findings.most_steps), ("marks", &findings.most_nonblank)]
        {
            if let Some(Champion { machine, steps, nonblank }) = champion {
                let [steps, marks] = [steps, nonblank].map(|it| Count(it.clone()).readable());
                let machine = printable(machine);
                let _ = writeln!(text, "most {title}: {machine}, steps {steps}, non-blank {marks}");
            }
        }
        if findings.uncertified > 0 {
            let _ =
                writeln!(text, "verdicts with no certificate: {}", grouped(findings.uncertified));
        }
        if findings.undecided > 0 {
            text += "any of these may halt, run longer, and have machines below it in the tree:\n";
        }
        for machine in findings.undecided_machines.iter().take(MOST_LISTED) {
            let _ = writeln!(text, "{}", printable(machine));
        }
        if let more @ 1.. = findings.undecided_machines.len().saturating_sub(MOST_LISTED) {
            let _ = writeln!(text, "and {} more; --undecided FILE lists them all", grouped(more));
        }
        text
    }
}
