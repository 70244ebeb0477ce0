//! What the rows of a table ask for. `docs/testing.md` gives the rules.

use unicode_normalization::UnicodeNormalization;

use super::sheet::{self, Row};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};
use crate::state::Count;

/// How many rows are enough to tell the separator, and may stand above a header.
const SAMPLE: usize = 20;

pub(super) struct Case {
    pub line: usize,
    pub span: Span,
    /// At least one, so that an empty one replaces the machine's own.
    pub inputs: Vec<String>,
    /// At least one.
    pub wants: Vec<Want>,
}

impl Case {
    pub fn wants_verdict(&self) -> bool {
        self.wants.iter().any(|want| matches!(want, Want::Verdict(_)))
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Want {
    Verdict(bool),
    Output(String),
    State(String),
    Steps(Count),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Input,
    /// A verdict if it reads as one, and otherwise an output.
    Expected,
    Verdict,
    Output,
    State,
    Steps,
    Remark,
}

impl Column {
    /// The column that a header's cell names.
    fn named(cell: &str) -> Option<Self> {
        let cell = cell.to_lowercase();
        let words = || cell.split(|c: char| !c.is_alphabetic());
        let has = |names: &[&str]| words().any(|word| names.contains(&word));
        let columns: [(Self, &[&str]); 8] = [
            (Self::Remark, &["comment", "comments", "note", "notes", "description", "points"]),
            (Self::Verdict, &["verdict", "accept", "accepts", "accepted"]),
            (Self::Output, &["output", "outputs"]),
            (Self::State, &["state"]),
            (Self::Steps, &["steps"]),
            (Self::Expected, &["expected", "expect", "result", "answer"]),
            (Self::Input, &["input", "inputs", "tape", "word", "string", "register"]),
            (Self::Remark, &["name", "case", "test", "id"]),
        ];
        columns.into_iter().find(|(_, names)| has(names)).map(|(column, _)| column)
    }
}

/// The cases of a table. `is_symbol` tells the machine's symbols from the signs for nothing.
pub(super) fn read(
    text: &str,
    is_symbol: impl Fn(&str) -> bool,
    faults: &mut Diagnostics,
) -> Vec<Case> {
    let separator = sheet::declared_separator(text).unwrap_or_else(|| separator(text));
    let rows: Vec<Row> = sheet::rows(text, separator).collect();
    let (columns, body) = match rows.iter().take(SAMPLE).position(is_header) {
        Some(at) if rows[..at].iter().all(|row| filled(row) == 1) => {
            (named_columns(&rows[at], faults), &rows[at + 1..])
        }
        _ => unnamed_columns(&rows, faults),
    };
    if body.is_empty() {
        let help = "write a row for each input, as in `0110,accept`";
        faults.push(Diagnostic::error("the table has no cases").help(help));
    }
    let case = |row: &Row| case(row, &columns, &is_symbol).map_err(|fault| fault.at(row.span));
    body.iter().filter_map(|row| faults.ok(case(row))).collect()
}

/// The separator that gives a header, or else the most verdicts, or else the most even rows.
fn separator(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let rows: Vec<Row> = sheet::rows(text, separator).take(SAMPLE).collect();
        let split = || rows.iter().filter(|row| row.cells.len() > 1);
        let like = |model: &Row| split().filter(|row| row.cells.len() == model.cells.len()).count();
        let verdicts = split().filter(|row| last(row).and_then(verdict).is_some()).count();
        (rows.iter().any(is_header), verdicts, split().map(like).max())
    };
    sheet::SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

/// The number of cells up to the last that holds anything.
fn filled(row: &Row) -> usize {
    row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

fn last(row: &Row) -> Option<&str> {
    row.cells[..filled(row)].last().map(String::as_str)
}

fn is_header(row: &Row) -> bool {
    // `accept` alone is more likely a case's verdict than a column's name.
    let names = |wanted: fn(Column) -> bool| {
        let cells = row.cells.iter().filter(|cell| verdict(cell).is_none());
        cells.filter_map(|cell| Column::named(cell)).any(wanted)
    };
    let has_input = row.cells.iter().any(|cell| cell.to_lowercase().starts_with("input"));
    filled(row) > 1
        && (has_input || names(|column| !matches!(column, Column::Input | Column::Remark)))
}

/// Columns with names of their own, such as `x` and `y`, are inputs unless some column says it is.
fn named_columns(header: &Row, faults: &mut Diagnostics) -> Vec<Column> {
    let names = &header.cells[..filled(header)];
    let mut columns: Vec<_> = names.iter().map(|name| Column::named(name)).collect();
    if columns.iter().all(|column| matches!(column, None | Some(Column::Input | Column::Remark)))
        && let Some(last) = columns.iter_mut().rfind(|column| column.is_none())
    {
        *last = Some(Column::Expected);
    }
    let has_inputs = columns.contains(&Some(Column::Input));
    let mut unknown = |name: &str| {
        if has_inputs && !name.is_empty() {
            let warning = Diagnostic::warning(format!("the column {} is ignored", quoted(name)));
            let help = "the columns are input, expected, verdict, output, state, steps and comment";
            faults.push(warning.at(header.span).help(help));
        }
        if has_inputs || name.is_empty() { Column::Remark } else { Column::Input }
    };
    columns
        .into_iter()
        .zip(names)
        .map(|(column, name)| column.unwrap_or_else(|| unknown(name)))
        .collect()
}

/// Inputs and then what is expected, and the rows that are cases.
fn unnamed_columns<'a>(rows: &'a [Row], faults: &mut Diagnostics) -> (Vec<Column>, &'a [Row]) {
    let width = rows.iter().map(filled).max().unwrap_or(0).max(2);
    let mut columns = vec![Column::Input; width - 1];
    columns.push(Column::Expected);
    let has_verdict =
        |row: &Row| row.cells.get(width - 1).is_some_and(|cell| verdict(cell).is_some());
    // A header in another language is words that share no letters with the cases.
    let is_words = |row: &Row, rest: &[Row]| {
        let is_new =
            |c: char| !rest.iter().flat_map(|row| &row.cells[..1]).any(|cell| cell.contains(c));
        let is_word = |cell: &String| {
            cell.chars().filter(|&c| c.is_alphabetic() && is_new(c)).take(3).count() == 3
        };
        row.cells[..filled(row)].iter().all(is_word)
    };
    match rows {
        [first, rest @ ..] if rest.len() > 1 && !has_verdict(first) && is_words(first, rest) => {
            faults.push(Diagnostic::warning("this row is taken for a header").at(first.span));
            (columns, rest)
        }
        _ => (columns, rows),
    }
}

fn verdict(cell: &str) -> Option<bool> {
    match cell.nfkc().collect::<String>().to_lowercase().trim_end_matches('.') {
        "accept" | "accepts" | "accepted" | "yes" | "true" => Some(true),
        "reject" | "rejects" | "rejected" | "no" | "false" => Some(false),
        _ => None,
    }
}

fn case(
    row: &Row,
    columns: &[Column],
    is_symbol: impl Fn(&str) -> bool,
) -> Result<Case, Diagnostic> {
    let needed =
        columns.iter().rposition(|&column| column != Column::Remark).map_or(0, |at| at + 1);
    if row.cells.len() < needed || filled(row) > columns.len() {
        let (found, wanted) = (counted(row.cells.len(), "cell"), columns.len());
        return Err(Diagnostic::error(format!("this row has {found}, and the table has {wanted}"))
            .help("give the input and then what is expected; put a cell with a comma in quotes"));
    }
    let (mut inputs, mut wants, mut may_want_nothing) = (Vec::new(), Vec::new(), false);
    for (&column, cell) in columns.iter().zip(&row.cells).filter(|(c, _)| **c != Column::Remark) {
        if sheet::is_rounded(cell) {
            let problem = format!("a spreadsheet has rounded a long number to {}", quoted(cell));
            return Err(
                Diagnostic::error(problem).help("format the column as text and type it again")
            );
        }
        let is_nothing = matches!(&**cell, "ε" | "ϵ" | "λ" | "(empty)") && !is_symbol(cell);
        let text = if is_nothing { String::new() } else { cell.clone() };
        let wrong = |what: &str| Diagnostic::error(format!("{} is not {what}", quoted(cell)));
        match column {
            Column::Input => inputs.push(text),
            Column::Expected | Column::Output if cell.is_empty() => may_want_nothing = true,
            _ if cell.is_empty() => {}
            Column::Expected => wants.push(verdict(cell).map_or(Want::Output(text), Want::Verdict)),
            Column::Verdict => {
                let bit = matches!(&**cell, "0" | "1").then(|| cell == "1");
                let verdict = verdict(cell).or(bit).ok_or_else(|| wrong("`accept` or `reject`"));
                wants.push(Want::Verdict(verdict?));
            }
            Column::Output => wants.push(Want::Output(text)),
            Column::State => wants.push(Want::State(text)),
            Column::Steps => wants.push(Want::Steps(cell.parse().map_err(|_| wrong("a count"))?)),
            Column::Remark => {}
        }
    }
    if may_want_nothing
        && !wants.iter().any(|want| matches!(want, Want::Verdict(_) | Want::Output(_)))
    {
        wants.push(Want::Output(String::new()));
    } else if wants.is_empty() {
        return Err(Diagnostic::error("this row expects nothing"));
    }
    inputs
        .resize(inputs.iter().rposition(|input| !input.is_empty()).unwrap_or(0) + 1, String::new());
    Ok(Case { line: row.line, span: row.span, inputs, wants })
}
