//! One timed run, in a process of its own.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::c;
use crate::engine::EngineKind;
use crate::lang::{Machine, Start};
use crate::run::{Limits, Run, Status};
use crate::source::{Error, printable};
use crate::state::Count;

/// Where the interpreter stops, and every engine's configuration is checked against it.
const INTERPRETED_STEPS: u64 = 10_000_000;
/// The name of the place where every run ends.
pub(super) const LAST: &str = "last";

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    text: String,
    language: String,
    inputs: Vec<String>,
    engine: String,
    steps: String,
    timeout: Duration,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Trial {
    pub steps: String,
    /// Compiling included.
    pub seconds: f64,
    pub compile_seconds: f64,
    /// Known on Linux.
    pub peak_bytes: Option<u64>,
    /// Whether time or memory ran out.
    pub cut_short: bool,
    /// What was seen at the agreed places. Trials that have the same key must have the same value.
    pub findings: BTreeMap<String, String>,
}

impl Job {
    pub fn new(
        machine: &Machine,
        inputs: &[String],
        engine: EngineKind,
        steps: &Count,
        timeout: Duration,
    ) -> Self {
        Self {
            text: machine.source.text.clone(),
            language: machine.language().to_owned(),
            inputs: inputs.to_vec(),
            engine: engine.to_string(),
            steps: steps.to_string(),
            timeout,
        }
    }
}

impl Trial {
    /// Does `job` in a child process. The inner error says why the engine cannot take the machine.
    pub fn spawn(program: &[OsString], job: &Job) -> Result<Result<Self, String>, Error> {
        let attempt = || -> io::Result<_> {
            let (name, words) = program.split_first().ok_or(io::ErrorKind::NotFound)?;
            let mut child = Command::new(name)
                .args(words)
                .args(["bench", "--one-trial"])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()?;
            serde_json::to_writer(
                io::BufWriter::new(child.stdin.take().expect("it is piped")),
                job,
            )?;
            Ok(serde_json::from_slice(&child.wait_with_output()?.stdout)?)
        };
        attempt().map_err(|error| {
            Error::new(format!("cannot time {} in a process of its own: {error}", job.engine))
        })
    }
}

/// Does the job on standard input.
pub(super) fn serve() -> Result<Result<Trial, String>, Error> {
    let job: Job = serde_json::from_reader(io::stdin().lock())
        .map_err(|error| Error::new(format!("cannot read the trial: {error}")))?;
    let machine = Machine::parse_as(&job.text, &job.language)?;
    let engine: EngineKind = job.engine.parse()?;
    let last: Count = job.steps.parse()?;
    let early = last.clone().min(INTERPRETED_STEPS.into());
    let started = machine.start(&Start { inputs: job.inputs, ..Start::default() })?;

    let began = Instant::now();
    let mut run = match Run::at(&started.machine, &started.snapshot, engine, &Limits::default()) {
        Ok(run) => run,
        Err(refusal) => return Ok(Err(refusal.summary())),
    };
    let (mut trial, mut time) = (Trial::default(), began.elapsed());
    for (name, steps) in [("early", early), (LAST, last.clone())] {
        let began = Instant::now();
        let status = run
            .advance(&Limits::default().max_steps(steps).timeout(job.timeout.saturating_sub(time)));
        time += began.elapsed();
        trial.cut_short = !status.is_answer() && status != Status::StepLimit;
        if trial.cut_short {
            break;
        }
        trial.findings.extend(findings(&run, name));
        if engine == EngineKind::Interp && !status.is_answer() && run.steps() < last {
            break;
        }
    }
    Ok(Ok(Trial {
        steps: run.steps().to_string(),
        seconds: time.as_secs_f64(),
        compile_seconds: run.tally().compile_time().as_secs_f64(),
        peak_bytes: peak_bytes(),
        ..trial
    }))
}

/// A checksum of the result, and the one of the stores that the C baseline can also give.
fn findings(run: &Run, name: &str) -> [(String, String); 2] {
    let report = run.report();
    let tapes: Vec<_> = report
        .tapes
        .iter()
        .map(|tape| (&tape.head, &tape.start, &tape.nonblank, &tape.cells))
        .collect();
    let whole = format!(
        "{:?}",
        (report.status, &report.steps, &report.state, &report.output, tapes, &report.registers)
    );
    let (steps, state) = (report.steps.to_string(), printable(&report.state));
    [
        (name.to_owned(), crc32fast::hash(whole.as_bytes()).to_string()),
        stores_finding(name, &steps, state.trim(), &c::checksum(&run.snapshot())),
    ]
}

pub(super) fn stores_finding(
    name: &str,
    steps: &str,
    state: &str,
    checksum: &str,
) -> (String, String) {
    (format!("{name}, the stores"), format!("{steps} {state} {checksum}"))
}

fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? << 10)
}
