//! Steps standard text straight from a flat table.
//!
//! Most machines in a list stop within microseconds, far sooner than they could be lowered to the
//! IR. This allocates nothing for a machine, and leaves all but the plain cases to [`crate::Run`].

use std::time::Duration;

use crate::engine::EngineKind;
use crate::ir::{Direction, Symbol};
use crate::lang::{TapeReport, standard};
use crate::run::{Report, Status};
use crate::state::Position;

/// A row of the table has room for every digit, and there is a row for every letter.
const ROW: usize = 16;
const TABLE: usize = 32 * ROW;
/// The state that an undefined transition enters, after those that have letters.
const UNDEFINED: usize = 26;

pub(super) struct Stepper {
    table: [Transition; TABLE],
    /// Wide enough for any run from its middle, and blank outside `visited`.
    tape: Vec<Symbol>,
    visited: std::ops::Range<usize>,
    most_steps: usize,
}

#[derive(Clone, Copy, Default)]
struct Transition {
    /// Where the next state's row starts.
    next: u16,
    write: Symbol,
    shift: i8,
}

/// Where a machine stands after its steps.
pub(super) struct Stepped<'a> {
    /// The machine's own text, without the rest of its line.
    pub machine: &'a str,
    pub has_stray_letter: bool,
    pub stop: Stop,
    pub steps: usize,
    state: char,
    head: isize,
    /// The tape without its outer blanks, and the position of the first of those cells.
    cells: &'a [Symbol],
    start: isize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    HaltingState,
    UndefinedTransition,
    OutOfSteps,
}

impl Stepper {
    pub fn new(most_steps: usize) -> Self {
        let table = [Transition::default(); TABLE];
        Self { table, tape: vec![0; 2 * most_steps + 1], visited: 0..0, most_steps }
    }

    /// Runs the machine in `line` from a blank tape, if it is plain standard text.
    pub fn run<'a>(&'a mut self, line: &'a str) -> Option<Stepped<'a>> {
        let mut letters = standard::Letters::default();
        let (machine, states) = standard::scan(line, |row, column, cell| {
            letters.add(cell);
            let (write, direction, next) = match cell {
                Some((write, direction, letter)) => {
                    (write, direction, letter as usize - 'A' as usize)
                }
                None => (1, Direction::Right, UNDEFINED),
            };
            let shift = if direction == Direction::Left { -1 } else { 1 };
            self.table[row * ROW + column] = Transition { next: (next * ROW) as u16, write, shift };
        })?;
        let (tape, origin) = (&mut self.tape[..], self.most_steps);
        tape[self.visited.clone()].fill(0);

        let (mut row, mut head, mut steps) = (0, origin, 0);
        let (mut left, mut right) = (origin, origin);
        while steps < self.most_steps && row < states * ROW {
            let transition = &self.table[(row + usize::from(tape[head])) % TABLE];
            tape[head] = transition.write;
            head = head.wrapping_add_signed(transition.shift.into());
            row = transition.next.into();
            (left, right) = (left.min(head), right.max(head));
            steps += 1;
        }
        self.visited = left..right + 1;

        let visited = &tape[left..=right];
        let first = visited.iter().position(|&symbol| symbol != 0);
        let end = visited.iter().rposition(|&symbol| symbol != 0).map_or(0, |last| last + 1);
        let (stop, state) = match row / ROW {
            UNDEFINED => (Stop::UndefinedTransition, b'Z'),
            state if state < states => (Stop::OutOfSteps, b'A' + state as u8),
            state => (Stop::HaltingState, b'A' + state as u8),
        };
        let position = |index: usize| index.cast_signed() - origin.cast_signed();
        Some(Stepped {
            machine,
            has_stray_letter: letters.has_stray(states),
            stop,
            steps,
            state: state.into(),
            head: position(head),
            cells: &visited[first.unwrap_or(0)..end],
            start: first.map_or(0, |first| position(left + first)),
        })
    }
}

impl Stepped<'_> {
    pub fn nonblank(&self) -> u32 {
        self.cells.iter().map(|&symbol| u32::from(symbol != 0)).sum()
    }

    pub fn status(&self) -> Status {
        if self.stop == Stop::OutOfSteps { Status::StepLimit } else { Status::Halted }
    }

    /// What a [`crate::Run`] that took `time` would report.
    pub fn report(&self, time: Duration) -> Report {
        let digits = self.cells.iter().map(|symbol| b'0' + symbol).collect();
        let cells = String::from_utf8(digits).expect("a symbol is a digit");
        Report {
            status: self.status(),
            reason: match self.stop {
                Stop::HaltingState => format!("entered halting state {}", self.state),
                Stop::UndefinedTransition => "took an undefined transition".to_owned(),
                Stop::OutOfSteps => self.status().in_words().to_owned(),
            },
            steps: (self.steps as u64).into(),
            state: self.state.into(),
            output: (self.status() == Status::Halted).then(|| cells.clone()),
            accepted: None,
            tapes: vec![TapeReport {
                head: Position(self.head.into()),
                start: Position(self.start.into()),
                nonblank: u64::from(self.nonblank()).into(),
                cells: Some(cells),
                compressed: None,
            }],
            registers: None,
            lines: None,
            configurations: None,
            proof: None,
            huge: None,
            language: standard::STANDARD.name,
            engine: EngineKind::Interp,
            compile_seconds: 0.0,
            run_seconds: time.as_secs_f64(),
        }
    }
}
