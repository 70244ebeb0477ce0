//! Takes the words of one line of IR text.

use std::str::FromStr;

use cranelift_entity::EntityRef;

use crate::ir::{Bit, Track};
use crate::source::{Diagnostic, Span, quoted};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// What is left of one line.
#[derive(Clone)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub rest: &'a str,
}

impl<'a> Line<'a> {
    pub fn is_done(&self) -> bool {
        matches!(self.rest.trim_start().chars().next(), None | Some(';'))
    }

    pub fn is_label(&self) -> bool {
        let mut line = self.clone();
        !line.word().is_empty() && (line.eat(':') || line.eat('"'))
    }

    /// Takes the next word, which is empty if something else comes next.
    pub fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let end = rest
            .find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '-'))
            .unwrap_or(rest.len());
        self.rest = &rest[end..];
        &rest[..end]
    }

    /// The place of the next word.
    pub fn span(&self) -> Span {
        Span::of(self.clone().word(), self.text)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {what}")).at(self.span())
    }

    pub fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn comma(&mut self) -> Parsed<&mut Self> {
        self.expect(',').map(|()| self)
    }

    pub fn end(&self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn token<T>(&mut self, what: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Parsed<T> {
        let before = self.clone();
        read(self.word()).ok_or_else(|| before.expected(what))
    }

    pub fn number<T: FromStr>(&mut self) -> Parsed<T> {
        self.token("a number that is in range", |word| word.parse().ok())
    }

    pub fn id<T: EntityRef>(&mut self, prefix: &str) -> Parsed<T> {
        let index = |word: &str| {
            word.strip_prefix(prefix)?.parse::<u32>().ok().filter(|&index| index < u32::MAX)
        };
        self.token(&format!("a name such as `{prefix}0`"), index)
            .map(|index| T::new(index as usize))
    }

    pub fn bit(&mut self) -> Parsed<Bit> {
        self.id("b")
    }

    pub fn choice<T: Copy>(&mut self, words: &[(&str, T)]) -> Parsed<T> {
        let what: Vec<String> = words.iter().map(|(word, _)| quoted(word)).collect();
        self.token(&what.join(" or "), |found| {
            words.iter().find(|(word, _)| *word == found).map(|&(_, value)| value)
        })
    }

    /// The number and alphabet size in `t0 symbols 2`.
    pub fn store(&mut self, prefix: &str) -> Parsed<(usize, u16)> {
        let index = self.id::<Bit>(prefix)?.index();
        self.choice(&[("symbols", ())])?;
        Ok((index, self.number()?))
    }

    pub fn track(&mut self) -> Parsed<Track> {
        let tape = self.id("t")?;
        let mut cell = None;
        if self.eat('[') {
            cell = Some(self.number()?);
            self.expect(']')?;
        }
        self.expect('.')?;
        Ok(Track { tape, cell, digit: self.number()? })
    }

    pub fn string(&mut self) -> Parsed<String> {
        let mut stream = serde_json::Deserializer::from_str(self.rest).into_iter::<String>();
        let name = stream
            .next()
            .and_then(Result::ok)
            .ok_or_else(|| self.expected("a name in JSON's string syntax"))?;
        self.rest = &self.rest[stream.byte_offset()..];
        Ok(name)
    }
}
