//! The typeface, DejaVu Sans, which has the arrows, boxes and Greek that machines use for symbols.
//! Sizes are given as the height of a digit.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, ScaleFont};

use super::surface::Point;

pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// The height of a digit, as a share of the size of the font.
pub(super) const DIGIT: f32 = 0.73;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the font is built in")
});

pub(super) fn width(text: &str, height: f32) -> f32 {
    let font = FONT.as_scaled(scale(height));
    text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum()
}

/// `text`, cut short with `…` if it is wider than `room`.
pub(super) fn fitted(text: &str, height: f32, room: f32) -> String {
    let ends = |room: f32| {
        let mut used = 0.0;
        text.char_indices().find(|&(_, c)| {
            used += width(c.encode_utf8(&mut [0; 4]), height);
            used > room
        })
    };
    match ends(room).and_then(|_| ends(room - width("…", height))) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Calls `cover` with each pixel that `text` touches and how much of it is covered. The text starts
/// on its baseline at `origin`.
pub(super) fn rasterise(
    text: &str,
    height: f32,
    mut origin: Point,
    mut cover: impl FnMut(i64, i64, f32),
) {
    let font = FONT.as_scaled(scale(height));
    for id in text.chars().map(|c| font.glyph_id(c)) {
        if let Some(glyph) = font.outline_glyph(id.with_scale_and_position(font.scale, origin)) {
            let corner = glyph.px_bounds().min;
            glyph.draw(|x, y, share| {
                cover(corner.x as i64 + i64::from(x), corner.y as i64 + i64::from(y), share);
            });
        }
        origin.0 += font.h_advance(id);
    }
}

fn scale(height: f32) -> PxScale {
    let lines = FONT.height_unscaled() / FONT.units_per_em().unwrap_or(1.0);
    PxScale::from(height / DIGIT * lines)
}
