//! The one error type of the public interface.

use std::fmt;
use std::sync::Arc;

use super::{Diagnostic, Diagnostics, Source, Span};

/// Why a machine, an input or a request was refused.
///
/// It displays as a compiler's messages do: each fault with its source line and a way to mend it.
#[derive(Clone)]
pub struct Error {
    diagnostics: Box<Diagnostics>,
    source: Option<Arc<Source>>,
    /// What holds for all the faults, and follows them.
    note: Option<String>,
}

impl Error {
    /// An error that has no place in any source.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    pub(crate) fn in_source(diagnostics: impl Into<Diagnostics>, source: Arc<Source>) -> Self {
        Self { diagnostics: Box::new(diagnostics.into()), source: Some(source), note: None }
    }

    pub(crate) fn noting(self, note: Option<String>) -> Self {
        Self { note, ..self }
    }

    /// Its errors, placed at `span` of some other source.
    pub(crate) fn moved_to(&self, span: Span) -> impl Iterator<Item = Diagnostic> {
        self.diagnostics.iter().map(move |diagnostic| diagnostic.clone().only_at(span))
    }

    /// Its messages on one line, without their places.
    pub(crate) fn summary(&self) -> String {
        self.diagnostics.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>().join("; ")
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let note = self.note.as_ref().map(|note| format!("note: {note}\n"));
        self.diagnostics.render(self.source.as_deref(), colour) + &note.unwrap_or_default()
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: Box::new(diagnostic.into()), source: None, note: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
