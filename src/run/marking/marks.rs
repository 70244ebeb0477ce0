//! What one machine has earned.

use std::fmt;
use std::iter::Sum;

use serde::{Serialize, Serializer};

use super::Judged;
use crate::run::Status;
use crate::source::{Diagnostic, Diagnostics, printable};

pub(crate) struct Marks<'a> {
    /// Every row of a table, or the first input on which the machine differs from a model.
    pub cases: Vec<Judged<'a>>,
    /// How many of a model's inputs came before that.
    pub(super) agreed: usize,
    /// Why some case got no verdict, which leaves the machine without a mark.
    pub no_verdict: Option<Diagnostic>,
    /// How verdicts and outputs were read, where there was a choice.
    pub notes: Vec<String>,
    /// What is doubtful about the inputs or the terms, for this machine.
    pub warnings: Diagnostics,
    /// What is doubtful about the machine's own source.
    pub doubts: Diagnostics,
}

impl<'a> Marks<'a> {
    pub fn passed(&self) -> usize {
        self.agreed + self.cases.len() - self.failed()
    }

    pub fn failed(&self) -> usize {
        self.cases.iter().filter(|judged| !judged.passed).count()
    }

    pub fn first_failure(&self) -> Option<&Judged<'a>> {
        self.cases.iter().find(|judged| !judged.passed)
    }

    /// Whether it has failed a case, and not for want of a verdict.
    pub(super) fn is_settled_as_wrong(&self) -> bool {
        self.no_verdict.is_none() && self.first_failure().is_some()
    }
}

impl Judged<'_> {
    /// The steps of a run that passed, or what one that failed gave and why it stopped.
    pub fn outcome(&self) -> String {
        let steps = self.steps.of("step");
        let reason = printable(&self.reason);
        match self.status {
            Status::Halted | Status::Improper if self.passed => steps,
            Status::HaltedHuge if self.passed => reason.into_owned(),
            Status::NeverHalts if self.passed => format!("never halts: {reason}"),
            _ if self.passed => format!("still running after {steps}, which is no proof"),
            _ => {
                let hint = " (did a spreadsheet drop the leading zeros?)";
                let hint = if self.lacks_zeros { hint } else { "" };
                format!("{} after {steps}: {reason}{hint}", shown(&self.got, 200))
            }
        }
    }

    /// Its inputs and what it expects, each cut to fit a column.
    pub fn question(&self) -> [String; 2] {
        const WIDEST: usize = 30;
        [shown(&self.inputs.join(", "), WIDEST), shown(&self.expected, WIDEST)]
    }

    /// The question and the outcome in a sentence.
    pub fn failure(&self) -> String {
        let [inputs, expected] = self.question();
        format!("on {inputs} expected {expected}, got {}", self.outcome())
    }
}

fn shown(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        _ if text.is_empty() => "(empty)".to_owned(),
        Some((cut, _)) => format!("{}…", printable(&text[..cut])),
        None => printable(text).into_owned(),
    }
}

/// It displays and serialises to four decimal places at most, so that thirds add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Points(pub(super) f64);

impl Points {
    fn rounded(self) -> f64 {
        (self.0 * 1e4).round() / 1e4
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        Self(all.fold(0.0, |sum, points| sum + points.0))
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rounded().fmt(f)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.rounded() {
            whole if whole.fract() == 0.0 => serializer.serialize_u64(whole as u64),
            points => serializer.serialize_f64(points),
        }
    }
}
