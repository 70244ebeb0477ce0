//! Reads the lines of a list, which are too many to build a table for each.

use super::syntax::{Transition, lines, rows, transition, without_result};
use super::{MOST_STATES, MOST_SYMBOLS};

/// The machine in `line` as one word, with its cells as they were given and `_` between its rows.
pub(crate) fn one_word(line: &str) -> Option<String> {
    Some(rows(line).ok()?.iter().map(|row| row.concat()).collect::<Vec<_>>().join("_"))
}

/// Reads a line of a list without building a table: gives `visit` each cell's row, column and
/// transition, and returns the machine's word and its number of states. A later visit to a cell
/// replaces an earlier one.
///
/// This takes only a faultless machine of several states written as one word, alone, in a link or
/// before a result. `None` leaves the line, and whatever has to be said about it, to the parser.
pub(crate) fn scan(
    line: &str,
    mut visit: impl FnMut(usize, usize, Transition),
) -> Option<(&str, usize)> {
    grid(line, &mut visit).map(|states| (line, states)).or_else(|| {
        let word = without_result(lines(line).next()?);
        Some((word, grid(word, &mut visit)?))
    })
}

/// [`scan`] for a word alone. It gives the number of states.
fn grid(word: &str, visit: &mut impl FnMut(usize, usize, Transition)) -> Option<usize> {
    let width = word.find('_')?;
    let (states, symbols) = ((word.len() + 1) / (width + 1), width / 3);
    let is_grid = word.len() + 1 == states * (3 * symbols + 1) && width == 3 * symbols;
    let fits = (2..=MOST_STATES).contains(&states) && (1..=MOST_SYMBOLS).contains(&symbols);
    if !is_grid || !fits || !word.contains(char::is_alphabetic) {
        return None;
    }
    for row in 0..states {
        let start = row * (width + 1);
        word.as_bytes().get(start + width).is_none_or(|&byte| byte == b'_').then_some(())?;
        for column in 0..symbols {
            let cell = transition(word.get(start + 3 * column..start + 3 * column + 3)?).ok()?;
            cell.is_none_or(|(write, ..)| usize::from(write) < symbols).then_some(())?;
            visit(row, column, cell);
        }
    }
    Some(states)
}
