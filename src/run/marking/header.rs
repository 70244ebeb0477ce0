//! Finds a table's header, and settles what each column holds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use super::column::{Column, verdict};
use super::sheet::{self, Row};
use crate::source::{Diagnostic, Diagnostics, counted, quoted};

/// How many rows are enough to tell the separator, and may stand above a header.
const SAMPLE: usize = 20;

pub(super) struct Header {
    /// Every input has its number.
    pub columns: Vec<Column>,
    /// How they were read, unless their names say just that.
    pub reading: Option<String>,
}

/// The columns of a table, and the rows that are cases.
pub(super) fn read(
    text: &str,
    subject: &Subject<'_>,
    faults: &mut Diagnostics,
) -> (Header, Vec<Row>) {
    let separator = sheet::declared_separator(text).unwrap_or_else(|| separator(text));
    let mut rows: Vec<Row> = sheet::rows(text, separator).collect();
    for (index, row) in rows.iter().enumerate() {
        let following = (index + 1 == rows.len()).then(|| &text[row.span.range().start..]);
        row.doubt(following).into_iter().for_each(|doubt| faults.push(doubt));
    }
    let is_title = |row: &Row| row.filled() == 1;
    let named = rows.iter().take(SAMPLE).position(is_header);
    let at = named.filter(|&at| rows[..at].iter().all(is_title)).or_else(|| {
        let (first, _) =
            rows.split_first().filter(|(first, rest)| is_names(first, rest, subject))?;
        faults.push(Diagnostic::warning("this row is taken for a header").at(first.span));
        Some(0)
    });
    let Some(at) = at else { return (unnamed(&rows, faults), rows) };
    let body = rows.split_off(at + 1);
    let (header, mut doubts) = (&rows[at], Vec::new());
    let names = &header.cells[..header.filled()];
    let columns = numbered(named_columns(names, &mut doubts));
    doubts.extend(check(&columns, names, body.len(), subject).err());
    doubts.into_iter().for_each(|doubt| faults.push(doubt.at(header.span)));

    let meanings = meanings(&columns, subject.store);
    let is_plain = names.iter().zip(&meanings).all(|(name, it)| name.eq_ignore_ascii_case(it));
    let pairs = names.iter().zip(meanings).filter(|(name, _)| !name.is_empty());
    let pairs = pairs.map(|(name, meaning)| format!("{} = {meaning}", quoted(name)));
    let reading = format!("the columns are read as {}", Vec::from_iter(pairs).join(", "));
    (Header { columns, reading: (!is_plain).then_some(reading) }, body)
}

/// The separator that gives a header, or else the most verdicts, or else the most even rows.
fn separator(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let rows: Vec<Row> = sheet::rows(text, separator).take(SAMPLE).collect();
        let split = || rows.iter().filter(|row| row.cells.len() > 1);
        let like = |model: &Row| split().filter(|row| row.cells.len() == model.cells.len()).count();
        let verdicts = split().filter(|row| row.last().and_then(verdict).is_some()).count();
        (rows.iter().any(is_header), verdicts, split().map(like).max())
    };
    sheet::SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

fn is_header(row: &Row) -> bool {
    // `accept` alone is more likely a case's verdict than a column's name.
    let names = row.cells.iter().filter(|cell| verdict(cell).is_none());
    let has_input = row.cells.iter().any(|cell| cell.to_lowercase().starts_with("input"));
    row.filled() > 1
        && (has_input || names.filter_map(|cell| Column::named(cell)).any(Column::is_wanted))
}

/// Whether `first` is a header in words of its own, such as `a,b,sum` or another language's.
fn is_names(first: &Row, rest: &[Row], subject: &Subject<'_>) -> bool {
    let cells = &first.cells[..first.filled()];
    let is_known = |cell: &String| Column::named(cell).is_some();
    // A name has letters where the cases have none, or else several that they lack.
    let is_name = |(column, cell): (usize, &String)| {
        let below = rest.iter().take(SAMPLE).filter_map(|row| row.cells.get(column));
        let used: String = below.flat_map(|cell| cell.matches(char::is_alphabetic)).collect();
        let new = cell.chars().filter(|&c| c.is_alphabetic() && !used.contains(c));
        is_known(cell) || new.count() >= if used.is_empty() { 1 } else { 3 }
    };
    let is_data = |cell: &String| verdict(cell).is_some() || subject.can_spell(cell);
    let ends_in_verdict = |row: &Row| row.last().and_then(verdict).is_some();
    let has_names = match first.last().and_then(verdict) {
        Some(_) => cells.iter().all(is_known),
        None if rest.iter().all(ends_in_verdict) && !cells.iter().any(is_data) => true,
        None => cells.iter().enumerate().all(is_name),
    };
    has_names && cells.len() > 1 && !rest.is_empty() && !cells.iter().all(is_data)
}

/// Inputs and then what is expected.
fn unnamed(rows: &[Row], faults: &mut Diagnostics) -> Header {
    let has_remarks = |row: &&Row| {
        let is_verdict = |cell: &String| verdict(cell).is_some();
        row.last().and_then(verdict).is_none() && row.cells.iter().skip(1).any(is_verdict)
    };
    if let Some(row) = rows.iter().find(has_remarks) {
        let doubt =
            Diagnostic::warning("a verdict that is not last in its row is read as an input");
        faults.push(doubt.at(row.span).help("add a header, such as input,expected,comment"));
    }
    let inputs = rows.iter().map(Row::filled).max().unwrap_or(0).max(2) - 1;
    let columns = (1..=inputs).map(|number| Column::Input(Some(number))).chain([Column::Expected]);
    let reading = format!(
        "there is no header, so each row is read as {} and then what is expected",
        counted(inputs, "input")
    );
    Header { columns: columns.collect(), reading: Some(reading).filter(|_| !rows.is_empty()) }
}

/// Columns with names of their own, such as `x` and `y`, are inputs unless some column says it is.
/// The last of them is what is expected, unless some column says that.
fn named_columns(names: &[String], doubts: &mut Vec<Diagnostic>) -> Vec<Column> {
    let unnamed = |name: &str| name.is_empty().then_some(Column::Remark);
    let mut columns =
        Vec::from_iter(names.iter().map(|name| Column::named(name).or(unnamed(name))));
    if !columns.iter().flatten().any(|column| column.is_wanted())
        && let Some(last) = columns.iter_mut().rfind(|column| column.is_none())
    {
        *last = Some(Column::Expected);
    }
    let has_inputs = columns.iter().any(|column| matches!(column, Some(Column::Input(_))));
    let mut unknown = |name: &str| {
        if !has_inputs {
            return Column::Input(None);
        }
        let warning = Diagnostic::warning(format!("the column {} is ignored", quoted(name)));
        doubts.push(warning.help(NAMES));
        Column::Remark
    };
    columns.into_iter().zip(names).map(|(it, name)| it.unwrap_or_else(|| unknown(name))).collect()
}

const NAMES: &str =
    "the usual names are input, expected, verdict, output, state, steps and comment";

/// Gives the inputs that have no number the free ones, from left to right.
fn numbered(mut columns: Vec<Column>) -> Vec<Column> {
    let number = |column: &Column| if let Column::Input(number) = column { *number } else { None };
    let taken: FxHashSet<usize> = columns.iter().filter_map(number).collect();
    let mut free = (1..).filter(|number| !taken.contains(number));
    for column in columns.iter_mut().filter(|column| **column == Column::Input(None)) {
        *column = Column::Input(free.next());
    }
    columns
}

/// Refuses columns that cannot be what was meant for so many `cases` of `subject`.
fn check(
    columns: &[Column],
    names: &[String],
    cases: usize,
    subject: &Subject<'_>,
) -> Result<(), Diagnostic> {
    let mut seen = FxHashMap::default();
    for (&column, name) in columns.iter().zip(names).filter(|(it, _)| **it != Column::Remark) {
        let (name, meaning) = (quoted(name), column.meaning(subject.store));
        let (problem, help) = match (column, seen.insert(column, name.clone())) {
            (Column::Input(Some(0)) | Column::Store(0), _) => {
                (format!("the column {name} has the number 0"), "count from 1")
            }
            (Column::Store(number), _) if number > subject.stores => (
                format!("the column {name} is for {meaning}, which this machine does not give"),
                "name the column `output` for what `tapejit run` prints as that",
            ),
            (_, Some(first)) => (
                format!("the columns {first} and {name} are both read as {meaning}"),
                "put `actual` or `comment` in the name of one that is to be ignored",
            ),
            _ => continue,
        };
        return Err(Diagnostic::error(problem).help(help));
    }
    let starts = |column: &Column| matches!(column, Column::Input(_) | Column::Start);
    if !columns.iter().any(|column| column.is_wanted()) {
        return Err(Diagnostic::error("no column says what is expected").help(NAMES));
    } else if cases > 1 && !columns.iter().any(starts) {
        return Err(Diagnostic::error("no column is an input").help(NAMES));
    }
    Ok(())
}

/// What each column holds. An only input needs no number.
fn meanings(columns: &[Column], store: &str) -> Vec<String> {
    let inputs = columns.iter().filter(|column| matches!(column, Column::Input(_))).count();
    let plain = |column| match column {
        Column::Input(Some(1)) if inputs == 1 => Column::Input(None),
        other => other,
    };
    columns.iter().map(|&column| plain(column).meaning(store)).collect()
}
