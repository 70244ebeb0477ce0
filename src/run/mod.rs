//! Runs: a machine on an engine, within limits. This module knows nothing of terminals.

mod account;
mod allowance;
#[cfg(feature = "cli")]
pub(crate) mod batch;
mod branches;
mod cells;
mod census;
mod certify;
mod compare;
#[cfg(feature = "cli")]
pub(crate) mod exclusive;
mod limits;
pub(crate) mod marking;
mod report;
mod start;
pub(crate) mod threads;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use web_time::Instant;

pub(crate) use account::Account;
pub(crate) use allowance::Allowance;
pub(crate) use branches::Branch;
pub use cells::Cells;
pub(crate) use census::Census;
pub(crate) use certify::Certifier;
pub use compare::{Comparison, compare};
pub use limits::Limits;
pub use report::{Report, Status};

use crate::engine::{Engine, EngineKind, Setup, Tally};
use crate::ir::Block;
use crate::lang::{Machine, Row, Start, Started};
use crate::source::{Diagnostics, Error, Message};
use crate::state::{Beyond, Count, Order, Progress, Proof, Snapshot};

/// How long an engine runs between looks at the clock and the interrupt flag.
const SLICE: Duration = Duration::from_millis(20);
/// How long a result takes to write, for each bit of its step count, with room to spare.
const WRITING_A_BIT: Duration = Duration::from_nanos(300);

/// One run of a machine, which can be advanced in slices and read between them.
pub struct Run {
    machine: Machine,
    kind: EngineKind,
    engine: Box<dyn Engine>,
    /// Why it last stopped advancing.
    status: Status,
    proof: Option<Proof>,
    /// What follows the configuration, if its counts are about to outgrow digits.
    beyond: Option<Beyond>,
    elapsed: Duration,
    /// What is doubtful about its input.
    warnings: Diagnostics,
    /// What the engine had done before the run was last reset.
    earlier: Tally,
}

impl Run {
    /// Starts `machine` on `inputs`, written as its language writes them. With no inputs it starts
    /// on the one in its source, or on none.
    ///
    /// # Errors
    ///
    /// An input that the language cannot take, or a machine that `engine` cannot run.
    pub fn new(machine: &Machine, inputs: &[&str], engine: EngineKind) -> Result<Self, Error> {
        Self::start(machine, &Start::default().inputs(inputs.iter().copied()), engine)
    }

    /// Starts `machine` as `start` says.
    ///
    /// # Errors
    ///
    /// An input, tape or state that the machine cannot take, or a machine that `engine` cannot run.
    pub fn start(machine: &Machine, start: &Start, engine: EngineKind) -> Result<Self, Error> {
        Self::of(&machine.start(start)?, engine, &Limits::default())
    }

    /// A run at its start, which keeps the warnings about its input.
    pub(crate) fn of(
        started: &Started,
        engine: EngineKind,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let Started { machine, snapshot, warnings } = started;
        Ok(Self { warnings: warnings.clone(), ..Self::at(machine, snapshot, engine, limits)? })
    }

    /// Starts `machine` as `start` says, in place of this run. If it is the same machine, the code
    /// that has been compiled for it is kept.
    ///
    /// # Errors
    ///
    /// Those of [`Self::start`].
    pub fn reset(&mut self, machine: &Machine, start: &Start) -> Result<(), Error> {
        let Started { machine, snapshot, warnings } = machine.start(start)?;
        self.take_up(&machine, &snapshot, &Limits::default())?;
        self.warnings = warnings;
        Ok(())
    }

    /// Becomes a run of `machine` from `snapshot`, on the same engine if that has its program.
    pub(crate) fn take_up(
        &mut self,
        machine: &Machine,
        snapshot: &Snapshot<'_>,
        limits: &Limits,
    ) -> Result<(), Error> {
        if !Arc::ptr_eq(&self.machine.program, &machine.program) {
            return Self::at(machine, snapshot, self.kind, limits).map(|run| *self = run);
        }
        self.restart(snapshot, limits)?;
        (self.elapsed, self.earlier) = (Duration::ZERO, self.tally());
        Ok(())
    }

    /// What is doubtful about its input.
    #[must_use]
    pub fn warnings(&self) -> Vec<Message> {
        self.warnings.messages(None)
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
            beyond: None,
            elapsed: began.elapsed(),
            warnings: Diagnostics::default(),
            earlier: Tally::default(),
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
        (self.proof, self.beyond) = (None, None);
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
                Progress::Beyond(beyond) => break Status::of_beyond(self.beyond.insert(beyond)),
                Progress::Paused if limits.is_interrupted() => break Status::Interrupted,
                Progress::Paused if end.is_some_and(|end| now + self.writing_time() >= end) => {
                    // The deciders may go on working at the step limit.
                    let has_arrived = order.room(&self.engine.steps()) == 0;
                    break if has_arrived { Status::StepLimit } else { Status::TimeLimit };
                }
                Progress::Paused => watch(self),
            }
        };
        if self.status == Status::Halted {
            self.status = self.ended(&self.snapshot()).unwrap_or(Status::Halted);
        }
        self.status
    }

    /// The time to leave for writing the result's counts in digits.
    fn writing_time(&self) -> Duration {
        WRITING_A_BIT * u32::try_from(self.engine.steps().bit_len()).unwrap_or(u32::MAX)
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
        (self.status, self.proof, self.beyond) = (Status::StepLimit, None, None);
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

    /// The block that the run rests at.
    pub(crate) fn block(&self) -> Block {
        self.engine.block()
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
        snapshot.ending(&self.machine.program).map(Status::of_ending)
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
