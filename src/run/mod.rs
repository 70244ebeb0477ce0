//! Runs: a machine on an engine, within limits. This module knows nothing of terminals.

mod account;
mod allowance;
#[cfg(feature = "cli")]
pub(crate) mod batch;
mod census;
mod compare;
mod limits;
pub(crate) mod marking;
mod report;
mod start;

use std::fmt;
use std::time::{Duration, Instant};

use dashu_int::UBig;

pub(crate) use account::Account;
pub(crate) use allowance::Allowance;
pub(crate) use census::Census;
pub use compare::{Comparison, compare};
pub use limits::Limits;
pub use report::{Report, Status};

use crate::engine::{Engine, EngineKind, Setup, Tally};
use crate::ir::Stop;
use crate::lang::{Machine, Row, Start};
use crate::source::Error;
use crate::state::{Count, Ending, Order, Progress, Proof, Snapshot};

/// How long an engine runs between looks at the clock and the interrupt flag.
const SLICE: Duration = Duration::from_millis(20);

/// One run of a machine, which can be advanced in slices and read between them.
pub struct Run {
    machine: Machine,
    kind: EngineKind,
    engine: Box<dyn Engine>,
    /// Why it last stopped advancing.
    status: Status,
    proof: Option<Proof>,
    elapsed: Duration,
}

impl Run {
    /// Starts `machine` on `inputs`, written as its language writes them. With no inputs it starts
    /// on the one in its source, or on none.
    ///
    /// # Errors
    ///
    /// An input that the language cannot take, or a machine that `engine` cannot run.
    pub fn new(machine: &Machine, inputs: &[&str], engine: EngineKind) -> Result<Self, Error> {
        let started = machine.start(&Start {
            inputs: inputs.iter().map(|&input| input.to_owned()).collect(),
            ..Start::default()
        })?;
        Self::at(&started.machine, &started.snapshot, engine, &Limits::default())
    }

    /// A run that goes on from `snapshot`.
    pub(crate) fn at(
        machine: &Machine,
        snapshot: &Snapshot<'_>,
        engine: impl Into<Setup>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let (began, setup) = (Instant::now(), engine.into());
        let engine = start::engine(machine, snapshot, &setup, limits.memory())?;
        Ok(Self {
            machine: machine.clone(),
            kind: setup.kind,
            engine,
            status: Status::StepLimit,
            proof: None,
            elapsed: began.elapsed(),
        })
    }

    /// Runs until the machine stops or one of `limits` is reached. The step limit counts from the
    /// start of the run, and the time limit from this call.
    pub fn advance(&mut self, limits: &Limits) -> Status {
        self.advance_watched(limits, &mut |_| {})
    }

    /// [`Self::advance`], calling `watch` every few hundredths of a second.
    pub(crate) fn advance_watched(
        &mut self,
        limits: &Limits,
        watch: &mut dyn FnMut(&Self),
    ) -> Status {
        self.advance_by(&limits.order(), limits, watch)
    }

    /// Carries out `order`, within the time that `limits` allow and until they are interrupted.
    fn advance_by(
        &mut self,
        order: &Order<'_>,
        limits: &Limits,
        watch: &mut dyn FnMut(&Self),
    ) -> Status {
        let mut now = Instant::now();
        let end = limits.timeout.and_then(|timeout| now.checked_add(timeout));
        self.proof = None;
        self.status = loop {
            let deadline = end.map_or(now + SLICE, |end| end.min(now + SLICE));
            let progress = self.engine.advance(order, deadline);
            let before = std::mem::replace(&mut now, Instant::now());
            self.elapsed += now - before;
            match progress {
                Progress::Ended => break Status::Halted,
                Progress::Reached => break Status::StepLimit,
                Progress::OutOfMemory => break Status::MemoryLimit,
                Progress::NeverHalts(proof) => {
                    self.proof = Some(proof);
                    break Status::NeverHalts;
                }
                Progress::Paused if limits.is_interrupted() => break Status::Interrupted,
                Progress::Paused if end.is_some_and(|end| now >= end) => break Status::TimeLimit,
                Progress::Paused => watch(self),
            }
        };
        if self.status == Status::Halted {
            self.status = self.ended(&self.snapshot()).unwrap_or(Status::Halted);
        }
        self.status
    }

    /// The steps taken so far.
    #[must_use]
    pub fn steps(&self) -> Count {
        Count(self.engine.steps())
    }

    /// The configuration reached, in the terms of the machine's language.
    #[must_use]
    pub fn report(&self) -> Report {
        Report::of(self)
    }

    /// Goes back or forward to `snapshot`, keeping compiled code.
    pub(crate) fn restart(
        &mut self,
        snapshot: &Snapshot<'_>,
        limits: &Limits,
    ) -> Result<(), Error> {
        (self.status, self.proof) = (Status::StepLimit, None);
        Ok(self.engine.restart(snapshot, limits.memory())?)
    }

    /// Advances to exactly `steps`, unless the machine stops or another of `limits` comes first.
    pub(crate) fn advance_to(&mut self, steps: &UBig, limits: &Limits) -> Status {
        let order = Order { until: Some(steps), prove: false, ..limits.order() };
        let horizon = order.horizon.map(|horizon| horizon.max(steps));
        self.advance_by(&Order { horizon, ..order }, limits, &mut |_| {})
    }

    pub(crate) fn machine(&self) -> &Machine {
        &self.machine
    }

    pub(crate) fn snapshot(&self) -> Snapshot<'_> {
        self.engine.snapshot()
    }

    /// The stores for display, each cut to `radius` cells either side of its head.
    pub(crate) fn rows(&self, radius: usize) -> Vec<Row> {
        self.machine.frontend.rows(&self.snapshot(), radius)
    }

    pub(crate) fn tally(&self) -> Tally {
        let mut tally = Tally::default();
        self.engine.tally(&mut tally);
        tally
    }

    /// The status of the run if it has ended at `snapshot`.
    fn ended(&self, snapshot: &Snapshot<'_>) -> Option<Status> {
        let ending = snapshot.ending(&self.machine.program)?;
        Some(if ending == Ending::Stop(Stop::Improper) { Status::Improper } else { Status::Halted })
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("machine", &self.machine)
            .field("engine", &self.kind)
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
