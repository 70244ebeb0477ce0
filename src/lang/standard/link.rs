//! The machine in a link.

use super::cell::{ENCODED, pieces, transition};

/// The last segment of the path, if `word` is a link. It needs no scheme.
pub(super) fn segment(word: &str) -> Option<&str> {
    let (host, _) = word.split_once('/')?;
    let is_host = host.rsplit_once('.').is_some_and(|(name, top)| {
        name.starts_with(char::is_alphanumeric)
            && top.len() > 1
            && top.chars().all(char::is_alphabetic)
    });
    let path = word.split(['?', '&', '#']).next()?.trim_end_matches('/');
    path.rsplit('/').next().filter(|_| is_host || word.contains("://"))
}

/// The number in `text`, if that is a link to a machine of bbchallenge's database by its number.
pub(super) fn number(text: &str) -> Option<&str> {
    let link = text.split_whitespace().next().filter(|word| word.contains("bbchallenge.org/"))?;
    segment(link).filter(|last| !last.is_empty() && last.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The cells of `word`, if it is `m` and a two-symbol machine in base 64.
pub(super) fn encoded(word: &str) -> Option<impl Iterator<Item = &str>> {
    let digits = word.strip_prefix('m')?.trim_end_matches('=');
    let first = digits.get(..ENCODED)?;
    transition(first).is_ok().then(|| pieces(digits, ENCODED))
}
