//! A tape with its repeats written as powers: `1^12 [0] (01)^40 1`. Results and traces write this
//! notation, and a run can start from it.
//!
//! A symbol that is one of the notation's marks has a backslash before it, and a space is `␣`.

mod fold;
mod parse;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use self::fold::{Term, Terms};
pub(super) use self::parse::{has_marks, parse};
use super::Row;
use super::table::Alphabet;
use crate::state::TapeImage;

const SPACE: char = '␣';
/// Stands for cells that are left out.
const CUT: &str = "…";

/// `tape` without its outer blanks, unless it is too irregular to write briefly.
pub(super) fn compressed(tape: &TapeImage<'_>, alphabet: &Alphabet) -> Option<String> {
    /// These keep a result quick to print.
    const MOST_CELLS: usize = 100_000;
    const MOST_COUNT_BITS: usize = 1 << 24;
    let marks = alphabet.marks();
    let (mut terms, mut cells, mut bits) = (Vec::new(), 0, 0);
    for term in Terms::rightward(tape, &tape.extent(|symbol| marks[usize::from(symbol)])?) {
        (cells, bits) = (cells + term.pattern.len(), bits + term.count.bit_len());
        (cells <= MOST_CELLS && bits <= MOST_COUNT_BITS).then(|| terms.push(term))?;
    }
    Some(terms.iter().map(|term| term.text(alphabet)).collect::<Vec<_>>().join(" "))
}

/// The marks and the head of `tape`, cut to `radius` terms on each side of the head.
pub(crate) fn around_head(tape: &TapeImage<'_>, alphabet: &Alphabet, radius: usize) -> String {
    let (marks, head) = (alphabet.marks(), &tape.head);
    let extent = tape.extent(|symbol| marks[usize::from(symbol)]);
    let extent = extent.unwrap_or_else(|| head.clone()..head.clone());
    let mut all = words(Terms::leftward(tape, &(extent.start..head.clone())), alphabet, radius);
    all.reverse();
    all.push(format!("[{}]", cell_text(alphabet.text(tape.read()))));
    all.extend(words(Terms::rightward(tape, &(head + 1u8..extent.end)), alphabet, radius));
    all.join(" ")
}

/// The same for a store that only its front end can spell, unless it has too many symbols.
pub(crate) fn of_row(row: &Row, radius: usize) -> Option<String> {
    // No cell is written as nothing, so every one counts as a mark.
    let mut alphabet = Alphabet::new("");
    let cells = row.cells.iter().map(|cell| alphabet.intern(cell).ok());
    let tape = TapeImage::new(0, cells.collect::<Option<Vec<_>>>()?, row.head.unwrap_or(0));
    let text = if row.head.is_some() {
        around_head(&tape, &alphabet, radius)
    } else {
        let terms = Terms::rightward(&tape, &(IBig::ZERO..row.cells.len().into()));
        words(terms, &alphabet, radius.saturating_mul(2)).join(" ")
    };
    let before = if row.cut.0 && !text.starts_with(CUT) { "… " } else { "" };
    let after = if row.cut.1 && !text.ends_with(CUT) { " …" } else { "" };
    Some(format!("{before}{text}{after}"))
}

/// A cell where there are no powers, so that round brackets need no backslash.
pub(crate) fn cell_text(symbol: &str) -> Cow<'_, str> {
    match symbol {
        " " => SPACE.to_string().into(),
        "[" | "]" | "^" | "\\" | CUT => format!("\\{symbol}").into(),
        _ => symbol.into(),
    }
}

/// The first so many terms, and a mark if there are more.
fn words(mut terms: Terms<'_>, alphabet: &Alphabet, most: usize) -> Vec<String> {
    let mut words: Vec<String> = terms.by_ref().take(most).map(|it| it.text(alphabet)).collect();
    words.extend(terms.next().map(|_| CUT.to_owned()));
    words
}

impl Term {
    fn text(&self, alphabet: &Alphabet) -> String {
        let cell = |&symbol| match alphabet.text(symbol) {
            bracket @ ("(" | ")") => format!("\\{bracket}").into(),
            text => cell_text(text),
        };
        let (pattern, count) = (self.pattern.iter().map(cell).collect::<String>(), &self.count);
        match self.pattern[..] {
            _ if count.is_one() => pattern,
            [symbol] if alphabet.text(symbol).chars().count() == 1 => format!("{pattern}^{count}"),
            _ => format!("({pattern})^{count}"),
        }
    }
}
