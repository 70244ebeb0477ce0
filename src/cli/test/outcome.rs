//! Whether a run did what its case wants, and how that is shown.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::cases::{Case, Want};
use crate::run::{Report, Status};
use crate::source::{grouped, printable};
use crate::state::Count;

/// One entry of `cases` in the JSON.
#[derive(Serialize)]
pub(super) struct Judged<'a> {
    line: usize,
    inputs: &'a [String],
    pub passed: bool,
    expected: String,
    got: String,
    status: Status,
    reason: String,
    steps: Count,
    #[serde(skip)]
    lacks_zeros: bool,
}

impl<'a> Judged<'a> {
    /// `accepts` is the verdict of the state that the run reached, if it gives one.
    pub fn of(case: &'a Case, report: &Report, accepts: Option<bool>) -> Self {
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

fn listed(wants: &[Want]) -> String {
    let text = |want: &Want| match want {
        Want::Verdict(accepts) => if *accepts { "accept" } else { "reject" }.to_owned(),
        Want::Output(output) => output.clone(),
        Want::Store(store, number, held) if held.is_empty() => format!("{store} {number} empty"),
        Want::Store(store, number, held) => format!("{store} {number} = {held}"),
        Want::State(name) => format!("state {name}"),
        Want::Steps(steps) => format!("{steps} steps"),
    };
    wants.iter().map(text).collect::<Vec<_>>().join(", ")
}

/// The widths of the columns, which are known before any case has run.
pub(super) struct Layout {
    widths: [usize; 3],
}

const TITLES: [&str; 3] = ["line", "input", "expected"];

impl Layout {
    pub fn of(cases: &[Case]) -> Self {
        let mut widths = TITLES.map(str::len);
        for case in cases {
            for (width, cell) in
                widths.iter_mut().zip(cells(case.line, &case.start.inputs, &listed(&case.wants)))
            {
                *width = cell.width().max(*width);
            }
        }
        Self { widths }
    }

    pub fn header(&self) -> String {
        self.line("", TITLES.map(str::to_owned), "result")
    }

    pub fn row(&self, judged: &Judged<'_>) -> String {
        let cells = cells(judged.line, judged.inputs, &judged.expected);
        let plural = if judged.steps.to_u64() == Some(1) { "" } else { "s" };
        let steps = format!("{} step{plural}", judged.steps.readable());
        if judged.passed {
            return self.line("ok", cells, &steps);
        }
        let hint =
            if judged.lacks_zeros { " (did a spreadsheet drop the leading zeros?)" } else { "" };
        let (got, reason) = (shown(&judged.got, 200), printable(&judged.reason));
        self.line("FAIL", cells, &format!("{got} after {steps}: {reason}{hint}"))
    }

    fn line(&self, mark: &str, cells: [String; 3], result: &str) -> String {
        let mut line = format!("{mark:4}  ");
        for (cell, width) in cells.iter().zip(self.widths) {
            line.extend([cell.as_str(), &" ".repeat(width + 2 - cell.width())]);
        }
        line + result + "\n"
    }
}

fn cells(line: usize, inputs: &[String], expected: &str) -> [String; 3] {
    const WIDEST: usize = 30;
    [grouped(line), shown(&inputs.join(", "), WIDEST), shown(expected, WIDEST)]
}

fn shown(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        _ if text.is_empty() => "(empty)".to_owned(),
        Some((cut, _)) => format!("{}…", printable(&text[..cut])),
        None => printable(text).into_owned(),
    }
}
