//! The optimiser. It knows the IR, and neither the languages nor Cranelift.
//!
//! [`specialise`] rewrites a program with bits into one without. Everything else works on *paths*:
//! stretches of execution whose tests all come first and whose effects all come last. A [`Forest`]
//! holds a tree of paths for each place where a run has been, and grows where the run spends its
//! time. A path may end in a loop that is done in [`Bulk`]. A [`Region`] is the part of a forest
//! that is worth compiling.

mod bulk;
mod drain;
mod forest;
mod grow;
mod path;
mod reach;
mod region;
mod scan;
mod settings;
mod specialise;
mod sweep;
mod window;

pub(crate) use bulk::{Bulk, Length};
pub(crate) use forest::{Forest, Next, NodeId};
pub(crate) use path::Effects;
pub(crate) use reach::Reach;
pub(crate) use region::{Commit, Exit, MARGIN, Op, OpId, Region, Test};
pub(crate) use settings::{Passes, Settings};
pub(crate) use specialise::{Specialisation, specialise};
