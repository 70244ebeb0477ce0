//! The key to the colours, under the diagram.

use super::font;
use super::palette::{PEN, RULE, Rgb};
use super::surface::{Anchor, Surface, Text};

/// How many entries of a kind are listed.
const MOST_ENTRIES: usize = 24;

pub(super) struct Legend {
    items: Vec<Item>,
    em: usize,
    pub width: usize,
    pub height: usize,
}

/// A heading, or an entry with its colour. Its place is from the legend's corner.
struct Item {
    words: String,
    swatch: Option<(Swatch, Rgb)>,
    x: usize,
    y: usize,
}

/// How a colour is shown, which is as the diagram shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Swatch {
    Square,
    Dot,
    Frame,
}

/// The entries under one heading.
pub(super) struct Group {
    pub heading: &'static str,
    pub swatch: Swatch,
    pub entries: Vec<(String, Rgb)>,
}

impl Legend {
    /// Sets each group on lines of its own, which are at most `room` wide. A digit is `em` high.
    pub fn new(groups: Vec<Group>, em: usize, room: usize) -> Self {
        let wide = |words: &str| font::width(words, em as f32).ceil() as usize;
        let indent = groups.iter().map(|group| wide(group.heading)).max().unwrap_or(0) + 3 * em / 2;
        let mut legend = Self { items: Vec::new(), em, width: 0, height: 0 };
        for Group { heading, swatch, entries } in
            groups.into_iter().filter(|it| !it.entries.is_empty())
        {
            legend.items.push(Item {
                words: heading.to_owned(),
                swatch: None,
                x: 0,
                y: legend.height,
            });
            let more = (entries.len() > MOST_ENTRIES).then(|| ("…".to_owned(), None));
            let entries = entries.into_iter().take(MOST_ENTRIES).map(|(words, colour)| {
                (font::fitted(&words, em as f32, 16.0 * em as f32), Some((swatch, colour)))
            });
            let mut x = indent;
            for (words, swatch) in entries.chain(more) {
                let width = 2 * em + wide(&words);
                if x > indent && x + width > room {
                    (x, legend.height) = (indent, legend.height + legend.pitch());
                }
                legend.items.push(Item { words, swatch, x, y: legend.height });
                legend.width = legend.width.max(x + width);
                x += width + 3 * em / 2;
            }
            legend.height += legend.pitch();
        }
        legend
    }

    pub fn paint(&self, surface: &mut dyn Surface, left: usize, top: usize) {
        let (side, height) = (3 * self.em / 2, self.em as f32);
        for Item { words, swatch, x, y } in &self.items {
            let (x, y, half) = (left + x, top + y, side as f32 / 2.0);
            let (across, down) = (x..x + side, y..y + side);
            match *swatch {
                Some((Swatch::Square, colour)) => {
                    surface.rectangle(across.clone(), down.clone(), colour, 1.0);
                    surface.frame(across, down, 1, RULE);
                }
                Some((Swatch::Dot, colour)) => {
                    surface.disc((x as f32 + half, y as f32 + half), half, colour);
                }
                Some((Swatch::Frame, colour)) => surface.frame(across, down, side / 5, colour),
                None => {}
            }
            let at = ((x + swatch.map_or(0, |_| 2 * self.em)) as f32, y as f32 + half);
            surface.text(&Text { words, at, anchor: Anchor::Start, height, colour: PEN });
        }
    }

    /// From one line to the next.
    fn pitch(&self) -> usize {
        9 * self.em / 4
    }
}
