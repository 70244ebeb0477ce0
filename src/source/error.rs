//! The one error type of the public interface.

use std::fmt;
use std::sync::Arc;

use super::{Diagnostic, Diagnostics, Message, Remedy, Source, Span, Style, counted};

/// Why a machine, an input or a request was refused.
///
/// It displays as a compiler's messages do: each fault with its source line and a way to mend it.
#[derive(Clone)]
pub struct Error {
    diagnostics: Box<Diagnostics>,
    source: Option<Arc<Source>>,
}

impl Error {
    /// Each error, of which there is at least one, and the warnings that came with them. Of many,
    /// only the first twenty of each kind are kept.
    #[must_use]
    pub fn messages(&self) -> Vec<Message> {
        self.diagnostics.messages(self.source.as_deref())
    }

    /// The language that a faulty source was taken to be in, if that was told from its content.
    #[must_use]
    pub fn language(&self) -> Option<&'static str> {
        self.diagnostics.detected()
    }

    pub(crate) fn interrupted() -> Self {
        Self::new("it was interrupted")
    }

    /// An error that has no place in any source.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    pub(crate) fn in_source(diagnostics: impl Into<Diagnostics>, source: Arc<Source>) -> Self {
        Self { diagnostics: Box::new(diagnostics.into()), source: Some(source) }
    }

    /// Its errors, placed at `span` of some other source.
    pub(crate) fn moved_to(&self, span: Span) -> impl Iterator<Item = Diagnostic> {
        self.diagnostics.iter().map(move |diagnostic| diagnostic.clone().only_at(span))
    }

    /// Its messages on one line, without their places.
    pub(crate) fn summary(&self) -> String {
        self.diagnostics.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>().join("; ")
    }

    /// Its first error on one line, and how many more there are.
    pub(crate) fn brief(&self, style: Style) -> String {
        let first = self.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let text = first.map(|it| it.brief(self.source.as_deref(), style)).unwrap_or_default();
        match self.diagnostics.error_count() {
            ..=1 => text,
            count => format!("{text} (and {})", counted(count - 1, "more error")),
        }
    }

    pub(crate) fn render(&self, style: Style) -> String {
        let mut text = self.diagnostics.render(self.source.as_deref(), style);
        if let Some(language) = self.diagnostics.detected() {
            let advice = style.advice.and_then(|advice| advice(&Remedy::NameLanguage));
            let advice = advice.map(|advice| format!("; {advice}"));
            text += &format!("note: this was read as {language}{}\n", advice.unwrap_or_default());
        }
        text
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: Box::new(diagnostic.into()), source: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Style::default()).trim_end())
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
