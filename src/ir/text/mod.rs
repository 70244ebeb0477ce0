//! The IR's text form. What `Display` prints, [`parse`] reads back.

mod line;
mod parse;
mod print;

pub(crate) use parse::parse;

use super::{Direction, Edge, Stop};

/// The word that opens every file, before the format's version.
pub(crate) const MAGIC: &str = "tapejit-ir";
const VERSION: u32 = 1;

const EDGES: [(&str, Edge); 3] =
    [("two-way", Edge::Open), ("edge-stays", Edge::Stay), ("edge-halts", Edge::Halt)];
const DIRECTIONS: [(&str, Direction); 2] = [("left", Direction::Left), ("right", Direction::Right)];
const STOPS: [(&str, Stop); 3] =
    [("halt", Stop::Halt), ("stuck", Stop::Stuck), ("improper", Stop::Improper)];

#[cfg(test)]
mod tests;
