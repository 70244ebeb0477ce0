//! A Turing machine, and the tape that it starts on.

use std::fmt;

use crate::{Checked, number, shown, split_at};

/// It starts in state 0. At each step it follows the rule for its state and the symbol under its
/// head, and it halts if there is none. Symbol 0 is the blank, and the tape has no ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// How many symbols there are.
    pub symbols: usize,
    /// The cell for a state and a symbol is at `state * symbols + symbol`.
    pub cells: Vec<Option<Rule>>,
    /// The left and right halves, each from the outside in. The right one ends under the head.
    pub tape: [Vec<u8>; 2],
}

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The symbol to write.
    pub write: u8,
    /// The side to move towards: 0 is left, and 1 is right.
    pub side: u8,
    /// The state to enter.
    pub next: u32,
}

impl Machine {
    /// The machine that has no rules, on a blank tape.
    pub(crate) fn undefined(states: usize, symbols: usize) -> Self {
        Self { symbols, cells: vec![None; states * symbols], tape: [vec![], vec![0]] }
    }

    /// How many states there are.
    #[must_use]
    pub fn states(&self) -> usize {
        self.cells.len() / self.symbols
    }

    /// Reads `1RB---_1LA0RB`, or the same as `1R1,---,_1L0,0R1,`, and then any `@1,0>1,1`.
    pub(crate) fn parse(text: &[u8]) -> Checked<Self> {
        let (table, tape) = split_at(text, b'@').unwrap_or((text, b">0"));
        let mut machine = Self::default();
        for (state, row) in table.split(|&byte| byte == b'_').enumerate() {
            match row.strip_suffix(b",") {
                Some(row) => machine.read(row.split(|&byte| byte == b','))?,
                None => machine.read(row.chunks(3))?,
            }
            if state == 0 {
                machine.symbols = machine.cells.len();
            }
            if machine.cells.len() != (state + 1) * machine.symbols || machine.symbols == 0 {
                return Err(format!("{} is not a table with rows of one length", shown(table)));
            }
        }
        let (left, right) = split_at(tape, b'>').ok_or("the tape has no head")?;
        let list =
            |text: &[u8]| text.split(|&byte| byte == b',').map(number).collect::<Checked<_>>();
        machine.tape = [if left.is_empty() { vec![] } else { list(left)? }, list(right)?];
        machine.tape[1].reverse();

        let rules = || machine.cells.iter().flatten();
        let mut symbols = rules().map(|rule| &rule.write).chain(machine.tape.iter().flatten());
        if symbols.any(|&symbol| usize::from(symbol) >= machine.symbols)
            || rules().any(|rule| rule.next as usize >= machine.states())
        {
            return Err(format!("{} uses a state or symbol that it lacks", shown(text)));
        }
        Ok(machine)
    }

    fn read<'a>(&mut self, row: impl Iterator<Item = &'a [u8]>) -> Checked {
        for cell in row {
            let rule = match cell.iter().position(|byte| b"LR".contains(byte)) {
                None if cell == b"---" => None,
                None => return Err(format!("{} is not a rule", shown(cell))),
                Some(at) => Some(Rule {
                    write: number(&cell[..at])?,
                    side: u8::from(cell[at] == b'R'),
                    next: match cell[at + 1..] {
                        [letter @ b'A'..=b'Z'] => (letter - b'A').into(),
                        _ => number(&cell[at + 1..])?,
                    },
                }),
            };
            self.cells.push(rule);
        }
        Ok(())
    }
}

/// The table, without the tape.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_letters = self.states() <= 26 && self.symbols <= 10;
        let cell = |cell: &Option<Rule>| match *cell {
            None => "---".to_owned(),
            Some(Rule { write, side, next }) => {
                let letter = has_letters.then(|| char::from(b'A' + next as u8).to_string());
                let next = letter.unwrap_or_else(|| next.to_string());
                format!("{write}{}{next}", if side == 0 { 'L' } else { 'R' })
            }
        };
        let comma = if has_letters { "" } else { "," };
        let row = |row: &[_]| row.iter().map(|it| cell(it) + comma).collect::<String>();
        f.write_str(&self.cells.chunks(self.symbols).map(row).collect::<Vec<_>>().join("_"))
    }
}
