//! The engines, behind one contract: advance a configuration to at most a given step, and stop
//! exactly there.
//!
//! Step limits, interruption, checkpoints, comparison and pictures are all callers of that one
//! operation. Engines know the IR and no language.
//!
//! One [`driver`] is behind every [`EngineKind`]. The kind picks a [`lineup`] of [`methods`], and
//! the [`policy`] says which of them runs next. On `auto`, the [`deciders`] get a share of the time.
//!
//! A nondeterministic program is run by [`branching`], which has the driver take the stretches
//! between choices.

mod branching;
mod deciders;
mod driver;
mod lineup;
mod methods;
mod policy;
mod tally;
#[cfg(test)]
pub(crate) mod tests;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use dashu_int::UBig;
use serde::Serialize;
use web_time::Instant;

pub(crate) use branching::Findings;
pub(crate) use policy::Reason;
pub(crate) use tally::{Change, Tally};

use self::driver::Driver;
use self::methods::{Entry, entries};
use crate::ir::{Block, Program};
use crate::jit::Tuning;
use crate::source::{Error, quoted};
use crate::state::{Order, Progress, Snapshot, TooLarge};

/// A way of running machines. All give the same configuration at the same step count.
///
/// It displays as, and parses from, the name that `tapejit --engine` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// Whichever of the others is advancing fastest.
    #[default]
    Auto,
    /// The reference interpreter.
    Interp,
    /// Native code, compiled from a profile of the run.
    Jit,
    /// Symbolic execution of one-tape machines, for runs that no stepping can finish.
    Leap,
}

/// A program, its configuration, and a way to advance it.
///
/// After every method, and on creation, the configuration is at rest (see [`crate::state`]).
pub(crate) trait Engine: Send {
    /// Runs until one of the things in `order` happens, the program ends, or `deadline` passes,
    /// give or take a few milliseconds. It does some work even when the deadline has passed.
    fn advance(&mut self, order: &Order<'_>, deadline: Instant) -> Progress;

    /// The steps taken since the start of the whole run.
    fn steps(&self) -> UBig;

    fn snapshot(&self) -> Snapshot<'_>;

    /// The block of [`Self::snapshot`], which may be had without a look at the stores.
    fn block(&self) -> Block {
        self.snapshot().block
    }

    /// Goes on from `snapshot`, which fits the program, keeping what it has compiled or proved.
    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge>;

    /// Adds what this engine has done to `tally`.
    fn tally(&self, tally: &mut Tally);

    /// What it has found, if it is a search through a program's choices.
    fn findings(&self) -> Option<Findings> {
        None
    }
}

/// What an engine is made of. It is given its clock and its methods, so that a test can repeat a
/// run and reach every part of it.
#[derive(Clone)]
pub(crate) struct Setup {
    pub kind: EngineKind,
    has_deciders: bool,
    clock: Arc<dyn Fn() -> Instant + Send + Sync>,
    entries: Arc<dyn Fn(EngineKind) -> Vec<Entry> + Send + Sync>,
}

impl From<EngineKind> for Setup {
    fn from(kind: EngineKind) -> Self {
        let entries = Arc::new(|kind| entries(kind, Tuning::default()));
        Self { kind, has_deciders: true, clock: Arc::new(Instant::now), entries }
    }
}

impl Setup {
    /// The same for a run that the deciders must leave alone.
    pub fn without_deciders(self) -> Self {
        Self { has_deciders: false, ..self }
    }

    /// An engine at `snapshot`, which fits `program`.
    pub fn start(
        &self,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Box<dyn Engine>, Error> {
        Ok(Box::new(Driver::new(self.clone(), program, snapshot, memory)?))
    }
}

impl From<TooLarge> for Error {
    fn from(TooLarge: TooLarge) -> Self {
        Self::new("the tape is too long to hold cell by cell within the memory limit")
    }
}

impl EngineKind {
    pub(crate) const ALL: [Self; 4] = [Self::Auto, Self::Interp, Self::Jit, Self::Leap];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Interp => "interp",
            Self::Jit => "jit",
            Self::Leap => "leap",
        }
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for EngineKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let kind = Self::ALL.into_iter().find(|kind| kind.name() == name);
        kind.ok_or_else(|| Error::new(format!("there is no engine called {}", quoted(name))))
    }
}
