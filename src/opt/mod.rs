//! The optimiser. It knows the IR, and neither the languages nor Cranelift.
//!
//! [`specialise`] rewrites a program with bits into one without. Everything else works on *paths*:
//! stretches of execution whose tests all come first and whose effects all come last. A [`Forest`]
//! holds a tree of paths for each place where a run has been, and grows where the run spends its
//! time. A [`Region`] is the part of a forest that is worth compiling.

mod drain;
mod forest;
mod grow;
mod path;
mod reach;
mod region;
mod specialise;
mod sweep;
mod window;

pub(crate) use forest::{Bulk, Forest, Next, NodeId};
pub(crate) use grow::Policy;
pub(crate) use path::{Effects, MAX_OFFSET};
pub(crate) use reach::Reach;
pub(crate) use region::{Commit, Exit, Op, OpId, Region, Test};
pub(crate) use specialise::{Specialisation, specialise};

/// Which optimisations are on. With none, the code is the program's literal translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Passes {
    /// Lengthen hot paths, forwarding the cells they have read and written.
    pub unroll: bool,
    /// Cross periodic stretches of tape with a vector kernel.
    pub sweep: bool,
    /// Empty queues with a bulk copy.
    pub drain: bool,
    /// Test a cell for the edge and for its symbol at once.
    pub merge: bool,
    /// Test neighbouring cells with one comparison.
    pub fuse: bool,
}

impl Passes {
    pub const ALL: Self = Self { unroll: true, sweep: true, drain: true, merge: true, fuse: true };
}
