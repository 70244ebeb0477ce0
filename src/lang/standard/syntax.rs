//! Finds the rows and cells in each spelling of standard text.

use crate::ir::{Direction, Symbol};
use crate::source::{Diagnostic, Remedy, Span, quoted};

/// A cell's symbol, move and state letter, or `None` if it is undefined.
pub(super) type Transition = Option<(Symbol, Direction, char)>;

#[inline]
pub(super) fn transition(cell: &str) -> Result<Transition, Diagnostic> {
    if matches!(cell, "---" | "...") {
        return Ok(None);
    }
    let fault = |problem: &str| {
        Diagnostic::error(format!("{} {problem}", quoted(cell))).help(
            "a cell is a digit to write, L or R, and the next state's letter, as in 1RB, \
             or else `---`",
        )
    };
    let mut characters = cell.chars().map(|character| character.to_ascii_uppercase());
    let (Some(write), Some(direction), Some(next)) =
        (characters.next(), characters.next(), characters.next())
    else {
        return Err(fault("is too short for a cell"));
    };
    let write = write.to_digit(10).ok_or_else(|| fault("does not start with a digit"))?;
    let direction = match direction {
        'L' => Direction::Left,
        'R' => Direction::Right,
        _ => return Err(fault("moves neither L nor R")),
    };
    if !next.is_ascii_uppercase() {
        return Err(fault("does not end with a state's letter"));
    }
    Ok(Some((write as Symbol, direction, next)))
}

/// The cells of each row. There is at least one row, and none is empty.
///
/// Rows are parted by the first of these that the text has: `_`, line breaks, two spaces, or a
/// space after a word of several cells.
pub(super) fn rows(text: &str) -> Result<Vec<Vec<&str>>, Diagnostic> {
    let lines: Vec<&str> = lines(text).map(without_result).collect();
    let another_machine = |line: &str| {
        Diagnostic::error("there is more here after the machine")
            .at(Span::of(line, text))
            .remedy(Remedy::RunList)
    };
    let pieces: Vec<&str> = match lines[..] {
        [] => {
            return Err(Diagnostic::error("there is no machine here")
                .help("standard text looks like 1RB1LB_1LA1RZ"));
        }
        _ if lines.iter().any(|line| line.contains('_')) => {
            if let Some(pair) =
                lines.windows(2).find(|pair| !pair[0].ends_with('_') && !pair[1].starts_with('_'))
            {
                return Err(another_machine(pair[1]));
            }
            lines
                .iter()
                .flat_map(|line| line.strip_prefix('_').unwrap_or(line).split_terminator('_'))
                .collect()
        }
        [line] if line.contains("  ") => {
            line.split("  ").filter(|row| !row.trim().is_empty()).collect()
        }
        [line] if line.split_whitespace().all(|word| word.len() >= 6) => {
            line.split_whitespace().collect()
        }
        [_, second, ..] if lines.iter().all(|line| has_rows(line)) => {
            return Err(another_machine(second));
        }
        _ => lines,
    };
    let empty = |place: &str| {
        Diagnostic::error("this row is empty")
            .at(Span::of(place, text))
            .help("put one `_` between rows")
    };
    if pieces.is_empty() {
        return Err(empty(text));
    }
    let row = |piece| {
        Some(str::split_whitespace(piece).flat_map(cells).collect::<Vec<_>>())
            .filter(|row| !row.is_empty())
            .ok_or_else(|| empty(piece))
    };
    pieces.into_iter().map(row).collect()
}

/// Whether the spaces in `line` part it into several rows of several cells each.
fn has_rows(line: &str) -> bool {
    let gap = if line.contains("  ") { "  " } else { " " };
    line.contains(gap) && line.split(gap).map(str::trim).all(|row| row.is_empty() || row.len() >= 6)
}

/// The lines that are not empty or `#` comments, with each link cut down to its machine.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).map(
        |line| {
            let word = line.split_whitespace().next().unwrap_or(line);
            if !(word.contains("://") || word.starts_with("bbchallenge.org/")) {
                return line;
            }
            let path = word.split(['?', '&', '#']).next().unwrap_or(word).trim_end_matches('/');
            path.rsplit('/').next().unwrap_or(path)
        },
    )
}

/// The number in `text`, if that is a link to a machine of bbchallenge's database by its number.
pub(super) fn linked_number(text: &str) -> Option<&str> {
    let is_number =
        |word: &&str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let number = lines(text).next().filter(is_number)?;
    text[..Span::of(number, text).range().start].ends_with("bbchallenge.org/").then_some(number)
}

/// `line` without the result or name that may follow the machine.
///
/// In the spaced forms only a plain word or a comment ends the machine, so that a mistyped cell is
/// an error and not the start of something to skip.
pub(super) fn without_result(line: &str) -> &str {
    let compact = line.split_whitespace().next().is_some_and(|word| word.contains('_'));
    let is_remark = |word: &&str| {
        let plain = word.starts_with('#')
            || word.chars().take_while(char::is_ascii_alphabetic).count() >= 4;
        plain
            || (compact
                && !word.starts_with('_')
                && !cells(word)
                    .any(|cell| transition(cell).is_ok() && word.len().is_multiple_of(3))
                && !starts_like_cell(word))
    };
    let remark = line.split_whitespace().skip(1).find(is_remark);
    remark.map_or(line, |word| line[..Span::of(word, line).range().start].trim_end())
}

pub(super) fn starts_like_cell(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0'..=b'9', middle, last, ..]
        if middle.is_ascii_alphabetic() && last.is_ascii_alphabetic())
        || word.starts_with("---")
}

/// `word` in pieces of three characters.
pub(super) fn cells(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (cell, rest) =
            word.split_at(word.char_indices().nth(3).map_or(word.len(), |(index, _)| index));
        word = rest;
        (!cell.is_empty()).then_some(cell)
    })
}
