//! Errors and warnings that point at a place in the source.

use annotate_snippets::{Group, Level, Renderer};

use super::excerpt::Excerpts;
use super::{Message, Place, Remedy, Source, Span, Style, counted, printable, quoted};

/// How many further places of one fault are shown.
const SHOWN_REPEATS: u32 = 3;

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
    /// How often the same fault was found again.
    repeats: u32,
}

/// Boxed, because a diagnostic is the error of many results.
#[derive(Clone, Debug, Default, PartialEq)]
struct Advice {
    help: Option<String>,
    remedies: Vec<Remedy>,
    /// Languages, each with a machine in it.
    examples: Vec<(&'static str, &'static str)>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            advice: None,
            repeats: 0,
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
    pub fn fatal(self) -> Self {
        Self { severity: Severity::Fatal, ..self }
    }

    pub(super) fn is_error(&self) -> bool {
        self.severity != Severity::Warning
    }

    pub fn is_fatal(&self) -> bool {
        self.severity == Severity::Fatal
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

    /// Asks whether a name was `meant`, if there is one, in place of any other help.
    pub fn suggest(self, meant: Option<impl AsRef<str>>) -> Self {
        match meant {
            Some(meant) => self.help(format!("did you mean {}?", quoted(meant.as_ref()))),
            None => self,
        }
    }

    /// Offers a way out that is an option of whatever drives the library.
    pub fn remedy(mut self, remedy: Remedy) -> Self {
        self.advice.get_or_insert_default().remedies.push(remedy);
        self
    }

    /// Shows what a machine in `language` looks like.
    pub fn example(mut self, language: &'static str, machine: &'static str) -> Self {
        self.advice.get_or_insert_default().examples.push((language, machine));
        self
    }

    /// Whether `other` says just the same, and shows nothing but its own place.
    fn is_repeated_by(&self, other: &Self) -> bool {
        (&self.message, &self.advice) == (&other.message, &other.advice) && other.labels.len() <= 1
    }

    /// Counts the same fault at the place of `other`.
    fn absorb(&mut self, other: &Self) {
        self.repeats += 1;
        if self.repeats <= SHOWN_REPEATS {
            self.labels.extend(other.labels.first().map(|(span, _)| (*span, "and here".into())));
        }
    }

    /// The message on one line, with the number of its line and the ways to mend it.
    pub fn brief(&self, source: Option<&Source>, style: Style) -> String {
        let place = self.labels.first().zip(source).and_then(|((span, _), source)| {
            let before = source.text.as_bytes().get(..span.range().start)?;
            Some(format!("line {}: ", before.iter().filter(|&&byte| byte == b'\n').count() + 1))
        });
        let mut text = place.unwrap_or_default() + &self.message;
        if let Some(Advice { help, remedies, .. }) = self.advice.as_deref() {
            let remedies = remedies.iter().filter_map(|remedy| style.advice?(remedy));
            help.iter().cloned().chain(remedies).for_each(|advice| text.extend(["; ", &advice]));
        }
        printable(&text).into_owned()
    }

    fn message(&self, source: Option<(&Source, &Excerpts<'_>)>) -> Message {
        let (style, advice) = (Style::LIBRARY, self.advice.as_deref().cloned().unwrap_or_default());
        let remedies = advice.remedies.iter().filter_map(|remedy| style.advice?(remedy));
        Message {
            is_error: self.is_error(),
            text: self.message.clone(),
            help: advice.help.into_iter().chain(remedies).collect(),
            place: self
                .labels
                .first()
                .zip(source)
                .map(|(label, (source, _))| Place::of(label.0, source)),
            rendered: self.render(source.map(|(_, excerpts)| excerpts), style),
        }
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
        if self.repeats > SHOWN_REPEATS {
            let places = counted((self.repeats - SHOWN_REPEATS) as usize, "more place");
            group = group.element(Level::NOTE.message(format!("the same is found in {places}")));
        }
        if let Some(Advice { help, remedies, examples }) = self.advice.as_deref() {
            let remedies = remedies.iter().filter_map(|remedy| style.advice?(remedy));
            let line = |text: &str| Level::HELP.message(printable(text).into_owned());
            let examples = examples.iter().map(|(language, machine)| {
                Level::NOTE.message(format!("{language} looks like this:\n{machine}"))
            });
            group = group
                .elements(help.as_deref().map(line))
                .elements(examples)
                .elements(remedies.map(|remedy| line(&remedy)));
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
    /// The language in which the source is read, if that was detected and not named.
    detected: Option<&'static str>,
}

/// Nobody reads a million messages, so only the first are kept and the rest are counted.
#[derive(Clone, Debug, Default)]
struct Capped {
    kept: Vec<Diagnostic>,
    /// Those that are neither kept nor repeats of one that is.
    dropped: usize,
    total: usize,
}

impl Diagnostics {
    const MOST_KEPT: usize = 20;
    const MOST_ERRORS: usize = 1000;

    /// Records `diagnostic`. An error that repeats an earlier one becomes another place of that.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_over {
            return;
        }
        let severity = diagnostic.severity;
        let list = match severity {
            Severity::Fatal | Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        list.total += 1;
        let has_room = list.kept.len() < Self::MOST_KEPT || severity == Severity::Fatal;
        let is_same = |kept: &&mut Diagnostic| {
            severity == Severity::Error && kept.is_repeated_by(&diagnostic)
        };
        match list.kept.iter_mut().find(is_same) {
            Some(first) => first.absorb(&diagnostic),
            None if has_room => list.kept.push(diagnostic),
            None => list.dropped += 1,
        }
        self.is_over = severity == Severity::Fatal || self.errors.total >= Self::MOST_ERRORS;
    }

    /// Records `error` unless there is an earlier one, which may have caused it.
    pub fn push_if_first(&mut self, error: Diagnostic) {
        if !self.has_errors() {
            self.push(error);
        }
    }

    /// Records a sign that the source is not in the language that reads it. That is an error if the
    /// language was detected, and a warning if it was named.
    pub fn doubt(&mut self, doubt: Diagnostic) {
        self.push(match self.detected {
            Some(language) => Diagnostic { severity: Severity::Error, ..doubt }
                .remedy(Remedy::ForceLanguage(language)),
            None => doubt.lenient(),
        });
    }

    pub fn set_detected(&mut self, language: Option<&'static str>) {
        self.detected = language;
    }

    pub(super) fn detected(&self) -> Option<&'static str> {
        self.detected
    }

    /// The value of `result`, or `None` once its error has been recorded.
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.errors.total > 0
    }

    /// Whether a limit has been passed, or errors are so many that a reader should stop.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn error_count(&self) -> usize {
        self.errors.total
    }

    pub fn warning_count(&self) -> usize {
        self.warnings.total
    }

    /// Warnings and then errors, so that the errors end up nearest the prompt.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.kept.iter().chain(&self.errors.kept)
    }

    /// The messages that were kept, in the order of the source.
    pub fn messages(&self, source: Option<&Source>) -> Vec<Message> {
        let excerpts = source.filter(|_| self.iter().next().is_some()).map(Excerpts::of);
        let message = |it: &Diagnostic| it.message(source.zip(excerpts.as_ref()));
        let mut messages = Vec::from_iter(self.iter().map(message));
        messages.sort_by_key(|message| message.place.map(|place| (place.line, place.column)));
        messages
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
            if list.dropped > 0 {
                text += &format!("and {}\n", counted(list.dropped, noun));
            }
        }
        if self.errors.total >= Self::MOST_ERRORS {
            text += "the rest was not read\n";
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
