//! A picture as an SVG drawing.

use std::fmt::Write;
use std::ops::Range;

use super::font;
use super::palette::{PAGE, Rgb};
use super::surface::{Anchor, Point, Surface, Text};
use crate::view::xml::escaped;

pub(super) struct Svg(String);

impl Svg {
    pub fn new(width: usize, height: usize, description: &str) -> Self {
        let mut svg = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{}\">\n\
             <style>rect {{ shape-rendering: crispEdges }}</style>\n<desc>{}</desc>\n",
            font::FAMILY,
            escaped(description)
        ));
        svg.rectangle(0..width, 0..height, PAGE, 1.0);
        svg
    }

    pub fn file(self) -> Vec<u8> {
        (self.0 + "</svg>\n").into_bytes()
    }
}

impl Surface for Svg {
    fn rectangle(&mut self, x: Range<usize>, y: Range<usize>, colour: Rgb, opacity: f32) {
        let (left, top, width, height) = (x.start, y.start, x.len(), y.len());
        let place = format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#);
        let opacity =
            if opacity < 1.0 { format!(r#" opacity="{opacity:.2}""#) } else { String::new() };
        let _ = writeln!(self.0, "<rect {place} {}{opacity}/>", fill(colour));
    }

    fn band(&mut self, mut left: usize, y: Range<usize>, pixels: &[Rgb]) {
        for run in pixels.chunk_by(|one, other| one == other) {
            self.rectangle(left..left + run.len(), y.clone(), run[0], 1.0);
            left += run.len();
        }
    }

    fn disc(&mut self, (x, y): Point, radius: f32, colour: Rgb) {
        let _ = writeln!(self.0, r#"<circle cx="{x}" cy="{y}" r="{radius:.1}" {}/>"#, fill(colour));
    }

    fn text(&mut self, text: &Text<'_>) {
        let anchor = match text.anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let (x, y, size) = (text.at.0, text.baseline(), text.height / font::DIGIT);
        let _ = writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" {}>{}</text>"#,
            fill(text.colour),
            escaped(text.words)
        );
    }
}

fn fill([red, green, blue]: Rgb) -> String {
    format!(r##"fill="#{red:02x}{green:02x}{blue:02x}""##)
}
