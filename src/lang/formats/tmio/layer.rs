//! The text of one YAML document, and where each of its characters stands in the source.
//!
//! An exported file holds the machine as a string, which is a second document. Both are mended of
//! what editors do to YAML before they are parsed, a character for a character.

use std::ops::Range;

use super::lenient;
use crate::source::Span;

pub(super) struct Layer {
    pub text: String,
    /// Pairs of a character's index and its offset in the source. Each holds until the next pair,
    /// at a byte a character.
    anchors: Vec<(u32, u32)>,
}

impl Layer {
    /// The whole source.
    pub fn outer(source: &str) -> Self {
        Self::new(source, source.char_indices().map(|(offset, _)| offset).chain([source.len()]))
    }

    /// The `value` of the scalar at `span`. Its white space has been folded and its escapes
    /// decoded, so each other character is looked for in the source in turn.
    pub fn inner(value: &str, span: Span, source: &str) -> Self {
        let Range { start, end } = span.range();
        let has_escapes = source[start..].starts_with(['"', '“', '”']);
        let mut at = start;
        let offsets = value.chars().map(|wanted| {
            if wanted.is_whitespace() {
                return at;
            }
            let mut raw = source[at..end].char_indices();
            while let Some((offset, mut found)) = raw.next() {
                if has_escapes && found == '\\' {
                    found = match raw.next() {
                        Some((_, 'x' | 'u' | 'U')) => wanted,
                        Some((_, escaped)) if escaped.is_ascii_punctuation() => escaped,
                        _ => continue,
                    };
                }
                if found == wanted || !found.is_ascii() {
                    let place = at + offset;
                    at += raw.offset();
                    return place;
                }
            }
            at = end;
            end
        });
        Self::new(value, offsets.chain([end]))
    }

    /// The same in standard YAML, if that differs.
    pub fn standardised(&self) -> Option<Self> {
        let text: String =
            lenient::standardised(&self.text).map(|(character, _)| character).collect();
        let indices = lenient::standardised(&self.text).map(|(_, index)| index);
        let offsets = indices.chain([self.text.chars().count()]).map(|index| self.offset(index));
        (text != self.text).then(|| Self::placed(text, offsets))
    }

    fn new(text: &str, offsets: impl Iterator<Item = usize>) -> Self {
        Self::placed(mended(text), offsets)
    }

    fn placed(text: String, offsets: impl Iterator<Item = usize>) -> Self {
        let (mut anchors, mut expected) = (Vec::new(), None);
        for (index, offset) in offsets.enumerate() {
            if expected.replace(offset + 1) != Some(offset) {
                anchors.push((index as u32, offset as u32));
            }
        }
        Self { text, anchors }
    }

    /// The place in the source of the characters at `indices`.
    pub fn span(&self, indices: Range<usize>) -> Span {
        let start = self.offset(indices.start);
        Span::new(start..self.offset(indices.end).max(start))
    }

    fn offset(&self, index: usize) -> usize {
        let after = self.anchors.partition_point(|&(first, _)| first as usize <= index);
        let (first, offset) = self.anchors[after - 1];
        offset as usize + index - first as usize
    }
}

/// `text` with spaces for its tabs and straight quotes for the curly ones that quote.
///
/// Where both tabs and spaces indent, a tab's width is unknown, and it is left as it is.
fn mended(text: &str) -> String {
    if !text.contains(|c| c == '\t' || closers(c).is_some_and(|_| !c.is_ascii())) {
        return text.to_owned();
    }
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let is_code = |line: &str| line.trim_start().starts_with(|c| c != '#');
    let mut code = text.lines().filter(|line| is_code(line));
    let margin = code.clone().map(|line| line.len() - line.trim_start_matches(' ').len()).min();
    let spaces_indent = code.any(|line| line[margin.unwrap_or(0)..indentation(line)].contains(' '));
    let mut mended = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let kept = if spaces_indent && is_code(line) { indentation(line) } else { 0 };
        mended += &line[..kept];
        straighten(&line[kept..], &mut mended);
    }
    mended
}

/// The straight form of a quote and all the marks that may close it, the straight one first.
fn closers(quote: char) -> Option<[char; 4]> {
    [['\'', '‘', '’', '‚'], ['"', '“', '”', '„']].into_iter().find(|kind| kind.contains(&quote))
}

/// `line` with spaces for its tabs, except those between two words of an unquoted scalar.
fn spaced(line: &str) -> String {
    let is_text = |c: char| !c.is_whitespace() && !"#:,[]{}-?".contains(c) && closers(c).is_none();
    let (mut spaced, mut rest) = (String::with_capacity(line.len()), line);
    while let Some(start) = rest.find([' ', '\t']) {
        let (word, after) = (&rest[..start], rest[start..].trim_start_matches([' ', '\t']));
        let gap = &rest[start..rest.len() - after.len()];
        spaced += word;
        if word.ends_with(is_text) && after.starts_with(is_text) {
            spaced += gap;
        } else {
            spaced.extend(gap.chars().map(|_| ' '));
        }
        rest = after;
    }
    spaced + rest
}

/// Appends `raw`, which is a line, straightening each pair of curly quotes that stands around a whole
/// scalar. The tabs that part its tokens become spaces.
fn straighten(raw: &str, out: &mut String) {
    let spaced = spaced(raw);
    let mut line = &*spaced;
    let ends = |rest: &str| rest.chars().next().is_none_or(|c| " \r\n:,]}".contains(c));
    let mut previous = ' ';
    while let Some(first) = line.chars().next() {
        line = &line[first.len_utf8()..];
        if first == '#' && previous == ' ' {
            return out.extend(["#", line]);
        }
        let kind = closers(first).filter(|_| " [{,".contains(previous));
        previous = first;
        let Some(kind) = kind else {
            out.push(first);
            continue;
        };
        let closing = |marks: &[char]| {
            let escape = if kind[0] == '"' { '\\' } else { '\'' };
            let is_escaped =
                |at: usize| line[..at].chars().rev().take_while(|&c| c == escape).count() % 2 == 1;
            line.match_indices(marks)
                .find(|&(at, mark)| ends(&line[at + mark.len()..]) && !is_escaped(at))
        };
        // A phone may curl only one of a pair.
        let close =
            first.is_ascii().then(|| closing(&kind[..1])).flatten().or_else(|| closing(&kind));
        match close {
            // In `“: R` the mark is a symbol.
            Some((at, mark)) if first.is_ascii() || !line.starts_with(": ") => {
                out.push(kind[0]);
                out.push_str(&raw[raw.len() - line.len()..][..at]);
                out.push(kind[0]);
                line = &line[at + mark.len()..];
            }
            Some(_) => out.push(first),
            None => {
                out.push(first);
                return out.push_str(line);
            }
        }
    }
}
