//! Guesses block sizes from the tape.

use super::window::primitive_root;
use crate::state::TapeImage;

/// How many cells on each side of the head to look at, at most.
const RADIUS: usize = 1 << 11;
const LARGEST: usize = 256;

/// The block size that suits `tape`: the period around the head, made a multiple of those of the
/// long stretches if it can be, since no other size can hold them as runs.
pub(super) fn period(tape: &TapeImage<'_>, largest: usize) -> usize {
    let long = tape.stretches.iter().filter(|stretch| stretch.count > RADIUS.into());
    let periods = long.filter(|stretch| !stretch.pattern.is_empty());
    periods.fold(near_period(tape, largest), |size, stretch| {
        let other = primitive_root(&stretch.pattern).len();
        (size..=LARGEST).step_by(size).find(|size| size.is_multiple_of(other)).unwrap_or(size)
    })
}

/// The period that describes the cells around the head most briefly: it costs its own length,
/// and each cell that differs from the one a period before it.
fn near_period(tape: &TapeImage<'_>, largest: usize) -> usize {
    let cells = tape.window(&(&tape.head - RADIUS), 2 * RADIUS);
    let marked = |cell: &u8| *cell != 0;
    let first = cells.iter().position(marked).unwrap_or(0);
    let cells = &cells[first..=cells.iter().rposition(marked).unwrap_or(0)];
    let cost = |&period: &usize| {
        period + cells.iter().zip(&cells[period..]).filter(|(a, b)| a != b).count()
    };
    (1..=(cells.len() / 3).min(largest).min(LARGEST)).min_by_key(cost).unwrap_or(1)
}

/// The `turn`th multiple of the tape's period to try. The machine may need a longer block than
/// its tape shows, to cross it in one state or to fit what it writes later. Small multiples come
/// round often, and every multiple comes in the end.
pub(super) fn multiple(turn: usize) -> usize {
    const SMALL: [usize; 5] = [2, 3, 4, 6, 5];
    if turn % 4 < 3 || turn < 8 {
        SMALL[(turn - turn / 4) % SMALL.len()]
    } else {
        7 + (turn / 4 - 2) % 58
    }
}
