//! The cells of a table saved from a spreadsheet.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::words::is_digits;
use crate::lang::intake;
use crate::source::{Diagnostic, Diagnostics, Error, Source, Span, limits, quoted};

/// A table as text, whatever kind of file it came from.
pub(crate) struct Sheet {
    pub source: Arc<Source>,
    /// The separator, unless it is to be told from the text.
    pub(super) separator: Option<u8>,
    /// The cells that a workbook did not hold as text, by their line and their column from 0.
    pub(super) stored: BTreeMap<(usize, usize), Stored>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stored {
    Number,
    /// What was typed is lost, and this says how.
    Lost(&'static str),
}

impl Stored {
    pub const ERROR: Self = Self::Lost("holds an error");
}

impl Sheet {
    /// Reads the `bytes` of a CSV or TSV file, or a workbook's sheet that is called `wanted` or else
    /// looks most like a table of tests. Messages call the file `name`.
    pub fn read(
        name: &str,
        bytes: &[u8],
        wanted: Option<&str>,
        faults: &mut Diagnostics,
    ) -> Result<Self, Error> {
        #[cfg(feature = "workbooks")]
        if bytes.starts_with(b"PK\x03\x04") {
            return Ok(super::workbook::read(name, bytes, wanted, faults)?);
        }
        if wanted.is_some() {
            return Err(Error::new(format!("{} is no workbook, and has no sheets", quoted(name))));
        }
        limits::SOURCE_BYTES.check(bytes.len())?;
        let source = Arc::new(Source { name: name.to_owned(), text: intake::text(bytes, faults)? });
        Ok(Self { source, separator: None, stored: BTreeMap::new() })
    }
}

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

    /// The cell in column number `at`, which is empty if the row stops short of it.
    pub fn cell(&self, at: usize) -> &str {
        self.cells.get(at).map_or("", String::as_str)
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
    (between("=\"", '"').or(between("\"", '"')).or(between("“", '”')))
        .or(cell.strip_prefix(['\'', '’', '‘']).filter(|text| is_digits(text)))
        .unwrap_or(cell)
}

/// Whether `cell` is what a spreadsheet makes of a long string of digits, such as `1.01E+15`. A
/// narrow column shows shorter ones so too, and they are copied as they are shown.
pub(super) fn is_rounded(cell: &str) -> bool {
    cell.split_once("E+").is_some_and(|(digits, power)| {
        digits.replace(',', ".").parse::<f64>().is_ok_and(|value| (1.0..10.0).contains(&value))
            && power.len() >= 2
            && is_digits(power)
    })
}

/// Whether `cell` is a spreadsheet's error in any language, such as `#NAME?` for an input `+a`.
pub(super) fn is_error(cell: &str) -> bool {
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(|name| name.matches(char::is_uppercase).count() >= 3)
        || cell == "#N/A"
        || cell.strip_prefix("Err:").is_some_and(is_digits)
}

/// What a spreadsheet calls the column with this number from 0, such as `B`.
pub(super) fn letters(column: usize) -> String {
    let places = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    letters.into_iter().rev().collect()
}
