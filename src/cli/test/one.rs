//! One machine, with a line for each case.

use unicode_width::UnicodeWidthStr;

use crate::cli::{Failure, console};
use crate::lang::Machine;
use crate::run::marking::{Exam, Judged, Marks, Row, Terms};
use crate::source::{counted, grouped};

/// Marks `machine` and prints the result. There is none if that is interrupted.
pub(super) fn mark<'a>(
    exam: &'a Exam,
    name: &'a str,
    machine: &Machine,
    terms: &Terms,
    is_json: bool,
) -> Result<Option<Vec<Row<'a>>>, Failure> {
    let Some(marks) = exam.mark(machine, terms)? else { return Ok(None) };
    console::warnings(&marks.doubts, Some(&machine.source));
    console::warnings(&marks.warnings, exam.source());
    marks.notes.iter().for_each(|note| console::note(note));
    if !is_json {
        console::print(&if exam.is_of_model() { comparison(&marks) } else { table(exam, &marks) })?;
    }
    if let Some(doubt) = &marks.no_verdict {
        console::warnings(&doubt.clone().lenient().into(), Some(&machine.source));
    }
    let row = Row::marked(name, machine, marks, console::style());
    if let Some(marks) = row.marks.as_ref().filter(|_| is_json) {
        console::print_json(&row.results(marks, exam))?;
    }
    Ok(Some(vec![row]))
}

fn comparison(marks: &Marks<'_>) -> String {
    match marks.first_failure() {
        Some(case) if marks.no_verdict.is_some() => format!("undecided: {}\n", case.failure()),
        Some(case) => format!("differs: {}\n", case.failure()),
        None => format!("agrees on all {}\n", counted(marks.passed(), "input")),
    }
}

fn table(exam: &Exam, marks: &Marks<'_>) -> String {
    let cells = |case: &Judged<'_>| {
        let ([inputs, expected], mark) = (case.question(), if case.passed { "ok" } else { "FAIL" });
        [format!("{mark:4}"), grouped(case.line), inputs, expected, case.outcome()]
    };
    let titles = ["", "line", "input", "expected", "result"].map(str::to_owned);
    let rows: Vec<[String; 5]> =
        [titles].into_iter().chain(marks.cases.iter().map(cells)).collect();
    let widths = [0, 1, 2, 3].map(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
    let mut text = String::new();
    for row in &rows {
        for (cell, width) in row.iter().zip(widths) {
            text.extend([cell.as_str(), &" ".repeat(width + 2 - cell.width())]);
        }
        text.extend([&row[4], "\n"]);
    }
    text += &format!("{} passed, {} failed", grouped(marks.passed()), grouped(marks.failed()));
    if exam.has_points() && marks.no_verdict.is_none() {
        text += &format!("; {} of {} points", exam.earned(marks), exam.points());
    }
    text + "\n"
}
