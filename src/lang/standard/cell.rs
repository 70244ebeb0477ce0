//! One cell in each of its spellings: `1RB`, Marxen's `B1R`, and four characters of base 64.

use crate::ir::{Direction, Symbol};
use crate::source::{Diagnostic, quoted};

/// A cell's symbol, move and state letter, or `None` if it is undefined.
pub(crate) type Transition = Option<(Symbol, Direction, char)>;

/// The characters of a cell in base 64.
pub(super) const ENCODED: usize = 4;

/// What `cell` says, or what is wrong with it.
#[inline]
pub(super) fn transition(cell: &str) -> Result<Transition, &'static str> {
    let (write, direction, next) = match *cell.as_bytes() {
        [b'.', b'.', b'.'] | [b'0'..=b'9' | b'-', b'L' | b'R' | b'l' | b'r' | b'-', b'-'] => {
            return Ok(None);
        }
        [next, write @ b'0'..=b'9', direction] if next.is_ascii_alphabetic() => {
            (write, direction, next)
        }
        [write, direction, next] => (write, direction, next),
        [_, _, _, _] if cell.is_ascii() => return decoded(cell).ok_or("does not encode a cell"),
        _ if cell.chars().count() < 3 => return Err("is too short for a cell"),
        _ => return Err("has a character that no cell has"),
    };
    if !write.is_ascii_digit() {
        return Err("does not start with a digit");
    }
    let direction = match direction.to_ascii_uppercase() {
        b'L' => Direction::Left,
        b'R' => Direction::Right,
        _ => return Err("moves neither L nor R"),
    };
    if !next.is_ascii_alphabetic() {
        return Err("does not end with a state's letter");
    }
    Ok(Some((write - b'0', direction, next.to_ascii_uppercase().into())))
}

/// [`transition`] with its fault as a message.
pub(super) fn read(cell: &str) -> Result<Transition, Diagnostic> {
    transition(cell).map_err(|problem| {
        Diagnostic::error(format!("{} {problem}", quoted(cell))).help(
            "a cell is a digit to write, L or R, and the next state's letter, as in 1RB, \
             or else `---`",
        )
    })
}

/// Three bytes: the symbol, 1 for left, and the next state from 1, or 0 if the cell is undefined.
fn decoded(cell: &str) -> Option<Transition> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    let number =
        cell.chars().try_fold(0, |high, digit| Some(64 * high + DIGITS.find(digit)? as u32))?;
    let [_, write @ 0..=1, left @ 0..=1, next @ 0..=26] = number.to_be_bytes() else { return None };
    let direction = if left == 1 { Direction::Left } else { Direction::Right };
    Some((next > 0).then(|| (write, direction, char::from(b'A' + next - 1))))
}

/// `cell` as it was given, unless it was encoded.
pub(super) fn spelt(cell: &str) -> String {
    match transition(cell).ok().filter(|_| cell.len() == ENCODED) {
        None => cell.to_owned(),
        Some(None) => "---".to_owned(),
        Some(Some((write, Direction::Left, next))) => format!("{write}L{next}"),
        Some(Some((write, Direction::Right, next))) => format!("{write}R{next}"),
    }
}

pub(super) fn starts_like_cell(word: &str) -> bool {
    let is_move = |byte: &u8| b"LRlr".contains(byte);
    match word.as_bytes() {
        [b'0'..=b'9', middle, last, ..] => {
            middle.is_ascii_alphabetic() && last.is_ascii_alphabetic()
        }
        [next, b'0'..=b'9', last, ..] => next.is_ascii_uppercase() && is_move(last),
        _ => word.starts_with("---"),
    }
}

/// `word` in pieces of `width` characters.
pub(super) fn pieces(mut word: &str, width: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = word.char_indices().nth(width).map_or(word.len(), |(index, _)| index);
        let (cell, rest) = word.split_at(end);
        word = rest;
        (!cell.is_empty()).then_some(cell)
    })
}

/// The cells that are run together in `word`.
pub(super) fn cells(word: &str) -> impl Iterator<Item = &str> {
    pieces(word, 3)
}
