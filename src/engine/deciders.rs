//! Gives the deciders their share of a run that a proof may end.
//!
//! They take no steps, so they are not among the methods. They work from where the run began.

use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;

use crate::decide::{Climb, Ladder, Problem, Walk, Work};
use crate::ir::Program;
use crate::state::{Proof, Snapshot};

/// They begin after leap's first turn, as its proofs say more, and get this share of the rest.
const HEAD_START: Work = 3_000_000;
const SHARE: Work = 32;
/// They work for about this long at a time.
const TURN: Work = 200_000;
/// A run that reaches its step limit gives them this much for each step, up to a most.
const WORK_PER_STEP: Work = 50;
const MOST_AT_LIMIT: Work = 250_000_000;
/// A machine that cycles within so many steps is left to leap, which will give the period.
const CYCLE_STEPS: u64 = 1 << 20;
/// They may hold this share of the run's memory.
const MEMORY_SHARE: usize = 4;

pub(super) struct Deciders {
    program: Arc<Program>,
    start: Snapshot<'static>,
    /// Made for their first turn, which most runs never reach.
    climbing: Option<(Problem, Ladder)>,
    has_ended: bool,
    /// Whether their proof is held back until the step limit.
    waits_for_leap: bool,
    /// The time that the methods have had.
    elapsed: Work,
}

impl Deciders {
    /// `None` if they cannot apply to this run.
    pub fn new(program: &Arc<Program>, start: &Snapshot<'_>) -> Option<Self> {
        Problem::may_be(program, start).then(|| Self {
            program: program.clone(),
            start: start.clone().into_owned(),
            climbing: None,
            has_ended: false,
            waits_for_leap: false,
            elapsed: 0,
        })
    }

    /// Notes a lap of the methods.
    pub fn wait(&mut self, time: Duration) {
        self.elapsed = self.elapsed.saturating_add(time.as_nanos() as Work);
    }

    /// Whether they have a turn to come, in a run that goes on or that has reached its `limit`.
    pub fn are_due(&self, limit: Option<&UBig>) -> bool {
        !self.has_ended
            && (limit.is_some() || !self.waits_for_leap)
            && self.work() < self.allowance(limit)
    }

    /// Takes the turn that is due.
    pub fn take_turn(&mut self, limit: Option<&UBig>, memory: usize) -> Option<Proof> {
        if self.climbing.is_none() {
            let problem = Problem::of(&self.program, &self.start);
            self.has_ended = problem.is_none();
            self.climbing = Some((problem?, Ladder::default()));
        }
        let work = self.allowance(limit).min(self.work() + TURN);
        let (problem, ladder) = self.climbing.as_mut()?;
        let memory = memory / MEMORY_SHARE;
        let climb = ladder.climb(problem, work, memory);
        if climb == Climb::Proved && limit.is_none() {
            self.waits_for_leap = Walk::new(problem).run(problem, CYCLE_STEPS, memory).is_some();
            if self.waits_for_leap {
                return None;
            }
        }
        self.has_ended = climb == Climb::Exhausted;
        (climb == Climb::Proved).then(|| Proof::ClosedSet {
            decider: ladder.decider(),
            entries: (ladder.entries() as u64).into(),
        })
    }

    fn work(&self) -> Work {
        self.climbing.as_ref().map_or(0, |(_, ladder)| ladder.work())
    }

    fn allowance(&self, limit: Option<&UBig>) -> Work {
        match limit.map(|limit| Work::try_from(limit).unwrap_or(Work::MAX)) {
            Some(steps) => steps.saturating_mul(WORK_PER_STEP).min(MOST_AT_LIMIT),
            None => self.elapsed.saturating_sub(HEAD_START) / SHARE / TURN * TURN,
        }
    }
}
