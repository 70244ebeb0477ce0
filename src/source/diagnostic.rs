//! Errors and warnings that point at a place in the source.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Source, Span, counted, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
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
    help: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), labels: Vec::new(), help: None }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Points at `span`.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Points at `span` and says something about it.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says how to mend it.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    fn render(&self, source: Option<&Source>, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(source) = source.filter(|_| !self.labels.is_empty()) {
            let text = source.text.as_str();
            let annotations = self.labels.iter().enumerate().map(|(index, (span, label))| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let range = text.floor_char_boundary(span.range().start)
                    ..text.ceil_char_boundary(span.range().end);
                kind.span(range).label((!label.is_empty()).then(|| printable(label)))
            });
            group = group.element(
                Snippet::source(text).path(printable(&source.name)).annotations(annotations),
            );
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        renderer.render(&[group])
    }
}

/// Everything that was said about one source. A reader adds to it and reads on, so that all of a
/// file's errors are reported at once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagnostics {
    errors: Capped,
    warnings: Capped,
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
        let list = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        list.total += 1;
        if list.kept.len() < Self::MOST_KEPT {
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

    pub fn warning_count(&self) -> usize {
        self.warnings.total
    }

    /// Warnings and then errors, so that the errors end up nearest the prompt.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.kept.iter().chain(&self.errors.kept)
    }

    /// Every message with its source lines, each followed by a line break.
    pub fn render(&self, source: Option<&Source>, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut text = String::new();
        for (list, noun) in [(&self.warnings, "more warning"), (&self.errors, "more error")] {
            let mut sorted: Vec<&Diagnostic> = list.kept.iter().collect();
            sorted.sort_by_key(|diagnostic| diagnostic.labels.first().map(|(span, _)| *span));
            for diagnostic in sorted {
                text += &diagnostic.render(source, &renderer);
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
