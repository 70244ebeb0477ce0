//! Why a machine never halts.

use std::fmt;

use serde::Serialize;

/// A proof that a machine never halts. It displays in words and serialises with its figures.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Proof {
    /// No path of the program leads from the current state to a stop.
    NoHaltReachable,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHaltReachable => f.write_str("no way to halt can be reached from this state"),
        }
    }
}
