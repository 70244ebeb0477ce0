//! Reads the lines of a list, which are too many to build a table for each.

use super::cell::{Transition, spelt, transition};
use super::syntax::{joined, lines, rows, without_result};
use super::{MOST_STATES, MOST_SYMBOLS, is_stray};
use crate::lang::intake;

/// The machine in `line` as one word, with its cells as they were given and `_` between its rows.
pub(crate) fn one_word(line: &str) -> Option<String> {
    let row = |cells: Vec<&str>| cells.into_iter().map(spelt).collect();
    Some(joined(&rows(line).ok()?.into_iter().map(row).collect::<Vec<_>>()))
}

/// Whether `line` is standard text with a letter that [`is_stray`].
pub(crate) fn has_stray_letter(line: &str) -> bool {
    let mut letters = Letters::default();
    let states =
        scan(line, |_, _, cell| letters.add(cell)).map(|(_, states)| states).or_else(|| {
            let line = intake::plain(line);
            let rows = rows(&line).ok()?;
            for cell in rows.iter().flatten() {
                letters.add(transition(cell).ok()?);
            }
            Some(rows.len())
        });
    states.is_some_and(|states| letters.has_stray(states))
}

/// What is needed of a machine's next states to tell whether one [`is_stray`].
#[derive(Default)]
pub(crate) struct Letters {
    /// The last in the alphabet that would be stray without a row.
    last: Option<char>,
}

impl Letters {
    #[inline]
    pub fn add(&mut self, cell: Transition) {
        self.last = self.last.max(cell.map(|(.., next)| next).filter(|&next| is_stray(next, 0)));
    }

    pub fn has_stray(&self, states: usize) -> bool {
        self.last.is_some_and(|last| is_stray(last, states))
    }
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
