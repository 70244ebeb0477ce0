//! Why a machine never halts.

use std::fmt;

use serde::Serialize;

use super::{Count, Position};

/// A proof that a machine never halts. It displays in words and serialises with its figures.
///
/// Each speaks of the configuration that the run has reached, and of what follows from there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Proof {
    /// No path of the program leads from the current state to a stop.
    NoHaltReachable,
    /// The whole configuration repeats.
    #[non_exhaustive]
    Cycle {
        /// The steps after which it repeats.
        period: Count,
    },
    /// The state and every cell that the head will visit repeat, further along the tape.
    #[non_exhaustive]
    TranslatedCycle {
        /// The steps after which they repeat.
        period: Count,
        /// How many cells further they are each time; positive is to the right.
        offset: Position,
    },
    /// A proved rule, which changes only how often some blocks of cells repeat, applies for ever.
    #[non_exhaustive]
    EndlessRule {
        /// The cells in a block.
        block_size: Count,
        /// The steps that the rule's next application takes.
        steps: Count,
        /// The blocks in each run that the rule changes, from left to right.
        before: Vec<Count>,
        /// The same after its next application.
        after: Vec<Count>,
    },
    /// A proved rule applies for ever, from a later configuration whose counts are too long to write.
    #[non_exhaustive]
    HugeEndlessRule {
        /// The cells in a block.
        block_size: Count,
        /// That configuration comes after about 10↑↑ this many steps, rounded down.
        height: Count,
    },
    /// The run stays within a set of configurations that holds no halt.
    #[non_exhaustive]
    ClosedSet {
        /// What found the set, in words.
        decider: String,
        /// How many kinds of configuration it has.
        entries: Count,
    },
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHaltReachable => f.write_str("no way to halt can be reached from this state"),
            Self::Cycle { period } => write!(f, "the configuration repeats {}", every(period)),
            Self::TranslatedCycle { period, offset } => {
                let (sign, cells) = offset.0.clone().into_parts();
                let side = if sign == dashu_int::Sign::Negative { "left" } else { "right" };
                let distance = Count(cells).of("cell");
                write!(f, "a cycle repeats {}, each time {distance} further {side}", every(period))
            }
            Self::ClosedSet { decider, entries } => {
                let noun = if entries.0.is_one() { "entry" } else { "entries" };
                let entries = entries.readable();
                write!(f, "it stays in a closed set of {entries} {noun}, found by {decider}")
            }
            Self::EndlessRule { block_size, steps, before, after } => {
                let list = |counts: &[Count]| {
                    counts.iter().map(Count::readable).collect::<Vec<_>>().join(" and ")
                };
                write!(
                    f,
                    "a rule applies for ever: in the next {}, {} of {} blocks of {} will grow to {}",
                    steps.of("step"),
                    if before.len() == 1 { "a run" } else { "runs" },
                    list(before),
                    block_size.of("cell"),
                    list(after)
                )
            }
            Self::HugeEndlessRule { block_size, height } => write!(
                f,
                "after about 10↑↑{height} steps, a rule on blocks of {} applies for ever",
                block_size.of("cell")
            ),
        }
    }
}

fn every(period: &Count) -> String {
    if period.0.is_one() { "every step".into() } else { format!("every {}", period.of("step")) }
}
