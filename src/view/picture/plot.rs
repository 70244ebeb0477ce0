//! Lays an exposure out in panels, one for each lane, and paints them and their axes.

use std::ops::Range;

use dashu_int::IBig;

use super::axis::{self, Tick, TimeAxis, TimeScale, ratio};
use super::canvas::Canvas;
use super::exposure::{Exposure, Head, Row};
use super::lane::Lane;
use super::palette::{self, PAGE, PAPER, PEN, Rgb};
use super::strip::{Wash, add, spread};
use super::{Size, numerals};

/// The sides, in pixels, that square cells may have. Smaller ones are stretched to fill the
/// picture.
const SQUARES: Range<usize> = 4..41;
/// From this side up, a head is a dot in its cell, which leaves the symbol to be seen.
const LEAST_DOTTED: usize = 8;
/// Where cells share pixels, a pixel is this weighted mean of the thirds of pixels around its
/// centre. A plain mean would turn fine patterns into false coarse ones.
const FILTER: [f32; 7] = [1. / 36., 4. / 36., 8. / 36., 10. / 36., 8. / 36., 4. / 36., 1. / 36.];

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
    y: Range<usize>,
    steps: Vec<Tick>,
}

struct Panel {
    lane: usize,
    cells: Range<IBig>,
    x: Range<usize>,
}

impl<'a> Plot<'a> {
    /// `exposure` must have some cells.
    pub fn new(exposure: &'a Exposure, axis: &TimeAxis, size: Size) -> Self {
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
        let widest =
            steps.iter().map(|tick| numerals::width(&tick.label, em as f32) as usize).max();
        let left = widest.unwrap_or(0) + 3 * em;
        let width =
            cell_width.and_then(|pixels| usize::try_from(&cells * pixels).ok()).unwrap_or(room);
        let mut panels: Vec<Panel> = Vec::new();
        for (lane, range) in used() {
            let start = panels.last().map_or(left, |last| last.x.end + gap);
            let share = usize::try_from((&range.end - &range.start) * width / &cells).unwrap_or(0);
            panels.push(Panel { lane, cells: range, x: start..start + share.max(1) });
        }
        let x = left..panels.last().map_or(left, |last| last.x.end);
        Self { exposure, panels, cell_width, row_height, em, x, y: 2 * em..2 * em + height, steps }
    }

    /// The lanes that are drawn, from the left, and the cells of each.
    pub fn panels(&self) -> impl Iterator<Item = (&Lane, &Range<IBig>)> {
        self.panels.iter().map(|panel| (&self.exposure.lanes[panel.lane], &panel.cells))
    }

    pub fn paint(&self) -> Canvas {
        let mut canvas = Canvas::new(self.x.end + 3 * self.em, self.y.end + 4 * self.em);
        for panel in &self.panels {
            for (row, top) in self.exposure.rows.iter().zip(self.y.clone().step_by(self.row_height))
            {
                let pixels = self.pixels(panel, row);
                for y in top..top + self.row_height {
                    canvas.row(y)[panel.x.clone()].copy_from_slice(&pixels);
                }
                for head in row.heads.iter().filter(|head| head.lane == panel.lane) {
                    self.paint_head(&mut canvas, panel, head, top, row.moments);
                }
            }
            self.paint_cell_axis(&mut canvas, panel);
        }
        self.paint_step_axis(&mut canvas);
        canvas
    }

    /// The moments of `row`, blended.
    fn pixels(&self, panel: &Panel, row: &Row) -> Vec<Rgb> {
        let parts = if self.cell_width.is_some() { 1 } else { 3 };
        let mut wash = vec![[0.0; 3]; panel.x.len() * parts];
        for (_, strip) in row.strips.iter().filter(|(lane, _)| *lane == panel.lane) {
            let start = panel.pixels(&(&strip.start - &panel.cells.start)) * parts as f64;
            let width = panel.pixels(&(IBig::ONE << strip.shift)) * parts as f64;
            let mut index = 0;
            for run in strip.bins.chunk_by(|one, other| one == other) {
                let [from, to] = [index, index + run.len()].map(|bin| start + bin as f64 * width);
                spread(&mut wash, from..to, run[0].map(f32::from));
                index += run.len();
            }
        }
        let filtered = |pixel: usize| {
            let mut sum = [0.0; 3];
            for (offset, weight) in FILTER.into_iter().enumerate() {
                let part = (3 * pixel + offset).saturating_sub(2).min(wash.len() - 1);
                add(&mut sum, wash[part], weight);
            }
            sum
        };
        let colour = |ink: Wash| {
            let mean = ink.map(|channel| (channel / row.moments as f32 + 0.5) as u8);
            [0, 1, 2].map(|channel| PAPER.rgb[channel].saturating_sub(mean[channel]))
        };
        (0..panel.x.len()).map(|x| colour(if parts == 1 { wash[x] } else { filtered(x) })).collect()
    }

    fn paint_head(
        &self,
        canvas: &mut Canvas,
        panel: &Panel,
        head: &Head,
        top: usize,
        moments: usize,
    ) {
        let offset = panel.pixels(&(&head.cell - &panel.cells.start)).round() as usize;
        let (left, width) =
            ((panel.x.start + offset).min(panel.x.end - 1), self.cell_width.unwrap_or(1));
        let colour = palette::of_state(head.state).rgb;
        if width == self.row_height && width >= LEAST_DOTTED {
            let half = width as f32 / 2.0;
            let centre = (left as f32 + half, top as f32 + half);
            canvas.disc(centre, half * 0.8, PAGE);
            canvas.disc(centre, half * 0.68, colour);
        } else {
            let opacity = (moments as f32).sqrt().recip();
            canvas.rectangle(left..left + width, top..top + self.row_height, colour, opacity);
        }
    }

    fn paint_step_axis(&self, canvas: &mut Canvas) {
        let (em, line) = (self.em as f32, self.line());
        let x = self.x.start - self.em / 2;
        canvas.rectangle(x - line..x, self.y.clone(), PEN, 1.0);
        for tick in &self.steps {
            let y = self.along(&self.y, tick);
            canvas.rectangle(x - self.em / 2..x, y..y + line, PEN, 1.0);
            let left = x as f32 - em - numerals::width(&tick.label, em);
            numerals::write(canvas, &tick.label, (left, y as f32 + (line as f32 - em) / 2.0), em);
        }
    }

    fn paint_cell_axis(&self, canvas: &mut Canvas, panel: &Panel) {
        let (em, line) = (self.em as f32, self.line());
        let y = self.y.end + self.em / 2;
        canvas.rectangle(panel.x.clone(), y..y + line, PEN, 1.0);
        let mut free = f32::MIN;
        for tick in axis::ticks(&panel.cells, (panel.x.len() / (8 * self.em)).max(2)) {
            let x = self.along(&panel.x, &tick);
            canvas.rectangle(x..x + line, y..y + self.em / 2, PEN, 1.0);
            let width = numerals::width(&tick.label, em);
            let left = x as f32 + (line as f32 - width) / 2.0;
            // A number that would touch its neighbour or leave the page is left out.
            if left >= free && left + width < (self.x.end + 3 * self.em) as f32 {
                numerals::write(canvas, &tick.label, (left, y as f32 + 1.2 * em), em);
                free = left + width + em;
            }
        }
    }

    /// The thickness of the axes.
    fn line(&self) -> usize {
        (self.em / 10).max(1)
    }

    /// The first pixel of the line that marks `tick` on an axis that spans `pixels`.
    fn along(&self, pixels: &Range<usize>, tick: &Tick) -> usize {
        let centre = (tick.at * pixels.len() as f64) as usize;
        pixels.start
            + centre.saturating_sub(self.line() / 2).min(pixels.len().saturating_sub(self.line()))
    }
}

impl Panel {
    /// The width of this many cells.
    fn pixels(&self, cells: &IBig) -> f64 {
        ratio(cells, &(&self.cells.end - &self.cells.start)) * self.x.len() as f64
    }
}
