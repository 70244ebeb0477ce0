//! The JIT's [`METHODS`]: compiled [`paths`], and tables of [`chunks`]. Each works on a
//! configuration in place, so any of them can go on where another left off. Which one runs, and
//! for how long, is the caller's choice. The interpreter takes the last few steps before a limit or
//! a stop.
//!
//! No method looks at the ends of a store. [`bounds`] makes that safe.

mod bounds;
mod chunks;
mod listing;
mod methods;
mod paths;
mod schedule;
mod statistics;
mod tuning;
mod walk;

use std::sync::Arc;

use tapejit_runtime::Stores;

pub(crate) use listing::{Stage, listing};
pub(crate) use methods::{Claims, METHODS, Prospect};
pub(crate) use statistics::Statistics;
pub(crate) use tuning::Tuning;

use self::bounds::Bounds;
use crate::interp;
use crate::ir::Program;
use crate::state::Configuration;

/// One method at work on one program. Anything may change the configuration between its turns.
pub(crate) struct Jit<S: ?Sized = dyn Stepper> {
    bounds: Bounds,
    statistics: Statistics,
    stepper: S,
}

/// The steps that a turn took, and how.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Advance {
    pub steps: u64,
    pub pace: Pace,
}

/// What a turn's speed says about its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It was profiling, compiling or filling a table, and will be faster afterwards.
    Warming,
    /// It ran as fast as it will.
    Full,
    /// It can go no further from here, and the interpreter took the last steps.
    Blocked,
}

/// The part of a [`Jit`] that differs from method to method.
pub(crate) trait Stepper: Send {
    /// Takes up to `turn.fuel` steps, and leaves the configuration between blocks and unfenced.
    /// Also returns whether only the interpreter can go further.
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Advance, bool);
}

/// What a [`Stepper`] has to work with, and when it must return.
pub(crate) struct Turn<'a> {
    bounds: &'a Bounds,
    statistics: &'a mut Statistics,
    fuel: u64,
    is_late: &'a dyn Fn() -> bool,
    /// The memory that the stores held when the turn began.
    bytes: usize,
}

impl Turn<'_> {
    /// A turn also ends when a store has grown, so that the caller can check the memory.
    fn is_over(&self, stores: &Stores) -> bool {
        (self.is_late)() || stores.bytes() != self.bytes
    }
}

impl<S> Jit<S> {
    fn new(program: &Arc<Program>, tuning: &Tuning, stepper: S) -> Self {
        Self { bounds: Bounds::new(program, tuning), statistics: Statistics::default(), stepper }
    }
}

impl<S: Stepper + ?Sized> Jit<S> {
    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// Keeps the room around the stores to a small part of `memory` bytes.
    pub fn limit_room(&mut self, memory: usize) {
        self.bounds.limit_room(memory);
    }

    /// Tells it that the run has come to step `steps`, in part by other methods. A machine's
    /// behaviour changes as it goes on, whoever takes its steps, so this decides when to profile it
    /// afresh.
    pub fn set_age(&mut self, steps: u64) {
        /// Later ages count as this one, so that adding to them cannot overflow.
        const OLDEST: u64 = 1 << 56;
        self.statistics.elsewhere = steps.min(OLDEST).saturating_sub(self.statistics.steps());
    }

    /// Takes from 1 to `fuel` steps on a configuration that is at rest and has not ended, and leaves
    /// it at rest. It returns soon after `is_late` says so, and before any large store has grown
    /// twice. No clock of its own decides anything, so a run can be repeated.
    pub fn run(
        &mut self,
        configuration: &mut Configuration,
        fuel: u64,
        is_late: &dyn Fn() -> bool,
    ) -> Advance {
        let Self { bounds, statistics, stepper } = self;
        let bytes = configuration.stores.bytes();
        let (taken, is_stuck) = if bounds.can_fence() {
            stepper.step(configuration, &mut Turn { bounds, statistics, fuel, is_late, bytes })
        } else {
            (Advance { steps: 0, pace: Pace::Blocked }, true)
        };
        // Even with no fuel, the interpreter brings the run to rest.
        let rest = if is_stuck { bounds.steps_when_stuck.min(fuel - taken.steps) } else { 0 };
        let interpreted = interp::run(&bounds.program, configuration, rest);
        statistics.interpreted += interpreted;
        statistics.note_growth(bytes, configuration.stores.bytes());
        Advance { steps: taken.steps + interpreted, ..taken }
    }
}

#[cfg(test)]
pub(crate) mod tests;
