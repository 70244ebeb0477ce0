//! Pixels, and the few shapes that are drawn on them.

use std::ops::Range;

use super::palette::{PAGE, Rgb};

/// A place on a canvas: rightward and downward from its corner, in pixels.
pub(super) type Point = (f32, f32);

pub(super) struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<Rgb>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![PAGE; width * height] }
    }

    pub fn row(&mut self, y: usize) -> &mut [Rgb] {
        &mut self.pixels[y * self.width..][..self.width]
    }

    pub fn rectangle(&mut self, x: Range<usize>, y: Range<usize>, colour: Rgb, opacity: f32) {
        self.shade(x, y, colour, |_| opacity);
    }

    /// Colours everything within `radius` of any of `segments`, with smooth edges.
    pub fn stroke(&mut self, segments: &[[Point; 2]], radius: f32, colour: Rgb) {
        let bounds = |coordinate: fn(&Point) -> f32| {
            let all = segments.as_flattened().iter().map(coordinate);
            let (least, most) = (all.clone().fold(f32::MAX, f32::min), all.fold(0.0, f32::max));
            (least - radius - 1.0) as usize..(most + radius + 2.0) as usize
        };
        self.shade(bounds(|point| point.0), bounds(|point| point.1), colour, |point| {
            let distances = segments.iter().map(|&segment| distance(point, segment));
            (radius + 0.5 - distances.fold(f32::MAX, f32::min)).clamp(0.0, 1.0)
        });
    }

    pub fn disc(&mut self, centre: Point, radius: f32, colour: Rgb) {
        self.stroke(&[[centre; 2]], radius, colour);
    }

    /// Blends `colour` into each pixel of a rectangle, by the `opacity` at its centre.
    fn shade(
        &mut self,
        x: Range<usize>,
        y: Range<usize>,
        colour: Rgb,
        opacity: impl Fn(Point) -> f32,
    ) {
        for y in y.start..y.end.min(self.height) {
            for (x, pixel) in self.row(y).iter_mut().enumerate().take(x.end).skip(x.start) {
                let opacity = opacity((x as f32 + 0.5, y as f32 + 0.5));
                for (under, over) in pixel.iter_mut().zip(colour) {
                    let mixed = f32::from(*under) * (1.0 - opacity) + f32::from(over) * opacity;
                    *under = mixed.round() as u8;
                }
            }
        }
    }

    pub fn png(&self, description: &str) -> Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        encoder.add_itxt_chunk("Description".to_owned(), description.to_owned())?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(file)
    }
}

fn distance(point: Point, [from, to]: [Point; 2]) -> f32 {
    let (along, away) = ((to.0 - from.0, to.1 - from.1), (point.0 - from.0, point.1 - from.1));
    let squared = (along.0 * along.0 + along.1 * along.1).max(f32::EPSILON);
    let nearest = ((away.0 * along.0 + away.1 * along.1) / squared).clamp(0.0, 1.0);
    (away.0 - nearest * along.0).hypot(away.1 - nearest * along.1)
}
