//! Rules written out: `δ(q, a) = (p, b, R)`, `(q,a) -> (p,b,R)` and `q,a -> p,b,R`.
//!
//! Position decides what a character is, so a comma, a bracket or an arrow can be a symbol.

use super::{RULE_HELP, Written};
use crate::source::{Diagnostic, Span, quoted};

const FUNCTIONS: [&str; 3] = [r"\delta", "delta", "Delta"];
const ARROWS: [&str; 7] = ["->", "-->", "=>", "=", "→", "⟶", "↦"];

/// Whether `line` starts as a formula does, so that its faults are a formula's.
pub(super) fn is_formula(line: &str) -> bool {
    after_function(line).is_some()
        || line.starts_with('(')
        || line.split_once(',').is_some_and(|(_, rest)| has_arrow(rest))
}

/// Whether `line` is near enough to a formula to be one with a mistake in it.
pub(super) fn is_attempt(line: &str) -> bool {
    let line = line.trim();
    after_function(line).is_some()
        || (has_arrow(line) && (2..=6).contains(&line.matches(',').count()))
}

fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

/// What follows the name of the function, before which there may be the mark of a list's item.
fn after_function(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(|c: char| c.is_ascii_digit() || "-*•.) \t".contains(c));
    // There are several deltas, and a lone one gives too little to tell its code page from.
    let foreign = || {
        let letters = line.char_indices().take_while(|(_, letter)| !letter.is_ascii()).take(2);
        letters.last().map(|(at, letter)| &line[at + letter.len_utf8()..])
    };
    let rest =
        FUNCTIONS.iter().find_map(|name| line.strip_prefix(name)).or_else(foreign)?.trim_start();
    rest.starts_with('(').then_some(rest)
}

/// Adds the rules of a line.
pub(super) fn read<'a>(
    line: &'a str,
    text: &'a str,
    rules: &mut Vec<Written<'a>>,
) -> Result<(), Diagnostic> {
    let mut rest = Some(line);
    while let Some(formula) = rest {
        rest = read_first(formula, text, rules)?;
    }
    Ok(())
}

/// Adds the rules of the formula that `line` starts with, and gives any that follows.
fn read_first<'a>(
    line: &'a str,
    text: &'a str,
    rules: &mut Vec<Written<'a>>,
) -> Result<Option<&'a str>, Diagnostic> {
    let mut cursor = Cursor { text, rest: after_function(line).unwrap_or(line) };
    let is_bracketed = cursor.eat("(");
    let state = cursor.name("a state")?;
    cursor.expect(",")?;
    let read = cursor.symbol(if is_bracketed { &[")"] } else { &ARROWS })?;
    if is_bracketed {
        cursor.expect(")")?;
    }
    if !ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
        return Err(cursor.expected("`=` or `->`"));
    }
    let first = rules.len();
    cursor.outcomes(state, read, rules)?;
    if let [only] = &mut rules[first..] {
        only.span = only.span.to(Span::of(&line[..0], text));
    }
    let _ = cursor.eat(",") || cursor.eat(";") || cursor.eat(".");
    if after_function(cursor.rest).is_some() {
        return Ok(Some(cursor.rest.trim_start()));
    }
    if cursor.eat("#") { Ok(None) } else { cursor.expect_end().map(|()| None) }
}

/// Adds the rules of a grid's `cell`.
pub(super) fn read_cell<'a>(
    cell: &'a str,
    (state, read): (&'a str, char),
    text: &'a str,
    rules: &mut Vec<Written<'a>>,
) -> Result<(), Diagnostic> {
    let mut cursor = Cursor { text, rest: cell };
    cursor.outcomes(state, read, rules)?;
    cursor.expect_end()
}

/// The symbol that `word` spells: a character, alone, in quotes or escaped for Markdown or CSV.
pub(super) fn symbol(word: &str, text: &str) -> Result<char, Diagnostic> {
    let problem = match word.chars().take(4).collect::<Vec<_>>()[..] {
        [symbol] | ['\'' | '‘', symbol, '\'' | '’'] | ['"', symbol @ '"'] => return Ok(symbol),
        ['\\', symbol] if symbol.is_ascii_punctuation() => return Ok(symbol),
        [] => "a symbol is missing here".to_owned(),
        _ => format!("a symbol is one character, and {} is not", quoted(word)),
    };
    Err(Diagnostic::error(problem).at(Span::of(word, text)))
}

/// `word`, if it can be the name of a state.
pub(super) fn name<'a>(word: &'a str, text: &'a str) -> Result<&'a str, Diagnostic> {
    let mut cursor = Cursor { text, rest: word };
    let name = cursor.name("a state")?;
    cursor.expect_end().map(|()| name)
}

struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    /// `p, b, R`, in brackets or not, or a set of those.
    fn outcomes(
        &mut self,
        state: &'a str,
        read: char,
        rules: &mut Vec<Written<'a>>,
    ) -> Result<(), Diagnostic> {
        if self.eat("∅") {
            return Ok(());
        }
        let (is_set, first) = (self.eat("{"), rules.len());
        while !(is_set && self.eat("}")) {
            let start = self.here();
            let is_bracketed = self.eat("(");
            let next = self.name("the next state")?;
            self.expect(",")?;
            let write = self.symbol(&[","])?;
            self.expect(",")?;
            let movement = self.word(|c| matches!(c, ',' | ';' | '.' | ')' | '}'), "a move")?;
            if is_bracketed {
                self.expect(")")?;
            }
            let span = start.to(Span::of(&self.rest[..0], self.text));
            let is_alternative = rules.len() > first;
            rules.push(Written { state, read, next, write, movement, is_alternative, span });
            if !(is_set && self.eat(",")) {
                return if is_set { self.expect("}") } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// A name, which may have a subscript in braces as `q_{10}` does.
    fn name(&mut self, wanted: &str) -> Result<&'a str, Diagnostic> {
        if self.rest.trim_start().starts_with(['{', '}']) {
            return Err(self.expected(wanted));
        }
        self.word(|c| matches!(c, ',' | '(' | ')' | '|' | '"'), wanted)
    }

    fn word(&mut self, ends: fn(char) -> bool, wanted: &str) -> Result<&'a str, Diagnostic> {
        let rest = self.rest.trim_start();
        let length = rest.find(|c: char| c.is_whitespace() || ends(c)).unwrap_or(rest.len());
        if length == 0 {
            return Err(self.expected(wanted));
        }
        self.rest = &rest[length..];
        Ok(&rest[..length])
    }

    /// A symbol, which reaches to the first of `ends` after its first character.
    fn symbol(&mut self, ends: &[&str]) -> Result<char, Diagnostic> {
        /// A longer word is no symbol, however far it goes.
        const LONGEST: usize = 24;
        let rest = self.rest.trim_start();
        let is_end = |&at: &usize| ends.iter().any(|end| rest[at..].starts_with(end));
        let first = if rest.starts_with("','") { 2 } else { 1 };
        let end = rest.char_indices().map(|(at, _)| at).take(LONGEST).skip(first).find(is_end);
        let (word, after) = rest.split_at(end.unwrap_or_else(|| rest.ceil_char_boundary(1)));
        self.rest = after;
        symbol(word.trim_end(), self.text).map_err(|fault| fault.help(RULE_HELP))
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), Diagnostic> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&quoted(mark))) }
    }

    fn expect_end(&self) -> Result<(), Diagnostic> {
        if self.rest.trim().is_empty() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    fn here(&self) -> Span {
        Span::of(&self.rest.trim_start()[..0], self.text)
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {wanted} here")).at(self.here()).help(RULE_HELP)
    }
}
