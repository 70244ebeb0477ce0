//! The engines, behind one contract: advance a configuration to at most a given step, and stop
//! exactly there.
//!
//! Step limits, interruption, checkpoints, comparison and pictures are all callers of that one
//! operation. Engines know the IR and no language.

mod auto;
mod contest;
mod dense;
mod leaper;
mod race;
mod screened;
mod specialised;
mod standings;
mod tally;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use dashu_int::UBig;
use serde::Serialize;

#[cfg(test)]
pub(crate) use dense::Stepper;
pub(crate) use dense::{Dense, Interpreter};
pub(crate) use specialised::Specialised;
pub(crate) use tally::Tally;

use self::auto::Auto;
use self::leaper::Leaper;
use self::screened::Screened;
use crate::ir::Program;
use crate::leap::Proof;
use crate::source::{Error, quoted};
use crate::state::{Snapshot, TooLarge};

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
    /// Runs until one of the things in `order` happens or the program ends. It makes some
    /// progress even when the deadline has passed.
    fn advance(&mut self, order: &Order<'_>) -> Progress;

    /// The steps taken since the start of the whole run.
    fn steps(&self) -> UBig;

    fn snapshot(&self) -> Snapshot<'_>;

    /// Goes on from `snapshot`, which fits the program, keeping what it has compiled or proved.
    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge>;

    /// Adds what this engine has done to `tally`.
    fn tally(&self, tally: &mut Tally);
}

/// How far to advance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order<'a> {
    /// The step count to stop at.
    pub until: Option<&'a UBig>,
    /// When to return, give or take a few milliseconds.
    pub deadline: Instant,
    /// The bytes that the engine may hold.
    pub memory: usize,
    /// Whether a proof of never halting may end the run.
    pub prove: bool,
}

/// Why [`Engine::advance`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The program has ended. This comes before `Reached`.
    Ended,
    /// The step count is `until`, or was beyond it already.
    Reached,
    /// The deadline has passed.
    Paused,
    OutOfMemory,
    NeverHalts(Proof),
}

/// An engine of this kind at `snapshot`, which fits `program`.
pub(crate) fn start(
    kind: EngineKind,
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<Box<dyn Engine>, Error> {
    let screened = |engine| Screened::around(program, snapshot, engine);
    Ok(match kind {
        EngineKind::Auto => screened(Box::new(Auto::new(program, snapshot, memory)?)),
        EngineKind::Interp => {
            Box::new(Dense::new(program, Interpreter::default(), snapshot, memory)?)
        }
        EngineKind::Jit => Specialised::around(program, snapshot, memory, jit)?,
        EngineKind::Leap => {
            screened(Specialised::around(program, snapshot, memory, Leaper::start)?)
        }
    })
}

/// The JIT on `program` as it stands.
fn jit(
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<Box<dyn Engine>, Error> {
    Ok(Box::new(Dense::new(program, contest::Jit::new(program), snapshot, memory)?))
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
