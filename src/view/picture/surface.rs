//! What a picture is painted on: pixels or an SVG drawing.

use std::ops::Range;

use super::font;
use super::palette::Rgb;

/// A place on a surface: rightward and downward from its corner, in pixels.
pub(super) type Point = (f32, f32);

pub(super) trait Surface {
    fn rectangle(&mut self, x: Range<usize>, y: Range<usize>, colour: Rgb, opacity: f32);

    /// Fills the rows `y` with the same `pixels`, from column `left`.
    fn band(&mut self, left: usize, y: Range<usize>, pixels: &[Rgb]);

    fn disc(&mut self, centre: Point, radius: f32, colour: Rgb);

    fn text(&mut self, text: &Text<'_>);

    /// The outline of a rectangle, `thickness` pixels deep inside it.
    fn frame(&mut self, x: Range<usize>, y: Range<usize>, thickness: usize, colour: Rgb) {
        for rows in [y.start..y.start + thickness, y.end - thickness..y.end] {
            self.rectangle(x.clone(), rows, colour, 1.0);
        }
        for columns in [x.start..x.start + thickness, x.end - thickness..x.end] {
            self.rectangle(columns, y.clone(), colour, 1.0);
        }
    }
}

/// A line of text.
pub(super) struct Text<'a> {
    pub words: &'a str,
    /// Where it is anchored, level with the middle of a digit.
    pub at: Point,
    pub anchor: Anchor,
    /// The height of a digit.
    pub height: f32,
    pub colour: Rgb,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Text<'_> {
    pub fn left(&self) -> f32 {
        let width = font::width(self.words, self.height);
        match self.anchor {
            Anchor::Start => self.at.0,
            Anchor::Middle => self.at.0 - width / 2.0,
            Anchor::End => self.at.0 - width,
        }
    }

    pub fn baseline(&self) -> f32 {
        self.at.1 + self.height / 2.0
    }
}
