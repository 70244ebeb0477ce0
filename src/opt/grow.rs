//! Decides what becomes of a hot leaf: a bulk operation, or a longer path.
//!
//! A leaf is lengthened by one test each time it has been visited often enough, as LZ78 grows its
//! dictionary, so frequent paths get long and rare ones stay short. The price rises with the size
//! of the forest, which therefore grows with the square root of the time spent profiling, and so
//! does the cost of compiling it.

use tapejit_runtime::{Lanes, Stores};

use super::forest::{Bulk, Forest, NodeId};
use super::{Passes, drain, sweep};

/// How eagerly a forest grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub passes: Passes,
    pub lanes: Lanes,
    /// The most steps in one path. Fewer than that before a limit are left to the interpreter.
    pub path_steps: u32,
    /// The visits after which a leaf is hot in an empty forest.
    pub hot: u64,
    /// How many more it takes for each leaf that has been lengthened.
    pub rise: u64,
    /// The cells that a sweep must cross on average to be faster than unrolled paths.
    pub sweep_cells: u64,
    /// The same for the symbols of a drain.
    pub drain_symbols: u64,
}

impl Forest {
    /// Looks at a leaf whose visits are due. Its effects and bulk operation have been applied to
    /// `stores`.
    pub fn promote(&mut self, id: NodeId, stores: &Stores) {
        let policy = &self.policy;
        let hot = policy.hot + policy.rise * self.unrolled;
        let node = &mut self.nodes[id];
        if node.test.is_some() || node.visits < hot {
            node.due = hot.max(node.visits + 1);
            return;
        }
        node.due = node.visits * 2;
        let wanted = match node.bulk {
            Some(Bulk::Gates(_)) => return,
            Some(Bulk::Sweep { .. }) => policy.sweep_cells,
            Some(Bulk::Drain(_)) => policy.drain_symbols,
            None => {
                let sweep = || {
                    policy
                        .passes
                        .sweep
                        .then(|| sweep::find(&self.program, &node.path, stores, policy))?
                };
                let drain =
                    || policy.passes.drain.then(|| drain::find(&self.program, node.path.point))?;
                if let Some(bulk) = sweep().or_else(drain) {
                    // It is on trial until the leaf is next due.
                    (node.bulk, node.visits, node.covered, node.due) = (Some(bulk), 0, 0, hot);
                    return;
                }
                u64::MAX
            }
        };
        if node.covered / node.visits < wanted {
            node.bulk = None;
            self.unrolled += u64::from(self.policy.passes.unroll && self.fork(id));
        }
    }
}
