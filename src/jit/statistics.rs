//! How the JIT took its steps, and what it compiled.

use std::time::Duration;

use tapejit_runtime::Stores;

use crate::opt::{Bulk, Op, Region};

/// Only the latest compilations are kept, so that a run of weeks does not collect them.
const MOST_KEPT: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    pub native: Share,
    pub walked: Share,
    pub in_chunks: u64,
    pub interpreted: u64,
    /// The steps of the run that this JIT did not take.
    pub(super) elsewhere: u64,
    /// How often native code lacked a path and left, and how often it took a shorter one instead.
    pub misses: u64,
    pub fallbacks: u64,
    /// The cells that scans passed without reading them.
    pub skipped: u64,
    /// Why native code last could not be made.
    pub failure: Option<String>,
    /// How often the stores grew, and their largest size in bytes.
    pub growths: u64,
    pub most_bytes: usize,
    pub compilations: Vec<Compilation>,
    pub compilation_count: usize,
    compile_time: Duration,
}

/// The steps that one tier took.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    pub in_paths: u64,
    pub in_kernels: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Compilation {
    /// The steps that the run had taken before it.
    pub at_step: u64,
    pub tests: usize,
    pub paths: usize,
    pub kernels: usize,
    pub bytes: usize,
    pub time: Duration,
}

impl Statistics {
    pub fn steps(&self) -> u64 {
        self.native.steps() + self.walked.steps() + self.in_chunks + self.interpreted
    }

    /// The steps of the whole run.
    pub(super) fn age(&self) -> u64 {
        self.steps() + self.elsewhere
    }

    pub fn compile_time(&self) -> Duration {
        self.compile_time
    }

    /// Adds what another JIT of the same run did.
    pub fn absorb(&mut self, other: Self) {
        self.native.add(other.native.steps(), other.native.in_kernels);
        self.walked.add(other.walked.steps(), other.walked.in_kernels);
        self.in_chunks += other.in_chunks;
        self.interpreted += other.interpreted;
        self.misses += other.misses;
        self.fallbacks += other.fallbacks;
        self.skipped += other.skipped;
        self.failure = other.failure.or(self.failure.take());
        self.growths += other.growths;
        self.most_bytes = self.most_bytes.max(other.most_bytes);
        self.compilation_count += other.compilation_count;
        self.compile_time += other.compile_time;
        self.compilations.extend(other.compilations);
        self.compilations.drain(..self.compilations.len().saturating_sub(MOST_KEPT));
    }

    /// Adds the cells that scans have skipped since the last time, and returns them.
    pub(super) fn note_skipped(&mut self, stores: &mut Stores) -> u64 {
        let skipped = stores.take_skipped();
        self.skipped += skipped;
        skipped
    }

    pub(super) fn note_growth(&mut self, before: usize, after: usize) {
        self.growths += u64::from(after > before);
        self.most_bytes = self.most_bytes.max(after);
    }

    pub(super) fn note_compilation(&mut self, compilation: Compilation) {
        self.absorb(Self {
            compilations: vec![compilation],
            compilation_count: 1,
            compile_time: compilation.time,
            ..Self::default()
        });
    }
}

impl Share {
    pub fn steps(self) -> u64 {
        self.in_paths + self.in_kernels
    }

    pub(super) fn add(&mut self, steps: u64, in_kernels: u64) {
        self.in_paths += steps - in_kernels;
        self.in_kernels += in_kernels;
    }
}

impl Compilation {
    pub(super) fn of(region: &Region, at_step: u64) -> Self {
        let mut compilation = Self { at_step, ..Self::default() };
        for op in region.reachable() {
            match &region.ops[op] {
                Op::Test(_) => compilation.tests += 1,
                Op::Commit(commit) => {
                    compilation.paths += 1;
                    compilation.kernels += usize::from(matches!(
                        commit.bulk,
                        Some(Bulk::Sweep { .. } | Bulk::Scan(_) | Bulk::Drain(_))
                    ));
                }
                Op::Exit(_) => {}
            }
        }
        compilation
    }
}
