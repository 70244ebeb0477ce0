//! A configuration as its language sees it.

use dashu_int::IBig;
use serde::Serialize;

use super::run_length::compressed;
use super::table::Alphabet;
use crate::state::{Count, Position, TapeImage};

/// The parts of a result that only a front end can give.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// Why the machine stopped, if it has, and why there is no output, if one was due.
    pub reason: Option<String>,
    pub output: Option<String>,
    pub accepted: Option<bool>,
    pub tapes: Vec<TapeReport>,
    pub registers: Option<Vec<String>>,
    pub lines: Option<Count>,
}

/// One tape of a result. Positions count from the first input cell, 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TapeReport {
    /// The cell under the head.
    pub head: Position,
    /// The first cell that is not blank, or 0 on a blank tape.
    pub start: Position,
    /// How many cells are not blank.
    pub nonblank: Count,
    /// The tape from `start` without its outer blanks, unless that is over a million cells.
    pub cells: Option<String>,
    /// A tape too long for `cells` in the form `1 (011)^4096 0`, if it is regular enough.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compressed: Option<String>,
}

impl TapeReport {
    pub(crate) const MOST_CELLS: usize = 1_000_000;

    pub(crate) fn new(tape: &TapeImage<'_>, alphabet: &Alphabet) -> Self {
        let marks = alphabet.marks();
        let marked = |symbol: u8| marks[usize::from(symbol)];
        let extent = tape.extent(marked).unwrap_or_default();
        let length = usize::try_from(&extent.end - &extent.start)
            .ok()
            .filter(|&length| length <= Self::MOST_CELLS);
        let cells = length.map(|length| alphabet.spell(&tape.window(&extent.start, length)));
        Self {
            head: Position(tape.head.clone()),
            nonblank: Count(tape.count(marked)),
            compressed: if cells.is_none() { compressed(tape, alphabet) } else { None },
            start: Position(extent.start),
            cells,
        }
    }
}

/// Part of a tape, register or array, for display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Row {
    /// Such as `tape`, `tape 2`, `R1` or `X`.
    pub label: String,
    pub cells: Vec<String>,
    /// The index in `cells` of the cell under the head, if the store has a head.
    pub head: Option<usize>,
    /// Whether there is more to see before `cells`, and after them.
    pub cut: (bool, bool),
}

impl Row {
    /// The marks and the head of `tape`, as far as they lie within `radius` cells of the head.
    pub fn of_tape(
        label: impl Into<String>,
        tape: &TapeImage<'_>,
        alphabet: &Alphabet,
        radius: usize,
    ) -> Self {
        let marks = alphabet.marks();
        let head = &tape.head;
        let extent = tape
            .extent(|symbol| marks[usize::from(symbol)])
            .unwrap_or_else(|| head.clone()..head.clone());
        let clamp = |cells: IBig| {
            usize::try_from(cells.max(IBig::ZERO))
                .map_or((radius, true), |cells| (cells.min(radius), cells > radius))
        };
        let ((before, cut_before), (after, cut_after)) =
            (clamp(head - extent.start), clamp(extent.end - head - 1u8));
        let cells = tape.window(&(head - before), before + 1 + after);
        Self {
            label: label.into(),
            cells: cells.into_iter().map(|symbol| alphabet.text(symbol).to_owned()).collect(),
            head: Some(before),
            cut: (cut_before, cut_after),
        }
    }
}
