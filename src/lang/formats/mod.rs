//! The files of other simulators. `docs/formats.md` says how each is read.

mod jflap;
mod morphett;
mod nql;
mod parsimony;
mod tmio;
mod ugarte;

pub(super) use jflap::JFLAP;
pub(super) use morphett::MORPHETT;
pub(super) use nql::NQL;
pub(super) use parsimony::PARSIMONY;
pub(super) use tmio::TMIO;
pub(super) use ugarte::UGARTE;

use crate::ir::Direction;
use crate::source::{Diagnostic, Span, quoted};

/// How many lines are enough to recognise a format whose lines are all alike.
const SAMPLE: usize = 200;

/// The lines that hold anything, trimmed.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

/// `text` after `prefix`, which may be in either case.
fn after<'a>(prefix: &str, text: &'a str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// How a format writes its moves.
struct Moves {
    left: &'static str,
    right: &'static str,
    stay: Option<&'static str>,
}

impl Moves {
    /// The word for a move, in a format that can stay.
    fn write(&self, direction: Option<Direction>) -> &'static str {
        match direction {
            Some(Direction::Left) => self.left,
            Some(Direction::Right) => self.right,
            None => self.stay.unwrap_or_default(),
        }
    }

    /// The move that `word` names, in either case.
    fn read(&self, word: &str, span: Span) -> Result<Option<Direction>, Diagnostic> {
        let Self { left, right, stay } = self;
        if word.eq_ignore_ascii_case(left) {
            return Ok(Some(Direction::Left));
        } else if word.eq_ignore_ascii_case(right) {
            return Ok(Some(Direction::Right));
        } else if stay.is_some_and(|stay| word.eq_ignore_ascii_case(stay)) {
            return Ok(None);
        }
        let stay = stay.map(|stay| format!(", or `{stay}` to stay")).unwrap_or_default();
        Err(Diagnostic::error(format!("{} is not a move", quoted(word)))
            .at(span)
            .help(format!("write `{left}` for left or `{right}` for right{stay}")))
    }
}
