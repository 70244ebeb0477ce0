//! What the rows of a table ask for.

use super::Subject;
use super::column::{Column, answer, verdict};
use super::sheet::{self, Row};
use crate::lang::Start;
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};
use crate::state::Count;

pub(crate) struct Case {
    pub line: usize,
    pub span: Span,
    /// It has at least one input, so that an empty one replaces the machine's own.
    pub start: Start,
    pub max_steps: Option<Count>,
    /// At least one.
    pub(super) wants: Vec<Want>,
}

impl Case {
    /// What it wants, in words.
    pub fn expected(&self) -> String {
        listed(&self.wants)
    }

    pub fn wants_verdict(&self) -> bool {
        self.wants.iter().any(|want| matches!(want, Want::Verdict(_)))
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Want {
    Verdict(bool),
    Output(String),
    /// The word for a tape or register, its number from 1, and what it holds.
    Store(&'static str, usize, String),
    State(String),
    Steps(Count),
}

pub(super) fn listed(wants: &[Want]) -> String {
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

pub(super) fn read(
    rows: &[Row],
    columns: &[Column],
    subject: &Subject<'_>,
    faults: &mut Diagnostics,
) -> Vec<Case> {
    let says_something = |row: &&Row| {
        let mut cells = row.cells.iter().enumerate();
        cells.any(|(at, cell)| !cell.is_empty() && columns.get(at) != Some(&Column::Remark))
    };
    let (rows, remarks): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(says_something);
    for row in remarks {
        let warning =
            Diagnostic::warning("this row is skipped: it has no input and expects nothing");
        faults.push(warning.at(row.span).help("write ε for an empty input"));
    }
    if rows.is_empty() {
        let help = "write a row for each input, as in `0110,accept`";
        faults.push(Diagnostic::error("the table has no cases").help(help));
    }
    let case = |row: &Row| case(row, columns, subject).map_err(|fault| fault.at(row.span));
    rows.into_iter().filter_map(|row| faults.ok(case(row))).collect()
}

fn case(row: &Row, columns: &[Column], subject: &Subject<'_>) -> Result<Case, Diagnostic> {
    let needed =
        columns.iter().rposition(|&column| column != Column::Remark).map_or(0, |at| at + 1);
    if row.cells.len() < needed || row.filled() > columns.len() {
        let (found, wanted) = (counted(row.cells.len(), "cell"), columns.len());
        let help = match row.cells.len() {
            1 => {
                "give the input and then what is expected, parted by a comma, a semicolon or a tab"
            }
            _ => "give the input and then what is expected; put a cell with a comma in quotes",
        };
        let problem = format!("this row has {found}, and the table needs {wanted}");
        return Err(Diagnostic::error(problem).help(help));
    }
    let mut start = Start { inputs: vec![String::new()], ..Start::default() };
    let (mut max_steps, mut wants, mut may_want_nothing) = (None, Vec::new(), false);
    for (&column, cell) in columns.iter().zip(&row.cells).filter(|(c, _)| **c != Column::Remark) {
        if sheet::is_rounded(cell) {
            let problem = format!("a spreadsheet has rounded a long number to {}", quoted(cell));
            return Err(
                Diagnostic::error(problem).help("format the column as text and type it again")
            );
        }
        let is_nothing =
            matches!(&**cell, "ε" | "ϵ" | "λ" | "(empty)") && !subject.has_symbol(cell);
        let text = if is_nothing { String::new() } else { cell.clone() };
        let wrong = |what: &str| Diagnostic::error(format!("{} is not {what}", quoted(cell)));
        match column {
            Column::Input(Some(number)) if !text.is_empty() => {
                start.inputs.resize(start.inputs.len().max(number), String::new());
                start.inputs[number - 1] = text;
            }
            Column::Store(number) => wants.push(Want::Store(subject.store, number, text)),
            Column::Expected | Column::Output if cell.is_empty() => may_want_nothing = true,
            _ if cell.is_empty() => {}
            Column::Expected | Column::Output => {
                let named = verdict(cell).filter(|_| column == Column::Expected);
                let implied = verdict(cell).or(answer(cell)).filter(|_| subject.only_judges(cell));
                wants.push(named.or(implied).map_or(Want::Output(text), Want::Verdict));
            }
            Column::Verdict | Column::Rejection => {
                let answered = answer(cell).map(|yes| yes == (column == Column::Verdict));
                let verdict = answered.or(verdict(cell));
                wants.push(Want::Verdict(verdict.ok_or_else(|| wrong("`accept` or `reject`"))?));
            }
            Column::State => wants.push(Want::State(text)),
            Column::Steps => wants.push(Want::Steps(cell.parse().map_err(|_| wrong("a count"))?)),
            Column::Start => start.state = Some(text),
            Column::MostSteps => max_steps = Some(cell.parse().map_err(|_| wrong("a count"))?),
            Column::Input(_) | Column::Remark => {}
        }
    }
    if may_want_nothing
        && !wants.iter().any(|want| matches!(want, Want::Verdict(_) | Want::Output(_)))
    {
        wants.push(Want::Output(String::new()));
    } else if wants.is_empty() {
        return Err(Diagnostic::error("this row expects nothing"));
    }
    Ok(Case { line: row.line, span: row.span, start, max_steps, wants })
}
