//! Decides what becomes of a hot leaf: a bulk operation, or a longer path.
//!
//! A leaf is lengthened by one test each time it has been visited often enough, as LZ78 grows its
//! dictionary, so frequent paths get long and rare ones stay short. The price rises with each path
//! in the forest, which therefore grows with the square root of the time spent profiling, and so
//! does the cost of compiling it.

use tapejit_runtime::Stores;

use super::bulk::Bulk;
use super::forest::{Forest, NodeId, WORK_A_STEP};
use super::{drain, sweep};

/// How much later a leaf becomes hot for each path that the forest has.
const VISITS_A_PATH: u64 = 4;
/// An only child adds a comparison to the code and no path, so it is hot this many times sooner.
const ONLY_CHILD_DISCOUNT: u64 = 32;
/// A path that has moved a cursor this far gains little from going further.
const LONGEST_MOVE: i32 = 40;
/// One look says little, so a trial goes to any kernel that gets this share of the way.
const TRIAL_SHARE: u64 = 4;

impl Forest {
    /// Looks at a leaf whose visits are due. Its effects and bulk operation have been applied to
    /// `stores`.
    pub fn promote(&mut self, id: NodeId, stores: &Stores) {
        let (policy, node) = (self.policy, &mut self.nodes[id]);
        let hot = policy.hot
            + self.partings * VISITS_A_PATH / if node.only_child { ONLY_CHILD_DISCOUNT } else { 1 };
        // A scan or a drain spares the forest many paths, so a new leaf is looked at once before it is hot.
        let is_new = node.visits >= policy.hot && !std::mem::replace(&mut node.was_looked_at, true);
        if node.test.is_some() || (node.visits < hot && !is_new) {
            let due = if node.was_looked_at { hot } else { policy.hot };
            node.due = due.max(node.visits + 1);
            return;
        }
        let is_hot = node.visits >= hot;
        node.due = if is_hot { node.visits * 2 } else { hot };
        if node.bulk_pays(&policy) {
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
        if policy.passes.unroll && has_room && is_hot {
            self.fork(id);
        }
    }

    /// The loop that the run is about to enter at the end of a leaf. Sweeps are dear to look for, so
    /// they wait until it is hot.
    fn bulk_after(&mut self, id: NodeId, stores: &Stores, is_hot: bool) -> Option<Bulk> {
        let Self { program, policy, nodes, scans, work, .. } = self;
        let (path, passes) = (&nodes[id].path, policy.passes);
        let trial = |cells: u64| (cells / TRIAL_SHARE) as usize;
        let (mut best, mut to_beat) = (None, trial(policy.sweep_cells));
        if passes.scan {
            let rounds = [trial(policy.scan_cells), sweep::FAR_ENOUGH];
            let (found, spent) = scans.find(program, path.point, stores, rounds, policy);
            *work += WORK_A_STEP * spent as u64;
            if let Some((found, cells)) = found {
                // A scan that only looks can skip what it has seen, but a sweep does the rest faster.
                let round = found.scan.round();
                let only_looks =
                    round.writes.is_empty() && round.stop.is_none() && round.serial.is_none();
                let (is_sure, scan) =
                    (only_looks || round.heads.len() > 1, Bulk::Scan(found.clone()));
                if cells >= trial(scan.price(policy)) && (is_sure || is_hot) {
                    (best, to_beat) = (
                        Some(scan),
                        to_beat.max(if is_sure {
                            cells
                        } else {
                            if round.serial.is_some() { 0 } else { cells / 2 }
                        }),
                    );
                }
            }
        }
        if passes.sweep && is_hot && to_beat < sweep::FAR_ENOUGH {
            let (found, steps) = sweep::find(program, path, stores, to_beat, policy);
            *work += WORK_A_STEP * u64::from(steps);
            best = found.or(best);
        }
        best.or_else(|| passes.drain.then(|| drain::find(program, path.point))?)
    }
}
