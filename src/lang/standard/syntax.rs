//! Finds the rows and cells in each spelling of standard text.

use super::cell::{self, cells, starts_like_cell, transition};
use super::labelled::Grid;
use super::{MOST_STATES, MOST_SYMBOLS, link};
use crate::lang::{Fit, Likeness};
use crate::source::{Diagnostic, Remedy, Span, counted};

/// The cells of each state. There is at least one row, and none is empty.
pub(super) type Rows<'a> = Vec<Vec<&'a str>>;

const MOST_CELLS: usize = MOST_STATES * MOST_SYMBOLS;
/// What may stand between rows.
const MARKS: [char; 2] = ['_', ';'];

pub(super) fn fit(text: &str) -> Fit {
    let likeness = |(sound, all): (usize, usize)| Likeness::of(sound == all, sound > 0);
    if link::number(text).is_some() {
        return Likeness::Explained.into();
    } else if let Some(grid) = Grid::of(text) {
        let most = Likeness::of(grid.soundness().any(|(sound, _)| sound > 0), false);
        return grid.soundness().map(likeness).collect::<Fit>().at_most(most);
    }
    let line = |line: &str| {
        let words = || line.split(|c: char| c.is_whitespace() || MARKS.contains(&c));
        let sound = || words().flat_map(cells).map(|cell| transition(cell).is_ok());
        let (good, all) = (sound().filter(|&is| is).count(), sound().count());
        let is_near = 2 * good >= all || starts_like_cell(line);
        match link::encoded(line) {
            Some(_) => Likeness::Explained,
            None if line.contains([',', ':', '=', '|']) && !starts_like_cell(line) => {
                Likeness::Unlike
            }
            // Dashes alone also open a YAML document, or underline a title.
            None => {
                Likeness::of(good == all && line.contains(char::is_alphabetic), is_near && all > 0)
            }
        }
    };
    lines(text).map(without_result).map(line).collect()
}

/// The rows of `text`. They are parted by the first of these that it has: `_` or `;`, line breaks,
/// two spaces, or a space after a word of several cells.
pub(super) fn rows(text: &str) -> Result<Rows<'_>, Diagnostic> {
    if let Some(grid) = Grid::of(text) {
        return grid.by_state();
    }
    let lines: Vec<&str> = lines(text).map(without_result).take(MOST_CELLS).collect();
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
        [first, second, ..] if link::encoded(first).is_some() => {
            return Err(another_machine(second));
        }
        [line] if link::encoded(line).is_some() => {
            let cells: Vec<&str> =
                link::encoded(line).into_iter().flatten().take(MOST_CELLS).collect();
            return Ok(cells.chunks(2).map(<[_]>::to_vec).collect());
        }
        _ if lines.iter().any(|line| line.contains(MARKS)) => {
            let is_apart =
                |pair: &&[&str]| !pair[0].ends_with(MARKS) && !pair[1].starts_with(MARKS);
            if let Some(pair) = lines.windows(2).find(is_apart) {
                return Err(another_machine(pair[1]));
            }
            let rows = lines
                .iter()
                .flat_map(|line| line.strip_prefix(MARKS).unwrap_or(line).split_terminator(MARKS));
            // Markdown has a backslash before each `_`.
            rows.map(|row| row.strip_suffix('\\').unwrap_or(row)).take(MOST_CELLS).collect()
        }
        [line] if line.contains("  ") => {
            line.split("  ").filter(|row| !row.trim().is_empty()).take(MOST_CELLS).collect()
        }
        [line] if has_rows(line) => line.split_whitespace().take(MOST_CELLS).collect(),
        [line] => return cut(line, text),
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
    let row = |piece| Some(row(piece)).filter(|row| !row.is_empty()).ok_or_else(|| empty(piece));
    pieces.into_iter().map(row).collect()
}

/// The cells of `piece`, or enough to tell that there are too many.
pub(super) fn row(piece: &str) -> Vec<&str> {
    piece.split_whitespace().flat_map(cells).take(MOST_CELLS + 1).collect()
}

/// The rows of a `line` that has nothing to part them, going by the symbols and states it names.
fn cut<'a>(line: &'a str, text: &str) -> Result<Rows<'a>, Diagnostic> {
    let cells = row(line);
    let (mut states, mut symbols) = (1, 2);
    for cell in &cells {
        let known = cell::read(cell).map_err(|fault| fault.at(Span::of(cell, text)))?;
        let Some((write, _, next)) = known else { continue };
        symbols = symbols.max(usize::from(write) + 1);
        if !matches!(next, 'H' | 'Z') {
            states = states.max(next as usize - 'A' as usize + 1);
        }
    }
    let count = cells.len();
    let fits = |width: &usize| {
        count.is_multiple_of(*width) && (states..=MOST_STATES).contains(&(count / width))
    };
    let widths: Vec<usize> = (symbols..=MOST_SYMBOLS).filter(fits).collect();
    let problem = match widths[..] {
        [] if count == 0 => "there is no machine here".to_owned(),
        _ if count == 1 => return Ok(vec![cells]),
        [width, ..] if states * symbols == count || widths.len() == 1 => {
            return Ok(cells.chunks(width).map(<[_]>::to_vec).collect());
        }
        [] => format!(
            "these cells cannot be cut into rows: they name {} and {symbols} symbols",
            counted(states, "state")
        ),
        _ => {
            let shapes = widths.iter().map(|width| format!("{} by {width}", count / width));
            format!("these {count} cells could be {}", shapes.collect::<Vec<_>>().join(" or "))
        }
    };
    let fault = Diagnostic::error(problem).at(Span::of(line, text));
    Err(fault.help("put `_` between the rows, as in 1RB1LB_1LA1RZ, or after the only one"))
}

/// `rows` with `_` between them. A lone row is followed by one, if it could be read as several.
pub(super) fn joined(rows: &[String]) -> String {
    match rows {
        [only] if !cut(only, only).is_ok_and(|rows| rows.len() == 1) => format!("{only}_"),
        _ => rows.join("_"),
    }
}

/// Whether the spaces in `line` part it into several rows of several cells each.
fn has_rows(line: &str) -> bool {
    let is_row = |row: &str| row.is_empty() || row.len() >= 6;
    match line.contains("  ") {
        true => line.split("  ").map(str::trim).all(is_row),
        false => line.contains(char::is_whitespace) && line.split_whitespace().all(is_row),
    }
}

/// The lines that are not empty or `#` comments, with each link cut down to its machine.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).map(
        |line| {
            // Chat programs put these around code and links.
            let inside = |(open, close)| line.strip_prefix(open)?.strip_suffix(close);
            let line = [('`', '`'), ('<', '>')].into_iter().find_map(inside).unwrap_or(line);
            line.split_whitespace().next().and_then(link::segment).unwrap_or(line)
        },
    )
}

/// `line` without the result or name that may follow the machine.
///
/// In the spaced forms only a plain word or a comment ends the machine, so that a mistyped cell is
/// an error and not the start of something to skip.
pub(super) fn without_result(line: &str) -> &str {
    let mut words = line.split_whitespace().peekable();
    let first = words.next().unwrap_or(line);
    let is_compact =
        first.trim_end_matches(MARKS).contains(MARKS) || first.len() > 3 * MOST_SYMBOLS;
    let is_cells = |word: &str| {
        let word = word.trim_matches(MARKS);
        starts_like_cell(word)
            || (word.len().is_multiple_of(3) && cells(word).any(|cell| transition(cell).is_ok()))
    };
    while let Some(word) = words.next() {
        let is_plain = word.starts_with('#')
            || word.chars().take_while(char::is_ascii_alphabetic).count() >= 4;
        let goes_on = word.starts_with('_')
            || is_cells(word)
            || (word == ";" && words.peek().is_some_and(|next| is_cells(next)));
        let is_count = first.len() >= 12 && word.bytes().all(|byte| byte.is_ascii_digit());
        if is_plain || is_count || (is_compact && !goes_on) {
            return line[..Span::of(word, line).range().start].trim_end();
        }
    }
    line
}
