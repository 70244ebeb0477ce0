//! The cells of a table saved from a spreadsheet.

use crate::source::{Diagnostic, Span};

/// In order of preference. A comma is the likeliest to stand inside a cell.
pub(super) const SEPARATORS: [u8; 3] = [b'\t', b';', b','];

/// A row that has something in it.
pub(super) struct Row {
    pub cells: Vec<String>,
    pub line: usize,
    pub span: Span,
}

impl Row {
    /// The number of cells up to the last that holds anything.
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn last(&self) -> Option<&str> {
        self.cells[..self.filled()].last().map(String::as_str)
    }

    /// What is to be said of quotes that take in further lines, which may have been meant as cases.
    /// `following` is the text from this row to the end, if no other row follows.
    pub fn doubt(&self, following: Option<&str>) -> Option<Diagnostic> {
        if !self.cells.iter().any(|cell| cell.contains('\n')) {
            return None;
        }
        let doubt = if following.is_some_and(|text| text.matches('"').count() % 2 == 1) {
            Diagnostic::error("this row opens a quote that is never closed")
        } else {
            Diagnostic::warning("this row goes on, inside quotes, over the following lines")
        };
        Some(doubt.at(self.span).help("a quote inside a cell is written twice, as in \"a\"\"b\""))
    }
}

/// The separator that a first line `sep=;` declares, as Excel has it.
pub(super) fn declared_separator(text: &str) -> Option<u8> {
    let first = text.lines().find(|line| !line.trim().is_empty())?;
    match first.trim_matches([' ', '"']).as_bytes() {
        [b's', b'e', b'p', b'=', separator] => Some(*separator),
        _ => None,
    }
}

pub(super) fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false).flexible(true);
    let (mut line, mut counted) = (1, 0);
    // Reading from a string, with rows of any length, cannot fail.
    let records = reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let rows = records.map(move |record| {
        // A record's position is before the empty lines that the reader skips.
        let from = record.position().map_or(0, |position| position.byte() as usize);
        let first = text[from..].trim_start_matches('\n').split('\n').next().unwrap_or_default();
        let span = Span::of(first, text);
        line += text[counted..span.range().start].matches('\n').count();
        counted = span.range().start;
        Row { cells: record.iter().map(|cell| unwrapped(cell).to_owned()).collect(), line, span }
    });
    let declaration = usize::from(declared_separator(text).is_some());
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty())).skip(declaration)
}

/// `cell` without the spaces around it, or what keeps a spreadsheet from taking it for a number.
fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim();
    let between = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let is_digits =
        |text: &&str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    (between("=\"", '"').or(between("\"", '"')).or(between("“", '”')))
        .or(cell.strip_prefix(['\'', '’', '‘']).filter(is_digits))
        .unwrap_or(cell)
}

/// Whether `cell` is what a spreadsheet makes of a long string of digits, such as `1.01E+15`.
pub(super) fn is_rounded(cell: &str) -> bool {
    cell.split_once("E+").is_some_and(|(digits, power)| {
        digits.replace(',', ".").parse::<f64>().is_ok_and(|value| (1.0..10.0).contains(&value))
            && power.parse::<u16>().is_ok_and(|power| power > 10)
    })
}
