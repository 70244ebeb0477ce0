//! The question that a decider is asked.

use std::fmt;

use crate::ir::{Direction, Symbol};

/// A state, as the index of its first cell.
pub(crate) type Row = u32;

/// A deterministic machine that moves at every step, and the two-way tape that it starts on. It
/// starts in its first state, and halts on reaching a cell that has no rule.
///
/// It displays as its table, which is standard text if that has enough letters and digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub symbols: usize,
    /// A cell for each symbol in each state.
    pub cells: Vec<Option<Rule>>,
    /// The left and right halves, each from the outside in. The right one ends under the head.
    pub tape: [Vec<Symbol>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub write: Symbol,
    pub direction: Direction,
    pub next: Row,
}

/// The halves of a tape, in the order in which they are indexed.
pub(super) const SIDES: [Direction; 2] = [Direction::Left, Direction::Right];

pub(super) fn opposite(side: Direction) -> Direction {
    SIDES[1 - side as usize]
}

impl Problem {
    /// A machine with no rules, on a blank tape.
    pub fn undefined(states: usize, symbols: usize) -> Self {
        Self { symbols, cells: vec![None; states * symbols], tape: [vec![], vec![0]] }
    }

    /// Reads what a machine of standard size displays as, with any other letter for a halt.
    pub fn standard(text: &str) -> Option<Self> {
        let (states, symbols) = (text.split('_').count(), text.split('_').next()?.len() / 3);
        let rule = |cell: &[u8]| match *cell {
            [write @ b'0'..=b'9', side @ (b'L' | b'R'), next @ b'A'..=b'Z'] => {
                let (write, next) = (write - b'0', usize::from(next - b'A'));
                let direction = SIDES[usize::from(side == b'R')];
                let rule = Rule { write, direction, next: (next * symbols) as Row };
                (usize::from(write) < symbols).then_some((next < states).then_some(rule))
            }
            _ => (cell == b"---").then_some(None),
        };
        let cells = text.split('_').flat_map(|row| row.as_bytes().chunks(3)).map(rule);
        let cells = cells.collect::<Option<Vec<_>>>().filter(|it| it.len() == states * symbols)?;
        (symbols > 0).then(|| Self { cells, ..Self::undefined(0, symbols) })
    }

    pub fn states(&self) -> usize {
        self.cells.len() / self.symbols
    }

    pub fn state(&self, row: Row) -> usize {
        row as usize / self.symbols
    }

    pub fn is_standard(&self) -> bool {
        self.states() <= 26 && self.symbols <= 10
    }

    pub fn starts_blank(&self) -> bool {
        self.tape.iter().flatten().all(|&symbol| symbol == 0)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_standard = self.is_standard();
        for (index, cell) in self.cells.iter().enumerate() {
            if index > 0 && index % self.symbols == 0 {
                f.write_str("_")?;
            }
            match *cell {
                None => f.write_str("---")?,
                Some(Rule { write, direction, next }) => {
                    write!(f, "{write}{}", ["L", "R"][direction as usize])?;
                    match self.state(next) {
                        next if is_standard => write!(f, "{}", char::from(b'A' + next as u8))?,
                        next => write!(f, "{next}")?,
                    }
                }
            }
            if !is_standard {
                f.write_str(",")?;
            }
        }
        Ok(())
    }
}
