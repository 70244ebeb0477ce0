//! The headers of an NJU file, such as `#Q = {a, b}`.

use crate::source::{Diagnostic, Diagnostics, Span, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    States,
    InputSymbols,
    /// The tape's symbols as the 2022 course declares them.
    TapeSymbols,
    /// The same in the 2018 course.
    OldTapeSymbols,
    Start,
    Blank,
    Finals,
    Tapes,
}

const KEYS: [(&str, Key); 8] = [
    ("Q", Key::States),
    ("S", Key::InputSymbols),
    ("G", Key::TapeSymbols),
    ("T", Key::OldTapeSymbols),
    ("q0", Key::Start),
    ("B", Key::Blank),
    ("F", Key::Finals),
    ("N", Key::Tapes),
];

/// The key and the value of `line`, if it is a header.
pub(super) fn header(line: &str) -> Option<(Key, &str)> {
    let (name, value) = line.strip_prefix('#')?.split_once('=')?;
    let (_, key) = KEYS.into_iter().find(|(known, _)| name.trim().eq_ignore_ascii_case(known))?;
    Some((key, value.trim()))
}

/// Whether `line` gives a value to a name as short as a header's.
pub(super) fn is_attempt(line: &str) -> bool {
    line.split_once('=')
        .is_some_and(|(name, _)| name.trim().len() <= 3 && !name.trim().contains(' '))
}

/// The value of each header that a file has.
pub(super) struct Headers<'a> {
    values: [Option<&'a str>; KEYS.len()],
}

impl<'a> Headers<'a> {
    /// Reads `lines`, which are all meant as headers.
    pub fn read(
        lines: impl Iterator<Item = &'a str>,
        text: &'a str,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut headers = Self { values: [None; KEYS.len()] };
        for line in lines {
            diagnostics.ok(headers.add(line).map_err(|fault| fault.at(Span::of(line, text))));
            if diagnostics.is_over() {
                break;
            }
        }
        headers
    }

    fn add(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (key, value) = header(line).ok_or_else(|| {
            Diagnostic::error("this is not a header").help(
                "a header is #Q, #S, #G, #q0, #B, #F or #N, then `=`; a comment starts with `;`",
            )
        })?;
        let is_set = !matches!(key, Key::Start | Key::Blank | Key::Tapes);
        if is_set && !(value.starts_with('{') && value.ends_with('}')) {
            return Err(Diagnostic::error("this needs a set in braces, such as {a, b}"));
        } else if !is_set && value.split_whitespace().count() != 1 {
            return Err(Diagnostic::error("this needs one word after `=`"));
        }
        match self.values[key as usize].replace(value) {
            Some(first) if first != value => {
                Err(Diagnostic::error(format!("this was {} in an earlier header", quoted(first))))
            }
            _ => Ok(()),
        }
    }

    pub fn get(&self, key: Key) -> Option<&'a str> {
        self.values[key as usize]
    }

    /// The members of a set, if it is declared.
    pub fn set(&self, key: Key) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
        let inside = self.get(key)?.strip_prefix('{')?.strip_suffix('}')?;
        Some(inside.split(',').map(str::trim).filter(|member| !member.is_empty()))
    }
}
