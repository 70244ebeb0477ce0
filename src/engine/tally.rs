//! What the engines have done in a run.

use std::time::Duration;

use dashu_int::UBig;

use super::{EngineKind, Reason};
use crate::jit::Statistics;

/// The steps that each engine took, the changes of method, and what compiling cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub interp: UBig,
    pub jit: UBig,
    pub leap: UBig,
    /// How the JIT took its steps.
    pub details: Statistics,
    /// The first [`Self::KEPT_CHANGES`] and as many of the latest, so that a run of weeks does not
    /// collect them.
    pub changes: Vec<Change>,
    /// How many came between those.
    pub dropped_changes: usize,
}

/// A method's being given the run.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub step: UBig,
    pub method: &'static str,
    pub reason: Reason,
}

impl Tally {
    pub const KEPT_CHANGES: usize = 50;

    pub fn add_steps(&mut self, engine: EngineKind, steps: &UBig) {
        *match engine {
            EngineKind::Auto | EngineKind::Interp => &mut self.interp,
            EngineKind::Jit => &mut self.jit,
            EngineKind::Leap => &mut self.leap,
        } += steps;
    }

    pub fn add_change(&mut self, change: Change) {
        if self.changes.len() == 2 * Self::KEPT_CHANGES {
            self.changes.remove(Self::KEPT_CHANGES);
            self.dropped_changes += 1;
        }
        self.changes.push(change);
    }

    /// Adds what else was done in the same run.
    pub fn absorb(&mut self, other: &Self) {
        self.interp += &other.interp;
        self.jit += &other.jit;
        self.leap += &other.leap;
        self.details.absorb(other.details.clone());
        other.changes.iter().for_each(|change| self.add_change(change.clone()));
        self.dropped_changes += other.dropped_changes;
    }

    /// Takes off the steps of `earlier`, which is what this was at some time.
    pub fn deduct_steps(&mut self, earlier: &Self) {
        // A search that restarts may start its count again.
        let deduct = |steps: &mut UBig, earlier: &UBig| *steps -= earlier.min(&*steps).clone();
        deduct(&mut self.interp, &earlier.interp);
        deduct(&mut self.jit, &earlier.jit);
        deduct(&mut self.leap, &earlier.leap);
    }

    /// The engine that took the most steps, if any took one.
    pub fn busiest(&self) -> Option<EngineKind> {
        let shares = [
            (&self.interp, EngineKind::Interp),
            (&self.jit, EngineKind::Jit),
            (&self.leap, EngineKind::Leap),
        ];
        shares
            .into_iter()
            .filter(|(steps, _)| !steps.is_zero())
            .max_by_key(|&(steps, _)| steps)
            .map(|(_, kind)| kind)
    }

    pub fn compile_time(&self) -> Duration {
        self.details.compile_time()
    }
}
