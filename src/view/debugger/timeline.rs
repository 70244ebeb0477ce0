//! A run that can go to any step, or on to a breakpoint, a slice of time at once.

use std::time::{Duration, Instant};

use dashu_int::UBig;

use super::breakpoints::Breakpoints;
use super::history::History;
use crate::engine::EngineKind;
use crate::ir::Block;
use crate::run::{Limits, Run, Status};
use crate::source::Error;
use crate::state::Count;

/// How long it works between looks at the keyboard. It is also about the longest replay that a step
/// back needs.
const SLICE: Duration = Duration::from_millis(10);

pub(super) struct Timeline {
    run: Run,
    history: History,
    breakpoints: Breakpoints,
    /// A run of the program that stops at the breakpoints, once one is needed.
    scout: Option<Run>,
    engine: EngineKind,
    limits: Limits,
}

/// How a slice of work ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    /// There is more to do.
    Underway,
    Reached,
    Breakpoint,
    /// The machine has stopped, or cannot usefully go on for this reason.
    Stopped(Status),
}

impl Timeline {
    pub fn new(run: Run, engine: EngineKind, limits: Limits) -> Self {
        let history = History::new(run.snapshot().into_owned());
        let limits = limits.timeout(SLICE);
        Self { run, history, breakpoints: Breakpoints::default(), scout: None, engine, limits }
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    pub fn set_breakpoints(&mut self, breakpoints: Breakpoints) {
        (self.breakpoints, self.scout) = (breakpoints, None);
    }

    /// Works towards `step`, heedless of breakpoints.
    pub fn seek(&mut self, step: &UBig) -> Result<Arrival, Error> {
        let (Count(now), nearest) = (self.run.steps(), self.history.before(step));
        if now > *step || now < nearest.steps {
            self.run.restart(nearest, &self.limits)?;
        }
        let began = Instant::now();
        let status = self.run.advance_to(step, &self.limits);
        self.history.record(&self.run, began.elapsed());
        Ok(status.into())
    }

    /// Works towards the next breakpoint, going no further than step `limit`, which is ahead.
    pub fn proceed(&mut self, limit: Option<&UBig>) -> Result<Arrival, Error> {
        let began = Instant::now();
        let limits = Limits { max_steps: limit.cloned().map(Count), ..self.limits.clone() };
        let arrival = if self.breakpoints.set.is_empty() {
            self.run.advance(&limits).into()
        } else if self.breakpoints.can_stop && !self.breakpoints.is_on(self.block()) {
            self.scout(&limits)?
        } else {
            self.walk(limit, began + SLICE)
        };
        self.history.record(&self.run, began.elapsed());
        Ok(arrival)
    }

    /// Sends the scout ahead at full speed, and follows it.
    fn scout(&mut self, limits: &Limits) -> Result<Arrival, Error> {
        let scout = match &mut self.scout {
            Some(scout) if scout.steps() == self.run.steps() => scout,
            Some(scout) => {
                scout.restart(&self.run.snapshot(), limits)?;
                scout
            }
            None => {
                let machine = self.breakpoints.stopping(self.run.machine());
                self.scout.insert(Run::at(&machine, &self.run.snapshot(), self.engine, limits)?)
            }
        };
        let status = scout.advance(limits);
        self.run.restart(&scout.snapshot(), limits)?;
        let block = self.block();
        Ok(if self.breakpoints.pauses_before(block) {
            Arrival::Breakpoint
        } else if !self.breakpoints.pauses_after(block) {
            status.into()
        } else if limits.max_steps == Some(self.run.steps()) {
            Arrival::Reached
        } else {
            Arrival::Underway
        })
    }

    /// Takes single steps until `deadline`, or until the scout can take over.
    fn walk(&mut self, limit: Option<&UBig>, deadline: Instant) -> Arrival {
        let mut from = self.block();
        loop {
            let next = self.run.steps().0 + 1u8;
            let status = self.run.advance_to(&next, &self.limits);
            let to = self.block();
            if status != Status::StepLimit {
                return status.into();
            } else if self.breakpoints.pauses_after(from) || self.breakpoints.pauses_before(to) {
                return Arrival::Breakpoint;
            } else if limit == Some(&next) {
                return Arrival::Reached;
            } else if self.breakpoints.can_stop || Instant::now() >= deadline {
                return Arrival::Underway;
            }
            from = to;
        }
    }

    fn block(&self) -> Block {
        self.run.snapshot().block
    }
}

impl From<Status> for Arrival {
    fn from(status: Status) -> Self {
        match status {
            Status::StepLimit => Self::Reached,
            Status::TimeLimit => Self::Underway,
            _ => Self::Stopped(status),
        }
    }
}
