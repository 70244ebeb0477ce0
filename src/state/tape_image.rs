//! A tape described as repeated patterns, so that it may be longer than any memory.

use std::borrow::Cow;
use std::ops::Range;

use dashu_int::{IBig, UBig};
use tapejit_runtime::Tape;

use super::TooLarge;
use super::pieces::{Piece, pieces};
use crate::ir::Symbol;

/// The contents of a tape and the place of its head. All cells outside `stretches` are blank.
///
/// Two images are equal when they describe the same tape, however each is cut into stretches.
#[derive(Clone, Debug, Default)]
pub(crate) struct TapeImage<'a> {
    pub head: IBig,
    /// The position of the first cell of the first stretch.
    pub start: IBig,
    pub stretches: Vec<Stretch<'a>>,
}

/// `pattern`, `count` times over.
#[derive(Clone, Debug)]
pub(crate) struct Stretch<'a> {
    pub pattern: Cow<'a, [Symbol]>,
    pub count: UBig,
}

/// How many cells `stretches` stand for.
pub(crate) fn length(stretches: &[Stretch<'_>]) -> UBig {
    stretches.iter().map(|stretch| &stretch.count * stretch.pattern.len()).sum()
}

impl<'a> TapeImage<'a> {
    /// A tape that holds `cells` from position `start`.
    pub fn new(
        start: impl Into<IBig>,
        cells: impl Into<Cow<'a, [Symbol]>>,
        head: impl Into<IBig>,
    ) -> Self {
        let stretches = vec![Stretch { pattern: cells.into(), count: UBig::ONE }];
        Self { head: head.into(), start: start.into(), stretches }
    }

    pub fn of(tape: &'a Tape) -> Self {
        let (start, cells) = tape.written();
        Self::new(start, cells, tape.head())
    }

    /// The tape cell by cell, if it fits in `memory` bytes and its positions in 62 bits.
    pub fn to_tape(&self, memory: usize) -> Result<Tape, TooLarge> {
        let Range { start, end } = self.occupied();
        let length = usize::try_from(end - &start).ok().filter(|&length| length <= memory);
        let narrow = |position: &IBig| {
            i64::try_from(position).ok().filter(|position| position.unsigned_abs() < 1 << 62)
        };
        match (narrow(&start), length, narrow(&self.head)) {
            (Some(first), Some(length), Some(head)) => {
                Ok(Tape::new(first, self.window(&start, length), head))
            }
            _ => Err(TooLarge),
        }
    }

    pub fn into_owned(self) -> TapeImage<'static> {
        let own = |stretch: Stretch<'_>| Stretch {
            pattern: stretch.pattern.into_owned().into(),
            count: stretch.count,
        };
        TapeImage {
            head: self.head,
            start: self.start,
            stretches: self.stretches.into_iter().map(own).collect(),
        }
    }

    /// The symbol under the head.
    pub fn read(&self) -> Symbol {
        self.window(&self.head, 1)[0]
    }

    /// The `length` cells from position `from`.
    pub fn window(&self, from: &IBig, length: usize) -> Vec<Symbol> {
        let mut cells = Vec::with_capacity(length);
        for Piece { pattern, count, .. } in pieces(self, &(from.clone()..from + length)) {
            let first = cells.len();
            let end =
                first + usize::try_from(count).expect("it lies in the window") * pattern.len();
            cells.extend_from_slice(pattern);
            while cells.len() < end {
                cells.extend_from_within(first..cells.len().min(first + end - cells.len()));
            }
        }
        cells
    }

    /// How many cells of the stretches hold a symbol that is `wanted`.
    pub fn count(&self, wanted: impl Fn(Symbol) -> bool) -> UBig {
        let each = |stretch: &Stretch<'_>| {
            &stretch.count * tapejit_runtime::count(&stretch.pattern, &wanted)
        };
        self.stretches.iter().map(each).sum()
    }

    /// The positions from the first cell of the stretches that is `wanted` to the last.
    pub fn extent(&self, wanted: impl Fn(Symbol) -> bool) -> Option<Range<IBig>> {
        let mut extent: Option<Range<IBig>> = None;
        for (range, pattern) in self.placed() {
            let Some(before) = pattern.iter().position(|&symbol| wanted(symbol)) else { continue };
            let after = pattern.iter().rev().take_while(|&&symbol| !wanted(symbol)).count();
            extent = Some(
                extent.map_or_else(|| range.start + before, |extent| extent.start)
                    ..range.end - after,
            );
        }
        extent
    }

    /// The shortest range of positions that holds the head and every cell that is not blank.
    pub fn occupied(&self) -> Range<IBig> {
        let head = self.head.clone()..&self.head + 1u8;
        match self.extent(|symbol| symbol != 0) {
            Some(marks) => marks.start.min(head.start)..marks.end.max(head.end),
            None => head,
        }
    }

    /// How many cells in a row from position `from` are `wanted`, which the blank must not be.
    pub fn run_length(&self, from: &IBig, wanted: impl Fn(Symbol) -> bool) -> UBig {
        let mut end = from.clone();
        for (range, pattern) in self.placed() {
            if !range.contains(&end) {
                continue;
            }
            let (behind, ahead) = pattern.split_at(phase(&range, pattern, &end));
            match ahead.iter().chain(behind).position(|&symbol| !wanted(symbol)) {
                Some(length) => end = (end + length).min(range.end),
                None => end = range.end,
            }
        }
        UBig::try_from(end - from).expect("the run ends where it starts or later")
    }

    /// Whether the head and every mark are on cell 0 or right of it.
    pub(super) fn is_one_way(&self) -> bool {
        self.occupied().start >= IBig::ZERO
    }

    /// The pattern of each stretch that has any cells, with the positions it covers.
    pub(super) fn placed(&self) -> impl Iterator<Item = (Range<IBig>, &[Symbol])> {
        let mut end = self.start.clone();
        self.stretches.iter().filter_map(move |stretch| {
            let start = end.clone();
            end += &stretch.count * stretch.pattern.len();
            (start < end).then(|| (start..end.clone(), &*stretch.pattern))
        })
    }
}

/// The index in `pattern` of the cell at `position`, in a stretch that covers `range`.
pub(super) fn phase(range: &Range<IBig>, pattern: &[Symbol], position: &IBig) -> usize {
    UBig::try_from(position - &range.start).expect("the position is inside the stretch")
        % pattern.len()
}

impl PartialEq for TapeImage<'_> {
    fn eq(&self, other: &Self) -> bool {
        if self.head != other.head {
            return false;
        }
        let mut cuts: Vec<IBig> = self
            .placed()
            .chain(other.placed())
            .flat_map(|(range, _)| [range.start, range.end])
            .collect();
        cuts.sort();
        cuts.dedup();
        let mut sides = [self.placed().peekable(), other.placed().peekable()];
        cuts.windows(2).all(|piece| {
            let [(ours, our_phase), (theirs, their_phase)] = sides.each_mut().map(|side| {
                while side.next_if(|(range, _)| range.end <= piece[0]).is_some() {}
                let covering = side.peek().filter(|(range, _)| range.start <= piece[0]);
                covering.map_or((&[0][..], 0), |(range, pattern)| {
                    (*pattern, phase(range, pattern, &piece[0]))
                })
            });
            // Two periodic sequences that agree for the sum of their periods agree for ever
            // (Fine and Wilf).
            let length = usize::try_from(&piece[1] - &piece[0])
                .unwrap_or(usize::MAX)
                .min(ours.len() + theirs.len());
            let ours = ours[our_phase..].iter().chain(ours.iter().cycle());
            ours.take(length)
                .eq(theirs[their_phase..].iter().chain(theirs.iter().cycle()).take(length))
        })
    }
}

impl Eq for TapeImage<'_> {}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_image(random: &mut fastrand::Rng) -> (TapeImage<'static>, Vec<u8>) {
        let stretches: Vec<Stretch> = (0..random.usize(0..4))
            .map(|_| {
                let pattern: Vec<u8> =
                    (0..random.usize(0..4)).map(|_| random.u8(0..4).min(1)).collect();
                Stretch { pattern: pattern.into(), count: random.u8(0..5).into() }
            })
            .collect();
        let start = random.usize(1..4);
        let mut cells = vec![0; start];
        cells.extend(
            stretches.iter().flat_map(|stretch| {
                stretch.pattern.repeat(usize::try_from(&stretch.count).unwrap())
            }),
        );
        cells.resize(50, 0);
        (TapeImage { head: IBig::ZERO, start: start.into(), stretches }, cells)
    }

    #[test]
    fn every_query_agrees_with_the_cells_spelled_out() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut equal = 0;
        for _ in 0..20_000 {
            let (image, cells) = random_image(&mut random);
            let marked = |symbol: u8| symbol != 0;
            let from = random.usize(0..20);
            assert_eq!(image.window(&from.into(), 9), cells[from..from + 9]);
            assert_eq!(
                image.count(marked),
                cells.iter().filter(|&&cell| marked(cell)).count().into()
            );
            let first = cells.iter().position(|&cell| marked(cell));
            let last = cells.iter().rposition(|&cell| marked(cell));
            assert_eq!(
                image.extent(marked),
                first.zip(last).map(|(first, last)| first.into()..(last + 1).into())
            );
            assert_eq!(
                image.run_length(&from.into(), marked),
                cells[from..].iter().take_while(|&&cell| marked(cell)).count().into()
            );
            assert_eq!(TapeImage::of(&image.to_tape(100).unwrap()), image);

            let (other, other_cells) = random_image(&mut random);
            assert_eq!(image == other, cells == other_cells);
            equal += usize::from(cells == other_cells && first.is_some());
        }
        assert!(equal > 20);
    }

    #[test]
    fn tapes_too_long_to_spell_out_are_compared() {
        let stretch =
            |pattern: &[u8], count: UBig| Stretch { pattern: pattern.to_vec().into(), count };
        let many = UBig::from(10u8).pow(40);
        let image = |stretches| TapeImage { stretches, ..TapeImage::default() };
        let whole = image(vec![stretch(&[1, 0], many.clone()), stretch(&[1], UBig::ONE)]);
        assert_eq!(whole, image(vec![stretch(&[1], UBig::ONE), stretch(&[0, 1], many.clone())]));
        assert_ne!(whole, image(vec![stretch(&[1], UBig::ONE), stretch(&[0, 1], many + 1u8)]));
        assert_eq!(whole.to_tape(1 << 30).err(), Some(TooLarge));
    }
}
