//! A store with its repeats written as powers: `1^12 [0] (01)^40 1`.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::pieces::pieces;
use crate::ir::Symbol;
use crate::lang::Row;
use crate::lang::table::Alphabet;
use crate::source::printable;
use crate::state::{Count, TapeImage};

/// The longest pattern that is looked for.
const LONGEST_PERIOD: usize = 24;
/// A repeat that covers fewer cells reads better spelled out.
const SHORTEST_REPEAT: usize = 5;
/// The most cells of a term without repeats, so that a number of terms bounds a line.
const LONGEST_LITERAL: usize = 16;
/// Stretches up to this long are spelled out and folded afresh, so that the text does not depend
/// on where an engine happened to cut them.
const LONGEST_REFOLDED: usize = 1 << 16;

/// The marks and the head of `tape`, cut to `radius` terms on each side of the head.
pub(super) fn tape_text(tape: &TapeImage<'_>, alphabet: &Alphabet, radius: usize) -> String {
    let marks = alphabet.marks();
    let (head, after) = (&tape.head, &tape.head + 1u8);
    let extent = tape.extent(|symbol| marks[usize::from(symbol)]);
    let extent = extent.unwrap_or_else(|| head.clone()..head.clone());
    let left = terms(tape, &(extent.start..head.clone()));
    let right = terms(tape, &(after..extent.end));
    let hidden = left.len().saturating_sub(radius);

    let mut words = Vec::from_iter((hidden > 0).then(|| "…".to_owned()));
    words.extend(left[hidden..].iter().map(|term| term.text(alphabet)));
    words.push(format!("[{}]", alphabet.text(tape.read())));
    words.extend(right.iter().take(radius).map(|term| term.text(alphabet)));
    words.extend((right.len() > radius).then(|| "…".to_owned()));
    printable(&words.join(" ")).into_owned()
}

/// The same for a store that only its front end can spell, unless it has too many symbols.
pub(super) fn row_text(row: &Row, radius: usize) -> Option<String> {
    // No cell is written as nothing, so every one counts as a mark.
    let mut alphabet = Alphabet::new("");
    let cells = row.cells.iter().map(|cell| alphabet.intern(cell).ok());
    let tape = TapeImage::new(0, cells.collect::<Option<Vec<_>>>()?, row.head.unwrap_or(0));
    let (text, cut) = if row.head.is_some() {
        (tape_text(&tape, &alphabet, radius), false)
    } else {
        let terms = terms(&tape, &(IBig::ZERO..row.cells.len().into()));
        let words: Vec<_> =
            terms.iter().take(2 * radius).map(|term| term.text(&alphabet)).collect();
        (printable(&words.join(" ")).into_owned(), words.len() < terms.len())
    };
    let before = if row.cut.0 && !text.starts_with('…') { "… " } else { "" };
    let after = if (cut || row.cut.1) && !text.ends_with('…') { " …" } else { "" };
    Some(format!("{before}{text}{after}"))
}

/// `pattern`, `count` times over.
struct Term {
    pattern: Vec<Symbol>,
    count: UBig,
}

impl Term {
    fn text(&self, alphabet: &Alphabet) -> String {
        let pattern = alphabet.spell(&self.pattern);
        if self.count.is_one() {
            return pattern;
        }
        let count = Count(self.count.clone()).readable().replace(',', "");
        let count = if count.starts_with('≈') { format!("({count})") } else { count };
        match pattern.chars().count() {
            1 => format!("{pattern}^{count}"),
            _ => format!("({pattern})^{count}"),
        }
    }
}

/// The cells of `tape` in `range`.
fn terms(tape: &TapeImage<'_>, range: &Range<IBig>) -> Vec<Term> {
    let (mut terms, mut cells) = (Vec::new(), Vec::new());
    for piece in pieces(tape, range) {
        let length = piece.pattern.len();
        match usize::try_from(&piece.count) {
            Ok(count) if count == 1 || count <= LONGEST_REFOLDED / length => {
                (0..count).for_each(|_| cells.extend_from_slice(piece.pattern));
            }
            _ => {
                fold(&std::mem::take(&mut cells), &mut terms);
                let is_period = |&period: &usize| repeats(piece.pattern, period) * period == length;
                let period = (1..length).find(is_period).unwrap_or(length);
                push_power(&mut terms, &piece.pattern[..period], piece.count * (length / period));
            }
        }
    }
    fold(&cells, &mut terms);
    terms
}

/// Adds `cells` to `terms`, taking at each place the repeat that reaches furthest.
fn fold(mut cells: &[Symbol], terms: &mut Vec<Term>) {
    while let Some(&first) = cells.first() {
        // Of periods that reach equally far, the last wins, so they are tried from the longest.
        let (period, count) = (1..=LONGEST_PERIOD.min(cells.len() / 2))
            .rev()
            .map(|period| (period, repeats(cells, period)))
            .filter(|&(period, count)| count > 1 && period * (count - 1) >= SHORTEST_REPEAT - 1)
            .max_by_key(|(period, count)| period * count)
            .unwrap_or((1, 1));
        match terms.last_mut() {
            Some(last)
                if count == 1 && last.count.is_one() && last.pattern.len() < LONGEST_LITERAL =>
            {
                last.pattern.push(first);
            }
            _ => push_power(terms, &cells[..period], count.into()),
        }
        cells = &cells[period * count..];
    }
}

fn push_power(terms: &mut Vec<Term>, pattern: &[Symbol], count: UBig) {
    match terms.last_mut() {
        Some(last) if last.pattern == pattern => last.count += count,
        _ => terms.push(Term { pattern: pattern.to_vec(), count }),
    }
}

/// How many times in a row `cells` begins with its first `period` cells.
fn repeats(cells: &[Symbol], period: usize) -> usize {
    1 + cells.iter().zip(&cells[period..]).take_while(|(one, other)| one == other).count() / period
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::Stretch;

    #[test]
    fn terms_spell_the_cells_they_were_made_from() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut powers = 0;
        for _ in 0..500 {
            let mut cells = Vec::new();
            for _ in 0..5 {
                let pattern: Vec<u8> = (0..random.usize(1..5)).map(|_| random.u8(0..2)).collect();
                cells.extend(pattern.repeat(random.usize(0..6)));
            }
            let terms = terms(&TapeImage::new(0, &cells, 0), &(IBig::ZERO..cells.len().into()));
            let spell = |term: &Term| term.pattern.repeat(usize::try_from(&term.count).unwrap());
            assert_eq!(terms.iter().flat_map(spell).collect::<Vec<_>>(), cells);
            powers += terms.iter().filter(|term| !term.count.is_one()).count();
        }
        assert!(powers > 500);
    }

    #[test]
    fn a_stretch_longer_than_memory_is_split_at_the_head() {
        let count = UBig::from(10u8).pow(20);
        let stretches = vec![Stretch { pattern: vec![1, 2, 1, 2].into(), count }];
        let tape = TapeImage { head: 11.into(), start: IBig::ZERO, stretches };
        let text = |radius| tape_text(&tape, &Alphabet::digits(3), radius);
        assert_eq!(text(9), "(12)^5 1 [2] (12)^199999999999999999994");
        assert_eq!(text(1), "… 1 [2] (12)^199999999999999999994");
    }
}
