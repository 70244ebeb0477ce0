//! Runs on `auto` the machines that the deciders leave, to find those that halt late.

use std::time::Duration;

use super::judge::Verdict;
use crate::decide::{MOST_STEPS, Problem};
use crate::engine::{EngineKind, Setup};
use crate::lang::{Machine, standard};
use crate::run::{Limits, Run, Status};
use crate::state::{Count, Proof, Snapshot};

/// How long a machine runs if nothing else limits it. No step limit is taken from any known answer.
const LOOK: Duration = Duration::from_secs(1);
const GLANCE: Duration = Duration::from_millis(10);

pub(super) struct Runner {
    limits: Limits,
}

impl Runner {
    pub fn new(limits: &Limits) -> Self {
        let timeout = limits.timeout.or(limits.max_steps.is_none().then_some(LOOK));
        Self {
            limits: Limits { timeout, prove: true, ..limits.clone() }.max_memory(limits.memory()),
        }
    }

    pub fn memory(&self) -> usize {
        self.limits.memory()
    }

    pub fn is_interrupted(&self) -> bool {
        self.limits.is_interrupted()
    }

    pub fn glance(&self, machine: &Problem) -> Verdict {
        let timeout = self.limits.timeout.map_or(GLANCE, |timeout| timeout.min(GLANCE));
        run(machine, &self.limits.clone().timeout(timeout)).unwrap_or(Verdict::Undecided)
    }

    pub fn look(&self, machine: &Problem) -> Verdict {
        run(machine, &self.limits).unwrap_or(Verdict::Undecided)
    }
}

fn run(problem: &Problem, limits: &Limits) -> Option<Verdict> {
    let machine = Machine::parse_as(problem.to_string(), standard::STANDARD.name).ok()?;
    let start = Snapshot::blank(&machine.program);
    let engine = Setup::from(EngineKind::Auto).without_deciders();
    let mut run = Run::at(&machine, &start, engine, limits).ok()?;
    if !matches!(run.advance(limits), Status::Halted | Status::NeverHalts) {
        return None;
    }
    let mut report = run.report();
    if let Some(proof) = &report.proof {
        return Some(replayable(&report.steps, proof).unwrap_or(Verdict::NeverHalts));
    }

    let mut empty = (0..problem.cells.len()).filter(|&cell| problem.cells[cell].is_none());
    let mut cell = empty.next()?;
    if empty.next().is_some() {
        // Every `---` leads to the same end, so only the step before tells which was reached.
        let (before, limits) = (&report.steps.0 - 1u8, Limits { timeout: None, ..limits.clone() });
        run.restart(&start, &limits).ok()?;
        (run.advance_to(&before, &limits) == Status::StepLimit).then_some(())?;
        let snapshot = run.snapshot();
        let letter = machine.program.state_name(snapshot.block).as_bytes()[0];
        cell = usize::from(letter - b'A') * problem.symbols + usize::from(snapshot.tapes[0].read());
    }
    Some(Verdict::Halts { steps: report.steps, nonblank: report.tapes.pop()?.nonblank, cell })
}

/// A cycle that was proved at step `steps`, if a checker would replay it.
fn replayable(steps: &Count, proof: &Proof) -> Option<Verdict> {
    let (Proof::Cycle { period } | Proof::TranslatedCycle { period, .. }) = proof else {
        return None;
    };
    let (start, period) = (steps.to_u64()?, period.to_u64()?);
    (start.checked_add(period)? <= MOST_STEPS).then_some(Verdict::Loops { start, period })
}
