//! Errors and warnings that point at a place in the source.

use annotate_snippets::{Group, Level, Renderer};

use super::excerpt::Excerpts;
use super::{Remedy, Source, Span, Style, counted, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    /// An error after which reading on is pointless.
    Fatal,
    Error,
    Warning,
}

/// One thing that is wrong: what, where, and how to mend it.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    severity: Severity,
    pub message: String,
    /// The first is the place of the fault; the others give context.
    labels: Vec<(Span, String)>,
    advice: Option<Box<Advice>>,
}

/// Boxed, because a diagnostic is the error of many results.
#[derive(Clone, Debug, Default)]
struct Advice {
    help: Option<String>,
    remedies: Vec<Remedy>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            advice: None,
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// The same, as a warning.
    pub fn lenient(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    /// The same, as an error after which nothing more is reported.
    pub(super) fn fatal(self) -> Self {
        Self { severity: Severity::Fatal, ..self }
    }

    /// Points at `span`.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Points at `span` and nowhere else.
    pub(super) fn only_at(self, span: Span) -> Self {
        Self { labels: Vec::new(), ..self }.at(span)
    }

    /// Points at `span` and says something about it.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says how to mend it.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.advice.get_or_insert_default().help = Some(text.into());
        self
    }

    /// Offers a way out that is an option of whatever drives the library.
    pub fn remedy(mut self, remedy: Remedy) -> Self {
        self.advice.get_or_insert_default().remedies.push(remedy);
        self
    }

    fn render(&self, source: Option<&Excerpts<'_>>, style: Style) -> String {
        let level = match self.severity {
            Severity::Fatal | Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(source) = source {
            group = group.elements(source.show(&self.labels));
        }
        if let Some(Advice { help, remedies }) = self.advice.as_deref() {
            let remedies = remedies.iter().filter_map(|remedy| Some(style.advice?(remedy)));
            for help in help.iter().cloned().chain(remedies) {
                group = group.element(Level::HELP.message(printable(&help).into_owned()));
            }
        }
        let renderer = if style.colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

/// Everything that was said about one source. A reader adds to it and reads on, so that all of a
/// file's errors are reported at once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics {
    errors: Capped,
    warnings: Capped,
    is_over: bool,
}

/// Nobody reads a million messages, so only the first are kept and the rest are counted.
#[derive(Clone, Debug, Default)]
struct Capped {
    kept: Vec<Diagnostic>,
    total: usize,
}

impl Diagnostics {
    const MOST_KEPT: usize = 100;

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_over {
            return;
        }
        self.is_over = diagnostic.severity == Severity::Fatal;
        let list = match diagnostic.severity {
            Severity::Fatal | Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        list.total += 1;
        if list.kept.len() < Self::MOST_KEPT || self.is_over {
            list.kept.push(diagnostic);
        }
    }

    /// The value of `result`, or `None` once its error has been recorded.
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.errors.total > 0
    }

    /// Whether a limit has been passed, so that a reader should stop.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn warning_count(&self) -> usize {
        self.warnings.total
    }

    /// Warnings and then errors, so that the errors end up nearest the prompt.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.kept.iter().chain(&self.errors.kept)
    }

    /// Every message with its source lines, each followed by a line break.
    pub fn render(&self, source: Option<&Source>, style: Style) -> String {
        let source = source.map(Excerpts::of);
        let mut text = String::new();
        for (list, noun) in [(&self.warnings, "more warning"), (&self.errors, "more error")] {
            let mut sorted: Vec<&Diagnostic> = list.kept.iter().collect();
            sorted.sort_by_key(|diagnostic| diagnostic.labels.first().map(|(span, _)| *span));
            for diagnostic in sorted {
                text += &diagnostic.render(source.as_ref(), style);
                text.push('\n');
            }
            if list.total > list.kept.len() {
                text += &format!("and {}\n", counted(list.total - list.kept.len(), noun));
            }
        }
        text
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut all = Self::default();
        all.push(diagnostic);
        all
    }
}
