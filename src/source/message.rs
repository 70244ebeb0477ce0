//! Errors and warnings as the public interface shows them.

use std::fmt;

use serde::Serialize;

use super::{Source, Span};

/// An error or a warning. It displays with its lines of the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Message {
    /// Whether it is an error, and not a warning.
    pub is_error: bool,
    /// What is wrong.
    pub text: String,
    /// Ways to mend it.
    pub help: Vec<String>,
    /// Where it is, if it has a place in the source.
    pub place: Option<Place>,
    pub(super) rendered: String,
}

/// A stretch of a source. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The line of its first character.
    pub line: usize,
    /// The column of that.
    pub column: usize,
    /// The line of what comes just after it.
    pub end_line: usize,
    /// The column of that.
    pub end_column: usize,
}

impl Place {
    pub(crate) fn of(span: Span, source: &Source) -> Self {
        let point = |offset: usize| {
            let before = &source.text[..source.text.floor_char_boundary(offset)];
            let start = before.rfind('\n').map_or(0, |end| end + 1);
            (before.matches('\n').count() + 1, before[start..].chars().count() + 1)
        };
        let ((line, column), (end_line, end_column)) =
            (point(span.range().start), point(span.range().end));
        Self { line, column, end_line, end_column }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}
