//! Decides when to profile and when to compile, so that neither dominates a run.
//!
//! A run is a series of epochs. Each grows a new forest, measures which of its paths are still in
//! use, and compiles those. When misses have cost as much as compiling would, the same forest is
//! compiled again with the paths that were missed; when fallbacks have cost several times the
//! profile, the machine has changed its behaviour and is profiled afresh. Otherwise an epoch lasts
//! several times as long as all before it, and the next profiles for longer, for longer paths.
//!
//! Costs are estimated and not timed, so a busy computer does not upset them. Their unit of *work*
//! is what the walker takes to make one test.

use super::Tuning;
use super::walk::Walked;
use crate::codegen::Ran;

/// An epoch lasts this many times as long as the run before it, ...
const EPOCH_GROWTH: u64 = 6;
/// ... but no longer than this many times its own profile and compilation.
const MOST_PAYBACK: u64 = 200;
/// Tapes grow and sweeps lengthen as a run goes on, so an epoch also ends once the step count has
/// grown this many times, if it has lasted a quarter as long as it cost.
const STEP_GROWTH: u64 = 64;
/// Each profile is this many times as long as the last, up to a limit.
const SAMPLE_GROWTH: u64 = 4;
const MOST_SAMPLE: u64 = 100_000_000;
/// The most nodes to compile at once, a few tenths of a second's worth.
const MOST_COMPILED: u64 = 12_000;
/// The work of leaving native code and coming back, and the work lost in a fallback.
const WORK_PER_MISS: u64 = 50;
const WORK_PER_FALLBACK: u64 = 3;
/// How many times faster than the walker native code takes a path.
const NATIVE_SPEEDUP: f64 = 6.0;
const KERNEL_STEPS_PER_WORK: u64 = 128;

pub(super) struct Schedule {
    phase: Phase,
    work_per_op: u64,
    /// The work to put into this epoch's profile.
    sample: u64,
    /// The walking still to do in this phase.
    work_left: u64,
    /// The work that fallbacks may still lose in this epoch.
    fallback_allowance: u64,
    measured: Measured,
    /// The walking done in the whole run, which is what pays for compiling.
    walked: u64,
    /// The walking and compiling done in this epoch.
    spent: u64,
    /// The same in the whole run.
    preparation: u64,
    /// All the work of the run.
    total: u64,
}

/// The walking that was done while measuring.
#[derive(Default)]
struct Measured {
    work: u64,
    /// How much of that went into paths that were new.
    growing: u64,
    /// The steps that paths took, and not kernels.
    steps: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The walker lengthens hot paths.
    Growing,
    /// It only counts how often it takes each.
    Measuring,
    Native(End),
}

/// When an epoch ends.
#[derive(Clone, Copy, PartialEq, Eq)]
struct End {
    /// At this total of work, ...
    latest: u64,
    /// ... or at this one, if by then the run has taken `steps` steps.
    earliest: u64,
    steps: u64,
}

/// What the JIT should do before it goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Due {
    Nothing,
    /// Clear the forest's counts.
    Measure,
    /// Compile, and say so with [`Schedule::compiled`].
    Compile,
    /// Drop the forest and the code.
    Reprofile,
}

impl Schedule {
    pub fn new(&Tuning { first_sample: sample, work_per_op, .. }: &Tuning) -> Self {
        Self {
            phase: Phase::Growing,
            work_per_op,
            sample,
            work_left: sample,
            fallback_allowance: 0,
            measured: Measured::default(),
            walked: 0,
            preparation: 0,
            total: 0,
            spent: 0,
        }
    }

    /// Moves to the next phase if it is time, now that `steps` steps have been taken.
    pub fn due(&mut self, steps: u64) -> Due {
        match self.phase {
            Phase::Native(end) if self.total >= end.earliest && steps >= end.steps => {
                self.new_epoch(SAMPLE_GROWTH / 2)
            }
            Phase::Native(end) if self.total >= end.latest => self.new_epoch(SAMPLE_GROWTH),
            Phase::Native(_) if self.fallback_allowance == 0 => self.new_epoch(SAMPLE_GROWTH / 2),
            _ if self.work_left > 0 => Due::Nothing,
            Phase::Growing => {
                (self.phase, self.work_left) = (Phase::Measuring, self.sample / 3 + 1);
                self.measured = Measured::default();
                Due::Measure
            }
            // The run is not repeating itself yet, so code would hardly be used.
            Phase::Measuring if self.measured.growing > self.measured.work / 2 => {
                (self.phase, self.work_left) = (Phase::Growing, self.sample);
                Due::Nothing
            }
            Phase::Measuring | Phase::Native(_) => Due::Compile,
        }
    }

    fn new_epoch(&mut self, growth: u64) -> Due {
        self.sample = (self.sample * growth).min(MOST_SAMPLE);
        (self.phase, self.work_left, self.spent) = (Phase::Growing, self.sample, 0);
        Due::Reprofile
    }

    pub fn is_native(&self) -> bool {
        matches!(self.phase, Phase::Native(_))
    }

    /// The work that has gone into profiling and compiling in the whole run.
    pub fn preparation(&self) -> u64 {
        self.preparation
    }

    pub fn may_grow(&self) -> bool {
        self.phase != Phase::Measuring
    }

    /// The walking to do before something is due.
    pub fn work_left(&self) -> u64 {
        self.work_left
    }

    /// How many nodes may be compiled: what the walking so far has paid for, a few times over.
    pub fn budget(&self) -> usize {
        (self.walked * 4 / self.work_per_op).clamp(64, MOST_COMPILED) as usize
    }

    /// Notes a walk that compiled code could not have taken, whose scans `skipped` some cells.
    pub fn walked(&mut self, walked: &Walked, skipped: u64) {
        let work = walked.work + if self.is_native() { WORK_PER_MISS } else { 0 };
        self.work_left = self.work_left.saturating_sub(work);
        self.walked += work;
        self.spent += work;
        self.preparation += work;
        self.total += work + (walked.kernel_steps - skipped) / KERNEL_STEPS_PER_WORK;
        if self.phase == Phase::Measuring {
            self.measured.work += work;
            self.measured.growing += walked.growing;
            self.measured.steps += walked.steps - walked.kernel_steps;
        }
    }

    /// Notes a call into compiled code, whose scans `skipped` some cells.
    pub fn ran(&mut self, ran: &Ran, skipped: u64) {
        let work_per_step =
            self.measured.work as f64 / self.measured.steps.max(1) as f64 / NATIVE_SPEEDUP;
        self.total += ((ran.steps - ran.kernel_steps) as f64 * work_per_step) as u64
            + (ran.kernel_steps - skipped) / KERNEL_STEPS_PER_WORK;
        self.fallback_allowance =
            self.fallback_allowance.saturating_sub(ran.fallbacks * WORK_PER_FALLBACK);
    }

    /// Notes that `ops` tests and commits were compiled after `steps` steps.
    pub fn compiled(&mut self, ops: usize, steps: u64) {
        let work = (ops as u64 + 16) * self.work_per_op;
        (self.work_left, self.fallback_allowance) = (work, 3 * self.sample + work);
        self.spent += work;
        self.preparation += work;
        self.total += work;
        let latest = self.total + (self.total * EPOCH_GROWTH).min(self.spent * MOST_PAYBACK);
        self.phase = Phase::Native(End {
            latest,
            earliest: self.total + self.spent / 4,
            steps: steps.saturating_mul(STEP_GROWTH),
        });
    }
}
