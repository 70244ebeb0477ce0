//! Finds a table's header, and settles what each column holds.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::column::Column;
use super::sheet::{self, Row};
use super::subject::Subject;
use super::words::{answer, fate, is_digits, is_empty_word, verdict};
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
    separator: u8,
    subject: &Subject<'_>,
    faults: &mut Diagnostics,
) -> (Header, Vec<Row>) {
    let mut rows: Vec<Row> = sheet::rows(text, separator).collect();
    for (index, row) in rows.iter().enumerate() {
        let following = (index + 1 == rows.len()).then(|| &text[row.span.range().start..]);
        row.doubt(following).into_iter().for_each(|doubt| faults.push(doubt));
    }
    // Above a header that names both an input and a result, longer titles are no cases either.
    let is_title = |row: &Row, header: &Row| {
        let named = || header.cells.iter().filter_map(|cell| Column::named(cell));
        let is_sure =
            named().any(Column::is_wanted) && named().any(|it| matches!(it, Column::Input(_)));
        let is_alone = row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
        (is_alone || is_sure) && !has_verdict(row)
    };
    let named = rows.iter().take(SAMPLE).position(|row| is_header(row) && !is_case(row, subject));
    let at =
        named.filter(|&at| rows[..at].iter().all(|row| is_title(row, &rows[at]))).or_else(|| {
            let (first, _) =
                rows.split_first().filter(|(first, rest)| is_names(first, rest, subject))?;
            faults.push(Diagnostic::warning("this row is taken for a header").at(first.span));
            Some(0)
        });
    let Some(at) = at else { return (unnamed(&rows, faults), rows) };
    let mut body = rows.split_off(at + 1);
    let (header, mut doubts) = (&rows[at], Vec::new());
    let names = &header.cells[..header.filled()];
    if named == Some(at) {
        // Blocks that were pasted together may each have the header.
        body.retain(|row| row.cells[..row.filled()] != *names);
    }
    doubts.extend(nameless(names, &body));
    let columns = numbered(named_columns(names, &body, subject, &mut doubts));
    doubts.extend(check(&columns, names, body.len(), subject).err());
    doubts.into_iter().for_each(|doubt| faults.push(doubt.at(header.span)));

    let meanings = meanings(&columns, subject.store());
    let is_plain = names.iter().zip(&meanings).all(|(name, it)| name.eq_ignore_ascii_case(it));
    let pairs = names.iter().zip(meanings).filter(|(name, _)| !name.is_empty());
    let pairs = pairs.map(|(name, meaning)| format!("{} = {meaning}", quoted(name)));
    let reading = format!("the columns are read as {}", Vec::from_iter(pairs).join(", "));
    (Header { columns, reading: (!is_plain).then_some(reading) }, body)
}

/// The separator that is declared, or else gives a header, the most verdicts or the most even rows.
pub(super) fn separator(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let rows: Vec<Row> = sheet::rows(text, separator).take(SAMPLE).collect();
        let split = || rows.iter().filter(|row| row.cells.len() > 1);
        let like = |model: &Row| split().filter(|row| row.cells.len() == model.cells.len()).count();
        let verdicts = split().filter(|row| row.last().and_then(verdict).is_some()).count();
        // A remark such as `short, but accepted` must not pass for a header with commas.
        let has_likelier = |cell: &String| {
            let mut likelier = sheet::SEPARATORS.iter().take_while(|&&other| other != separator);
            likelier.any(|other| cell.as_bytes().contains(other))
        };
        let has_header =
            rows.iter().any(|row| is_header(row) && !row.cells.iter().any(has_likelier));
        // Tabs may only line up cells that commas part.
        let is_padding =
            separator == b'\t' && split().all(|row| row.cells[0].ends_with([',', ';']));
        (!is_padding, has_header, verdicts, split().map(like).max())
    };
    let best = || sheet::SEPARATORS.into_iter().rev().max_by_key(score);
    sheet::declared_separator(text).or_else(best).unwrap_or(b',')
}

pub(super) fn is_header(row: &Row) -> bool {
    // `accept` alone is more likely a case's verdict than a column's name.
    let names = row.cells.iter().filter(|cell| fate(cell).is_none());
    let has_input = row.cells.iter().any(|cell| cell.to_lowercase().starts_with("input"));
    row.filled() > 1
        && (has_input || names.filter_map(|cell| Column::named(cell)).any(Column::is_wanted))
}

/// Whether `row` is inputs and then a word such as `accept`, so that whatever follows is a remark.
fn is_case(row: &Row, subject: &Subject<'_>) -> bool {
    let Some(at @ 1..) = row.cells.iter().position(|cell| fate(cell).is_some()) else {
        return false;
    };
    let (inputs, rest) = row.cells[..row.filled()].split_at(at);
    let is_input = |cell: &String| {
        let is_spelt = subject.can_spell(cell) || !cell.contains(char::is_alphabetic);
        (is_spelt || is_empty_word(cell)) && Column::named(cell).is_none()
    };
    // `x,accept,steps` is a header even for a machine that has the symbol `x`.
    let is_letter = |cell: &String| matches!(cell.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z']);
    let is_name = |cell: &String| cell.split(' ').count() <= 2 && Column::named(cell).is_some();
    inputs.iter().all(is_input) && !(inputs.iter().any(is_letter) && rest.iter().all(is_name))
}

/// A warning for the first column that holds something under no name, as under a merged cell.
fn nameless(names: &[String], body: &[Row]) -> Option<Diagnostic> {
    let is_filled = |at| body.iter().any(|row| !row.cell(at).is_empty());
    let at = (0..names.len()).find(|&at| names[at].is_empty() && is_filled(at))?;
    let problem = format!("column {} has no name, and is ignored", sheet::letters(at));
    Some(Diagnostic::warning(problem).help(NAMES))
}

fn has_verdict(row: &Row) -> bool {
    row.cells.iter().skip(1).any(|cell| verdict(cell).is_some())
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
    let is_data = |cell: &String| fate(cell).is_some() || subject.can_spell(cell);
    let is_answered = |(column, name): (usize, &String)| {
        let mut below = rest.iter().filter_map(|row| row.cells.get(column));
        let is_result = |cell| fate(cell).is_some() || answer(cell).is_some() || is_digits(cell);
        name.contains(char::is_alphabetic) && below.all(|cell| cell.is_empty() || is_result(cell))
    };
    let has_answers = cells.iter().enumerate().skip(1).any(is_answered);
    let has_names = match first.last().and_then(fate) {
        None if has_verdict(first) => false,
        Some(_) => cells.iter().all(is_known),
        None if has_answers && !cells.iter().any(is_data) => true,
        None => cells.iter().enumerate().all(is_name),
    };
    has_names && cells.len() > 1 && !rest.is_empty() && !cells.iter().all(is_data)
}

/// Inputs and then what is expected. Whatever follows a column of verdicts is a remark.
fn unnamed(rows: &[Row], faults: &mut Diagnostics) -> Header {
    let width = rows.iter().map(Row::filled).max().unwrap_or(0).max(2);
    let has_fates = |&at: &usize| {
        let fates = rows.iter().filter(|row| fate(row.cell(at)).is_some());
        2 * fates.count() > rows.len()
    };
    let inputs = (1..width).rfind(has_fates).unwrap_or(width - 1);
    if let Some(row) = rows.iter().find(|row| row.filled() > inputs + 1) {
        let doubt = Diagnostic::warning("the cells after the verdict are ignored");
        faults.push(doubt.at(row.span).help("add a header, such as input,expected,points,comment"));
    }
    let columns = (0..width).map(|at| match at.cmp(&inputs) {
        Ordering::Less => Column::Input(Some(at + 1)),
        Ordering::Equal => Column::Expected,
        Ordering::Greater => Column::Remark,
    });
    let reading = format!(
        "there is no header, so each row is read as {} and then what is expected",
        counted(inputs, "input")
    );
    Header { columns: columns.collect(), reading: Some(reading).filter(|_| !rows.is_empty()) }
}

/// Columns with names of their own, such as `x` and `y`, are inputs unless some column says it is.
/// The last of them is what is expected, unless some column says that. One that holds prose, or
/// follows both an input and what is expected, is a remark.
fn named_columns(
    names: &[String],
    body: &[Row],
    subject: &Subject<'_>,
    doubts: &mut Vec<Diagnostic>,
) -> Vec<Column> {
    let unnamed = |name: &str| name.is_empty().then_some(Column::Remark);
    let mut columns =
        Vec::from_iter(names.iter().map(|name| Column::named(name).or(unnamed(name))));
    let mostly = |at: usize, is: &dyn Fn(&str) -> bool| {
        let cells = || body.iter().filter_map(|row| row.cells.get(at)).filter(|it| !it.is_empty());
        2 * cells().filter(|cell| is(cell)).count() > cells().count()
    };
    let is_prose = |cell: &str| {
        let is_word = cell.matches(char::is_alphabetic).count() > 1;
        is_word && fate(cell).is_none() && !subject.can_spell(cell)
    };
    let (prose, mut open): (Vec<usize>, Vec<usize>) = (0..columns.len())
        .filter(|&at| columns[at].is_none())
        .partition(|&at| mostly(at, &is_prose));
    let is_input = |column: &Option<Column>| matches!(column, Some(Column::Input(_)));
    let has_inputs = columns.iter().any(is_input);
    let wanted = columns.iter().rposition(|column| column.is_some_and(Column::is_wanted));
    if open.len() < usize::from(!has_inputs) + usize::from(wanted.is_none()) {
        // The words are needed, so they are of symbols that the machine does not name.
        open.extend(prose);
        open.sort_unstable();
    }
    let wanted = wanted.or_else(|| {
        let fates = open.iter().rposition(|&at| mostly(at, &|cell| fate(cell).is_some()));
        let at = open.remove(fates.or(open.len().checked_sub(1))?);
        columns[at] = Some(Column::Expected);
        Some(at)
    });
    if open.first().copied() < wanted {
        open.retain(|&at| Some(at) < wanted);
    }
    let settled = |(at, column): (usize, Option<Column>)| match column {
        Some(column) => column,
        None if !has_inputs && open.contains(&at) => Column::Input(None),
        None => {
            let problem = format!("the column {} is ignored", quoted(&names[at]));
            doubts.push(Diagnostic::warning(problem).help(NAMES));
            Column::Remark
        }
    };
    columns.into_iter().enumerate().map(settled).collect()
}

const NAMES: &str =
    "the usual names are input, expected, verdict, output, state, steps, points and comment";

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
        let (name, meaning) = (quoted(name), column.meaning(subject.store()));
        let (problem, help) = match (column, seen.insert(column, name.clone())) {
            (Column::Input(Some(0)) | Column::Store(0), _) => {
                (format!("the column {name} has the number 0"), "count from 1")
            }
            (Column::Store(number), _) if number > subject.stores() => (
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
