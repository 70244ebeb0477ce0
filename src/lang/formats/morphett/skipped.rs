//! The lines that are not rules. Morphett's simulator skips them and runs the rest, which would
//! give a wrong answer for a file that was written for another.

use super::{MOVES, RULE_HELP};
use crate::lang::Likeness;
use crate::source::{Diagnostic, Diagnostics, Span, counted, grouped, quoted};

/// Why a line is not a rule.
#[derive(Clone, Copy)]
pub(super) enum Slip<'a> {
    Fields,
    Symbol(&'a str),
    Move(&'a str),
}

/// How near a skipped line is to a rule. It is `None` for a comment that starts with `#` or `//`.
pub(super) fn likeness(line: &str) -> Option<Likeness> {
    if (line.starts_with('#') || line.starts_with("//")) && !is_declaration(line) {
        return None;
    }
    let words: Vec<&str> = line.split_whitespace().take(7).collect();
    let has_move = words.get(3).is_some_and(|word| MOVES.find(word).is_some());
    let has_symbols = words.len() >= 4 && words[1..3].iter().all(|word| word.chars().count() == 1);
    let resembles =
        if words.len() >= 5 { has_move || has_symbols } else { has_move && has_symbols };
    Some(Likeness::of(false, resembles))
}

/// Whether `line` seems to set something, as `start: q0`, `#B = _` and `blank 0` do.
fn is_declaration(line: &str) -> bool {
    const KEYS: &str = "start init initial blank empty fill acc accept accepting rej reject \
                        rejecting final finals halt halting end states alphabet tapes wildcard";
    let is_key = |word: &str| KEYS.split(' ').any(|key| key.eq_ignore_ascii_case(word));
    let is_list = |value: &str| value.split(',').all(|item| item.split_whitespace().count() == 1);
    let body = line.trim_start_matches(['#', '@', '%', '$', '.']);
    if line.starts_with("#!") {
        return !line.starts_with("#!/");
    }
    match body.split_once([':', '=']) {
        // After a space, the mark began a comment.
        _ if body.starts_with(' ') => false,
        Some((key, value)) => {
            let is_name = key.split_whitespace().count() <= 2
                && key.chars().all(|c| c.is_alphanumeric() || " _-".contains(c));
            is_name && (is_key(key.trim()) || is_list(value.trim().trim_matches(['{', '}'])))
        }
        None => {
            let (key, value) = body.split_once(char::is_whitespace).unwrap_or((body, "-"));
            is_key(key) && is_list(value)
        }
    }
}

#[derive(Default)]
pub(super) struct Skipped<'a> {
    /// The first few, which are all that can be shown.
    first: Vec<(&'a str, Slip<'a>)>,
    lines: usize,
    declaration: Option<&'a str>,
    /// How many lines suggest that the file is in another format, and the first of them.
    strange: usize,
    first_strange: Option<(&'a str, Slip<'a>)>,
    /// For each kind of slip, whether a line that is nearly a rule has been let off as a typing
    /// mistake. Any further one is strange.
    forgiven: [bool; 3],
}

impl<'a> Skipped<'a> {
    const MOST_SHOWN: usize = 16;

    pub fn add(&mut self, line: &'a str, slip: Slip<'a>) {
        self.lines += 1;
        if self.first.len() < Self::MOST_SHOWN {
            self.first.push((line, slip));
        }
        if self.declaration.is_none() && is_declaration(line) {
            self.declaration = Some(line);
        }
        let kind = match slip {
            Slip::Fields => 0,
            Slip::Symbol(_) => 1,
            Slip::Move(_) => 2,
        };
        match likeness(line) {
            None => {}
            Some(Likeness::Resembles) if !self.forgiven[kind] => self.forgiven[kind] = true,
            Some(_) => {
                self.strange += 1;
                self.first_strange.get_or_insert((line, slip));
            }
        }
    }

    /// Says what was skipped in a `text` that has so many `rules`.
    pub fn report(&self, rules: usize, text: &str, diagnostics: &mut Diagnostics) {
        let prefixed = |prefix: &str, (line, slip): (&str, Slip<'_>)| {
            let mut fault = slip.explain(line, text);
            fault.message.insert_str(0, prefix);
            fault
        };
        if rules == 0 {
            let none = || Diagnostic::error("the machine has no rules").help(RULE_HELP);
            let first = self.first.iter().find(|(line, _)| likeness(line).is_some());
            let first = first.map(|&first| prefixed("the machine has no rules: ", first));
            return diagnostics.push(first.unwrap_or_else(none));
        }
        if let Some(line) = self.declaration {
            let problem = "this looks like a declaration, and Morphett's format has none";
            diagnostics.doubt(Diagnostic::error(problem).at(Span::of(line, text)).help(
                "the file is probably for another simulator; Morphett's starts in state 0, takes \
                 `_` for the blank and skips this line, and its comments start with `;`",
            ));
        } else if let Some(first) = self.first_strange.filter(|_| self.strange > rules) {
            let (skipped, all) = (grouped(self.lines), grouped(self.lines + rules));
            let share = format!(
                "{skipped} of {all} lines are not rules, so the file is probably for another \
                 simulator: "
            );
            diagnostics.doubt(prefixed(&share, first));
        }
        if diagnostics.has_errors() {
            return;
        }
        for &skipped in &self.first {
            diagnostics.push(prefixed("this line is skipped: ", skipped).lenient());
        }
        if self.lines > 1 {
            diagnostics.push(Diagnostic::warning(format!(
                "skipped {} that are not rules, as Morphett's simulator does",
                counted(self.lines, "line")
            )));
        }
    }
}

impl Slip<'_> {
    fn explain(self, line: &str, text: &str) -> Diagnostic {
        let (problem, place) = match self {
            Self::Fields => {
                let count = line.split_whitespace().count();
                (format!("a rule has 5 fields, and it has {count}"), line)
            }
            Self::Symbol(long) => (format!("{} is not one character", quoted(long)), long),
            Self::Move(word) => return MOVES.unknown(word, Span::of(word, text)),
        };
        Diagnostic::error(problem).at(Span::of(place, text)).help(RULE_HELP)
    }
}
