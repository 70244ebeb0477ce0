//! A sheet of an .xlsx or .ods file, as the CSV text that has each of its rows on the same line.

mod size;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};

use self::size::Kind;
use super::sheet::{self, Sheet, Stored};
use super::{header, words};
use crate::lang::intake;
use crate::source::limits::{UNPACKED_BYTES, WORKBOOK_CELLS};
use crate::source::{Diagnostic, Diagnostics, Remedy, Source, quoted};

type File<'a> = Cursor<&'a [u8]>;

pub(super) fn read(
    name: &str,
    bytes: &[u8],
    wanted: Option<&str>,
    warnings: &mut Diagnostics,
) -> Result<Sheet, Diagnostic> {
    let mut sheets = match size::checked(bytes)? {
        Kind::Xlsx => all(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, wanted, xlsx)?,
        Kind::Ods => all(Ods::new(Cursor::new(bytes)).map_err(damaged)?, wanted, ods)?,
    };
    sheets.retain(|(_, text, _)| !text.is_empty());
    let has_cases = |text: &str| {
        let is_case = |row: &sheet::Row| row.last().and_then(words::fate).is_some();
        sheet::rows(text, b',').take(20).any(|row| header::is_header(&row) || is_case(&row))
    };
    let likely: Vec<usize> = (0..sheets.len()).filter(|&at| has_cases(&sheets[at].1)).collect();
    let is_doubtful = sheets.len() > 1 && likely.len() != 1;
    let (title, text, stored) = (sheets.into_iter().nth(likely.first().copied().unwrap_or(0)))
        .ok_or_else(|| Diagnostic::error("the table has no cases: its cells are all empty"))?;
    if is_doubtful {
        let doubt = format!("the workbook has several sheets, and only {} is read", quoted(&title));
        warnings.push(Diagnostic::warning(doubt).remedy(Remedy::NameSheet));
    }
    let source = Arc::new(Source { name: format!("{name} ({title})"), text });
    Ok(Sheet { source, separator: Some(b','), stored })
}

type Written = (String, String, BTreeMap<(usize, usize), Stored>);

/// The title and the cells of the sheet that is `wanted`, or else of each that is not hidden.
fn all<'a, B: Reader<File<'a>>>(
    mut book: B,
    wanted: Option<&str>,
    fill: fn(&mut B, &str, &mut Grid<'_>) -> Result<(), Diagnostic>,
) -> Result<Vec<Written>, Diagnostic> {
    let is_read = |sheet: &&calamine::Sheet| match wanted {
        Some(wanted) => words::folded(&sheet.name) == words::folded(wanted),
        None => sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
    };
    let titles =
        Vec::from_iter(book.sheets_metadata().iter().filter(is_read).map(|it| it.name.clone()));
    if let Some(wanted) = wanted.filter(|_| titles.is_empty()) {
        let problem = format!("the workbook has no sheet called {}", quoted(wanted));
        let titles: Vec<String> = book.sheet_names().iter().map(|title| quoted(title)).collect();
        return Err(Diagnostic::error(problem).help(format!("it has {}", titles.join(", "))));
    }
    let mut spent = Spent::default();
    let written = |title: String| {
        let mut grid = Grid { cells: BTreeMap::new(), stored: BTreeMap::new(), spent: &mut spent };
        fill(&mut book, &title, &mut grid)?;
        Ok((title, grid.text()?, grid.stored))
    };
    titles.into_iter().map(written).collect()
}

fn xlsx(book: &mut Xlsx<File<'_>>, title: &str, grid: &mut Grid<'_>) -> Result<(), Diagnostic> {
    /// No spreadsheet allows a longer number format, and padding to a far greater width panics.
    const LONGEST_FORMAT: usize = 255;
    let mut reader = book.worksheet_cells_reader(title).map_err(damaged)?;
    let mut empty = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let is_zeros =
            |code: &&String| code.len() <= LONGEST_FORMAT && code.bytes().all(|it| it == b'0');
        let zeros = format.map(|it| &it.format_code).filter(is_zeros);
        let value = Data::from(cell.get_value().clone());
        empty.extend((value == Data::Empty).then(|| cell.get_position()));
        grid.put(cell.get_position(), &value, zeros.map_or(0, String::len))?;
    }
    drop(reader);
    // A program that writes a formula need not work it out.
    empty.sort_unstable();
    let mut reader = book.worksheet_cells_reader(title).map_err(damaged)?;
    // This way a formula that many cells share is not spelt out again for each of them.
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() && empty.binary_search(&cell.pos).is_ok() {
            let lost = Stored::Lost("has a formula that no spreadsheet has worked out");
            grid.keep(cell.pos, "=…".to_owned(), Some(lost))?;
        }
    }
    Ok(())
}

fn ods(book: &mut Ods<File<'_>>, title: &str, grid: &mut Grid<'_>) -> Result<(), Diagnostic> {
    let range = book.worksheet_range(title).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut cells = range.used_cells();
    cells.try_for_each(|(row, column, value)| {
        grid.put((top + row as u32, left + column as u32), value, 0)
    })
}

/// What all the sheets so far have taken.
#[derive(Default)]
struct Spent {
    cells: usize,
    bytes: usize,
}

/// The cells that hold anything, by their line from 1 and their column from 0.
struct Grid<'a> {
    cells: BTreeMap<(usize, usize), String>,
    stored: BTreeMap<(usize, usize), Stored>,
    spent: &'a mut Spent,
}

impl Grid<'_> {
    /// Takes a cell whose format shows at least so many `digits`.
    fn put(&mut self, at: (u32, u32), value: &Data, digits: usize) -> Result<(), Diagnostic> {
        /// A spreadsheet keeps 15 digits of a number.
        const ROUNDED: f64 = 1e15;
        let number = (digits <= 1).then_some(Stored::Number);
        let (text, stored) = match value {
            Data::Empty => return Ok(()),
            Data::String(text) => {
                let plain = intake::plain(text).replace(['\n', '\r'], " ");
                // What is dropped counts too, since any number of cells may share one text.
                self.spent.bytes += text.len().saturating_sub(plain.len());
                (plain, None)
            }
            Data::Bool(_) => (value.to_string().to_uppercase(), None),
            Data::Int(whole) => (format!("{whole:0digits$}"), number),
            Data::Float(long) if long.abs() >= ROUNDED => {
                (format!("{long:E}"), Some(Stored::Lost("holds a number that has been rounded")))
            }
            Data::Float(value) => (format!("{value:0digits$}"), number),
            Data::Error(error) => (error.to_string(), Some(Stored::ERROR)),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                (value.to_string(), Some(Stored::Lost("has been turned into a date or a time")))
            }
        };
        self.keep(at, text, stored)
    }

    fn keep(
        &mut self,
        (row, column): (u32, u32),
        text: String,
        stored: Option<Stored>,
    ) -> Result<(), Diagnostic> {
        let at = (row as usize + 1, column as usize);
        self.spent.bytes += text.len();
        UNPACKED_BYTES.check(self.spent.bytes)?;
        WORKBOOK_CELLS.check(self.cells.len())?;
        self.stored.extend(stored.map(|stored| (at, stored)));
        self.cells.extend((!text.trim().is_empty()).then_some((at, text)));
        Ok(())
    }

    fn text(&mut self) -> Result<String, Diagnostic> {
        let columns = || self.cells.keys().map(|&(_, column)| column);
        let (Some(right), Some((&(lines, _), _))) = (columns().max(), self.cells.last_key_value())
        else {
            return Ok(String::new());
        };
        self.spent.cells = self.spent.cells.saturating_add(lines.saturating_mul(right + 1));
        WORKBOOK_CELLS.check(self.spent.cells)?;
        let mut text = String::new();
        for line in 1..=lines {
            for column in 0..=right {
                match self.cells.get(&(line, column)).map_or("", String::as_str) {
                    cell if cell.contains([',', '"']) => {
                        text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
                    }
                    cell => text += cell,
                }
                text.push(if column == right { '\n' } else { ',' });
            }
        }
        Ok(text)
    }
}

fn damaged(error: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the workbook: {error}"))
        .help("save it again as .xlsx, .ods or CSV, without a password")
}
