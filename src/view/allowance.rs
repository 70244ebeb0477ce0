//! One set of limits for a run that is advanced in many short stages.

use std::time::Instant;

use dashu_int::UBig;

use crate::run::{Limits, Run, Status};

/// Limits whose clock runs on between advances, and is heeded however short each is.
pub(crate) struct Allowance {
    limits: Limits,
    began: Instant,
}

impl Allowance {
    pub fn new(limits: Limits) -> Self {
        Self { limits, began: Instant::now() }
    }

    /// Advances `run` to exactly `step`, which gives [`Status::StepLimit`], or as near as it gets.
    pub fn advance(&self, run: &mut Run, step: &UBig) -> Status {
        let timeout = self.limits.timeout.map(|all| all.saturating_sub(self.began.elapsed()));
        match run.advance_to(step, &Limits { timeout, ..self.limits.clone() }) {
            Status::StepLimit if self.limits.is_interrupted() => Status::Interrupted,
            Status::StepLimit if timeout.is_some_and(|left| left.is_zero()) => Status::TimeLimit,
            status => status,
        }
    }
}
