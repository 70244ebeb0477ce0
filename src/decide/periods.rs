//! Guesses the length of the words that a machine repeats, since there are too many to try each.

use super::{Problem, Walk, Work};

const LONGEST: u8 = 120;
/// It looks at the tape this many times, so many steps apart, and at no more of it than this.
const LOOKS: u64 = 16;
const STEPS: u64 = 30_000;
const MOST_CELLS: usize = 1 << 12;
pub(super) const WORK: Work = LOOKS * STEPS * 6;

/// Every length up to the longest, beginning with the one at which the tape best matches itself.
pub(super) fn ranked(problem: &Problem) -> Vec<u8> {
    let (mut walk, mut lengths) = (Walk::new(problem), Vec::from_iter(1..=LONGEST));
    let mut mismatches = [0; LONGEST as usize + 1];
    for _ in 0..LOOKS {
        walk.run(problem, STEPS, usize::MAX);
        let tape = &walk.tape()[..walk.tape().len().min(MOST_CELLS)];
        for (length, count) in mismatches.iter_mut().enumerate() {
            let pairs = tape.iter().zip(tape.iter().skip(length));
            // The cells that a shift leaves without a partner count against it.
            *count +=
                pairs.filter(|(one, other)| one != other).count() + length.min(tape.len()) / 2;
        }
    }
    lengths.sort_by_key(|&length| mismatches[usize::from(length)]);
    lengths
}
