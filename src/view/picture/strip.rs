//! A store at one moment, averaged into bins.

use std::ops::Range;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::palette::Rgb;
use crate::ir::Symbol;
use crate::state::TapeImage;
use crate::state::pieces;

/// Ink summed over some width.
pub(super) type Wash = [f32; 3];

/// The mean ink of each bin of `2^shift` cells.
pub(super) struct Strip {
    pub shift: usize,
    /// The position of the first bin's first cell.
    pub start: IBig,
    pub bins: Vec<Rgb>,
}

impl Strip {
    /// The cells of `tape` in `range`, which must span few enough bins to hold.
    pub fn of(tape: &TapeImage<'_>, range: &Range<IBig>, inks: &Inks, shift: usize) -> Self {
        let start = &range.start >> shift << shift;
        let place = |cell: &IBig| scaled(&(cell - &start), shift);
        let mut wash = vec![[0.0; 3]; place(&range.end).ceil() as usize];
        let width =
            1usize.checked_shl(shift.min(usize::BITS as usize) as u32).unwrap_or(usize::MAX);
        for piece in pieces(tape, range) {
            if piece.pattern.len() <= width {
                let mean = inks.total(piece.pattern).map(|sum| sum / piece.pattern.len() as f32);
                spread(&mut wash, place(&piece.start)..place(&piece.end()), mean);
                continue;
            }
            // The pattern is wider than a bin, so it has fewer repeats than there are bins.
            let mut offset = usize::try_from(&piece.start - &start).unwrap_or(usize::MAX);
            for _ in 0..usize::try_from(&piece.count).unwrap_or(0) {
                let (first, rest) = piece.pattern.split_at(width - offset % width);
                let parts = std::iter::once(first).chain(rest.chunks(width));
                for (bin, cells) in wash.iter_mut().skip(offset / width).zip(parts) {
                    add(bin, inks.total(cells), (width as f32).recip());
                }
                offset += piece.pattern.len();
            }
        }
        let bins = wash.iter().map(|bin| bin.map(|channel| (channel + 0.5) as u8)).collect();
        Self { shift, start, bins }
    }
}

/// The ink of each symbol, with the channels side by side in a word so that one addition sums them.
pub(super) struct Inks(Box<[u64; 256]>);

impl Inks {
    const CHANNEL_BITS: usize = 16;
    /// The sum of this many cells fits a channel. The common periods divide it, so a run of this
    /// many is a fair sample of a repeated pattern.
    const RUN: usize = 120;

    pub fn new(inks: [Rgb; 256]) -> Self {
        let pack = |ink: Rgb| {
            ink.iter().rfold(0, |word, &channel| word << Self::CHANNEL_BITS | u64::from(channel))
        };
        Self(Box::new(inks.map(pack)))
    }

    /// The total ink of `cells`, estimated from evenly spaced runs of them if there are very many.
    #[inline]
    fn total(&self, cells: &[Symbol]) -> Wash {
        if cells.len() > Self::RUN {
            return self.estimate(cells);
        }
        let sum: u64 = cells.iter().map(|&symbol| self.0[usize::from(symbol)]).sum();
        [0, 1, 2].map(|channel| f32::from((sum >> (channel * Self::CHANNEL_BITS)) as u16))
    }

    #[cold]
    fn estimate(&self, cells: &[Symbol]) -> Wash {
        const MOST_RUNS: usize = 2;
        let (mut sum, mut count) = ([0.0; 3], 0);
        for run in cells.chunks(Self::RUN).step_by(cells.len().div_ceil(Self::RUN * MOST_RUNS)) {
            add(&mut sum, self.total(run), 1.0);
            count += run.len();
        }
        sum.map(|channel| channel * cells.len() as f32 / count as f32)
    }
}

/// Adds `ink` to each entry of `wash`, in proportion to how much of it `range` covers.
#[inline]
pub(super) fn spread(wash: &mut [Wash], range: Range<f64>, ink: Wash) {
    let (mut index, mut from) = (range.start as usize, range.start.max(0.0));
    while from < range.end
        && let Some(entry) = wash.get_mut(index)
    {
        index += 1;
        let to = range.end.min(index as f64);
        add(entry, ink, (to - from) as f32);
        from = to;
    }
}

#[inline]
pub(super) fn add(wash: &mut Wash, ink: Wash, weight: f32) {
    *wash = [0, 1, 2].map(|channel| wash[channel] + ink[channel] * weight);
}

/// `number / 2^shift`, where either may be far beyond the range of a float.
pub(super) fn scaled(number: &IBig, shift: usize) -> f64 {
    let dropped = number.bit_len().saturating_sub(64);
    (number >> dropped).to_f64().value() * (dropped as f64 - shift as f64).exp2()
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;

    use super::*;
    use crate::state::Stretch;

    fn strip(pattern: &[u8], count: UBig, start: i64, shift: usize) -> Vec<u8> {
        let range = start.into()..IBig::from(start) + &count * pattern.len();
        let stretches = vec![Stretch { pattern: pattern.into(), count }];
        let tape = TapeImage { head: IBig::ZERO, start: start.into(), stretches };
        let inks = std::array::from_fn(|symbol| [if symbol == 1 { 200 } else { 0 }; 3]);
        Strip::of(&tape, &range, &Inks::new(inks), shift).bins.iter().map(|bin| bin[0]).collect()
    }

    #[test]
    fn a_bin_is_the_mean_of_its_cells() {
        assert_eq!(strip(&[1, 0, 1], UBig::from(2u8), -1, 0), [200, 0, 200, 200, 0, 200]);
        assert_eq!(strip(&[1, 0, 1], UBig::from(2u8), -1, 1), [100, 100, 100, 100]);
        assert_eq!(strip(&[1, 1, 1, 0, 1, 0, 0], UBig::ONE, -1, 2), [50, 150, 0]);
        assert_eq!(strip(&[1, 0, 0, 0].repeat(3000), UBig::ONE, 0, 12), [50, 50, 46]);
    }

    #[test]
    fn a_stretch_longer_than_any_float_is_averaged() {
        assert_eq!(strip(&[1, 0, 0, 0], UBig::from(5u8) << 4997, 0, 5000), [50, 50, 25]);
    }
}
