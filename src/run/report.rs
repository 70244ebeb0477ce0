//! The result of a run. It serialises to the JSON that `tapejit run --json` prints.

use std::fmt;

use serde::Serialize;

use super::Run;
use crate::engine::EngineKind;
use crate::ir::Stop;
use crate::lang::TapeReport;
use crate::state::{Beyond, Count, Ending, Huge, Proof};

/// How a run ended, or why it is standing still.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The machine halted.
    Halted,
    /// The machine stopped in a way that its language does not count as halting.
    Improper,
    /// The machine was proved never to halt.
    NeverHalts,
    /// The run is at the step it was asked to reach, or was past it already. A run that has not
    /// been advanced is at its limit too.
    StepLimit,
    /// The time ran out.
    TimeLimit,
    /// Going on would need more memory than is allowed, or the counts have outgrown both digits
    /// and formulas.
    MemoryLimit,
    /// The interrupt flag was set.
    Interrupted,
    /// The machine halted, with counts that are too long to write. [`Report::huge`] has them.
    HaltedHuge,
}

/// A run's status and configuration, in the terms of the machine's language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// How the run ended.
    pub status: Status,
    /// The same in words.
    pub reason: String,
    /// The steps taken, as the language counts them.
    pub steps: Count,
    /// The state, command or instruction reached, by its name in the source.
    pub state: String,
    /// The value that the language defines, if the machine halted with one.
    pub output: Option<String>,
    /// The verdict, if the format has accepting states and the machine stopped.
    pub accepted: Option<bool>,
    /// The tapes. 1# and the NAND languages have none.
    pub tapes: Vec<TapeReport>,
    /// For 1#: R1, R2, … without the empty ones at the end. For IR: the queues.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub registers: Option<Vec<String>>,
    /// For the NAND languages: the lines executed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lines: Option<Count>,
    /// For a nondeterministic machine: the configurations that the search has seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<Count>,
    /// Why the machine never halts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
    /// How the machine stopped, if its counts were then too long to write. The other fields give
    /// the last configuration that digits could hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub huge: Option<Huge>,
    /// The name of the machine's language.
    pub language: &'static str,
    /// The engine that took the most steps.
    pub engine: EngineKind,
    /// The time spent compiling.
    pub compile_seconds: f64,
    /// The time spent running, compiling apart.
    pub run_seconds: f64,
}

impl Report {
    pub(super) fn of(run: &Run) -> Self {
        let (machine, snapshot, mut tally) = (&run.machine, run.snapshot(), run.tally());
        tally.deduct_steps(&run.earlier);
        let compiling = tally.compile_time().saturating_sub(run.earlier.compile_time());
        let reading = machine.frontend.decode(&machine.program, &snapshot);
        let status = run.ended(&snapshot).unwrap_or(run.status);
        let (why, huge) = match &run.beyond {
            None => (run.proof.as_ref().map(Proof::to_string), None),
            Some(beyond) => {
                let marks = machine.frontend.table().map(|table| table.alphabet.marks());
                let (why, huge) = beyond.describe(&machine.program, marks);
                (Some(why), huge)
            }
        };
        let unstarted = if run.kind == EngineKind::Auto { EngineKind::Interp } else { run.kind };
        let mut report = Self {
            status,
            reason: why.or(reading.reason).unwrap_or_else(|| status.in_words().to_owned()),
            state: machine.program.state_name(snapshot.block).to_owned(),
            steps: Count(snapshot.steps),
            output: reading.output,
            accepted: reading.accepted,
            tapes: reading.tapes,
            registers: reading.registers,
            lines: reading.lines,
            configurations: None,
            proof: run.proof.clone(),
            huge,
            language: machine.language(),
            engine: tally.busiest().unwrap_or(unstarted),
            compile_seconds: compiling.as_secs_f64(),
            run_seconds: run.elapsed.saturating_sub(compiling).as_secs_f64(),
        };
        run.engine.findings().into_iter().for_each(|findings| report.tell_of(findings));
        report
    }
}

impl Status {
    pub(crate) fn of_ending(ending: Ending) -> Self {
        if ending == Ending::Stop(Stop::Improper) { Self::Improper } else { Self::Halted }
    }

    pub(crate) fn of_beyond(beyond: &Beyond) -> Self {
        match beyond {
            Beyond::Ended { ending: Ending::Stop(Stop::Improper), .. } => Self::Improper,
            Beyond::Ended { .. } => Self::HaltedHuge,
            Beyond::Stuck(_) => Self::MemoryLimit,
        }
    }

    /// Whether the question of halting is settled, as opposed to the run being cut short.
    #[must_use]
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Halted | Self::HaltedHuge | Self::Improper | Self::NeverHalts)
    }

    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Halted | Self::HaltedHuge => "the machine halted",
            Self::Improper => "the machine stopped improperly",
            Self::NeverHalts => "the machine never halts",
            Self::StepLimit => "reached the step limit",
            Self::TimeLimit => "reached the time limit",
            Self::MemoryLimit => "reached the memory limit",
            Self::Interrupted => "stopped on request",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Halted => "halted",
            Self::HaltedHuge => "halted-huge",
            Self::Improper => "improper",
            Self::NeverHalts => "never-halts",
            Self::StepLimit => "step-limit",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Interrupted => "interrupted",
        })
    }
}
