//! Tells a text's language from its content.
//!
//! Each language says how many of the text's lines it explains, knowing nothing of the others, and
//! the one with the greatest share reads it. Formats that are known but not read compete in the
//! same way, so that they are refused by name.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::formats::FOREIGN;
use super::{LANGUAGES, Language};
use crate::source::{Diagnostic, Remedy};

/// The bytes of each part of a long text that every language looks at.
const GLANCE: usize = 1 << 10;

/// How well a language explains one line, or a document that it judges as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Unlike,
    /// It may be this language with a mistake in it.
    Resembles,
    Explained,
}

impl Likeness {
    pub fn of(is_explained: bool, resembles: bool) -> Self {
        match (is_explained, resembles) {
            (true, _) => Self::Explained,
            (false, true) => Self::Resembles,
            (false, false) => Self::Unlike,
        }
    }
}

/// The likeness of each line of a text, added up. A language leaves out its own comments.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fit {
    explained: usize,
    resembling: usize,
    lines: usize,
}

impl Fit {
    /// The least share, in thousandths, at which a reader's complaints are likely to be of use.
    const LEAST: usize = 250;
    /// The share at which only close rivals need be ranked.
    const SURE: usize = 950;

    /// The same, with no line counting for more than `most`. A language lowers this when the text
    /// lacks what all its machines have.
    pub fn at_most(self, most: Likeness) -> Self {
        match most {
            Likeness::Explained => self,
            Likeness::Resembles => {
                Self { explained: 0, resembling: self.explained + self.resembling, ..self }
            }
            Likeness::Unlike => Self::default(),
        }
    }

    /// The share that is explained, in thousandths, with half a line for one that resembles. Of
    /// equal shares, the one that leaves less to comments ranks higher.
    pub fn rank(self) -> (usize, usize) {
        let halves = 2 * self.explained + self.resembling;
        ((500 * halves).div_ceil(self.lines.max(1)), halves)
    }

    fn is_enough(self) -> bool {
        self.rank().0 >= Self::LEAST
    }

    fn is_sure(self) -> bool {
        self.rank().0 >= Self::SURE
    }
}

impl FromIterator<Likeness> for Fit {
    fn from_iter<I: IntoIterator<Item = Likeness>>(lines: I) -> Self {
        lines.into_iter().fold(Self::default(), |fit, line| Self {
            explained: fit.explained + usize::from(line == Likeness::Explained),
            resembling: fit.resembling + usize::from(line == Likeness::Resembles),
            lines: fit.lines + 1,
        })
    }
}

impl From<Likeness> for Fit {
    fn from(whole: Likeness) -> Self {
        Self::from_iter([whole])
    }
}

/// The language that explains most of `text`. Of equals it is the first in [`LANGUAGES`].
pub(super) fn language(text: &str) -> Result<&'static Language, Diagnostic> {
    let sample = sample(text);
    let all = || LANGUAGES.iter().chain(FOREIGN).copied();
    let best = |languages: &mut dyn Iterator<Item = &'static Language>| {
        let fits = languages.map(|language| (language, (language.fit)(&sample)));
        fits.min_by_key(|(_, fit)| Reverse(fit.rank()))
    };
    // Ranking a long text in every language takes longer than many a run. One that explains next to
    // none of its parts will not beat one that explains nearly all of it.
    let glance = parts(text, GLANCE);
    let is_contender = |language: &&Language| (language.fit)(&glance).is_enough();
    let contender = (sample.len() > 6 * GLANCE).then(|| best(&mut all().filter(is_contender)));
    match contender.flatten().filter(|(_, fit)| fit.is_sure()).or_else(|| best(&mut all())) {
        Some((language, fit)) if fit.is_enough() => Ok(language),
        _ if sample.is_empty() => Err(Diagnostic::error("the machine is empty")),
        _ => Err(cannot_tell(&sample)),
    }
}

/// Whether `text` is in a language whose machines may stand in place of a path, or in a list.
pub(crate) fn is_inline(text: &str) -> bool {
    let sample = sample(text);
    LANGUAGES.iter().any(|language| language.inline && (language.fit)(&sample).is_enough())
}

/// `text`, or if it is long its start, middle and end, so that no text takes long to rank.
pub(super) fn sample(text: &str) -> Cow<'_, str> {
    parts(text, 32 << 10)
}

/// `text`, or `part` bytes from each of its start, middle and end.
fn parts(text: &str, part: usize) -> Cow<'_, str> {
    let length = text.trim_end().len();
    let margin = text[..length - text[..length].trim_start().len()].rfind('\n');
    let text = &text[margin.map_or(0, |at| at + 1)..length];
    if text.len() <= 3 * part {
        return text.into();
    }
    let lines = |from: usize| {
        let part = &text[text.ceil_char_boundary(from)..text.floor_char_boundary(from + part)];
        // Half a line could be half a comment.
        if from == 0 { part } else { part.split_once('\n').map_or(part, |(_, lines)| lines) }
    };
    [0, text.len() / 2, text.len() - part].map(lines).join("\n").into()
}

/// Shows the two languages that explain most of `text`, or failing that look most like it.
fn cannot_tell(text: &str) -> Diagnostic {
    let shape = skeleton(text);
    let mut nearest = LANGUAGES.to_vec();
    nearest.sort_by_cached_key(|language| {
        let looks = strsim::sorensen_dice(&shape, &skeleton(language.example));
        Reverse(((language.fit)(text).rank().0, (looks * 1e6) as u32))
    });
    let fault = Diagnostic::error("cannot tell which language this machine is in")
        .help("naming the language shows what is wrong; these are the nearest two")
        .remedy(Remedy::NameLanguage);
    nearest[..2]
        .iter()
        .fold(fault, |fault, language| fault.example(language.name, language.example))
}

/// The start of `text` with one mark for each run of letters, of digits or of spaces.
fn skeleton(text: &str) -> String {
    const LENGTH: usize = 80;
    let class = |character: char| match character {
        '\n' => '¶',
        _ if character.is_whitespace() => '·',
        _ if character.is_alphabetic() => 'a',
        _ if character.is_numeric() => '0',
        _ => character,
    };
    let mut classes: Vec<char> = text.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().take(LENGTH).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Machine;

    #[test]
    fn every_example_is_a_machine_in_its_language() {
        for language in LANGUAGES {
            assert_eq!(Machine::parse(language.example).unwrap().language(), language.name);
        }
    }

    #[test]
    fn a_glance_that_misleads_does_not_change_the_ranking() {
        let by_lines = ["textbook", "morphett", "nand-circ", "t", "barak"];
        let examples = by_lines.map(|name| Language::named(name).unwrap().example);
        for (glanced, most) in examples.iter().zip(examples.iter().cycle().skip(1)) {
            let filled =
                |example: &str, bytes: usize| format!("{example}\n").repeat(bytes / example.len());
            let text = vec![filled(glanced, 2 * GLANCE); 3].join(&filled(most, 12 * GLANCE));
            let [whole, glance, most] =
                [&*text, &parts(&text, GLANCE), most].map(|text| language(text).unwrap().name);
            assert!(whole == most && glance != most, "{whole}, {glance}, {most}");
        }
    }

    #[test]
    fn a_long_text_is_told_by_any_of_three_parts() {
        let notes = "; a note\n".repeat(20_000);
        for parts in [[0, 2], [1, 1], [2, 0]] {
            let [before, after] = parts.map(|copies| notes.repeat(copies));
            let text = format!("{before}{}{after}", "0 a b r 0\n".repeat(10));
            assert_eq!(language(&text).unwrap().name, "morphett");
        }
    }
}
