//! A line with nothing between its rows, as stored files mean it.
//!
//! Version 0.1 read such a line as a machine of one state, where the reader now cuts it into rows.
//! The checkpoints and batch results of that version are about the machine of one state.

use super::cell::transition;
use super::syntax::{lines, row, rows, without_result};
use crate::source::Span;

/// The cells of `text`, if it is one line and only single spaces come between them.
fn cells(text: &str) -> Option<Vec<&str>> {
    let mut lines = lines(text).map(without_result);
    let line = lines.next().filter(|line| !line.contains("  ") && lines.next().is_none())?;
    let cells = row(line.trim_matches('_'));
    cells.iter().all(|cell| transition(cell).is_ok()).then_some(cells)
}

/// What a stored row of a batch may call the machine in `line`.
pub(crate) fn as_one_word(line: &str) -> Option<String> {
    cells(line).map(|cells| cells.concat())
}

/// `text` with a `_` after its cells, if a machine of so many `symbols` has them all in one row and
/// would not be read so.
pub(crate) fn as_one_row(text: &str, symbols: usize) -> Option<String> {
    let cells = cells(text).filter(|cells| cells.len() == symbols)?;
    let (machine, rest) = text.split_at(Span::of(cells.last()?, text).range().end);
    (!rows(text).is_ok_and(|rows| rows.len() == 1)).then(|| format!("{machine}_{rest}"))
}
