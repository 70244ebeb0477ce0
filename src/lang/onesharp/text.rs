//! The text of a 1# program: letters, comments, and the names of the lesson's two programs.

use super::syntax::LETTERS;
use crate::lang::{Fit, Likeness};
use crate::source::{Diagnostic, grouped, limits, quoted};

/// What starts a comment. The words are those with which the lesson explains an instruction.
const COMMENTS: [&str; 5] = [";", "Add", "Go", "Cases", "from"];

/// What lies between white space, outside comments.
pub(super) enum Word<'a> {
    Letters(&'a str),
    /// `move` or `copy`, and the numbers of registers.
    Named(&'a str),
    Stray(&'a str),
}

/// The words of each line.
pub(super) fn lines(text: &str) -> impl Iterator<Item = impl Iterator<Item = Word<'_>>> {
    text.lines().map(|line| {
        let starts_comment = |&at: &usize| COMMENTS.iter().any(|mark| line[at..].starts_with(mark));
        let mut others = line.match_indices(|c| !LETTERS.contains(&c)).map(|(at, _)| at);
        line[..others.find(starts_comment).unwrap_or(line.len())].split_whitespace().flat_map(words)
    })
}

fn words(word: &str) -> impl Iterator<Item = Word<'_>> {
    let rest = word.trim_start_matches(LETTERS);
    let letters = &word[..word.len() - rest.len()];
    let is_named = ["move", "copy"].iter().any(|name| rest.starts_with(name)) && rest.contains(',');
    let (first, second) = match rest {
        "" => (Word::Letters(word), None),
        _ if is_named => (Word::Letters(letters), Some(Word::Named(rest))),
        _ => (Word::Stray(word), None),
    };
    [first].into_iter().chain(second)
}

pub(super) fn fit(text: &str) -> Fit {
    let (mut has_one, mut has_hash) = (false, false);
    let likeness = |line| {
        let (mut sound, mut strays, mut starts_well) = (0, 0, None);
        for word in line {
            let letters = match word {
                Word::Letters(letters) | Word::Stray(letters) => letters,
                Word::Named(_) => "1#",
            };
            let others = letters.matches(|c| !LETTERS.contains(&c)).count();
            (sound, strays) = (sound + letters.matches(LETTERS).count(), strays + others);
            starts_well.get_or_insert(
                letters.starts_with('1') && letters.trim_start_matches('1').starts_with('#'),
            );
            (has_one, has_hash) =
                (has_one || letters.contains('1'), has_hash || letters.contains('#'));
        }
        // Notes whose `;` was forgotten can outweigh the program, but not its first word.
        starts_well.map(|starts_well| Likeness::of(strays == 0, starts_well || sound >= 2 * strays))
    };
    let fit: Fit = lines(text).filter_map(likeness).collect();
    fit.at_most(Likeness::of(has_one && has_hash, false))
}

/// The ones and the hashes of each instruction of the program called `name`.
pub(super) fn named(name: &str) -> Result<Vec<(usize, usize)>, Diagnostic> {
    let (program, numbers) = name.split_at("move".len());
    let most = limits::STATES.most;
    let register = |number: &str| number.parse().ok().filter(|number| (1..=most).contains(number));
    let registers: Option<Vec<usize>> = numbers.split(',').take(4).map(register).collect();
    match (program, registers.as_deref()) {
        ("move", Some(&[from, to])) if from != to => Ok(draining(from, &[to])),
        ("copy", Some(&[from, to, spare])) if from != to && spare != from && spare != to => {
            Ok([draining(from, &[to, spare]), draining(spare, &[from])].concat())
        }
        _ => Err(Diagnostic::error(format!("{} is not a program", quoted(name))).help(format!(
            "write move2,1 or copy1,2,3, with different registers up to {} and then a space",
            grouped(most)
        ))),
    }
}

/// A loop that empties register `from` onto the end of each of `targets`.
fn draining(from: usize, targets: &[usize]) -> Vec<(usize, usize)> {
    let (appends, count) = (|hashes| targets.iter().map(move |&to| (to, hashes)), targets.len());
    let mut program = vec![(from, 5), (2 * count + 4, 3), (count + 2, 3)];
    program.extend(appends(2).chain([(count + 3, 4)]));
    program.extend(appends(1).chain([(2 * count + 4, 4)]));
    program
}
