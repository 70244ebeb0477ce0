//! The symbols of a tape and how they are written.

use crate::ir::Symbol;
use crate::source::{Diagnostic, Span, limits, quoted};

/// The text of each symbol. Symbol 0 is the blank.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    texts: Vec<Box<str>>,
}

impl Alphabet {
    pub fn new(blank: &str) -> Self {
        Self { texts: vec![blank.into()] }
    }

    /// [`Self::new`] for formats whose blank must be one character.
    pub fn with_blank(blank: &str, span: Span) -> Result<Self, Diagnostic> {
        let mut alphabet = Self::new(blank);
        alphabet.character(blank, span).map(|_| alphabet)
    }

    /// The first `count` decimal digits, with 0 as the blank.
    pub fn digits(count: usize) -> Self {
        Self::of((0..count).map(|digit| &"0123456789"[digit..=digit]))
    }

    /// These symbols in order, the blank first. Any other that is written like the blank, or not
    /// at all, counts as blank in results, though rules can tell it apart.
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        Self { texts: texts.into_iter().map(Box::from).collect() }
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..=Symbol::MAX).take(self.len())
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[usize::from(symbol)]
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        // This runs for every cell of an input, and most symbols are one byte.
        let found = match *text.as_bytes() {
            [byte] => self.texts.iter().position(|known| *known.as_bytes() == [byte]),
            _ => self.texts.iter().position(|known| **known == *text),
        };
        found.map(|symbol| symbol as Symbol)
    }

    /// The symbol written `text`, which is added if it is new.
    pub fn intern(&mut self, text: &str) -> Result<Symbol, Diagnostic> {
        if let Some(symbol) = self.find(text) {
            return Ok(symbol);
        }
        limits::SYMBOLS.check(self.len() + 1)?;
        self.texts.push(text.into());
        Ok((self.len() - 1) as Symbol)
    }

    /// [`Self::intern`] for a symbol that is one character.
    pub fn intern_char(&mut self, character: char) -> Result<Symbol, Diagnostic> {
        self.intern(character.encode_utf8(&mut [0; 4]))
    }

    /// [`Self::intern`] for formats whose symbols must be one character.
    pub fn character(&mut self, text: &str, span: Span) -> Result<Symbol, Diagnostic> {
        match text.chars().count() {
            0 => Err(Diagnostic::error("a symbol is missing here")),
            1 => self.intern(text),
            count => Err(Diagnostic::error(format!(
                "a symbol is one character, and {} is {count}",
                quoted(text)
            ))),
        }
        .map_err(|fault| fault.at(span))
    }

    /// Whether each symbol is a mark, as opposed to a blank.
    pub fn marks(&self) -> [bool; 256] {
        let mut marks = [false; 256];
        for (mark, text) in marks.iter_mut().zip(&self.texts) {
            *mark = !text.is_empty() && *text != self.texts[0];
        }
        marks
    }

    pub fn spell(&self, symbols: &[Symbol]) -> String {
        // A tape may have a million cells, and most symbols are one byte.
        let mut text = String::with_capacity(symbols.len());
        for &symbol in symbols {
            match *self.text(symbol).as_bytes() {
                [byte] => text.push(byte.into()),
                _ => text += self.text(symbol),
            }
        }
        text
    }
}
