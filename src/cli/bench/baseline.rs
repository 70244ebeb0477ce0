//! The baseline: the machine as `emit --as c` writes it, built with `-O2`.
//!
//! Neither the compiler's time nor start-up is counted.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use tempfile::TempDir;

use super::trial::{LAST, Trial, stores_finding};
use crate::c::{self, NewSymbols};
use crate::lang::{Machine, Start};
use crate::state::Count;

/// Beyond these, a C compiler takes minutes, or the run does.
const MOST_STATEMENTS: usize = 20_000;
const MOST_STEPS: u64 = 20_000_000_000;
/// How many times as long as an engine it may run. One that is cut short can check no engine.
const PATIENCE: f64 = 10.0;

pub(super) struct Baseline {
    binary: PathBuf,
    steps: u64,
    _folder: TempDir,
}

impl Baseline {
    /// The error says why there is no baseline.
    pub fn build(machine: &Machine, start: &Start, steps: &Count) -> Result<Self, String> {
        let steps = steps.to_u64().filter(|&steps| steps <= MOST_STEPS).ok_or("too many steps")?;
        let blocks = machine.program.blocks.values();
        if blocks.map(|block| block.insts.len() + 1).sum::<usize>() > MOST_STATEMENTS {
            return Err("the machine is too large for a C compiler".to_owned());
        }
        let source =
            c::source(machine, start, NewSymbols::Refused).map_err(|error| error.summary())?;

        let compiler = env::var_os("CC").unwrap_or_else(|| "cc".into());
        let failed = |error| format!("cannot run {}: {error}", compiler.display());
        let folder = TempDir::new().map_err(failed)?;
        let (path, binary) = (folder.path().join("machine.c"), folder.path().join("machine.exe"));
        fs::write(&path, source).map_err(failed)?;
        let built = Command::new(&compiler)
            .args(["-O2", "-o"])
            .args([&binary, &path])
            .output()
            .map_err(failed)?;
        if built.status.success() {
            Ok(Self { binary, steps, _folder: folder })
        } else {
            Err(format!("{} could not build it", compiler.display()))
        }
    }

    /// Runs it beside engines that have `timeout`.
    pub fn run(&self, timeout: Duration) -> Result<Trial, String> {
        let output = Command::new(&self.binary)
            .args(["--checksum", "--max-steps", &self.steps.to_string()])
            .args(["--timeout", &(PATIENCE * timeout.as_secs_f64()).to_string()])
            .output()
            .map_err(|error| error.to_string())?;
        read_result(&String::from_utf8_lossy(&output.stdout))
            .ok_or_else(|| format!("it gave no result ({})", output.status))
    }
}

fn read_result(text: &str) -> Option<Trial> {
    // The machine's own text comes only between the first two of these and the last two.
    let field = |line: Option<&str>, label| Some(line?.strip_prefix(label)?.trim().to_owned());
    let mut lines = text.lines();
    let status = lines.next()?;
    let steps = field(lines.next(), "steps")?.replace(',', "");
    let state = field(lines.next(), "state")?;
    let seconds = field(lines.next_back(), "time")?.strip_suffix(" s")?.parse().ok()?;
    let checksum = field(lines.next_back(), "checksum")?;
    let cut_short = !matches!(status, "halted" | "improper" | "step-limit");
    let finding = stores_finding(LAST, &steps, &state, &checksum);
    let findings = (!cut_short).then_some(finding).into_iter().collect();
    Some(Trial { steps, seconds, cut_short, findings, ..Trial::default() })
}
