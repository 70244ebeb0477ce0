//! Whether a run did what its case wants.

use serde::Serialize;

use super::cases::{Case, Want, listed};
use crate::run::{Report, Status};
use crate::state::Count;

/// One entry of `cases` in the JSON.
#[derive(Serialize)]
pub(crate) struct Judged<'a> {
    pub line: usize,
    pub inputs: &'a [String],
    pub passed: bool,
    pub expected: String,
    pub got: String,
    pub status: Status,
    pub reason: String,
    pub steps: Count,
    /// Whether what was expected differs from what was got only in its leading zeros.
    #[serde(skip)]
    pub lacks_zeros: bool,
}

impl<'a> Judged<'a> {
    /// `accepts` is the verdict of the state that the run reached, if it gives one.
    pub(super) fn of(case: &'a Case, report: &Report, accepts: Option<bool>) -> Self {
        let has_stopped = matches!(report.status, Status::Halted | Status::Improper);
        let accepts = accepts.filter(|&accepts| !accepts || report.status != Status::Improper);
        let got = |want: &Want| match want {
            Want::Verdict(_) => accepts.map(Want::Verdict),
            Want::Output(_) => report.output.clone().map(Want::Output),
            &Want::Store(store, number, _) => {
                let held = match &report.registers {
                    Some(registers) => registers.get(number - 1).cloned().unwrap_or_default(),
                    None => report.tapes.get(number - 1)?.cells.clone()?,
                };
                Some(Want::Store(store, number, held))
            }
            Want::State(_) => Some(Want::State(report.state.clone())),
            Want::Steps(_) => Some(Want::Steps(report.steps.clone())),
        };
        let got: Option<Vec<Want>> = case.wants.iter().map(got).collect();
        let got = got.filter(|_| has_stopped);
        let lacks_zeros = |pair: (&Want, &Want)| match pair {
            (Want::Output(wanted), Want::Output(got))
            | (Want::Store(.., wanted), Want::Store(.., got)) => {
                wanted != got && wanted.parse::<u64>().is_ok_and(|number| got.parse() == Ok(number))
            }
            _ => false,
        };
        let nothing = match accepts {
            _ if !has_stopped => report.status.to_string(),
            None if case.wants_verdict() => "no verdict".to_owned(),
            _ => "no output".to_owned(),
        };
        Self {
            line: case.line,
            inputs: &case.start.inputs,
            passed: got.as_ref() == Some(&case.wants),
            expected: listed(&case.wants),
            got: got.as_deref().map_or(nothing, listed),
            status: report.status,
            reason: report.reason.clone(),
            steps: report.steps.clone(),
            lacks_zeros: case.wants.iter().zip(got.iter().flatten()).any(lacks_zeros),
        }
    }
}
