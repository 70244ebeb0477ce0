//! One set of limits for a run that is advanced in many short stages.

use std::time::Instant;

use dashu_int::UBig;

use super::{Limits, Run, Status};

/// Limits whose clock runs on between advances, and is heeded however short each is.
pub(crate) struct Allowance {
    limits: Limits,
    began: Instant,
}

impl Allowance {
    pub fn new(limits: Limits) -> Self {
        Self { limits, began: Instant::now() }
    }

    /// The limits with the time that is left.
    pub fn rest(&self) -> Limits {
        let timeout = self.limits.timeout.map(|all| all.saturating_sub(self.began.elapsed()));
        Limits { timeout, ..self.limits.clone() }
    }

    /// Why no further stage should begin, if none should.
    pub fn spent(&self) -> Option<Status> {
        let is_late = self.limits.timeout.is_some_and(|all| self.began.elapsed() >= all);
        let interrupted = self.limits.is_interrupted().then_some(Status::Interrupted);
        interrupted.or(is_late.then_some(Status::TimeLimit))
    }

    /// Advances `run` to exactly `step`, which gives [`Status::StepLimit`], or as near as it gets.
    pub fn advance(&self, run: &mut Run, step: &UBig) -> Status {
        let spent = self.spent();
        match run.advance_to(step, &self.rest()) {
            Status::StepLimit => spent.unwrap_or(Status::StepLimit),
            status => status,
        }
    }
}
