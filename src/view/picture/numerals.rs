//! The numbers on the axes, drawn with a pen so that they suit any size of picture.

use super::canvas::{Canvas, Point};
use super::palette::PEN;

/// Part of a character that stands in a box 6 wide and 10 high, measured from its top left.
enum Stroke {
    Line(Point, Point),
    /// Part of an ellipse: its centre, its radii, and its ends in degrees anticlockwise from east.
    Arc(Point, Point, i16, i16),
}
use Stroke::{Arc, Line};

/// The strokes of a character, and how far the next one starts from it.
#[rustfmt::skip]
fn glyph(character: char) -> (&'static [Stroke], f32) {
    let strokes: &[Stroke] = match character {
        '0' => &[Arc((3., 5.), (2.8, 5.), 0, 360)],
        '1' => &[Line((1.2, 2.), (3.6, 0.)), Line((3.6, 0.), (3.6, 10.))],
        '2' => &[Arc((3., 2.7), (2.7, 2.7), -40, 165), Line((5.07, 4.44), (0.3, 10.)), Line((0.3, 10.), (5.8, 10.))],
        '3' => &[Arc((3., 2.35), (2.5, 2.35), -95, 155), Arc((3., 7.35), (2.8, 2.65), -155, 95)],
        '4' => &[Line((4.4, 10.), (4.4, 0.)), Line((4.4, 0.), (0., 7.)), Line((0., 7.), (6., 7.))],
        '5' => &[Line((5.3, 0.), (1.2, 0.)), Line((1.2, 0.), (0.75, 4.55)), Arc((2.8, 6.8), (2.9, 3.2), -150, 135)],
        '6' => &[Arc((3., 7.), (2.8, 3.), 0, 360), Arc((4.4, 7.), (4.2, 7.), 84, 180)],
        '7' => &[Line((0.2, 0.), (5.8, 0.)), Line((5.8, 0.), (2., 10.))],
        '8' => &[Arc((3., 2.3), (2.4, 2.3), 0, 360), Arc((3., 7.3), (2.8, 2.7), 0, 360)],
        '9' => &[Arc((3., 3.), (2.8, 3.), 0, 360), Arc((1.6, 3.), (4.2, 7.), -96, 0)],
        '-' => &[Line((0.3, 5.5), (5.7, 5.5))],
        '×' => &[Line((0.8, 3.6), (5.6, 8.4)), Line((0.8, 8.4), (5.6, 3.6))],
        '.' => return (&[Arc((0.8, 9.7), (0.3, 0.3), 0, 360)], 3.8),
        ',' => return (&[Line((1.1, 9.3), (0.4, 11.6))], 3.8),
        _ => &[],
    };
    (strokes, 8.2)
}

/// A character's strokes, its top left corner and its scale.
type Placed = (&'static [Stroke], Point, f32);

/// The characters of `text` and their whole width, for digits of height 1. Those after a `^` are
/// raised.
fn typeset(text: &str) -> (Vec<Placed>, f32) {
    let (base, exponent) = text.split_once('^').unwrap_or((text, ""));
    let (mut glyphs, mut x) = (Vec::new(), 0.0);
    for (part, y, size) in [(base, 0.0, 0.1), (exponent, -0.3, 0.072)] {
        for (strokes, advance) in part.chars().map(glyph) {
            glyphs.push((strokes, (x, y), size));
            x += advance * size;
        }
    }
    (glyphs, x - 0.2)
}

pub(super) fn width(text: &str, height: f32) -> f32 {
    typeset(text).1 * height
}

/// Writes `text` with its top left at `corner`, in digits `height` pixels high.
pub(super) fn write(canvas: &mut Canvas, text: &str, corner: Point, height: f32) {
    for (strokes, offset, size) in typeset(text).0 {
        let place = |(x, y): Point| {
            (corner.0 + (offset.0 + x * size) * height, corner.1 + (offset.1 + y * size) * height)
        };
        let segments = strokes.iter().flat_map(segments).map(|ends| ends.map(place));
        canvas.stroke(&segments.collect::<Vec<_>>(), (height * size * 0.58).max(0.5), PEN);
    }
}

fn segments(stroke: &Stroke) -> Vec<[Point; 2]> {
    const PARTS: u8 = 24;
    match *stroke {
        Line(from, to) => vec![[from, to]],
        Arc(centre, radii, from, to) => {
            let point = |part: u8| {
                let angle =
                    f32::from(from) + f32::from(to - from) * f32::from(part) / f32::from(PARTS);
                let (sine, cosine) = angle.to_radians().sin_cos();
                (centre.0 + radii.0 * cosine, centre.1 - radii.1 * sine)
            };
            (0..PARTS).map(|part| [point(part), point(part + 1)]).collect()
        }
    }
}
