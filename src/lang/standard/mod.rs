//! The busy-beaver community's standard text, such as `1RB1LB_1LA1RZ`.

mod write;

use super::table::{Action, Alphabet, Dialect, Layout, Read, Rule, StateKind, Table};
use super::{Frontend, Language, Likeness};
use crate::ir::{Direction, StateId, Symbol};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};

pub(crate) static STANDARD: Language = Language {
    name: "standard",
    aliases: &[],
    inline: true,
    write: Some(write::write),
    detect,
    parse,
};

const MOST_STATES: usize = 26;
const MOST_SYMBOLS: usize = 10;

/// A cell's symbol, move and state letter, or `None` if it is undefined.
type Transition = Option<(Symbol, Direction, char)>;

fn detect(text: &str) -> Likeness {
    let Some(first) = lines(text).next().and_then(|line| line.split_whitespace().next()) else {
        return Likeness::Unlike;
    };
    if first.contains([',', ':', '=']) {
        return Likeness::Unlike;
    }
    let cells = || first.split('_').flat_map(cells);
    match cells().filter(|cell| transition(cell).is_ok()).count() {
        0 if !starts_like_cell(first) => Likeness::Unlike,
        // A line of dashes alone also opens a YAML document.
        good if good == cells().count() && first.contains(char::is_alphabetic) => Likeness::Certain,
        good if first.starts_with(|c: char| c.is_ascii_digit() || c == '-') || good > 1 => {
            Likeness::Resembles
        }
        _ => Likeness::Unlike,
    }
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let rows = diagnostics.ok(rows(text))?;
    let symbols = rows[0].len();
    let span = |row: &[&str]| Span::of(row[0], text).to(Span::of(row[row.len() - 1], text));
    if let Some(extra) = rows.get(MOST_STATES) {
        diagnostics.push(
            Diagnostic::error(format!("standard text has at most {MOST_STATES} states"))
                .at(span(extra)),
        );
        return None;
    }
    if symbols > MOST_SYMBOLS {
        let fault = Diagnostic::error(format!(
            "this row has {symbols} cells, and standard text has at most {MOST_SYMBOLS} symbols"
        ));
        diagnostics
            .push(fault.at(span(&rows[0])).help("put `_` between the rows, as in 1RB1LB_1LA1RZ"));
        return None;
    }
    if rows.len() == 1 && symbols >= 4 && rows[0].iter().any(|cell| cell.ends_with(['B', 'b'])) {
        let doubt = Diagnostic::warning(format!(
            "this is read as one state with {symbols} symbols, so B halts"
        ));
        diagnostics
            .push(doubt.at(span(&rows[0])).help("if it has more states, put `_` between the rows"));
    }

    // An undefined transition writes 1 even where there is no column for it.
    let mut table = Table::new(Alphabet::digits(symbols.max(2)));
    for (letter, row) in ('A'..='Z').zip(&rows) {
        diagnostics.ok(table.add_state(letter, span(row), StateKind::Working))?;
    }
    for (id, row) in (0..).map(StateId::from_u32).zip(&rows) {
        if row.len() != symbols {
            let fault = Diagnostic::error(format!(
                "row {} has {}, and row A has {symbols}",
                table.states[id].name,
                counted(row.len(), "cell")
            ));
            diagnostics.push(
                fault
                    .at(span(row))
                    .help("give every row a cell for each symbol; `---` leaves one undefined"),
            );
        }
        table.states[id].rules.reserve_exact(symbols);
        for (read, cell) in (0..=Symbol::MAX).zip(row) {
            let span = Span::of(cell, text);
            let rule = rule(&mut table, read, cell, span, (rows.len(), symbols))
                .map_err(|fault| fault.at(span));
            table.states[id].rules.extend(diagnostics.ok(rule));
        }
    }
    Some(table.into_frontend(Standard))
}

/// The machine in `line` as one word, with its cells as they were given and `_` between its rows.
pub(crate) fn one_word(line: &str) -> Option<String> {
    Some(rows(line).ok()?.iter().map(|row| row.concat()).collect::<Vec<_>>().join("_"))
}

/// Reads a line of a list without building a table: gives `visit` each cell's row, column and
/// transition, and returns the machine's word and its number of states. A later visit to a cell
/// replaces an earlier one.
///
/// This takes only a faultless machine of several states written as one word, alone, in a link or
/// before a result. `None` leaves the line, and whatever has to be said about it, to [`parse`].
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

/// The rule for one cell of a machine of this `(states, symbols)` size.
fn rule(
    table: &mut Table,
    read: Symbol,
    cell: &str,
    span: Span,
    (states, symbols): (usize, usize),
) -> Result<Rule, Diagnostic> {
    let (write, direction, letter, kind) = match transition(cell)? {
        None => (1, Direction::Right, 'Z', StateKind::Undefined),
        Some((write, ..)) if usize::from(write) >= symbols => {
            let fault = Diagnostic::error(format!("this writes {write}, which has no column"));
            return Err(fault.help(format!(
                "rows of {} can write 0 to {}",
                counted(symbols, "cell"),
                symbols - 1
            )));
        }
        Some((write, direction, letter)) if (letter as usize - 'A' as usize) < states => {
            (write, direction, letter, StateKind::Working)
        }
        Some((write, direction, letter)) => (write, direction, letter, StateKind::Halting),
    };
    let known = table
        .states
        .iter()
        .find(|(_, state)| state.kind == kind && state.name.starts_with(letter))
        .map(|(id, _)| id);
    let next = known.map_or_else(|| table.add_state(letter, span, kind), Ok)?;
    Ok(Rule::single(
        Action { read: Read::Is(read), write: Some(write), direction: Some(direction) },
        next,
        span,
    ))
}

#[inline]
fn transition(cell: &str) -> Result<Transition, Diagnostic> {
    if matches!(cell, "---" | "...") {
        return Ok(None);
    }
    let fault = |problem: &str| {
        Diagnostic::error(format!("{} {problem}", quoted(cell))).help("a cell is a digit to write, L or R, and the next state's letter, as in 1RB, or else `---`")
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
fn rows(text: &str) -> Result<Vec<Vec<&str>>, Diagnostic> {
    let lines: Vec<&str> = lines(text).map(without_result).collect();
    let pieces: Vec<&str> = match lines[..] {
        [] => {
            return Err(Diagnostic::error("there is no machine here")
                .help("standard text looks like 1RB1LB_1LA1RZ"));
        }
        _ if lines.iter().any(|line| line.contains('_')) => {
            if let Some(pair) =
                lines.windows(2).find(|pair| !pair[0].ends_with('_') && !pair[1].starts_with('_'))
            {
                let fault = Diagnostic::error("there is more here after the machine")
                    .at(Span::of(pair[1], text));
                return Err(fault.help("to run a list of machines, use `tapejit batch`"));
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

/// The lines that are not empty or `#` comments, with each link cut down to its machine.
fn lines(text: &str) -> impl Iterator<Item = &str> {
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

/// `line` without the result or name that may follow the machine.
///
/// In the spaced forms only a plain word or a comment ends the machine, so that a mistyped cell is
/// an error and not the start of something to skip.
fn without_result(line: &str) -> &str {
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

fn starts_like_cell(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0'..=b'9', middle, last, ..] if middle.is_ascii_alphabetic() && last.is_ascii_alphabetic())
        || word.starts_with("---")
}

/// `word` in pieces of three characters.
fn cells(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (cell, rest) =
            word.split_at(word.char_indices().nth(3).map_or(word.len(), |(index, _)| index));
        word = rest;
        (!cell.is_empty()).then_some(cell)
    })
}

struct Standard;

impl Dialect for Standard {
    /// Digits, with at most one state letter, which stands before the cell under the head.
    fn cells(&self, cells: &str, alphabet: &mut Alphabet) -> Result<Layout, Diagnostic> {
        let mut layout = Layout::default();
        for character in cells.chars().filter(|character| !character.is_whitespace()) {
            if character.is_ascii_digit() {
                layout.cells.push(alphabet.intern_char(character)?);
            } else if character.is_ascii_alphabetic() && layout.state.is_none() {
                layout.head = layout.cells.len();
                layout.state = Some(character.to_ascii_uppercase().to_string());
            } else {
                let fault = Diagnostic::error(format!(
                    "the tape {} has a stray `{character}`",
                    quoted(cells)
                ));
                return Err(fault.help("write digits, with at most one state letter before the head's cell, as in 1100C1100"));
            }
        }
        Ok(layout)
    }
}
