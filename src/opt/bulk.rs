//! Work that is not unrolled into paths.

use std::sync::Arc;

use tapejit_runtime::{Drain, Scan, Sweep};

use super::settings::Settings;
use crate::ir::{Gate, Point};

/// A loop, or a run of gates, that follows a path and is done as a whole.
#[derive(Clone, Debug)]
pub(crate) enum Bulk {
    /// Cross as many periods as match, each in `steps` steps.
    Sweep { tape: u32, sweep: Arc<Sweep>, steps: u32 },
    /// Cross data for as long as its symbols let the heads go on.
    Scan(Arc<ScanLoop>),
    /// Empty a queue into others.
    Drain(Arc<Drain>),
    /// Execute these in order.
    Gates(Arc<[Gate]>),
}

/// A scan, and its place in the program.
#[derive(Debug)]
pub(crate) struct ScanLoop {
    pub scan: Scan,
    /// Where the run goes on for each state that the scan can end in. It starts at the first.
    pub exits: Vec<Point>,
    /// Whether it can cross more than one pattern of cells, which a sweep cannot.
    pub crosses_data: bool,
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
    pub(super) fn of(cells: u64, settings: &Settings) -> Self {
        match cells {
            _ if cells < settings.call_cells => Self::Short,
            _ if cells < settings.summary_cells => Self::Medium,
            _ => Self::Long,
        }
    }
}

impl Bulk {
    /// The cells or symbols that it must cover on average to be worth its call.
    pub(super) fn break_even(&self, settings: &Settings) -> u64 {
        match self {
            Self::Sweep { .. } => settings.sweep_cells,
            Self::Scan(found)
                if (found.crosses_data || found.scan.round().heads.len() > 1)
                    && (found.scan.round().fits_a_vector()
                        || found.scan.plain_callee().is_some()) =>
            {
                settings.scan_cells
            }
            Self::Scan(_) => settings.sweep_cells,
            Self::Drain(drain) if drain.is_simple() => 1,
            Self::Drain(_) => settings.drain_symbols,
            Self::Gates(_) => 0,
        }
    }
}
