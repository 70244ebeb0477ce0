//! Decides when to profile and when to compile, so that neither dominates a run.
//!
//! A run is a series of epochs. Each grows a new forest, measures which of its paths are still in
//! use, and compiles those. When misses have cost as much as compiling would, the same forest is
//! compiled again with the paths that were missed. An epoch lasts several times as long as all
//! before it, and the next profiles for longer, so a machine that changes its ways is followed and
//! one that does not gets ever longer paths.

use std::time::Duration;

use super::Tuning;

/// An epoch lasts this many times as long as the run before it, ...
const EPOCH_GROWTH: u32 = 12;
/// ... but no longer than this many times its own profile and compilation.
const MOST_PAYBACK: u32 = 200;
/// Each profile is this many times as long as the last, up to a limit.
const SAMPLE_GROWTH: u64 = 5;
const MOST_SAMPLE: u64 = 6_000_000;
/// The most nodes to compile at once, a few tenths of a second's worth.
const MOST_COMPILED: u64 = 12_000;
/// Leaving native code and coming back costs as much as walking this many paths.
const VISITS_A_MISS: u64 = 4;

pub(super) struct Schedule {
    phase: Phase,
    /// The paths to walk in this epoch's profile.
    sample: u64,
    /// The paths still to walk in this phase.
    visits_left: u64,
    /// The paths walked in the whole run, which is what pays for compiling.
    visits: u64,
    visits_an_op: u64,
    elapsed: Duration,
    epoch_began: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Growing,
    Measuring,
    /// Holds the elapsed time at which the epoch ends, once its compilation has been timed.
    Native(Option<Duration>),
}

/// What the JIT should do before it goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Due {
    Nothing,
    /// Clear the forest's counts.
    Measure,
    Compile,
    /// Drop the forest and the code.
    Resample,
}

impl Schedule {
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            phase: Phase::Growing,
            sample: tuning.first_sample,
            visits_left: tuning.first_sample,
            visits: 0,
            visits_an_op: tuning.visits_an_op,
            elapsed: Duration::ZERO,
            epoch_began: Duration::ZERO,
        }
    }

    /// Moves to the next phase if it is time.
    pub fn due(&mut self) -> Due {
        if matches!(self.phase, Phase::Native(Some(end)) if self.elapsed >= end) {
            self.sample = (self.sample * SAMPLE_GROWTH).min(MOST_SAMPLE);
            (self.phase, self.visits_left, self.epoch_began) =
                (Phase::Growing, self.sample, self.elapsed);
            return Due::Resample;
        }
        match self.phase {
            _ if self.visits_left > 0 => Due::Nothing,
            Phase::Growing => {
                (self.phase, self.visits_left) = (Phase::Measuring, self.sample / 2 + 1);
                Due::Measure
            }
            Phase::Measuring => {
                self.phase = Phase::Native(None);
                Due::Compile
            }
            Phase::Native(_) => Due::Compile,
        }
    }

    pub fn may_grow(&self) -> bool {
        self.phase != Phase::Measuring
    }

    /// The paths to walk before something is due. Never 0 after [`Self::due`] has been obeyed.
    pub fn visits_left(&self) -> u64 {
        self.visits_left
    }

    /// How many nodes may be compiled: what the walking so far has paid for, a few times over.
    pub fn budget(&self) -> usize {
        (self.visits * 8 / self.visits_an_op).clamp(64, MOST_COMPILED) as usize
    }

    /// Notes a walk of `visits` paths.
    pub fn walked(&mut self, visits: u64) {
        let cost = visits + if matches!(self.phase, Phase::Native(_)) { VISITS_A_MISS } else { 0 };
        self.visits_left = self.visits_left.saturating_sub(cost);
        self.visits += cost;
    }

    /// Notes that `ops` tests and commits were compiled.
    pub fn compiled(&mut self, ops: usize) {
        self.visits_left = (ops as u64 + 16) * self.visits_an_op;
    }

    pub fn ran_for(&mut self, time: Duration) {
        self.elapsed += time;
        if self.phase == Phase::Native(None) {
            let length =
                (self.elapsed * EPOCH_GROWTH).min((self.elapsed - self.epoch_began) * MOST_PAYBACK);
            self.phase = Phase::Native(Some(self.elapsed + length));
        }
    }
}
