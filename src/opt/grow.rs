//! Decides what becomes of a hot leaf: a bulk operation, or a longer path.
//!
//! A leaf is lengthened by one test each time it has been visited often enough, as LZ78 grows its
//! dictionary, so frequent paths get long and rare ones stay short. The visits that it needs rise
//! with each path in the forest, which therefore grows with the square root of the time spent
//! profiling, and so does the cost of compiling it.

use tapejit_runtime::Stores;

use super::bulk::Bulk;
use super::forest::{Forest, NodeId, WORK_PER_STEP};
use super::{drain, sweep};

/// How much later a leaf becomes hot for each path that the forest has.
const VISITS_PER_PATH: u64 = 4;
/// An only child adds a comparison to the code and no path, so it is hot this many times sooner.
const ONLY_CHILD_DISCOUNT: u64 = 32;
/// A path that has moved a cursor this far gains little from going further.
const LONGEST_MOVE: i32 = 40;
/// One look at the tape says little, so a kernel is tried if it covers one of this many shares of
/// the cells that it needs to pay.
const TRIAL_SHARE: u64 = 4;

impl Forest {
    /// Looks at a leaf whose visits are due. Its effects and bulk operation have been applied to
    /// `stores`.
    pub fn promote(&mut self, id: NodeId, stores: &Stores) {
        let (settings, node) = (self.settings, &mut self.nodes[id]);
        let hot = settings.hot
            + self.splits * VISITS_PER_PATH
                / if node.is_only_child { ONLY_CHILD_DISCOUNT } else { 1 };
        // A scan or a drain spares the forest many paths, so a new leaf is looked at once before it is hot.
        let is_new =
            node.visits >= settings.hot && !std::mem::replace(&mut node.was_looked_at, true);
        if node.test.is_some() || (node.visits < hot && !is_new) {
            let due = if node.was_looked_at { hot } else { settings.hot };
            node.due = due.max(node.visits + 1);
            return;
        }
        let is_hot = node.visits >= hot;
        node.due = if is_hot { node.visits * 2 } else { hot };
        if node.bulk_pays(&settings) {
            return;
        }
        if node.bulk.take().is_none()
            && let Some(bulk) = self.bulk_after(id, stores, is_hot)
        {
            // It is on trial until the leaf is next due.
            let node = &mut self.nodes[id];
            (node.bulk, node.visits, node.covered, node.due) = (Some(bulk), 0, 0, hot);
            return;
        }
        // A path that ends at a test can still become a sweep, and one that has filled up cannot.
        let node = &self.nodes[id];
        let has_room = node.path.windows.iter().all(|window| window.at.abs() < LONGEST_MOVE);
        if settings.passes.unroll && has_room && is_hot {
            self.fork(id);
        }
    }

    /// The loop that the run is about to enter at the end of a leaf. Sweeps are dear to look for, so
    /// they wait until it is hot.
    fn bulk_after(&mut self, id: NodeId, stores: &Stores, is_hot: bool) -> Option<Bulk> {
        let Self { program, settings, nodes, scans, work, .. } = self;
        let (path, passes) = (&nodes[id].path, settings.passes);
        let trial = |cells: u64| (cells / TRIAL_SHARE) as usize;
        // A sweep must reach more cells than `to_beat` to be chosen.
        let (mut best, mut to_beat) = (None, trial(settings.sweep_cells));
        if passes.scan {
            let rounds = [trial(settings.scan_cells), sweep::FAR_ENOUGH];
            let (found, spent) = scans.find(program, path.point, stores, rounds, settings);
            *work += WORK_PER_STEP * spent as u64;
            if let Some((found, cells)) = found {
                // Over the same cells, no sweep beats a scan that has several heads, or that only
                // looks and so can skip what it has seen. Any other waits for sweeps to be tried.
                let round = found.scan.round();
                let is_serial = round.serial.is_some();
                let only_looks = round.writes.is_empty() && round.stop.is_none() && !is_serial;
                let beats_sweeps = only_looks || round.heads.len() > 1;
                let scan = Bulk::Scan(found.clone());
                if cells >= trial(scan.break_even(settings)) && (beats_sweeps || is_hot) {
                    let worth = match (beats_sweeps, is_serial) {
                        (true, _) => cells,
                        (false, false) => cells / 2,
                        (false, true) => 0,
                    };
                    (best, to_beat) = (Some(scan), to_beat.max(worth));
                }
            }
        }
        if passes.sweep && is_hot && to_beat < sweep::FAR_ENOUGH {
            let (found, steps) = sweep::find(program, path, stores, to_beat, settings);
            *work += WORK_PER_STEP * u64::from(steps);
            best = found.or(best);
        }
        best.or_else(|| passes.drain.then(|| drain::find(program, path.point))?)
    }
}
