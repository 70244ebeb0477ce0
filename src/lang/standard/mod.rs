//! The busy-beaver community's standard text, such as `1RB1LB_1LA1RZ`.

mod line;
mod syntax;
mod write;

pub(crate) use line::{Letters, has_stray_letter, one_word, scan};

use self::syntax::{cells, lines, linked_number, rows, starts_like_cell, transition};
use super::table::{Action, Alphabet, Dialect, Layout, Read, Rule, StateKind, Table};
use super::{Frontend, Language, Likeness};
use crate::ir::{Direction, StateId, Symbol};
use crate::lang::notation::Spelling;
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
/// How the warning of a stray letter ends.
const STRAY: &str = "has no row, so it halts the machine";

/// Whether `letter` halts a machine of so many `states` and is not one of the two that custom uses
/// for that. It is then more likely the name of a row that was lost.
fn is_stray(letter: char, states: usize) -> bool {
    letter as usize - 'A' as usize >= states && !matches!(letter, 'H' | 'Z')
}

pub(crate) fn is_about_stray_letter(warning: &Diagnostic) -> bool {
    warning.message.ends_with(STRAY)
}

fn detect(text: &str) -> Likeness {
    if linked_number(text).is_some() {
        return Likeness::Certain;
    }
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
    if let Some(number) = linked_number(text) {
        let fault = Diagnostic::error("this link has only the machine's number, and not its rules");
        diagnostics.push(
            fault
                .at(Span::of(number, text))
                .help("open the link and paste the machine's text, which looks like 1RB1LB_1LA1RZ"),
        );
        return None;
    }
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
    let is_run_together =
        rows.len() == 1 && symbols >= 4 && rows[0].iter().any(|cell| cell.ends_with(['B', 'b']));
    if is_run_together {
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
    let names_stray = |name: &str| name.chars().any(|letter| is_stray(letter, rows.len()));
    for state in table.states.values().filter(|state| !is_run_together && names_stray(&state.name))
    {
        let doubt = Diagnostic::warning(format!("{} {STRAY}", state.name)).at(state.span);
        diagnostics.push(doubt.help("if no row is missing, write Z to halt"));
    }
    Some(table.into_frontend(Standard))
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

struct Standard;

impl Dialect for Standard {
    fn spelling(&self) -> Spelling {
        Spelling::Digits
    }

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
                return Err(fault.help(
                    "write digits, with at most one state letter before the head's cell, \
                     as in 1100C1100",
                ));
            }
        }
        Ok(layout)
    }
}
