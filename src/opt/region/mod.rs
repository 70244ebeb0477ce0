//! The unit of compilation: the hot part of a forest, as a graph of tests and commits.

mod fuse;
mod graph;
mod merge;
mod print;
mod select;
mod verify;

pub(crate) use self::graph::{Commit, Exit, Op, OpId, Region, Test};
pub(crate) use self::verify::MARGIN;
use super::forest::Forest;

impl Region {
    /// The visited paths of `forest`, hottest first while they fit in `budget` nodes. `reach`
    /// is the furthest that a step of its program moves a cursor.
    pub fn new(forest: &Forest, reach: usize, budget: usize) -> Self {
        let mut region = select::select(forest, reach, budget);
        let passes = forest.settings.passes;
        let check = |region: &Self| debug_assert_eq!(region.verify(), Ok(()), "{region}");
        check(&region);
        if passes.merge {
            merge::merge(&mut region);
            check(&region);
        }
        if passes.fuse {
            fuse::fuse(&mut region);
            check(&region);
        }
        region
    }
}
