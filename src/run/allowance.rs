//! One set of limits for a run that is advanced in many short stages.

use dashu_int::UBig;
use web_time::Instant;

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

    /// Whether the time is up, or the work has been interrupted.
    pub fn is_spent(&self) -> bool {
        self.rest().spent().is_some()
    }

    /// Advances `run` to exactly `step`, which gives [`Status::StepLimit`], or as near as it gets.
    pub fn advance(&self, run: &mut Run, step: &UBig) -> Status {
        let rest = self.rest();
        match run.advance_to(step, &rest) {
            Status::StepLimit => rest.spent().unwrap_or(Status::StepLimit),
            status => status,
        }
    }
}
