//! The names of T's commands: which are the same, and how they are ordered.

use crate::source::Span;

/// A name as it was written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Name<'_> {
    /// Equal for names that are the same: `Command7`, `C7` and `c7`.
    pub fn key(&self) -> String {
        let word = self.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_command =
            ["c", "command"].iter().any(|prefix| word.trim_end().eq_ignore_ascii_case(prefix));
        match self.number() {
            Some((_, digits)) if is_command => format!("C{digits}"),
            _ => self.text.to_owned(),
        }
    }

    /// The key of `C7`, if this name is a bare `7`.
    pub fn as_command_key(&self) -> Option<String> {
        let (_, digits) =
            self.number().filter(|_| self.text.bytes().all(|byte| byte.is_ascii_digit()))?;
        Some(format!("C{digits}"))
    }

    /// The last number in the name, in a form that sorts by value however long it is.
    pub fn number(&self) -> Option<(usize, &str)> {
        let digits =
            self.text.rsplit(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
        let digits = digits.trim_start_matches('0');
        Some((digits.len(), digits))
    }
}
