//! The few lines of a source that a message shows. Its cost does not grow with the source.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Element, Origin, Snippet};

use super::{Source, Span, is_unsafe, printable};

/// The most bytes of a line to keep on either side of a place, and of the place itself.
const REACH: usize = 1000;
/// The most lines of one place to show.
const MOST_LINES: usize = 8;
const CHUNK: usize = 1 << 16;

/// A source, indexed by line.
pub(super) struct Excerpts<'a> {
    source: &'a Source,
    /// The line breaks before each [`CHUNK`] of bytes.
    breaks: Vec<usize>,
}

impl<'a> Excerpts<'a> {
    pub fn of(source: &'a Source) -> Self {
        let mut breaks = vec![0];
        for chunk in source.text.as_bytes().chunks(CHUNK) {
            breaks.push(breaks[breaks.len() - 1] + line_breaks(chunk));
        }
        Self { source, breaks }
    }

    /// The lines around `labels`, of which the first is the primary one.
    pub fn show(&self, labels: &'a [(Span, String)]) -> Vec<Element<'a>> {
        let places: Vec<Range<usize>> = labels.iter().map(|(span, _)| self.place(*span)).collect();
        let start = places.iter().map(|place| place.start).min().unwrap_or(0);
        let end = places.iter().map(|place| place.end).max().unwrap_or(0);
        let all: Vec<usize> = (0..labels.len()).collect();
        // Places that are near each other share an excerpt, whose middle is folded away.
        let groups = all.chunks(if end - start <= CHUNK { labels.len().max(1) } else { 1 });
        let (text, path) = (self.source.text.as_str(), printable(&self.source.name));
        let mut elements = Vec::new();
        for group in groups {
            let start = group.iter().map(|&index| places[index].start).min().unwrap_or(0);
            let end = group.iter().map(|&index| places[index].end).max().unwrap_or(0);
            let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let from = text.ceil_char_boundary(line_start.max(start.saturating_sub(REACH)));
            let after = &text[end..text.floor_char_boundary(end + REACH)];
            let to = end + after.find('\n').unwrap_or(after.len());
            let annotations = group.iter().map(|&index| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let label = Some(printable(&labels[index].1)).filter(|label| !label.is_empty());
                kind.span(places[index].start - from..places[index].end - from).label(label)
            });
            let line = self.line(start);
            let snippet = Snippet::source(harmless(&text[from..to])).line_start(line);
            let snippet = snippet.annotations(annotations);
            if from == line_start {
                elements.push(snippet.path(path.clone()).into());
            } else {
                let column = text[line_start..start].chars().count() + 1;
                elements.push(Origin::path(path.clone()).line(line).char_column(column).into());
                elements.push(snippet.into());
            }
        }
        elements
    }

    /// The bytes of `span`, or only its first line if it is long.
    fn place(&self, span: Span) -> Range<usize> {
        let text = self.source.text.as_str();
        let start = text.floor_char_boundary(span.range().start);
        let mut shown = &text[start..text.ceil_char_boundary(span.range().end.min(start + REACH))];
        if shown.lines().count() > MOST_LINES {
            shown = shown.lines().next().unwrap_or(shown);
        }
        start..start + shown.trim_end().len()
    }

    fn line(&self, offset: usize) -> usize {
        let chunk = offset / CHUNK;
        self.breaks[chunk] + line_breaks(&self.source.text.as_bytes()[chunk * CHUNK..offset]) + 1
    }
}

fn line_breaks(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// `text` with a mark of the same length for each control character that the renderer would let
/// through. It draws those of ASCII as pictures.
fn harmless(text: &str) -> String {
    let mark = |c: char| match c.len_utf8() {
        2 if is_unsafe(c) => '¿',
        3 if is_unsafe(c) => '\u{fffd}',
        _ => c,
    };
    text.chars().map(mark).collect()
}
