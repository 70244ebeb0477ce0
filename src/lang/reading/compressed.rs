//! Writes a long tape in the form `1 (011)^4096 0`, however its engine has cut it up.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::ir::Symbol;
use crate::lang::table::Alphabet;
use crate::state::{Stretch, TapeImage};

/// Fewer cells than this are spelled out, even if they repeat.
const SHORTEST_REPEAT: usize = 32;
const LONGEST_PERIOD: usize = 128;
/// Bounds on the cells to search and on the text, which keep a result quick to print.
const MOST_SEARCHED: usize = 1 << 26;
const MOST_WRITTEN: usize = 100_000;
const MOST_COUNT_BITS: usize = 1 << 24;

/// `tape` without its outer blanks, unless it is too irregular to write briefly.
pub(super) fn compressed(tape: &TapeImage<'_>, alphabet: &Alphabet) -> Option<String> {
    let marks = alphabet.marks();
    let marked = |symbol: &Symbol| marks[usize::from(*symbol)];
    let has_mark =
        |stretch: &Stretch<'_>| !stretch.count.is_zero() && stretch.pattern.iter().any(marked);
    let stretches = &tape.stretches;
    let stretches =
        &stretches[stretches.iter().position(has_mark)?..=stretches.iter().rposition(has_mark)?];
    if stretches.iter().map(|stretch| stretch.pattern.len()).sum::<usize>() > MOST_SEARCHED
        || stretches.iter().map(|stretch| stretch.count.bit_len()).sum::<usize>() > MOST_COUNT_BITS
    {
        return None;
    }

    // A long stretch leaves a few copies on each side among the loose cells. There they can lose
    // their outer blanks, or else be taken back.
    let (mut pieces, mut loose) = (Pieces::default(), Vec::new());
    for Stretch { pattern, count } in stretches.iter().filter(|stretch| !stretch.pattern.is_empty())
    {
        match usize::try_from(count) {
            Ok(count) if count <= 2 + SHORTEST_REPEAT / pattern.len() => {
                loose.extend(pattern.repeat(count))
            }
            _ => {
                loose.extend(&**pattern);
                pieces.search(&loose[pieces.lead(&loose, marked)..])?;
                let period = (1..=pattern.len()).find(|&period| {
                    pattern.len().is_multiple_of(period)
                        && repeated(pattern, period) == pattern.len()
                })?;
                pieces.repeat(&pattern[..period], (count - 2u8) * (pattern.len() / period));
                loose = pattern.to_vec();
            }
        }
    }
    pieces.search(&loose[pieces.lead(&loose, marked)..=loose.iter().rposition(marked)?])?;

    let words = pieces.list.iter().map(|(pattern, count)| match alphabet.spell(pattern) {
        text if count.is_one() => text,
        text if text.chars().count() == 1 => format!("{text}^{count}"),
        text => format!("({text})^{count}"),
    });
    Some(words.collect::<Vec<_>>().join(" "))
}

/// How many cells from the start of `cells` repeat with `period`.
fn repeated(cells: &[Symbol], period: usize) -> usize {
    period + cells.iter().zip(&cells[period..]).take_while(|(a, b)| a == b).count()
}

/// Patterns and their counts. Those with a count of 1 are never neighbours.
#[derive(Default)]
struct Pieces {
    list: Vec<(Vec<Symbol>, UBig)>,
    written: usize,
}

impl Pieces {
    /// The blanks to skip at the start of `cells`, which come next.
    fn lead(&self, cells: &[Symbol], marked: impl Fn(&Symbol) -> bool) -> usize {
        if self.list.is_empty() { cells.iter().position(marked).unwrap_or(0) } else { 0 }
    }

    /// Adds `cells`, with the repeats that are in them.
    fn search(&mut self, mut cells: &[Symbol]) -> Option<()> {
        while let [first, ..] = cells {
            let continued =
                self.list.last().filter(|last| !last.1.is_one() && cells.starts_with(&last.0));
            let period = continued.map(|last| last.0.len()).or_else(|| {
                (1..=LONGEST_PERIOD.min(cells.len() / 3))
                    .find(|&period| repeated(cells, period) >= SHORTEST_REPEAT.max(3 * period))
            });
            let length = match (period, self.list.last_mut()) {
                (Some(period), _) => {
                    let count = repeated(cells, period) / period;
                    self.repeat(&cells[..period], count.into());
                    count * period
                }
                (None, Some((pattern, count))) if count.is_one() => {
                    pattern.push(*first);
                    1
                }
                (None, _) => {
                    self.list.push((vec![*first], UBig::ONE));
                    1
                }
            };
            cells = &cells[length..];
            self.written += period.unwrap_or(1);
            (self.written <= MOST_WRITTEN).then_some(())?;
        }
        Some(())
    }

    /// Adds `count` copies of `pattern`, joining them to any that came just before.
    fn repeat(&mut self, pattern: &[Symbol], mut count: UBig) {
        if let Some((loose, _)) = self.list.last_mut().filter(|last| last.1.is_one()) {
            while loose.ends_with(pattern) {
                loose.truncate(loose.len() - pattern.len());
                count += 1u8;
            }
            self.list.pop_if(|last| last.0.is_empty());
        }
        match self.list.last_mut() {
            Some(last) if last.0 == pattern => last.1 += count,
            _ => self.list.push((pattern.to_vec(), count)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(stretches: &[(&[Symbol], usize)]) -> Option<String> {
        let stretch = |&(pattern, count): &(&[Symbol], usize)| Stretch {
            pattern: pattern.to_vec().into(),
            count: count.into(),
        };
        let tape = TapeImage {
            stretches: stretches.iter().map(stretch).collect(),
            ..TapeImage::default()
        };
        compressed(&tape, &Alphabet::digits(3))
    }

    #[test]
    fn the_cut_does_not_show() {
        let spelled = [&[0, 2][..], &[0, 1, 1].repeat(4096), &[2, 0]].concat();
        let cut = [
            (&[0, 2, 0, 1, 1][..], 1),
            (&[0, 1, 1, 0, 1, 1], 2047),
            (&[0, 1, 1, 2], 1),
            (&[0], 99),
        ];
        for tape in [&[(&spelled[..], 1)][..], &cut] {
            assert_eq!(written(tape).unwrap(), "2 (011)^4096 2");
        }
    }

    #[test]
    fn the_text_spells_the_tape() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3_000 {
            let mut stretch = |_| {
                let pattern: Vec<_> = (0..random.usize(..5)).map(|_| random.u8(..2)).collect();
                (pattern, random.usize(..40))
            };
            let stretches = [0, 1, 2, 3].map(&mut stretch);
            let cells = stretches.iter().flat_map(|(pattern, count)| pattern.repeat(*count));
            let cells: String = cells.map(|cell| char::from(b'0' + cell)).collect();
            let text =
                written(&stretches.each_ref().map(|(pattern, count)| (&pattern[..], *count)));
            let expand = |word: &str| {
                let (pattern, count) = word.split_once('^').unwrap_or((word, "1"));
                pattern.trim_matches(['(', ')']).repeat(count.parse().unwrap())
            };
            assert_eq!(
                text.unwrap_or_default().split(' ').map(expand).collect::<String>(),
                cells.trim_matches('0')
            );
        }
    }
}
