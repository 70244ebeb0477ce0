//! Lays an exposure out in panels, one for each lane, with their titles, axes and legend.

mod paint;

use std::ops::Range;

use dashu_int::IBig;

use super::axis::{Tick, TimeAxis, TimeScale};
use super::exposure::{Exposure, LEAST_LETTERED};
use super::lane::Lane;
use super::legend::{Group, Legend, Swatch};
use super::{Size, font, palette};
use crate::ir::{Program, StateId};
use crate::source::printable;

/// The sides, in pixels, that square cells may have. Smaller ones are stretched to fill the
/// picture.
const SQUARES: Range<usize> = 4..41;
/// From this side up, a head is a dot in its cell, which leaves the symbol to be seen.
const LEAST_DOTTED: usize = 8;
/// The most room for the name of a store or a state, in heights of a digit.
const LONGEST_NAME: f32 = 16.0;

pub(super) struct Plot<'a> {
    exposure: &'a Exposure,
    panels: Vec<Panel>,
    /// The pixels across a cell, unless cells share pixels.
    cell_width: Option<usize>,
    row_height: usize,
    /// The height of a digit, which is the unit of the margins.
    em: usize,
    /// The pixels that the panels span.
    x: Range<usize>,
    pub y: Range<usize>,
    steps: Vec<Tick>,
    is_stepwise: bool,
    /// How a head is shown. It is a frame where the cells have their symbols in them.
    head: Swatch,
    /// The name of each row's state, where there is room, and the pixel at which all that ends.
    states: Vec<String>,
    right: usize,
    legend: Legend,
}

struct Panel {
    lane: usize,
    title: String,
    cells: Range<IBig>,
    x: Range<usize>,
}

impl<'a> Plot<'a> {
    /// `exposure` must have some cells.
    pub fn new(exposure: &'a Exposure, program: &Program, axis: &TimeAxis, size: Size) -> Self {
        let em = (size.width.max(size.height) / 80).max(9);
        let used = || {
            exposure
                .extents
                .iter()
                .enumerate()
                .filter_map(|(lane, cells)| Some((lane, cells.clone()?)))
        };
        let gap = (2 * em).min(size.width / (2 * used().count()));
        let room = size.width - gap * (used().count() - 1);
        let cells = exposure.cells();
        let mut cell_width =
            usize::try_from(IBig::from(room) / &cells).ok().filter(|&pixels| pixels > 0);
        let mut row_height = size.height / exposure.rows.len();
        let side = cell_width.unwrap_or(0).min(row_height).min(SQUARES.end - 1);
        if SQUARES.contains(&side) && axis.scale == TimeScale::Linear {
            (cell_width, row_height) = (Some(side), side);
        }

        let height = row_height * exposure.rows.len();
        let steps = axis.ticks((height / (6 * em)).max(2));
        let wide = |words: &str| font::width(words, em as f32).ceil() as usize;
        let left =
            steps.iter().map(|tick| wide(&tick.label)).fold(wide("step"), usize::max) + 3 * em;
        let width =
            cell_width.and_then(|pixels| usize::try_from(&cells * pixels).ok()).unwrap_or(room);
        let (mut panels, mut end) = (Vec::new(), 0);
        for (lane, range) in used() {
            let share = usize::try_from((&range.end - &range.start) * width / &cells).unwrap_or(0);
            let label = printable(&exposure.lanes[lane].label);
            let title = font::fitted(&label, em as f32, LONGEST_NAME * em as f32);
            // A panel that is narrower than its title stands in the middle of the title's room.
            let (share, first) = (share.max(1), (end + gap).max(left));
            end = first + share.max(wide(&title));
            let start = first + (end - first - share) / 2;
            panels.push(Panel { lane, title, cells: range, x: start..start + share });
        }

        let is_stepwise = axis.span < exposure.rows.len().into() && axis.scale == TimeScale::Linear;
        let head = match cell_width.filter(|&width| width == row_height) {
            Some(LEAST_LETTERED..) if is_stepwise => Swatch::Frame,
            Some(LEAST_DOTTED..) => Swatch::Dot,
            _ => Swatch::Square,
        };
        let (small, has_room) = (state_height(em, row_height), row_height >= LEAST_LETTERED);
        let name = |state: StateId| {
            font::fitted(&printable(&program.states[state].name), small, LONGEST_NAME * em as f32)
        };
        let states = exposure.rows.iter().filter_map(|row| row.state).map(name);
        let states: Vec<String> = states.take_while(|_| is_stepwise && has_room).collect();
        let widest =
            states.iter().map(|name| (font::width(name, small) as usize).max(wide("state")));
        let right = end + widest.max().unwrap_or(0);
        let legend = Legend::new(key(exposure, program, head), em, (right - left).max(40 * em));
        let (x, y) = (left..end, 7 * em / 2..7 * em / 2 + height);
        Self {
            exposure,
            panels,
            cell_width,
            row_height,
            em,
            x,
            y,
            steps,
            is_stepwise,
            head,
            states,
            right,
            legend,
        }
    }

    /// The lanes that are drawn, from the left, and the cells of each.
    pub fn panels(&self) -> impl Iterator<Item = (&Lane, &Range<IBig>)> {
        self.panels.iter().map(|panel| (&self.exposure.lanes[panel.lane], &panel.cells))
    }

    /// Whether each step has a row, and each cell a column.
    pub fn is_exact(&self) -> bool {
        self.cell_width.is_some() && self.is_stepwise
    }

    /// The width and the height of the whole picture.
    pub fn page(&self) -> (usize, usize) {
        let right = self.right.max(self.x.start + self.legend.width) + 3 * self.em;
        (right, self.y.end + 7 * self.em + self.legend.height)
    }
}

/// The key to the symbols of the first lane, which the others share, and to the states of the heads.
fn key(exposure: &Exposure, program: &Program, head: Swatch) -> Vec<Group> {
    let name = |(index, (text, colour)): (usize, &(String, palette::Colour))| match text.trim() {
        "" | "_" if index == 0 => ("blank".to_owned(), colour.rgb),
        "" => ("space".to_owned(), colour.rgb),
        _ => (printable(text).into_owned(), colour.rgb),
    };
    let symbols = exposure.lanes.first().into_iter().flat_map(|lane| &lane.symbols);
    let state = |(index, &state): (usize, &StateId)| {
        (printable(&program.states[state].name).into_owned(), palette::of_state(index).rgb)
    };
    let states = exposure.states.iter().enumerate().map(state).collect();
    vec![
        Group {
            heading: "symbol",
            swatch: Swatch::Square,
            entries: symbols.enumerate().map(name).collect(),
        },
        Group { heading: "head in state", swatch: head, entries: states },
        Group {
            heading: "by the step",
            swatch: Swatch::Dot,
            entries: Vec::from_iter(
                exposure.has_choices().then(|| ("a choice".to_owned(), palette::CHOICE)),
            ),
        },
    ]
}

/// The height of a digit in the name of a row's state.
fn state_height(em: usize, row_height: usize) -> f32 {
    (em as f32).min(row_height as f32 * 0.55)
}
