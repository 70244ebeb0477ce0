//! Symbolic execution of one-tape programs. It knows the IR and no language.

mod flow;
mod proof;

pub(crate) use flow::{jump_loop, no_halt_reachable};
pub use proof::Proof;
