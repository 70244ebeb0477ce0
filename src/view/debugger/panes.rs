//! Lines of the source and of the stores, fitted to a width.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::lang::Row;
use crate::source::printable;

/// The rule about to be applied, and the cell under a head.
pub(super) const CURRENT: Style = Style::new().yellow().bold().reversed();

/// `row` in `width` columns, a space between cells. A head is in the middle, `pan` cells apart.
pub(super) fn store(row: &Row, width: usize, pan: isize) -> Line<'static> {
    if row.cells.is_empty() {
        return Line::from(" (empty)".dim());
    }
    let texts: Vec<_> = row.cells.iter().map(|cell| printable(cell)).collect();
    let pitch = texts.iter().map(|text| text.width()).max().unwrap_or(0).max(1) + 1;
    let places = (width.saturating_sub(1) / pitch) as isize;
    let first = row.head.map_or(pan.max(0), |head| head as isize + pan - places / 2);
    let (end, length) = (first + places, texts.len() as isize);
    let head = row.head.map(|head| head as isize);
    let mut spans = Vec::new();
    for index in first..=end {
        spans.push(match head {
            Some(head) if head == index && index < end => Span::styled("[", CURRENT),
            Some(head) if head == index - 1 && index > first => Span::styled("]", CURRENT),
            _ if index == first && (first > 0 || row.cut.0) => "…".dim(),
            _ if index == end && (end < length || row.cut.1) => "…".dim(),
            _ => Span::raw(" "),
        });
        if index < end {
            let text = usize::try_from(index).ok().and_then(|index| texts.get(index));
            let text = text.map_or("", |text| text);
            let padded = format!("{text}{}", " ".repeat(pitch - 1 - text.width()));
            spans.push(Span::styled(
                padded,
                if head == Some(index) { CURRENT } else { Style::new() },
            ));
        }
    }
    spans.into()
}

/// A source line, in parts before, within and after the current rule, moved left if that is needed
/// to bring the rule into `width` columns.
pub(super) fn source(parts: [&str; 3], style: Style, width: usize) -> Vec<Span<'static>> {
    // A line may be megabytes long, so each part is cut before it is measured.
    let shown = |text: &str| printable(&text.replace('\t', "    ")).into_owned();
    let first = |text: &str| {
        shown(&text[..text.char_indices().nth(width).map_or(text.len(), |(cut, _)| cut)])
    };
    let [before, rule, after] = parts;
    if rule.is_empty() {
        return vec![Span::raw(first(before) + &first(after))];
    }
    let rule = first(rule);
    let mut before =
        shown(&before[before.char_indices().nth_back(width).map_or(0, |(cut, _)| cut)..]);
    if before.width() + rule.width() > width {
        let room = width.saturating_sub(rule.width() + 1) / 2;
        let fits = |&cut: &usize| before[cut..].width() <= room;
        let cut = before.char_indices().map(|(cut, _)| cut).find(fits).unwrap_or(before.len());
        before.replace_range(..cut, if cut > 0 { "…" } else { "" });
    }
    vec![Span::raw(before), Span::styled(rule, style), Span::raw(first(after))]
}
