//! The rows and cells of a table in Markdown, CSV or TSV, or aligned with spaces.
//!
//! Every cell is a slice of the source, so that a message can point at it. Escapes are therefore
//! left as they are, for the reader of a symbol to undo.

use crate::source::limits;

/// The most bytes of a cell in quotes or brackets.
const LONGEST_WRAPPED: usize = 1 << 12;

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Bar,
    Tab,
    Semicolon,
    Comma,
    Spaces,
}

/// The lines of `text`. A browser copies an empty cell as a line break, and a row that is broken
/// in that way is one line here.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
        let mut end = line_end(0);
        let name = text[..end].split('\t').next().unwrap_or_default();
        let is_row = !name.trim().is_empty() && !name.contains([',', ':', '=', '#', ';', '/', '|']);
        while is_row && text[..end].ends_with('\t') && text[end..].starts_with("\n\t") {
            end = line_end(end + 1);
        }
        let line = (!text.is_empty()).then(|| &text[..end]);
        text = &text[text.len().min(end + 1)..];
        line
    })
}

impl Separator {
    /// Those that a table whose first row is `heading` may have, the likeliest first.
    pub fn candidates(heading: &str) -> impl Iterator<Item = Self> {
        let all = [Self::Bar, Self::Tab, Self::Semicolon, Self::Comma, Self::Spaces];
        all.into_iter().filter(move |separator| heading.contains(separator.mark()))
    }

    pub fn mark(self) -> char {
        match self {
            Self::Bar => '|',
            Self::Tab => '\t',
            Self::Semicolon => ';',
            Self::Comma => ',',
            Self::Spaces => ' ',
        }
    }

    /// The cells of `line` up to the last that is not empty, without their quotes or emphasis.
    /// Those far beyond the widest table are left out.
    pub fn cells(self, line: &str) -> Vec<&str> {
        let most = 4 * limits::SYMBOLS.most;
        if self == Self::Spaces {
            return line.split_whitespace().take(most).collect();
        }
        let mut rest = match self {
            Self::Bar => line.trim_start().strip_prefix('|').unwrap_or(line),
            _ => line,
        };
        let mut cells = Vec::new();
        while !rest.is_empty() && cells.len() < most {
            let (cell, after) = self.first_cell(rest);
            cells.push(if self == Self::Bar { unemphasised(cell.trim()) } else { cell.trim() });
            rest = after.strip_prefix(self.mark()).unwrap_or(after);
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// The cell that `row` starts with, and the rest from the mark after it.
    fn first_cell(self, row: &str) -> (&str, &str) {
        let mark = self.mark();
        let is_padding = |c: char| c.is_whitespace() && c != mark;
        let start = row.trim_start_matches(is_padding);
        let ends = |rest: &str| {
            rest.trim_start_matches(is_padding).chars().next().is_none_or(|c| c == mark)
        };
        if self == Self::Bar {
            let mut bars = row.match_indices(mark).map(|(at, _)| at);
            return row.split_at(bars.find(|&at| !row[..at].ends_with('\\')).unwrap_or(row.len()));
        }
        // A search for a closing mark that went to the end of the row would be made for each cell.
        let near = &start[..start.floor_char_boundary(LONGEST_WRAPPED)];
        if let Some((inside, after)) = quoted(near).filter(|(_, after)| ends(after)) {
            return (inside, start[near.len() - after.len()..].trim_start_matches(is_padding));
        }
        // People leave the quotes off a cell in brackets, whatever commas it has.
        let is_bracketed = start.strip_prefix('(').is_some_and(|inside| !ends(inside));
        let mut closers = near.match_indices(')').map(|(at, _)| at + 1).take(2);
        let is_whole = |&end: &usize| ends(&start[end..]) && start[..end].matches(',').count() > 1;
        match is_bracketed.then(|| closers.find(is_whole)).flatten() {
            Some(end) => (&start[..end], start[end..].trim_start_matches(is_padding)),
            None => row.split_at(row.find(mark).unwrap_or(row.len())),
        }
    }
}

/// What is between the quotes that `text` starts with, and what follows them.
fn quoted(text: &str) -> Option<(&str, &str)> {
    if let Some(inside) = text.strip_prefix('“') {
        return inside.split_once('”');
    }
    let inside = text.strip_prefix('"')?;
    let mut end = inside.find('"')?;
    while inside[end..].starts_with("\"\"") {
        end += 2 + inside[end + 2..].find('"')?;
    }
    Some((&inside[..end], &inside[end + 1..]))
}

fn unemphasised(cell: &str) -> &str {
    ["**", "*", "`", "$"].into_iter().fold(cell, |cell, mark| {
        let inside = cell.strip_prefix(mark).and_then(|rest| rest.strip_suffix(mark));
        inside.filter(|inside| !inside.is_empty()).unwrap_or(cell)
    })
}

/// Whether a row is empty, or is the line that Markdown has under the headings.
pub(super) fn is_ruler(cells: &[&str]) -> bool {
    cells.iter().all(|cell| cell.chars().all(|c| matches!(c, '-' | ':' | '+')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_lose_their_wrapping() {
        for (separator, line, wanted) in [
            (Separator::Bar, r"| **a** | `\|` |  | $ | |", &["a", r"\|", "", "$"][..]),
            (Separator::Comma, r#"q,"p, a, R",,"""",","#, &["q", "p, a, R", "", "\"\"", "\""]),
            (Separator::Comma, "q, (p,),R) ,(,),“a,b”", &["q", "(p,),R)", "(", ")", "a,b"]),
            (Separator::Tab, "\t0\t\n\t1\t", &["", "0", "", "1"]),
        ] {
            assert_eq!(separator.cells(line), wanted);
        }
    }

    #[test]
    fn only_a_broken_row_is_joined() {
        let text = "a: b\t\n\t0\t1\nC1\t\n\t\n\tx\n\nC2\ty";
        assert_eq!(Vec::from_iter(lines(text)), ["a: b\t", "\t0\t1", "C1\t\n\t\n\tx", "", "C2\ty"]);
    }
}
