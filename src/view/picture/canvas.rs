//! A picture as pixels, and as a PNG file.

use std::ops::Range;

use super::font;
use super::palette::{PAGE, Rgb};
use super::surface::{Point, Surface, Text};

pub(super) struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<Rgb>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![PAGE; width * height] }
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

    /// Mixes `colour` into a pixel, unless that is off the page.
    fn blend(&mut self, x: usize, y: usize, colour: Rgb, opacity: f32) {
        if x < self.width && y < self.height {
            let opacity = opacity.clamp(0.0, 1.0);
            for (under, over) in self.pixels[y * self.width + x].iter_mut().zip(colour) {
                let mixed = f32::from(*under) * (1.0 - opacity) + f32::from(over) * opacity;
                *under = mixed.round() as u8;
            }
        }
    }
}

impl Surface for Canvas {
    fn rectangle(&mut self, x: Range<usize>, y: Range<usize>, colour: Rgb, opacity: f32) {
        for y in y {
            x.clone().for_each(|x| self.blend(x, y, colour, opacity));
        }
    }

    fn band(&mut self, left: usize, y: Range<usize>, pixels: &[Rgb]) {
        for y in y {
            self.pixels[y * self.width + left..][..pixels.len()].copy_from_slice(pixels);
        }
    }

    fn disc(&mut self, centre: Point, radius: f32, colour: Rgb) {
        let around =
            |middle: f32| (middle - radius - 1.0) as usize..(middle + radius + 2.0) as usize;
        for y in around(centre.1) {
            for x in around(centre.0) {
                let distance = (x as f32 + 0.5 - centre.0).hypot(y as f32 + 0.5 - centre.1);
                self.blend(x, y, colour, radius + 0.5 - distance);
            }
        }
    }

    fn text(&mut self, text: &Text<'_>) {
        let origin = (text.left(), text.baseline().round());
        font::rasterise(text.words, text.height, origin, |x, y, share| {
            if let (Ok(x), Ok(y)) = (x.try_into(), y.try_into()) {
                self.blend(x, y, text.colour, share);
            }
        });
    }
}
