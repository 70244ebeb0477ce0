//! How a run ends when its counts are too long to write.

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use serde::Serialize;

use super::Ending;
use super::formula::{Estimate, Formula, Powers};
use crate::ir::{Block, Program, Symbol};

/// Ten last digits are given.
const TEN_DIGITS: u64 = 10_000_000_000;

/// What follows the last configuration that digits can hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    Ended {
        block: Block,
        ending: Ending,
        tape: Arc<HugeTape>,
    },
    /// How far formulas went, and why no further.
    Stuck(String),
}

/// The cells of a last tape, in no order, and the steps that it took.
#[derive(Debug)]
pub(crate) struct HugeTape {
    /// Some cells, how often they occur, and the last digits of that if they could be found.
    runs: Vec<(Vec<Symbol>, Formula, Option<UBig>)>,
    pub powers: Powers,
    steps: Estimate,
}

/// A halt whose counts are too long to write.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Huge {
    /// The state that the machine stopped in.
    pub state: String,
    /// How many cells are not blank.
    pub nonblank: HugeCount,
    /// The steps, which are not counted. There is only an estimate of their tower.
    pub steps: HugeCount,
}

/// What is known of a count that is too long to write.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HugeCount {
    /// The count is about 10↑↑ this, where 10↑↑2 is 10^10 and 10↑↑2.5 is 10^10^10^0.5.
    pub tower: f64,
    /// Its last ten digits.
    pub last_digits: Option<String>,
    /// Its exact value, such as `(3^((3^22146 + 15)/8) - 11)/2`.
    pub formula: Option<String>,
}

impl Beyond {
    /// What happened, in words, and its counts if it is a halt. The score counts the symbols that are
    /// `marks`, or with none given, all but the blank.
    pub fn describe(
        &self,
        program: &Program,
        marks: Option<[bool; 256]>,
    ) -> (String, Option<Huge>) {
        match self {
            Self::Stuck(why) => (format!("the counts outgrew digits, and {why}"), None),
            Self::Ended { block, tape, .. } => {
                let marked = |symbol| marks.map_or(symbol != 0, |marks| marks[usize::from(symbol)]);
                let state = program.state_name(*block);
                let why = format!("stopped in state {state} with counts too long to write");
                (why, Some(tape.report(state, marked)))
            }
        }
    }
}

impl HugeTape {
    pub fn new(runs: Vec<(Vec<Symbol>, Formula)>, mut powers: Powers, steps: Estimate) -> Self {
        let with_digits = |(cells, count)| {
            let digits = powers.div_rem(&count, &TEN_DIGITS.into()).ok().map(|parts| parts.1);
            (cells, count, digits)
        };
        let marked = runs.into_iter().filter(|run| run.0.iter().any(|&symbol| symbol != 0));
        Self { runs: marked.map(with_digits).collect(), powers, steps }
    }

    /// How many cells are `marked`, which the blank is not, and the last digits of that.
    pub fn count(&self, marked: impl Fn(Symbol) -> bool) -> (Formula, Option<u64>) {
        let (mut sum, mut digits) = (Formula::from(0), Some(UBig::ZERO));
        for (cells, count, last) in &self.runs {
            let marks = cells.iter().filter(|&&symbol| marked(symbol)).count();
            sum.add(count, &IBig::from(marks));
            digits = digits.zip(last.as_ref()).map(|(digits, last)| digits + last * marks);
        }
        (sum, digits.map(|digits| digits % TEN_DIGITS))
    }

    /// The halt in `state`, where these symbols are `marked`.
    fn report(&self, state: &str, marked: impl Fn(Symbol) -> bool) -> Huge {
        let (nonblank, digits) = self.count(marked);
        let size = self.powers.estimate(&nonblank);
        Huge {
            state: state.to_owned(),
            nonblank: HugeCount {
                tower: size.tower(),
                last_digits: digits.map(|digits| format!("{digits:010}")),
                formula: Some(self.powers.text(&nonblank)),
            },
            steps: HugeCount {
                tower: self.steps.max(size).tower(),
                last_digits: None,
                formula: None,
            },
        }
    }
}

/// Formulas can be compared only within one table of powers, so a tape equals only itself.
impl PartialEq for HugeTape {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for HugeTape {}
