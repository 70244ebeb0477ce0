//! A transition function as books write it: formulas such as `δ(q, a) = (p, b, R)`, a table, and
//! declarations around them.
//!
//! This only finds the parts. What the symbols, moves and declarations mean is up to a language.

mod declaration;
mod formula;
mod table;

pub(super) use self::declaration::{Declaration, Role};
use self::table::Heading;
use super::{Fit, Likeness, grid};
use crate::ir::Direction;
use crate::source::{Diagnostic, Diagnostics, Span, limits};

pub(super) const RULE_HELP: &str = "a rule is δ(state, read) = (next state, write, move)";

/// Everything in a text that is well formed, in its order.
#[derive(Default)]
pub(super) struct Description<'a> {
    pub rules: Vec<Written<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    /// The names of a grid's rows, which need have no rules.
    pub rows: Vec<&'a str>,
}

/// A rule. Its words are slices of the source.
pub(super) struct Written<'a> {
    pub state: &'a str,
    pub read: char,
    pub next: &'a str,
    pub write: char,
    pub movement: &'a str,
    /// Whether it is in one set with the rule before it.
    pub is_alternative: bool,
    pub span: Span,
}

impl<'a> Description<'a> {
    pub fn of(text: &'a str, diagnostics: &mut Diagnostics) -> Self {
        let mut reader = Reader::new(text);
        for line in grid::lines(text) {
            diagnostics.ok(reader.line(line));
            diagnostics.ok(limits::RULES.check(reader.found.rules.len()));
            if diagnostics.is_over() {
                break;
            }
        }
        reader.found
    }

    /// The declaration of a `role` that only one state or symbol can have.
    pub fn only(&self, role: Role, text: &str) -> Result<Option<&Declaration<'a>>, Diagnostic> {
        let mut all = self.declarations.iter().filter(|declared| declared.role == role);
        let Some(first) = all.next() else { return Ok(None) };
        let Some(other) = all.find(|other| other.value != first.value) else {
            return Ok(Some(first));
        };
        let what = if role == Role::Blank { "blank" } else { "start state" };
        Err(Diagnostic::error(format!("a second {what} is declared"))
            .at(Span::of(other.value, text))
            .label(Span::of(first.value, text), "the first"))
    }

    /// The description without its faults, and how much of `text` it explains.
    pub fn fitted(text: &'a str) -> (Self, Fit) {
        let (mut reader, mut has_attempt, mut has_headings) = (Reader::new(text), false, false);
        let likeness = |line| match reader.line(line) {
            Ok(is_code) => is_code.then_some(Likeness::Explained),
            Err(_) => {
                has_headings |= table::has_headings(line);
                let resembles =
                    has_headings || formula::is_attempt(line) || reader.is_attempt_at_row(line);
                has_attempt |= resembles;
                Some(Likeness::of(false, resembles))
            }
        };
        let fit: Fit = grid::lines(text).filter_map(likeness).collect();
        let most = Likeness::of(!reader.found.rules.is_empty(), has_attempt);
        (reader.found, fit.at_most(most))
    }
}

/// The move that `word` names, which is `Some(None)` for staying.
pub(super) fn movement(word: &str) -> Option<Option<Direction>> {
    let is = |names: &[&str]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    match () {
        () if is(&["L", "left", "←"]) => Some(Some(Direction::Left)),
        () if is(&["R", "right", "→"]) => Some(Some(Direction::Right)),
        () => is(&["S", "N", "stay"]).then_some(None),
    }
}

struct Reader<'a> {
    text: &'a str,
    /// The first row of the table, once that has been met.
    heading: Option<Heading>,
    found: Description<'a>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, heading: None, found: Description::default() }
    }

    /// Takes what `line` says, and tells whether it is more than a comment.
    fn line(&mut self, line: &'a str) -> Result<bool, Diagnostic> {
        let line = &line[..line.find("//").unwrap_or(line.len())];
        let code = line.trim();
        // `#` may be a symbol in the first column. Spreadsheets add empty rows and a note.
        let is_remark = code.starts_with('#') && !self.starts_with_symbol(line);
        if is_remark
            || code.chars().all(|c| matches!(c, ',' | ';' | '"'))
            || is_separator_note(code)
        {
            return Ok(false);
        }
        if let Some(declarations) = declaration::read(code, self.text) {
            self.found.declarations.extend(declarations?);
        } else if formula::is_formula(code) && !self.is_row(line) {
            formula::read(code, self.text, &mut self.found.rules)?;
        } else if let Some(heading) = &self.heading {
            heading.row(line, self.text, &mut self.found)?;
        } else {
            self.heading = Some(Heading::read(line, self.text)?);
        }
        Ok(true)
    }

    fn starts_with_symbol(&self, line: &str) -> bool {
        self.heading.as_ref().is_some_and(|heading| heading.has_symbol_first(line))
    }

    fn is_row(&self, line: &str) -> bool {
        let is_heading = || Heading::read(line, self.text).is_ok();
        self.heading.as_ref().map_or_else(is_heading, |heading| heading.is_filled_by(line))
    }

    fn is_attempt_at_row(&self, line: &str) -> bool {
        table::is_attempt(line) || self.heading.as_ref().is_some_and(|it| it.has_columns(line))
    }
}

fn is_separator_note(line: &str) -> bool {
    matches!(line, "sep=," | "sep=;" | "sep=")
}
