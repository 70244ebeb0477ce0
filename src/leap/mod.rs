//! Symbolic execution of one-tape programs. It knows the IR and no language.

mod proof;

pub use proof::Proof;
