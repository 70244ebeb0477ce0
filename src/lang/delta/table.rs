//! Rules in a table: five columns with a row a rule, or a grid with a row a state.

use super::{Declaration, Description, RULE_HELP, Role, Written, formula, movement};
use crate::lang::grid::{Separator, is_ruler};
use crate::source::{Diagnostic, Span, counted, limits, quoted};

/// What each of five columns holds, and the words that tell its heading. The first that fits wins.
const COLUMNS: [(&str, &[&str]); 5] = [
    ("the move", &["move", "direction"]),
    ("the symbol to write", &["write", "print", "new symbol"]),
    ("the next state", &["next", "new state"]),
    ("the state", &["state"]),
    ("the symbol read", &["read", "symbol"]),
];
const HEADING_HELP: &str = "a table starts with five headings such as state, read, write, move and \
                            next, or with a corner cell and then a symbol for each column";

/// The first row of a table.
pub(super) struct Heading {
    separator: Separator,
    shape: Shape,
}

enum Shape {
    /// Where each of [`COLUMNS`] stands.
    Columns([usize; 5]),
    /// The symbol of each column after the first.
    Grid(Vec<char>),
}

/// Whether `line` is like a row of a table whose heading is wrong or missing.
pub(super) fn is_attempt(line: &str) -> bool {
    let is_outcome = |cell: &&str| {
        let parts: Vec<&str> = cell.trim_matches(['(', ')']).split(',').take(4).collect();
        matches!(parts[..], [_, _, last] if movement(last.trim()).is_some())
    };
    separators(line).map(|separator| separator.cells(line)).any(|cells| {
        let is_rule = cells.iter().any(|cell| movement(cell).is_some())
            && cells.iter().filter(|cell| cell.chars().count() == 1).count() >= 2;
        (cells.len() == 5 && is_rule) || cells.iter().skip(1).any(is_outcome)
    })
}

/// Whether `line` names most of [`COLUMNS`].
pub(super) fn has_headings(line: &str) -> bool {
    separators(line).any(|separator| {
        let cells = separator.cells(line);
        (0..COLUMNS.len()).filter(|&it| cells.iter().any(|cell| column(cell) == Some(it))).count()
            >= 3
    })
}

fn separators(line: &str) -> impl Iterator<Item = Separator> {
    Separator::candidates(line).filter(|&separator| separator != Separator::Spaces)
}

impl Heading {
    pub fn read(line: &str, text: &str) -> Result<Self, Diagnostic> {
        let mut fault = None;
        for separator in separators(line) {
            let cells = separator.cells(line);
            match shape(&cells, text) {
                Ok(shape) => return Ok(Self { separator, shape }),
                Err(found) => fault = fault.or(found),
            }
        }
        let place = Span::of(line.trim(), text);
        // Without its heading, no row of a table can be read.
        Err(match fault {
            Some(fault) => fault.help(HEADING_HELP).fatal(),
            None if is_attempt(line) || line.trim_start().starts_with('|') => {
                let fault = Diagnostic::error("this table has no headings that can be read");
                fault.at(place).help(HEADING_HELP).fatal()
            }
            None => {
                Diagnostic::error("this is not a rule, a declaration or the heading of a table")
                    .at(place)
                    .help(format!("{RULE_HELP}, and a comment starts with `//`"))
            }
        })
    }

    /// Whether `line` is parted as the rows are.
    pub fn has_columns(&self, line: &str) -> bool {
        line.contains(self.separator.mark()) && matches!(self.shape, Shape::Columns(_))
    }

    /// Whether `line` is a row with every cell that it needs.
    pub fn is_filled_by(&self, line: &str) -> bool {
        let cells = self.separator.cells(line).len();
        cells == 5 || (cells > 1 && matches!(self.shape, Shape::Grid(_)))
    }

    /// Whether `line` is a whole row that starts with a symbol.
    pub fn has_symbol_first(&self, line: &str) -> bool {
        matches!(self.shape, Shape::Columns([_, 0, ..] | [.., 0]))
            && matches!(self.separator.cells(line)[..], [first, _, _, _, _] if first.len() == 1)
    }

    /// Adds what the row on `line` says to `found`.
    pub fn row<'a>(
        &self,
        line: &'a str,
        text: &'a str,
        found: &mut Description<'a>,
    ) -> Result<(), Diagnostic> {
        let (cells, span) = (self.separator.cells(line), Span::of(line.trim(), text));
        let miscounted = |wanted: usize| {
            let found = counted(cells.len(), "cell");
            Diagnostic::error(format!("this row has {found}, and the heading has {wanted}"))
                .at(span)
        };
        match &self.shape {
            _ if is_ruler(&cells) => {}
            Shape::Columns(_) if cells.len() != 5 => return Err(miscounted(5)),
            Shape::Columns(places) => {
                let [movement, write, next, state, read] = places.map(|place| cells[place]);
                let state = marked_name(state, text, found)?;
                let (read, write) = (formula::symbol(read, text)?, formula::symbol(write, text)?);
                let next = formula::name(next, text)?;
                found.rules.push(Written {
                    state,
                    read,
                    next,
                    write,
                    movement,
                    is_alternative: false,
                    span,
                });
            }
            Shape::Grid(symbols) if cells.len() > symbols.len() + 1 => {
                let help = "the heading starts with a corner cell, and in CSV a rule needs quotes";
                return Err(miscounted(symbols.len() + 1).help(help));
            }
            Shape::Grid(symbols) => {
                let state = marked_name(cells[0], text, found)?;
                found.rows.push(state);
                for (&read, &cell) in symbols.iter().zip(&cells[1..]) {
                    if !cell.chars().all(|c| matches!(c, '-' | '–' | '—')) {
                        formula::read_cell(cell, (state, read), text, &mut found.rules)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The shape that these headings give a table. The error is `None` if they are not headings at all.
fn shape(cells: &[&str], text: &str) -> Result<Shape, Option<Diagnostic>> {
    let columns: Vec<Option<usize>> = cells.iter().map(column).collect();
    if columns.iter().flatten().count() >= 3 {
        return places(cells, &columns, text).map(Shape::Columns).map_err(Some);
    }
    let read = || cells.iter().skip(1).map(|cell| formula::symbol(cell, text));
    if 2 * read().flatten().count() < cells.len() || cells.is_empty() || is_attempt_at_rule(cells) {
        return Err(None);
    }
    limits::SYMBOLS.check(cells.len() - 1)?;
    let symbols: Vec<char> = read().collect::<Result<_, _>>()?;
    match (0..symbols.len()).find(|&index| symbols[..index].contains(&symbols[index])) {
        None => Ok(Shape::Grid(symbols)),
        Some(index) => {
            let fault = Diagnostic::error(format!("{} has two columns", quoted(cells[index + 1])));
            Err(Some(fault.at(Span::of(cells[index + 1], text))))
        }
    }
}

/// Which of [`COLUMNS`] a heading names.
fn column(heading: &&str) -> Option<usize> {
    let heading = heading.to_lowercase().replace(['_', '-'], " ");
    COLUMNS.iter().position(|(_, words)| words.iter().any(|word| heading.contains(word)))
}

/// Whether `cells` are likelier a rule in five columns than the symbols of a grid.
fn is_attempt_at_rule(cells: &[&str]) -> bool {
    cells.len() == 5
        && cells[1..].iter().any(|cell| {
            cell.chars().count() > 2 || cell.ends_with(char::is_numeric) && cell.len() > 1
        })
        && cells.iter().any(|cell| movement(cell).is_some())
}

/// Where each of [`COLUMNS`] stands, given which of them each heading names.
fn places(cells: &[&str], columns: &[Option<usize>], text: &str) -> Result<[usize; 5], Diagnostic> {
    let span = |index: usize| Span::of(cells[index], text);
    let mut places = [None; 5];
    for (index, column) in columns.iter().enumerate() {
        let heading = quoted(cells[index]);
        let column = column.ok_or_else(|| {
            Diagnostic::error(format!("cannot tell what the column {heading} holds"))
                .at(span(index))
        })?;
        if let Some(first) = places[column].replace(index) {
            let fault = Diagnostic::error(format!("two columns hold {}", COLUMNS[column].0));
            return Err(fault.at(span(index)).label(span(first), "the other"));
        }
    }
    match places.iter().position(Option::is_none) {
        None => Ok(places.map(Option::unwrap_or_default)),
        Some(column) => Err(Diagnostic::error(format!("no column holds {}", COLUMNS[column].0))
            .at(span(0).to(span(cells.len() - 1)))),
    }
}

/// The name in `cell`, before which an arrow declares the start and a star an accepting state.
fn marked_name<'a>(
    mut cell: &'a str,
    text: &'a str,
    found: &mut Description<'a>,
) -> Result<&'a str, Diagnostic> {
    let starts = ["→", "⟶", "⇒", "->", ">"].map(|mark| (mark, Role::Start));
    let marks = || starts.into_iter().chain(["*", r"\*"].map(|mark| (mark, Role::Accept)));
    let mut roles = Vec::new();
    while let Some((rest, role)) =
        marks().find_map(|(mark, role)| Some((cell.strip_prefix(mark)?, role)))
        && !roles.contains(&role)
    {
        cell = rest.trim_start();
        roles.push(role);
    }
    let value = formula::name(cell, text)?;
    found.declarations.extend(roles.into_iter().map(|role| Declaration { role, value }));
    Ok(value)
}
