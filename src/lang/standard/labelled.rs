//! A grid of cells whose rows and columns are labelled `A B …` and `0 1 …`, either way round.

use super::cell::transition;
use super::syntax::Rows;
use crate::lang::grid::{self, Separator, is_ruler};
use crate::source::{Diagnostic, Span, counted, quoted};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    State(usize),
    Symbol(usize),
}

impl Label {
    fn of(word: &str) -> Option<Self> {
        match *word.strip_suffix(':').unwrap_or(word).as_bytes() {
            [digit @ b'0'..=b'9'] => Some(Self::Symbol((digit - b'0').into())),
            [letter] if letter.is_ascii_alphabetic() => {
                Some(Self::State((letter.to_ascii_uppercase() - b'A').into()))
            }
            _ => None,
        }
    }

    /// The label at `index` among those of its kind.
    fn nth(self, index: usize) -> Self {
        if matches!(self, Self::State(_)) { Self::State(index) } else { Self::Symbol(index) }
    }

    fn text(self) -> char {
        match self {
            Self::State(index) => char::from(b'A' + index as u8),
            Self::Symbol(index) => char::from(b'0' + index as u8),
        }
    }
}

/// A grid, as far as its first line.
pub(super) struct Grid<'a> {
    text: &'a str,
    heading: &'a str,
    separator: Separator,
    columns: Vec<Label>,
}

impl<'a> Grid<'a> {
    /// The grid that `text` is, if its first line is labels and its next row has the other kind.
    pub fn of(text: &'a str) -> Option<Self> {
        let heading = lines(text).next()?;
        Separator::candidates(heading).find_map(|separator| {
            let cells = separator.cells(heading);
            let grid = Self { text, heading, separator, columns: Vec::new() };
            let first = Label::of(grid.rows().next()?.1[0])?;
            // The corner may be anything, or be missing.
            let label = |cell: &&str| Label::of(cell).filter(|label| label.nth(0) != first.nth(0));
            let mut columns: Vec<Label> = cells.iter().rev().map_while(label).collect();
            columns.reverse();
            let is_heading = separator == Separator::Spaces || columns.len() + 1 >= cells.len();
            (is_heading && !columns.is_empty()).then_some(Self { columns, ..grid })
        })
    }

    /// The lines after the heading, each with its cells, of which it has some.
    fn rows(&self) -> impl Iterator<Item = (&'a str, Vec<&'a str>)> + use<'a> {
        let separator = self.separator;
        let rows = lines(self.text).skip(1).map(move |line| (line.trim(), separator.cells(line)));
        rows.filter(|(_, cells)| !is_ruler(cells))
    }

    /// For each row, how many of its cells are sound and how many it has.
    pub fn soundness(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows()
            .map(|(_, row)| (row[1..].iter().filter(|cell| is_cell(cell)).count(), row.len() - 1))
    }

    /// The cells of each state, in order.
    pub fn by_state(&self) -> Result<Rows<'a>, Diagnostic> {
        let at =
            |part: &str, problem: String| Diagnostic::error(problem).at(Span::of(part, self.text));
        let is_across = matches!(self.columns[0], Label::State(_));
        let mut rows: Vec<(Label, &str, Vec<&str>)> = Vec::new();
        for (line, cells) in self.rows() {
            let label = Label::of(cells[0]).filter(|label| label.nth(0) != self.columns[0].nth(0));
            let wanted = if is_across { "a symbol's digit" } else { "a state's letter" };
            let label =
                label.ok_or_else(|| at(line, format!("this row does not start with {wanted}")))?;
            if cells.len() == 1 && matches!(label.text(), 'H' | 'Z') {
                continue;
            } else if cells.len() != self.columns.len() + 1 {
                let (found, wanted) = (counted(cells.len() - 1, "cell"), self.columns.len());
                return Err(at(
                    line,
                    format!("this row has {found}, and the heading has {wanted}"),
                )
                .help("`---` leaves a cell undefined"));
            } else if let Some(cell) = cells[1..].iter().find(|cell| cell.chars().count() != 3) {
                return Err(at(
                    cell,
                    format!("{} is not a cell such as 1RB or `---`", quoted(cell)),
                ));
            } else if rows.iter().any(|&(other, ..)| other == label) {
                return Err(at(line, format!("there are two rows for {}", label.text())));
            }
            rows.push((label, line, cells));
        }
        rows.sort_by_key(|&(label, ..)| label);
        let mut columns: Vec<(Label, usize)> = self.columns.iter().copied().zip(1..).collect();
        columns.sort();
        let in_rows = rows.iter().map(|&(label, line, _)| (label, line, "row")).enumerate();
        let in_columns = columns.iter().map(|&(label, _)| (label, self.heading, "column"));
        for (index, (label, line, noun)) in in_rows.chain(in_columns.enumerate()) {
            if label != label.nth(index) {
                let wanted = label.min(label.nth(index)).text();
                return Err(at(line.trim(), format!("there should be one {noun} for {wanted}")));
            }
        }
        let (rows, columns) = (|| rows.iter().map(|(.., cells)| cells), || columns.iter());
        Ok(match is_across {
            _ if rows().next().is_none() => {
                return Err(at(self.heading, "the grid has no cells".into()));
            }
            true => columns().map(|&(_, column)| rows().map(|row| row[column]).collect()).collect(),
            false => {
                rows().map(|row| columns().map(|&(_, column)| row[column]).collect()).collect()
            }
        })
    }
}

fn is_cell(word: &str) -> bool {
    word.len() == 3 && transition(word).is_ok()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    grid::lines(text)
        .filter(|line| line.trim_start().starts_with(|c| c != '#') && !line.starts_with("sep="))
}
