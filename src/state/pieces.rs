//! Part of a tape, without spelling it out.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::TapeImage;
use super::tape_image::phase;
use crate::ir::Symbol;

/// `pattern`, `count` times over, from position `start`. It is never empty.
pub(crate) struct Piece<'a> {
    pub start: IBig,
    pub pattern: &'a [Symbol],
    pub count: UBig,
}

impl Piece<'_> {
    pub fn end(&self) -> IBig {
        &self.start + &self.count * self.pattern.len()
    }
}

/// The cells of `tape` in `range`, from left to right.
pub(crate) fn pieces<'a>(tape: &'a TapeImage<'_>, range: &Range<IBig>) -> Vec<Piece<'a>> {
    let (mut pieces, mut next) = (Vec::new(), range.start.clone());
    let overlapping = tape.placed().skip_while(|(covered, _)| covered.end <= range.start);
    let blanks = |end: &IBig| (range.start.clone()..end.clone(), &[0][..]);
    for (covered, pattern) in
        [blanks(&tape.start)].into_iter().chain(overlapping).chain([blanks(&range.end)])
    {
        while let Ok(left) = UBig::try_from((&covered.end).min(&range.end) - &next)
            && !left.is_zero()
        {
            let phase = phase(&covered, pattern, &next);
            let length = usize::try_from(&left).unwrap_or(usize::MAX).min(pattern.len() - phase);
            let count = if length == pattern.len() { left / length } else { UBig::ONE };
            let piece = Piece { start: next, pattern: &pattern[phase..][..length], count };
            next = piece.end();
            pieces.push(piece);
        }
        if next >= range.end {
            break;
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::Stretch;

    #[test]
    fn every_range_spells_the_cells_that_are_there() {
        let stretches = [(&[1, 2, 3][..], 4u8), (&[], 2), (&[4], 0), (&[5, 0], 1), (&[6], 3)]
            .map(|(pattern, count)| Stretch { pattern: pattern.into(), count: count.into() });
        let tape = TapeImage { head: IBig::ZERO, start: (-5).into(), stretches: stretches.into() };
        let spelled = [&[0; 4][..], &[1, 2, 3].repeat(4), &[5, 0, 6, 6, 6], &[0; 30]].concat();
        for (from, length) in (-9..16).flat_map(|from| (0..25).map(move |length| (from, length))) {
            let from = IBig::from(from);
            let mut cells = Vec::new();
            for piece in pieces(&tape, &(from.clone()..&from + length)) {
                assert_eq!(piece.start, &from + cells.len());
                cells.extend(piece.pattern.repeat(usize::try_from(piece.count).unwrap()));
            }
            assert_eq!(cells, spelled[usize::try_from(from + 9).unwrap()..][..length]);
        }
    }
}
