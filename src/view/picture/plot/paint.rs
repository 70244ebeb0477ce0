//! Paints the panels, their axes and what is written on them.

use std::ops::Range;

use dashu_int::IBig;

use super::{Panel, Plot, state_height};
use crate::source::printable;
use crate::view::picture::axis::{self, Tick, ratio};
use crate::view::picture::exposure::{Head, Row};
use crate::view::picture::font;
use crate::view::picture::legend::Swatch;
use crate::view::picture::palette::{self, PAGE, PAPER, PEN, RULE, Rgb};
use crate::view::picture::strip::{Wash, add, spread};
use crate::view::picture::surface::{Anchor, Point, Surface, Text};

/// Where cells share pixels, a pixel is this weighted mean of the thirds of pixels around its
/// centre. A plain mean would turn fine patterns into false coarse ones.
const FILTER: [f32; 7] = [1. / 36., 4. / 36., 8. / 36., 10. / 36., 8. / 36., 4. / 36., 1. / 36.];

impl Plot<'_> {
    pub fn paint(&self, surface: &mut dyn Surface) {
        for panel in &self.panels {
            for (row, top) in self.rows() {
                surface.band(panel.x.start, top..top + self.row_height, &self.pixels(panel, row));
            }
            if self.head == Swatch::Frame {
                self.paint_letters(surface, panel);
            }
            for (row, top) in self.rows() {
                for head in row.heads.iter().filter(|head| head.lane == panel.lane) {
                    self.paint_head(surface, panel, head, top, row.moments);
                }
            }
            self.paint_cell_axis(surface, panel);
        }
        self.paint_step_axis(surface);
        if !self.states.is_empty() {
            self.paint_states(surface);
        }
        let below = ((self.x.start + self.x.end) as f32 / 2.0, (self.y.end + 4 * self.em) as f32);
        self.write(surface, "cell", below, Anchor::Middle);
        self.legend.paint(surface, self.x.start, self.y.end + 6 * self.em);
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

    /// Rules off the cells of `panel`, and writes their symbols in them.
    fn paint_letters(&self, surface: &mut dyn Surface, panel: &Panel) {
        let (side, lane) = (self.row_height, &self.exposure.lanes[panel.lane]);
        for x in panel.x.clone().step_by(side).chain([panel.x.end]) {
            surface.rectangle(x..x + 1, self.y.clone(), RULE, 1.0);
        }
        for y in self.y.clone().step_by(side).chain([self.y.end]) {
            surface.rectangle(panel.x.start..panel.x.end + 1, y..y + 1, RULE, 1.0);
        }
        let mut letters = [const { None }; 256];
        for (row, top) in self.rows() {
            let mut cells = vec![lane.has_head().then_some(0); panel.x.len() / side];
            let held = row.strips.iter().zip(&row.symbols).filter(|(it, _)| it.0 == panel.lane);
            for ((_, strip), symbols) in held {
                let first = usize::try_from(&strip.start - &panel.cells.start).unwrap_or(0);
                cells[first..].iter_mut().zip(symbols).for_each(|(cell, &it)| *cell = Some(it));
            }
            for (symbol, left) in cells.into_iter().zip(panel.x.clone().step_by(side)) {
                let Some(symbol) = symbol else { continue };
                let Some((text, ground)) = lane.letter(symbol) else { continue };
                let (height, middle) = (side as f32 * 0.42, (side + 1) as f32 / 2.0);
                let words: &String = letters[usize::from(symbol)]
                    .get_or_insert_with(|| font::fitted(&printable(text), height, side as f32));
                let (at, colour) =
                    ((left as f32 + middle, top as f32 + middle), palette::lettering(ground.rgb));
                surface.text(&Text { words, at, anchor: Anchor::Middle, height, colour });
            }
        }
    }

    fn paint_head(
        &self,
        surface: &mut dyn Surface,
        panel: &Panel,
        head: &Head,
        top: usize,
        moments: usize,
    ) {
        let offset = panel.pixels(&(&head.cell - &panel.cells.start)).round() as usize;
        let (left, width) =
            ((panel.x.start + offset).min(panel.x.end - 1), self.cell_width.unwrap_or(1));
        let colour = self.exposure.states.binary_search(&head.state).map(palette::of_state);
        let colour = colour.map_or(PEN, |colour| colour.rgb);
        match self.head {
            Swatch::Frame => {
                let (x, y) = (left..left + width + 1, top..top + width + 1);
                surface.frame(x, y, (width / 7).max(2), colour);
            }
            Swatch::Dot => {
                let half = width as f32 / 2.0;
                let centre = (left as f32 + half, top as f32 + half);
                surface.disc(centre, half * 0.8, PAGE);
                surface.disc(centre, half * 0.68, colour);
            }
            Swatch::Square => {
                let opacity = (moments as f32).sqrt().recip();
                surface.rectangle(left..left + width, top..top + self.row_height, colour, opacity);
            }
        }
    }

    /// Names each row's state, at its right.
    fn paint_states(&self, surface: &mut dyn Surface) {
        let (x, height) = ((self.x.end + self.em) as f32, state_height(self.em, self.row_height));
        self.write(surface, "state", (x, self.title_level()), Anchor::Start);
        for (words, (_, top)) in self.states.iter().zip(self.rows()) {
            let at = (x, top as f32 + self.row_height as f32 / 2.0);
            surface.text(&Text { words, at, anchor: Anchor::Start, height, colour: PEN });
        }
    }

    fn paint_step_axis(&self, surface: &mut dyn Surface) {
        let (x, line) = (self.x.start - self.em / 2, self.line());
        let right = (x - self.em) as f32;
        self.write(surface, "step", (right, self.title_level()), Anchor::End);
        surface.rectangle(x - line..x, self.y.clone(), PEN, 1.0);
        for tick in &self.steps {
            let y = self.along(&self.y, tick);
            surface.rectangle(x - self.em / 2..x, y..y + line, PEN, 1.0);
            self.write(surface, &tick.label, (right, y as f32 + line as f32 / 2.0), Anchor::End);
        }
        for (_, top) in self.rows().filter(|(row, _)| row.has_choice) {
            let centre = (x as f32 - line as f32 / 2.0, top as f32 + self.row_height as f32 / 2.0);
            surface.disc(centre, self.em as f32 * 0.4, palette::CHOICE);
        }
    }

    /// Paints the title above `panel` and the axis below it.
    fn paint_cell_axis(&self, surface: &mut dyn Surface, panel: &Panel) {
        let (em, line) = (self.em as f32, self.line());
        let middle = (panel.x.start + panel.x.end) as f32 / 2.0;
        self.write(surface, &panel.title, (middle, self.title_level()), Anchor::Middle);
        let y = self.y.end + self.em / 2;
        surface.rectangle(panel.x.clone(), y..y + line, PEN, 1.0);
        let mut free = f32::MIN;
        for tick in axis::ticks(&panel.cells, (panel.x.len() / (8 * self.em)).max(2)) {
            let x = self.along(&panel.x, &tick);
            surface.rectangle(x..x + line, y..y + self.em / 2, PEN, 1.0);
            let (middle, half) = (x as f32 + line as f32 / 2.0, font::width(&tick.label, em) / 2.0);
            // A number that would touch its neighbour or leave the page is left out.
            if middle - half >= free.max(0.0) && middle + half < self.page().0 as f32 {
                self.write(surface, &tick.label, (middle, y as f32 + 1.7 * em), Anchor::Middle);
                free = middle + half + em;
            }
        }
    }

    fn write(&self, surface: &mut dyn Surface, words: &str, at: Point, anchor: Anchor) {
        surface.text(&Text { words, at, anchor, height: self.em as f32, colour: PEN });
    }

    /// Each row, and its first pixel.
    fn rows(&self) -> impl Iterator<Item = (&Row, usize)> {
        self.exposure.rows.iter().zip(self.y.clone().step_by(self.row_height))
    }

    fn title_level(&self) -> f32 {
        self.y.start as f32 - 1.6 * self.em as f32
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
