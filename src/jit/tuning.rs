//! The JIT's numbers. None of them can change a result, which the tests use to reach every path.

use std::sync::LazyLock;

use tapejit_runtime::Lanes;

use crate::opt::{Passes, Settings};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub settings: Settings,
    /// The work to put into the first profile. Work is counted in tests of a walk, which take a
    /// nanosecond or two each.
    pub first_sample: u64,
    /// The work of compiling one test or commit.
    pub work_per_op: u64,
    /// The cells to keep free around each head, which is how many steps native code takes at once.
    pub room: usize,
    /// The look-ups after which chunk tables first weigh one width against another.
    pub chunk_period: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        let settings = Settings {
            passes: Passes::ALL,
            lanes: lanes(),
            path_steps: 8192,
            hot: 8,
            sweep_cells: 32,
            scan_cells: 8,
            summary_cells: 3_000,
            call_cells: 48,
            drain_symbols: 6,
        };
        Self {
            settings,
            first_sample: 600_000,
            work_per_op: 8_000,
            room: 1 << 17,
            chunk_period: 10_000,
        }
    }
}

/// The widest vectors that the processor has, or narrower ones that `TAPEJIT_LANES` names.
fn lanes() -> Lanes {
    static CHOSEN: LazyLock<Lanes> = LazyLock::new(|| {
        let wanted = std::env::var("TAPEJIT_LANES").unwrap_or_default();
        let named = Lanes::available().find(|lanes| lanes.name() == wanted);
        named.or(Lanes::available().last()).unwrap_or(Lanes::Portable)
    });
    *CHOSEN
}
