//! The tokens of one line.

use crate::source::{Diagnostic, Span, quoted};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// What is left of a line. A `#` outside quotes ends it.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Never starts with white space.
    rest: &'a str,
    /// The token taken last.
    pub taken: Span,
}

impl<'a> Cursor<'a> {
    /// The start of `line`, which is a slice of `text`.
    pub fn new(line: &'a str, text: &'a str) -> Self {
        let rest = line.trim_start();
        Self { text, rest, taken: Span::of(&rest[..0], text) }
    }

    pub fn at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    /// The name or number that comes next, or nothing.
    pub fn peek(&self) -> &'a str {
        let length = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_');
        &self.rest[..length.unwrap_or(self.rest.len())]
    }

    /// Takes the name or number that comes next.
    pub fn word(&mut self) -> &'a str {
        self.take(self.peek().len())
    }

    /// Takes `word` if it comes next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek() == word && self.word() == word
    }

    /// Takes `mark` if it comes next.
    pub fn eat(&mut self, mark: char) -> bool {
        self.rest.starts_with(mark) && !self.take(mark.len_utf8()).is_empty()
    }

    /// Takes `==` or `!=` if it comes next, and tells whether it was the first.
    pub fn comparison(&mut self) -> Option<bool> {
        ["==", "!="].iter().any(|mark| self.rest.starts_with(mark)).then(|| self.take(2) == "==")
    }

    pub fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn at_string(&self) -> bool {
        self.rest.starts_with(['"', '\'', '“', '‘'])
    }

    /// Takes a string and gives what is between its quotes.
    pub fn string(&mut self) -> Parsed<&'a str> {
        let open = self.rest.chars().next().filter(|_| self.at_string());
        let open = open.ok_or_else(|| self.expected("a label in quotes"))?;
        let close = match open {
            '“' => '”',
            '‘' => '’',
            _ => open,
        };
        let Some((inner, after)) = self.rest[open.len_utf8()..].split_once(close) else {
            let span = Span::of(self.rest, self.text);
            return Err(Diagnostic::error("this string has no closing quote").at(span));
        };
        self.take(self.rest.len() - after.len());
        Ok(inner)
    }

    /// Takes `(a, b, …)`, reading each element with `element`.
    pub fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect('(')?;
        let mut elements = Vec::with_capacity(2);
        while !self.eat(')') {
            if !elements.is_empty() && !self.eat(',') {
                return Err(self.expected("`,` or `)`"));
            }
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// An error at the next token, which is not `wanted`.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        if self.at_end() {
            return Diagnostic::error(format!("expected {wanted} after this")).at(self.taken);
        }
        let found = &self.rest[..self.rest.ceil_char_boundary(self.peek().len().max(1))];
        Diagnostic::error(format!("expected {wanted}, found {}", quoted(found)))
            .at(Span::of(found, self.text))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        (self.taken, self.rest) = (Span::of(token, self.text), rest.trim_start());
        token
    }
}
