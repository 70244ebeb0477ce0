//! The files of other simulators. `docs/formats.md` says how each is read.

mod foreign;
mod ft_turing;
mod jflap;
mod morphett;
mod nju;
mod nql;
mod parsimony;
mod textbook;
mod tmio;
mod ugarte;

pub(super) use foreign::FOREIGN;
pub(super) use ft_turing::FT_TURING;
pub(super) use jflap::JFLAP;
pub(super) use morphett::MORPHETT;
pub(super) use nju::NJU;
pub(super) use nql::NQL;
pub(super) use parsimony::PARSIMONY;
pub(super) use textbook::TEXTBOOK;
pub(super) use tmio::TMIO;
pub(super) use ugarte::UGARTE;

use crate::ir::Direction;
use crate::source::{Diagnostic, Span, limits, quoted};

/// The lines that hold anything, trimmed.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

/// The lines that hold anything once comments, which start at `mark`, are cut off.
fn code<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    let end = move |line: &str| {
        let mut starts = line.match_indices(char::from(mark.as_bytes()[0])).map(|(at, _)| at);
        starts.find(|&at| line[at..].starts_with(mark)).unwrap_or(line.len())
    };
    text.lines().map(move |line| line[..end(line)].trim()).filter(|line| !line.is_empty())
}

/// Whether `text` has a JSON object with `key` at any depth.
fn has_json_key(text: &str, key: &str) -> bool {
    const QUOTES: [char; 4] = ['"', '“', '”', '\''];
    let is_key = |(at, _): (usize, &str)| {
        let after = text[at + key.len()..].strip_prefix(QUOTES);
        text[..at].ends_with(QUOTES) && after.is_some_and(|rest| rest.trim_start().starts_with(':'))
    };
    text.contains('{') && text.match_indices(key).any(is_key)
}

/// `text` after `prefix`, which may be in either case.
fn after<'a>(prefix: &str, text: &'a str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// The number of tapes that a file declares as `count`.
fn tape_count(count: &str, span: Span) -> Result<usize, Diagnostic> {
    let number = count.trim().parse().ok().filter(|&number| number > 0);
    number
        .ok_or_else(|| Diagnostic::error(format!("{} is not a number of tapes", quoted(count))))
        .and_then(|number| limits::TAPES.check(number).map(|()| number))
        .map_err(|fault| fault.at(span))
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
    fn find(&self, word: &str) -> Option<Option<Direction>> {
        let moves = [Some(Direction::Left), Some(Direction::Right), None];
        let words = [self.left, self.right].into_iter().chain(self.stay);
        words.zip(moves).find(|(known, _)| word.eq_ignore_ascii_case(known)).map(|(_, found)| found)
    }

    fn read(&self, word: &str, span: Span) -> Result<Option<Direction>, Diagnostic> {
        self.find(word).ok_or_else(|| self.unknown(word, span))
    }

    fn unknown(&self, word: &str, span: Span) -> Diagnostic {
        let Self { left, right, stay } = self;
        let stay = stay.map(|stay| format!(", or `{stay}` to stay")).unwrap_or_default();
        Diagnostic::error(format!("{} is not a move", quoted(word)))
            .at(span)
            .help(format!("write `{left}` for left or `{right}` for right{stay}"))
    }
}
