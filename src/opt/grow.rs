//! Decides what becomes of a hot leaf: a bulk operation, or a longer path.
//!
//! A leaf is lengthened by one test each time it has been visited often enough, as LZ78 grows its
//! dictionary, so frequent paths get long and rare ones stay short. The price rises with each path
//! in the forest, which therefore grows with the square root of the time spent profiling, and so
//! does the cost of compiling it.

use tapejit_runtime::{Lanes, Stores};

use super::forest::{Bulk, Forest, Node, NodeId, WORK_A_STEP};
use super::{Passes, drain, sweep};

/// How much later a leaf becomes hot for each path that the forest has.
const VISITS_A_PATH: u64 = 4;
/// An only child adds a comparison to the code and no path, so it is hot this many times sooner.
const ONLY_CHILD_DISCOUNT: u64 = 32;
/// A path that has moved a cursor this far gains little from going further.
const LONGEST_MOVE: i32 = 40;

/// How eagerly a forest grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub passes: Passes,
    pub lanes: Lanes,
    /// The most steps in one path. Fewer than that before a limit are left to the interpreter.
    pub path_steps: u32,
    /// The visits after which a leaf is hot in a forest that has no paths yet.
    pub hot: u64,
    /// The cells that a sweep must cross on average to be faster than unrolled paths.
    pub sweep_cells: u64,
    /// The same for the symbols of a drain.
    pub drain_symbols: u64,
}

impl Node {
    /// Whether the bulk operation, if there is one, has covered enough to be worth its call.
    pub(super) fn bulk_pays(&self, policy: &Policy) -> bool {
        let wanted = match self.bulk {
            None => return false,
            Some(Bulk::Gates(_)) => 0,
            Some(Bulk::Sweep { .. }) => policy.sweep_cells,
            Some(Bulk::Drain(_)) => policy.drain_symbols,
        };
        self.covered >= wanted * self.visits
    }
}

impl Forest {
    /// Looks at a leaf whose visits are due. Its effects and bulk operation have been applied to
    /// `stores`.
    pub fn promote(&mut self, id: NodeId, stores: &Stores) {
        let (policy, node) = (&self.policy, &mut self.nodes[id]);
        let hot = policy.hot
            + self.partings * VISITS_A_PATH / if node.only_child { ONLY_CHILD_DISCOUNT } else { 1 };
        if node.test.is_some() || node.visits < hot {
            node.due = hot.max(node.visits + 1);
            return;
        }
        node.due = node.visits * 2;
        if node.bulk_pays(policy) {
            return;
        }
        if node.bulk.take().is_none() {
            let (sweep, steps) = if policy.passes.sweep {
                sweep::find(&self.program, &node.path, stores, policy)
            } else {
                (None, 0)
            };
            self.work += WORK_A_STEP * u64::from(steps);
            node.bulk = sweep.or_else(|| {
                policy.passes.drain.then(|| drain::find(&self.program, node.path.point))?
            });
            if node.bulk.is_some() {
                // It is on trial until the leaf is next due.
                (node.visits, node.covered, node.due) = (0, 0, hot);
                return;
            }
        }
        // A path that ends at a test can still become a sweep, and one that has filled up cannot.
        let has_room = node.path.windows.iter().all(|window| window.at.abs() < LONGEST_MOVE);
        if policy.passes.unroll && has_room {
            self.fork(id);
        }
    }
}
