//! The JIT's numbers. None of them can change a result, which the tests use to reach every path.

use tapejit_runtime::Lanes;

use crate::opt::{Passes, Policy};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub policy: Policy,
    /// The paths to walk in the first profile.
    pub first_sample: u64,
    /// How many walked paths cost as much as compiling one test or commit.
    pub visits_an_op: u64,
    /// The cells to keep free around each head, which is how many steps native code takes at once.
    pub room: usize,
    /// Whether to profile afresh from time to time. Nothing else depends much on the clock.
    pub resample: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        let policy = Policy {
            passes: Passes::ALL,
            lanes: Lanes::widest(),
            path_steps: 8192,
            hot: 8,
            rise: 1,
            sweep_cells: 32,
            drain_symbols: 6,
        };
        Self { policy, first_sample: 20_000, visits_an_op: 500, room: 1 << 17, resample: true }
    }
}
