//! What a simulator shows of one configuration.

use std::iter;

use dashu_int::IBig;

use super::Stepper;
use crate::ir::{Edge, Terminator};
use crate::lang::{Machine, Row};
use crate::source::Place;
use crate::state::{Count, Position, TapeImage};

/// A wider view would fit on no screen.
const MOST_RADIUS: usize = 10_000;

/// The configuration at which a [`Stepper`] stands, for display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scene {
    /// The steps taken.
    pub steps: Count,
    /// The state, command or instruction reached, by its name in the source.
    pub state: String,
    /// The name of that state's node in the machine's [DOT diagram](crate::DiagramForm::Dot).
    pub node: String,
    /// The node that the next step leads to, if that is known before it is taken.
    pub next_node: Option<String>,
    /// The rule about to be applied, if the source has one.
    pub rule: Option<Place>,
    /// The tapes, registers or arrays.
    pub stores: Vec<StoreView>,
    /// For a machine that keeps its program in its memory, the names and values of what decides its
    /// next step.
    pub fields: Vec<(String, String)>,
    /// Which of several rules the next step takes, in words, if it makes a choice.
    pub choice: Option<String>,
    /// Whether the machine has stopped.
    pub has_ended: bool,
}

/// The cells of a tape around its head, or the first cells of a register.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreView {
    /// Such as `tape`, `tape 2`, `R1` or `X`.
    pub label: String,
    /// The text of each cell.
    pub cells: Vec<String>,
    /// The head's index in `cells` and its position on the tape, if the store has a head.
    pub head: Option<(usize, Position)>,
    /// The text of a blank, if this is a Turing machine's tape. Its blanks are among `cells`.
    pub blank: Option<String>,
    /// Whether there are more marks before `cells`, and after them.
    pub cut: (bool, bool),
}

impl Stepper {
    /// What there is to see now, with up to `radius` cells on each side of a head.
    #[must_use]
    pub fn scene(&self, radius: usize) -> Scene {
        let (machine, snapshot) = (self.run.machine(), self.run.snapshot());
        let (program, radius) = (&machine.program, radius.min(MOST_RADIUS));
        let data = &program.blocks[snapshot.block];
        let has_ended = snapshot.ending(program).is_some();
        let has_rule = !has_ended && !data.span.range().is_empty();
        // The arrays of NAND-TM are tracks of tapes whose heads move as one.
        let mut tapes = snapshot.tapes.iter().chain(snapshot.tapes.last().into_iter().cycle());
        let view = |row: Row| {
            let tape = row.head.and_then(|_| tapes.next());
            StoreView::of(row, tape, machine, radius)
        };
        Scene {
            state: program.state_name(snapshot.block).to_owned(),
            node: data.state.to_string(),
            next_node: match data.terminator {
                Terminator::Jump(to) if !has_ended => Some(program.blocks[to].state.to_string()),
                _ => None,
            },
            rule: has_rule.then(|| Place::of(data.span, &machine.source)),
            stores: machine.frontend.rows(&snapshot, radius).into_iter().map(view).collect(),
            fields: machine.frontend.fields(&snapshot, false),
            choice: machine.choice_at(snapshot.block).map(|choice| choice.to_string()),
            has_ended,
            steps: Count(snapshot.steps.clone()),
        }
    }
}

impl StoreView {
    fn of(row: Row, tape: Option<&TapeImage<'_>>, machine: &Machine, radius: usize) -> Self {
        let Row { label, mut cells, head, cut } = row;
        let mut head = head.zip(tape.map(|tape| Position(tape.head.clone())));
        let blank = machine.frontend.table().map(|table| table.alphabet.text(0).to_owned());
        if let (Some((index, Position(position))), Some(blank)) = (&mut head, &blank) {
            let before = match machine.edge() {
                Edge::Open => radius,
                _ => usize::try_from(position.clone().min(IBig::from(radius))).unwrap_or(0),
            };
            let missing = before.saturating_sub(*index);
            cells.splice(..0, iter::repeat_n(blank.clone(), missing));
            *index += missing;
            cells.resize(*index + 1 + radius, blank.clone());
        }
        Self { label, cells, head, blank, cut }
    }
}
