//! The busy-beaver community's standard text, such as `1RB1LB_1LA1RZ`.

mod cell;
mod labelled;
mod line;
mod link;
mod syntax;
pub(crate) mod unparted;
mod write;

pub(crate) use line::{Letters, has_stray_letter, one_word, scan};

use self::syntax::rows;
use super::table::{Action, Alphabet, Dialect, Read, Rule, StateKind, Table};
use super::{Frontend, Language};
use crate::ir::{Direction, StateId, Symbol};
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Diagnostics, Span, counted};

pub(crate) static STANDARD: Language = Language {
    name: "standard",
    aliases: &[],
    inline: true,
    write: Some(write::write),
    example: "1RB1LB_1LA1RZ",
    fit: syntax::fit,
    parse,
    parse_branching: None,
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

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    if let Some(number) = link::number(text) {
        let fault = Diagnostic::error("this link has only the machine's number, and not its rules");
        diagnostics.push(
            fault
                .at(Span::of(number, text))
                .help("open the link and paste the machine's text, which looks like 1RB1LB_1LA1RZ"),
        );
        return None;
    }
    let rows = diagnostics.ok(rows(text))?;
    // The width of most rows, so that one which has lost a cell is the one that is blamed.
    let is_sound = |row: &[&str]| row.iter().all(|cell| cell::transition(cell).is_ok());
    let alike = |row: &[&str]| rows.iter().filter(|other| other.len() == row.len()).count();
    let usual = rows.iter().max_by_key(|row| (alike(row), is_sound(row), row.len()))?;
    let symbols = usual.len();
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
            "standard text has at most {MOST_SYMBOLS} symbols, and this row has more cells"
        ));
        diagnostics
            .push(fault.at(span(usual)).help("put `_` between the rows, as in 1RB1LB_1LA1RZ"));
        return None;
    }

    // An undefined transition writes 1 even where there is no column for it.
    let mut table = Table::new(Alphabet::digits(symbols.max(2)));
    for (letter, row) in ('A'..='Z').zip(&rows) {
        diagnostics.ok(table.add_state(letter, span(row), StateKind::Working))?;
    }
    for (id, row) in (0..).map(StateId::from_u32).zip(&rows) {
        // A character too many or too few spoils every cell after it.
        if let Some(first) = row.iter().find(|cell| cell::transition(cell).is_err()) {
            diagnostics.ok(cell::read(first).map_err(|fault| fault.at(Span::of(first, text))));
            continue;
        } else if row.len() != symbols {
            let (name, found) = (&table.states[id].name, counted(row.len(), "cell"));
            let fault =
                Diagnostic::error(format!("row {name} has {found}, and another has {symbols}"));
            diagnostics.push(
                fault
                    .at(span(row))
                    .help("give every row a cell for each symbol; `---` leaves one undefined"),
            );
            return None;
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
    for state in table.states.values().filter(|state| names_stray(&state.name)) {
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
    let (write, direction, letter, kind) = match cell::read(cell)? {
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

    fn symbols(&self, run: &str, alphabet: &mut Alphabet) -> Result<Vec<Symbol>, Diagnostic> {
        const HELP: &str = "write digits, with powers and a state at the head, as in 1100C1100 or \
                            1^5 <B (01)^3";
        let symbol = |cell: char| match cell.is_ascii_digit() {
            true => alphabet.intern_char(cell),
            false => Err(Diagnostic::error(format!("it has a stray `{cell}`")).help(HELP)),
        };
        run.chars().map(symbol).collect()
    }

    fn has_state_letters(&self) -> bool {
        true
    }
}
