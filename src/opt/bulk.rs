//! Work that is not unrolled into paths.

use std::sync::Arc;

use tapejit_runtime::{Drain, Scan, Sweep};

use super::policy::Policy;
use crate::ir::{Gate, Point};

#[derive(Clone, Debug)]
pub(crate) enum Bulk {
    /// Cross as many periods as match, each in `steps` steps.
    Sweep {
        tape: u32,
        sweep: Arc<Sweep>,
        steps: u32,
    },
    Scan(Arc<ScanLoop>),
    Drain(Arc<Drain>),
    Gates(Arc<[Gate]>),
}

/// A scan, and its place in the program.
#[derive(Debug)]
pub(crate) struct ScanLoop {
    pub scan: Scan,
    /// Where the run goes on for each state that the scan can end in. It starts at the first.
    pub exits: Vec<Point>,
    /// Whether it can cross more than one pattern of cells.
    pub is_various: bool,
}

/// How far a scan goes on average, which decides how it is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    /// A call would cost more than its wider vectors gain.
    Short,
    /// Reading the cells costs less than keeping a summary of them.
    Medium,
    Long,
}

impl Length {
    pub(super) fn of(cells: u64, policy: &Policy) -> Self {
        match cells {
            _ if cells < policy.call_cells => Self::Short,
            _ if cells < policy.summary_cells => Self::Medium,
            _ => Self::Long,
        }
    }
}

impl Bulk {
    /// The cells or symbols that it must cover on average to be worth its call.
    pub(super) fn price(&self, policy: &Policy) -> u64 {
        match self {
            Self::Sweep { .. } => policy.sweep_cells,
            Self::Scan(found)
                if (found.is_various || found.scan.round().heads.len() > 1)
                    && (found.scan.round().fits_a_vector()
                        || found.scan.plain_callee().is_some()) =>
            {
                policy.scan_cells
            }
            Self::Scan(_) => policy.sweep_cells,
            Self::Drain(drain) if drain.is_simple() => 1,
            Self::Drain(_) => policy.drain_symbols,
            Self::Gates(_) => 0,
        }
    }
}
