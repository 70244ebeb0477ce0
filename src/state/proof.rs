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
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHaltReachable => f.write_str("no way to halt can be reached from this state"),
            Self::Cycle { period } => write!(f, "the configuration repeats {}", every(period)),
            Self::TranslatedCycle { period, offset } => {
                let (sign, cells) = offset.0.clone().into_parts();
                let side = if sign == dashu_int::Sign::Negative { "left" } else { "right" };
                let distance = several(&Count(cells), "cell");
                write!(f, "a cycle repeats {}, each time {distance} further {side}", every(period))
            }
            Self::EndlessRule { block_size, steps, before, after } => {
                let list = |counts: &[Count]| {
                    counts.iter().map(Count::readable).collect::<Vec<_>>().join(" and ")
                };
                write!(
                    f,
                    "a rule applies for ever: in the next {}, {} of {} blocks of {} will grow to {}",
                    several(steps, "step"),
                    if before.len() == 1 { "a run" } else { "runs" },
                    list(before),
                    several(block_size, "cell"),
                    list(after)
                )
            }
        }
    }
}

fn every(period: &Count) -> String {
    if period.0.is_one() {
        "every step".into()
    } else {
        format!("every {}", several(period, "step"))
    }
}

fn several(count: &Count, noun: &str) -> String {
    format!("{} {noun}{}", count.readable(), if count.0.is_one() { "" } else { "s" })
}
