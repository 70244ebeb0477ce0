//! What the engines have done in a run.

use std::time::Duration;

use dashu_int::UBig;

use super::EngineKind;
use crate::jit::Statistics;

/// The steps that each engine took, and what compiling cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub interp: UBig,
    pub jit: UBig,
    pub leap: UBig,
    /// How the JIT took its steps.
    pub details: Statistics,
}

impl Tally {
    pub fn add_jit(&mut self, statistics: Statistics) {
        self.jit += statistics.steps();
        self.details.absorb(statistics);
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
