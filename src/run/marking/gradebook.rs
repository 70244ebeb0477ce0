//! A class's marks as a CSV file for a spreadsheet.

use super::{Exam, Points, Row};
use crate::source::printable;

const TITLES: [&str; 6] = ["machine", "passed", "failed", "points", "out of", "remark"];

/// The file, which has a column for each row of a table. A table that was saved with semicolons
/// comes from a spreadsheet that expects them, and a comma in a fraction.
pub(crate) fn gradebook(exam: &Exam, machines: &[Row<'_>]) -> Vec<u8> {
    let has_semicolons = matches!(exam.table, Some((_, b';')));
    let number =
        |points: Points| points.to_string().replace('.', if has_semicolons { "," } else { "." });
    let rows = if exam.table.is_some() { &exam.cases[..] } else { &[] };
    let lines = rows.iter().map(|case| format!("line {}", case.line));
    let mut records = vec![Vec::from_iter(TITLES.map(str::to_owned).into_iter().chain(lines))];
    for machine in machines {
        let (mut record, marks) = (vec![text(machine.name)], machine.mark());
        // A machine that could not be marked has empty cells, and not zeros.
        record.extend(marks.map_or_else(Default::default, |marks| {
            [marks.passed().to_string(), marks.failed().to_string(), number(exam.earned(marks))]
        }));
        record.extend([number(exam.points()), text(&machine.remark)]);
        let each = marks.iter().flat_map(|marks| &marks.cases).map(|judged| number(judged.points));
        record.extend(each.take(rows.len()));
        record.resize(records[0].len(), String::new());
        records.push(record);
    }

    // Without the byte-order mark, Excel takes UTF-8 for a legacy code page.
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if has_semicolons { b';' } else { b',' })
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from("\u{feff}"));
    let written = records.iter().try_for_each(|record| writer.write_record(record));
    written.ok().and(writer.into_inner().ok()).expect("records of one length fit in memory")
}

/// Whether `file` begins as a gradebook does, even once a spreadsheet has saved it again.
pub(crate) fn is_gradebook(file: &[u8]) -> bool {
    let first = String::from_utf8_lossy(file.split(|&byte| byte == b'\n').next().unwrap_or(file));
    let cells = first.trim_start_matches('\u{feff}').split([',', ';']);
    cells.map(|cell| cell.trim_matches('"')).take(3).eq(TITLES.into_iter().take(3))
}

/// `cell` so that no spreadsheet takes it, or a part of it, for a formula or a number.
fn text(cell: &str) -> String {
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let cell = printable(cell);
    let is_number =
        !cell.is_empty() && cell.chars().all(|c| c.is_ascii_digit() || " .,:/-eE%".contains(c));
    let mut safe = String::from(if is_number && !cell.starts_with(SIGNS) { "'" } else { "" });
    // A spreadsheet that expects the other separator starts a cell at each, even between quotes.
    for piece in cell.split_inclusive([',', ';']) {
        if piece.trim_start_matches([' ', '"']).starts_with(SIGNS) {
            safe.push('\'');
        }
        safe += piece;
    }
    safe
}
