//! The IR's text form. What `Display` prints, [`parse`] reads back.

mod line;
mod parse;
mod print;

pub(crate) use parse::parse;

use super::{Direction, Edge, Stop};

/// The word that opens every file, before the format's version.
pub(crate) const MAGIC: &str = "tapejit-ir";
/// The latest version, which added `choose` and `stop accept`. A program that has neither is printed
/// as version 1, so that earlier releases read it.
const VERSION: u32 = 2;

const EDGES: [(&str, Edge); 3] =
    [("two-way", Edge::Open), ("edge-stays", Edge::Stay), ("edge-halts", Edge::Halt)];
const DIRECTIONS: [(&str, Direction); 2] = [("left", Direction::Left), ("right", Direction::Right)];
const STOPS: [(&str, Stop); 4] = [
    ("halt", Stop::Halt),
    ("stuck", Stop::Stuck),
    ("improper", Stop::Improper),
    ("accept", Stop::Accept),
];

#[cfg(test)]
mod tests;
