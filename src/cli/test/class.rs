//! Several machines, with a line for each.

use std::borrow::Cow;

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::cli::{Failure, console, parallel};
use crate::lang::Machine;
use crate::run::marking::{Exam, Row, Terms};
use crate::source::{Error, counted, grouped, printable};

/// A machine's path, and what came of reading it.
type Loaded<'a> = (Cow<'a, str>, Result<Machine, Error>);

/// Marks the machines and prints their rows as they come. There are none if that is interrupted.
pub(super) fn mark<'a>(
    exam: &'a Exam,
    class: &'a [Loaded<'a>],
    terms: &Terms,
    is_json: bool,
) -> Result<Option<Vec<Row<'a>>>, Failure> {
    /// A longer name does not push the other rows aside.
    const WIDEST_NAME: usize = 70;
    let widths = class.iter().map(|(name, _)| printable(name).width());
    let width = widths.filter(|&width| width <= WIDEST_NAME).fold("machine".len(), usize::max);
    let print = |name: &str, [passed, points]: [&str; 2], remark: &str| {
        let gap = " ".repeat(width.saturating_sub(name.width()));
        let points = if exam.is_of_model() { String::new() } else { format!("  {points:>6}") };
        let line = format!("{name}{gap}  {passed:>6}{points}  {remark}");
        if is_json { Ok(()) } else { console::print(&(line.trim_end().to_owned() + "\n")) }
    };
    let last = if exam.is_of_model() { "first difference" } else { "first failure" };
    print("machine", ["passed", "points"], last)?;

    let work = |(name, machine): &'a Loaded<'a>| {
        let marked = machine.as_ref().map_err(Error::clone).and_then(|machine| {
            Ok(exam
                .mark(machine, terms)?
                .map(|marks| Row::marked(name, machine, marks, console::style())))
        });
        marked.unwrap_or_else(|error| Some(Row::refused(name, &error, console::style())))
    };
    let mut rows = Vec::new();
    let ended = parallel::in_order(class, work, |_, row| {
        let row: &Row<'_> = rows.push_mut(row.ok_or(None)?);
        let mark =
            row.mark().map(|marks| [grouped(marks.passed()), exam.earned(marks).to_string()]);
        let cells = mark.as_ref().map_or(["-"; 2], |[passed, points]| [passed, points]);
        print(&printable(row.name), cells, &row.remark).map_err(Some)
    });
    if let Err(error) = ended {
        return error.map_or(Ok(None), |error| Err(error.into()));
    }

    if is_json {
        let machines = Vec::from_iter(rows.iter().map(|row| row.json(exam)));
        console::print_json(&json!({"machines": machines, "out_of": exam.points()}))?;
    } else {
        console::print(&summary(exam, &rows))?;
    }
    Ok(Some(rows))
}

fn summary(exam: &Exam, rows: &[Row<'_>]) -> String {
    let right = rows.iter().filter(|row| row.is_right()).count();
    let unmarked = rows.iter().filter(|row| row.mark().is_none()).count();
    let [right, wrong, unmarked] = [right, rows.len() - right - unmarked, unmarked].map(grouped);
    let mut scope = counted(exam.len(), if exam.is_of_model() { "input" } else { "row" });
    if exam.has_points() {
        scope += &format!(" worth {} points", exam.points());
    }
    let machines = counted(rows.len(), "machine");
    format!("{machines} on {scope}: {right} passed, {wrong} failed, {unmarked} without a mark\n")
}
