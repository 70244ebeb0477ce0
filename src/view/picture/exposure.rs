//! Samples a run into rows.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::Size;
use super::axis::TimeAxis;
use super::lane::{Lane, union};
use super::strip::Strip;
use crate::ir::{StateId, Symbol};
use crate::lang::Choices;
use crate::run::{Allowance, Run, Status};
use crate::state::TapeImage;
use crate::view::stores::Place;

/// The lanes together keep at most this many bins for each pixel of the picture's width.
const BINS_A_PIXEL: usize = 6;
/// The most moments that are blended into a row.
const MOST_MOMENTS: usize = 16;
/// A row gets as many moments as fit in this many bins for each pixel of the picture's width, ...
const BUDGET_A_PIXEL: usize = 16;
/// ... where reading this many cells costs as much as a bin.
const CELLS_A_BIN: usize = 16;
/// More lanes than this would be too narrow to read.
const MOST_LANES: usize = 16;
/// From this side up, in pixels, a cell has room for its symbol.
pub(super) const LEAST_LETTERED: usize = 12;
/// A close-up shows this many cells beyond those that a head visits.
const MARGIN: usize = 6;

/// For each lane, the only cells to look at, if not all.
pub(super) type Window = Vec<Option<Range<IBig>>>;

/// What a run looked like, row by row.
pub(super) struct Exposure {
    pub lanes: Vec<Lane>,
    /// How many stores have no lane.
    pub omitted: usize,
    /// The cells that each lane has used, if any.
    pub extents: Vec<Option<Range<IBig>>>,
    pub rows: Vec<Row>,
    /// The states in which a head is shown, in order.
    pub states: Vec<StateId>,
    /// For a followed branch, how many choices it had yet to make at the last moment.
    choices_left: usize,
    window: Window,
    width: usize,
}

/// A few moments of the run, to be blended.
#[derive(Default)]
pub(super) struct Row {
    pub moments: usize,
    /// Each with the index of its lane.
    pub strips: Vec<(usize, Strip)>,
    /// Empty unless every step of the row is among its moments.
    pub heads: Vec<Head>,
    /// The symbols of each strip, if the row is one moment and they are few enough to write.
    pub symbols: Vec<Vec<Symbol>>,
    /// The state at its last moment.
    pub state: Option<StateId>,
    /// Whether a followed branch comes to a choice in it.
    pub has_choice: bool,
}

pub(super) struct Head {
    pub lane: usize,
    pub cell: IBig,
    pub state: StateId,
}

impl Exposure {
    /// Advances `run` to the end of `axis`, and tells why it stopped. If that was sooner, there is
    /// no exposure.
    pub fn of(
        run: &mut Run,
        allowance: &Allowance,
        axis: &TimeAxis,
        size: Size,
        window: Window,
    ) -> (Option<Self>, Status) {
        let places = Place::all(run.machine());
        let lanes = Lane::all(run.machine(), &places[..places.len().min(MOST_LANES)]);
        let omitted = places.len() - lanes.len();
        let extents = vec![None; lanes.len()];
        let (rows, states, choices_left) = Default::default();
        let mut exposure =
            Self { lanes, omitted, extents, rows, states, choices_left, window, width: size.width };
        // The start is always within the extents, even when the first row passes over it.
        let mut cost = exposure.record(run, &mut Row::default());
        let mut status = Status::StepLimit;
        for steps in axis.rows(size.height) {
            let length = &steps.end - &steps.start;
            let affordable = (BUDGET_A_PIXEL * size.width / cost.max(1)).clamp(1, MOST_MOMENTS);
            let moments = usize::try_from(&length).map_or(affordable, |all| all.min(affordable));
            let mut row = Row { moments, ..Row::default() };
            for moment in 1..=moments {
                let step = &steps.start + &length * moment / moments - 1u8;
                status = allowance.advance(run, &step);
                if run.steps().0 < step || matches!(status, Status::Interrupted | Status::TimeLimit)
                {
                    return (None, status);
                }
                cost = exposure.record(run, &mut row);
            }
            if length > UBig::from(moments) {
                row.heads = Vec::new();
            }
            exposure.rows.push(row);
        }
        let heads = exposure.rows.iter().flat_map(|row| &row.heads);
        exposure.states = BTreeSet::from_iter(heads.map(|head| head.state)).into_iter().collect();
        (Some(exposure), status)
    }

    /// The cells around those that the heads visit, if every step was seen and the stores are too
    /// long to letter.
    pub fn close_up(&self) -> Option<Window> {
        let is_followed = self.rows.iter().all(|row| !row.heads.is_empty());
        let around = |(lane, extent): (usize, &Option<Range<IBig>>)| {
            let heads = self.rows.iter().flat_map(|row| &row.heads).filter(|it| it.lane == lane);
            let (cells, extent) = (heads.map(|head| &head.cell), extent.as_ref()?);
            let (first, end) = (cells.clone().min()? - MARGIN, cells.max()? + MARGIN + 1u8);
            Some(first.max(extent.start.clone())..end.min(extent.end.clone()))
        };
        let window: Window = self.extents.iter().enumerate().map(around).collect();
        (is_followed && !self.has_room_for_letters() && window != self.extents).then_some(window)
    }

    pub fn has_choices(&self) -> bool {
        self.rows.iter().any(|row| row.has_choice)
    }

    pub fn is_close_up(&self) -> bool {
        !self.window.is_empty()
    }

    fn has_room_for_letters(&self) -> bool {
        self.cells() <= (self.width / LEAST_LETTERED).into()
    }

    /// How many cells the lanes have used between them.
    pub fn cells(&self) -> IBig {
        self.extents.iter().flatten().map(|extent| &extent.end - &extent.start).sum()
    }

    /// Adds the present moment to `row`, and returns its cost in bins.
    fn record(&mut self, run: &Run, row: &mut Row) -> usize {
        let snapshot = run.snapshot();
        let state = run.machine().program.blocks[snapshot.block].state;
        let mut contents: Vec<_> = self.lanes.iter().map(|lane| lane.cells(&snapshot)).collect();
        for (content, cells) in contents.iter_mut().zip(&self.window) {
            if let Some(((tape, range), cells)) = content.as_mut().zip(cells.as_ref()) {
                let part =
                    TapeImage::new(cells.start.clone(), spelt(tape, cells), tape.head.clone());
                (*tape, *range) = (Cow::Owned(part), cells.clone());
            }
        }
        for (extent, content) in self.extents.iter_mut().zip(&contents) {
            if let Some((_, range)) = content {
                *extent = Some(union(extent.take(), range.clone()));
            }
        }
        let shift = (self.cells() / (BINS_A_PIXEL * self.width)).bit_len();
        let queued: usize = snapshot.queues.iter().map(|queue| queue.len()).sum();
        let mut cost = (snapshot.held_cells() + queued) / CELLS_A_BIN;
        for (index, (lane, content)) in self.lanes.iter().zip(contents).enumerate() {
            let Some((tape, range)) = content else { continue };
            let strip = Strip::of(&tape, &range, &lane.inks, shift);
            cost += strip.bins.len();
            row.strips.push((index, strip));
            if row.moments == 1 && self.has_room_for_letters() {
                row.symbols.push(spelt(&tape, &range));
            }
            if lane.has_head() {
                row.heads.push(Head { lane: index, cell: tape.head.clone(), state });
            }
        }
        row.state = Some(state);
        if let Choices::Followed(_) = run.machine().choices {
            let left = snapshot.queues[0].len();
            row.has_choice |= left < std::mem::replace(&mut self.choices_left, left)
                || run.machine().choice_at(snapshot.block).is_some();
        }
        cost
    }
}

/// The cells of `tape` in `range`, which is short.
fn spelt(tape: &TapeImage<'_>, range: &Range<IBig>) -> Vec<Symbol> {
    tape.window(&range.start, usize::try_from(&range.end - &range.start).unwrap_or(0))
}
