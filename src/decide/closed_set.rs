//! A set of configurations that holds the start, holds no halt, and that no step leads out of.

use super::problem::Row;
use crate::ir::{Direction, Symbol};

/// Each half of a tape is a path in its side's graph, which comes from a cycle of blanks through
/// node 0. `docs/certificates.md` gives the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClosedSet {
    pub(super) edges: [Vec<Edge>; 2],
    pub(super) entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub from: u32,
    pub symbol: Symbol,
    pub to: u32,
    pub weight: i8,
}

/// In state `row`, with the left and right halves at `nodes`, the head is about to read `side`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub row: Row,
    pub side: Direction,
    pub nodes: [u32; 2],
    pub sums: Sums,
}

/// The least and most that the weights on both paths add up to. The ends of `i8` are no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sums {
    pub least: i8,
    pub most: i8,
}

impl Sums {
    pub const ANY: Self = Self { least: i8::MIN, most: i8::MAX };
}
