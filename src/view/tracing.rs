//! A run as a series of lines.

use std::fmt;

use dashu_int::UBig;

use super::trace::{TraceFormat, TraceLine};
use crate::engine::EngineKind;
use crate::ir::StateId;
use crate::lang::{Machine, Start, Started};
use crate::run::{Allowance, Branch, Limits, Run, Status};
use crate::source::Error;
use crate::state::Count;

/// Which steps a [`Trace`] shows, and how. By default it shows every step, with 40 cells on each
/// side of a head.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tracing {
    from: Count,
    every: Count,
    radius: usize,
    run_length: bool,
    engine: EngineKind,
}

impl Default for Tracing {
    fn default() -> Self {
        Self {
            from: 0.into(),
            every: 1.into(),
            radius: 40,
            run_length: false,
            engine: EngineKind::Auto,
        }
    }
}

impl Tracing {
    /// Begins at this step, which is reached at full speed.
    pub fn from(self, from: Count) -> Self {
        Self { from, ..self }
    }

    /// Shows one step in this many, and the last.
    pub fn every(self, every: Count) -> Self {
        Self { every, ..self }
    }

    /// Shows this many cells or powers on each side of a head, up to a million.
    pub fn radius(self, radius: usize) -> Self {
        Self { radius: radius.min(1_000_000), ..self }
    }

    /// Writes repeats as powers, as in `1^12 [0] (01)^40`.
    pub fn run_length(self, run_length: bool) -> Self {
        Self { run_length, ..self }
    }

    /// Runs on this engine.
    pub fn engine(self, engine: EngineKind) -> Self {
        Self { engine, ..self }
    }
}

/// The configurations of a run, until it stops or reaches a limit. Of a nondeterministic machine it
/// follows the branch that a [`Run`] would report.
pub struct Trace {
    run: Run,
    format: TraceFormat,
    allowance: Allowance,
    every: UBig,
    last: Option<UBig>,
    /// The step to show next, unless the trace has ended.
    next: Option<UBig>,
    /// The state that the last step called, where a machine that can skip makes that worth knowing.
    called: Option<StateId>,
    /// Why the run went no further than the last line.
    pub(crate) status: Status,
}

impl Trace {
    /// Traces `machine` from `start`.
    ///
    /// # Errors
    ///
    /// The run cannot start, or `tracing` asks for no step within `limits`.
    pub fn new(
        machine: &Machine,
        start: &Start,
        tracing: &Tracing,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Self::of(
            &Branch::of(machine.start(start)?, tracing.engine, limits)?.started,
            tracing,
            limits,
        )
    }

    pub(crate) fn of(started: &Started, tracing: &Tracing, limits: &Limits) -> Result<Self, Error> {
        let (Started { machine, snapshot, .. }, Tracing { from, every, .. }) = (started, tracing);
        let last = limits.max_steps.as_ref();
        last.map_or(Ok(()), |last| super::check_steps(&from.0, &last.0))?;
        if every.0.is_zero() {
            return Err(Error::new("a trace must go on by at least one step a line"));
        }
        Ok(Self {
            run: Run::at(machine, snapshot, tracing.engine, limits)?,
            format: TraceFormat::new(
                machine,
                last.unwrap_or(from),
                tracing.radius,
                tracing.run_length,
            ),
            allowance: Allowance::new(limits.clone()),
            every: every.0.clone(),
            last: last.map(|last| last.0.clone()),
            next: Some(from.0.clone()),
            called: Some(machine.program.blocks[snapshot.block].state),
            status: Status::StepLimit,
        })
    }

    pub(crate) fn run(&self) -> &Run {
        &self.run
    }

    fn advance(&mut self, goal: &UBig) -> Status {
        let Self { run, format, allowance, called, .. } = self;
        let from = run.steps().0;
        if !format.can_skip || from >= *goal {
            return allowance.advance(run, goal);
        }
        let status = allowance.advance(run, &(goal - 1u8));
        if status != Status::StepLimit {
            *called = called.filter(|_| run.steps().0 == from);
            return status;
        }
        *called = format.called(&run.snapshot());
        allowance.advance(run, goal)
    }
}

impl Iterator for Trace {
    type Item = TraceLine;

    fn next(&mut self) -> Option<TraceLine> {
        let goal = self.last.iter().cloned().fold(self.next.take()?, UBig::min);
        self.status = self.advance(&goal);
        if self.status == Status::StepLimit && self.last.as_ref() != Some(&goal) {
            self.next = Some(goal + &self.every);
        }
        Some(self.format.line(&self.run.snapshot(), self.called))
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("run", &self.run).finish_non_exhaustive()
    }
}
