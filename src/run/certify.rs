//! The certificate for the result of a run.
//!
//! A run keeps no record of how it came by its verdict. The deciders find it again from the start,
//! and so a proof by leap has a certificate whenever they too can prove the machine.

use super::{Limits, Report, Status};
use crate::decide::{Claim, Climb, Found, Ladder, MOST_STEPS, Problem, Subject, Walk, Work};
use crate::lang::Machine;
use crate::state::{Count, Proof, Snapshot};

/// The work spent on finding a closed set for a machine that was proved by other means.
const MOST_WORK: Work = 250_000_000;
/// How much is done between looks at the interrupt flag.
const SLICE: Work = 10_000_000;
/// Watching for a loop at intervals that double takes at most this many times its steps, where a
/// step may be several moves of the problem.
const OVERSHOOT: u64 = 32;

/// What is needed of a run's start to certify its result.
pub(crate) struct Certifier(Option<Problem>);

impl Certifier {
    pub fn new(machine: &Machine, start: &Snapshot<'_>) -> Self {
        let is_one_run = machine.frontend.rewriter().is_none() && !machine.is_searched();
        let program = Some(&machine.program).filter(|_| is_one_run);
        Self(program.and_then(|program| Problem::of(program, start)))
    }

    /// For a line that is no machine.
    pub fn none() -> Self {
        Self(None)
    }

    /// Adds the line for `report` to `out`, and tells whether it is a verdict with no certificate.
    pub fn write(&self, report: Option<&Report>, limits: &Limits, out: &mut Vec<u8>) -> bool {
        let answer = report.filter(|report| report.status.is_answer());
        let found = self.0.as_ref().zip(answer).and_then(|(it, report)| find(it, report, limits));
        let is_uncertified = answer.is_some() && found.is_none();
        let claim = found.unwrap_or(match answer.map(|report| report.status) {
            None => Claim::Undecided,
            Some(Status::NeverHalts) => Claim::UncertifiedProof,
            Some(_) => Claim::UncertifiedHalt(None),
        });
        claim.write(self.0.as_ref().map_or(Subject::Other, Subject::Named), out);
        is_uncertified
    }
}

fn find(problem: &Problem, report: &Report, limits: &Limits) -> Option<Claim> {
    let replay = |steps: &Count, period: Option<&Count>| {
        let steps = steps.to_u64()?.checked_add(period.map_or(Some(0), Count::to_u64)?)?;
        let steps = Some(steps).filter(|&steps| steps <= MOST_STEPS)?;
        let mut walk = Walk::new(problem);
        match walk.run(problem, ((steps + 8) * OVERSHOOT).min(MOST_STEPS), limits.memory())? {
            Found::Halt { .. } => Some(Claim::Halts(walk.steps() + 1)),
            Found::Loop { start, period } => Some(Claim::Loop { start, period }),
        }
    };
    let close = |work: Work| {
        let (mut ladder, mut climb) = (Ladder::default(), Climb::Paused);
        while climb == Climb::Paused && ladder.work() < work && !limits.is_interrupted() {
            climb = ladder.climb(problem, ladder.work() + SLICE, limits.memory());
        }
        (climb == Climb::Proved).then(|| Claim::Closed(ladder.closed_set()))
    };
    let is_halt = |claim: &Claim| matches!(claim, Claim::Halts(_));
    match &report.proof {
        None if report.status == Status::HaltedHuge => None,
        None => replay(&report.steps, None).filter(is_halt),
        Some(Proof::Cycle { period } | Proof::TranslatedCycle { period, .. }) => {
            let claim = replay(&report.steps, Some(period)).filter(|claim| !is_halt(claim));
            claim.or_else(|| close(MOST_WORK))
        }
        Some(Proof::ClosedSet { .. }) => close(Work::MAX),
        Some(_) => close(MOST_WORK),
    }
}
