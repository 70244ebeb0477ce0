//! Sweeps: a head crossing many repeats of one pattern and leaving another.

mod kernel;
mod shift;

use std::ptr;

use self::kernel::{Cross, Patterns, WIDEST};
pub use self::shift::Shift;
use crate::frame::Callee;
use crate::lanes::{Compiled, Lanes};
use crate::tape::Tape;

/// A [`Shift`] prepared for vector code.
#[derive(Debug)]
pub struct Sweep {
    patterns: Patterns,
    kernel: Compiled<Patterns, *mut u8>,
}

impl Sweep {
    /// Prepares `shift` for `lanes`.
    ///
    /// # Panics
    ///
    /// If `from` is empty or `to` has another length, or this processor lacks `lanes`.
    #[must_use]
    pub fn new(shift: Shift, lanes: Lanes) -> Self {
        let kernel = match shift.rightward {
            true => lanes.compile::<Cross<true>>(),
            false => lanes.compile::<Cross<false>>(),
        };
        Self { patterns: Patterns::new(shift), kernel }
    }

    /// The rule.
    #[must_use]
    pub fn shift(&self) -> &Shift {
        &self.patterns.shift
    }

    /// How far one period moves the head.
    #[must_use]
    pub fn stride(&self) -> isize {
        let period = self.shift().from.len().cast_signed();
        if self.shift().rightward { period } else { -period }
    }

    /// How many cells, beyond the periods it may cross, the kernel may touch on either side.
    #[must_use]
    pub fn margin(&self) -> usize {
        self.shift().ahead.unsigned_abs() as usize + self.shift().context.len() + WIDEST
    }

    /// Crosses as many periods as match, up to `most` and as far as `tape` is in memory, and
    /// returns how many. The caller must know that the context is in place.
    pub fn run(&self, tape: &mut Tape, most: usize) -> usize {
        let (room, from) = (tape.reserve(self.margin()), tape.head());
        let most = most.min((room - self.margin()) / self.shift().from.len());
        // SAFETY: the tape holds `most` periods and the margin on both sides of its head.
        let periods = unsafe { (self.kernel)(&self.patterns, tape.head_pointer(), most) };
        tape.head = tape.head.wrapping_add_signed(periods.cast_signed() * self.stride());
        let (to, margin) = (tape.head(), self.margin() as i64);
        tape.summary.forget(from.min(to) - margin..from.max(to) + margin);
        periods
    }

    /// For compiled code: takes the head's address and `most`, and does what [`Self::run`] does but
    /// move the head. `most` periods and [`Self::margin`] must be in memory on both sides of it.
    #[must_use]
    pub fn callee(&self) -> Callee {
        Callee::new(self.kernel as *const (), ptr::from_ref(&self.patterns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_does_what_the_rule_says() {
        let mut random = fastrand::Rng::with_seed(1);
        for lanes in Lanes::available() {
            for _ in 0..4_000 {
                let period = if random.bool() { random.usize(1..8) } else { random.usize(1..150) };
                let (behind, repeats) = (random.usize(0..12), random.usize(0..700 / period));
                let mut word =
                    |length: usize| (0..length).map(|_| random.u8(0..3)).collect::<Vec<_>>();
                let (context, from, mut to, before, mut after) =
                    (word(behind), word(period), word(period), word(900), word(1000));
                let matching = random.usize(0..period);
                after[..matching].copy_from_slice(&from[..matching]);
                after[matching] = from[matching] + 1;
                if behind == 0 && random.bool() {
                    to.clone_from(&from);
                }
                let (rightward, ahead) = (random.bool(), random.i32(-3..=3));
                let most = if random.bool() { repeats + 1 } else { random.usize(0..=repeats) };
                let crossed = most.min(repeats);

                let tape = |cells: Vec<u8>, crossed: usize| {
                    let head = (before.len() + behind + crossed * period) as i64 - i64::from(ahead);
                    let last = cells.len() as i64 - 1;
                    if rightward {
                        Tape::new(0, cells, head)
                    } else {
                        Tape::new(-last, cells.into_iter().rev().collect(), -head)
                    }
                };
                let mut actual =
                    tape([&before[..], &context, &from.repeat(repeats), &after].concat(), 0);
                let wanted = tape(
                    [
                        &before[..],
                        &to.repeat(crossed),
                        &context,
                        &from.repeat(repeats - crossed),
                        &after,
                    ]
                    .concat(),
                    crossed,
                );
                actual.reserve(1200 + random.usize(0..64));
                let sweep = Sweep::new(Shift { rightward, ahead, context, from, to }, lanes);
                assert_eq!(sweep.run(&mut actual, most), crossed, "{lanes:?} {:?}", sweep.shift());
                assert_eq!(
                    (actual.head(), actual.written()),
                    (wanted.head(), wanted.written()),
                    "{lanes:?} {:?}",
                    sweep.shift()
                );
            }
        }
    }

    #[test]
    fn a_sweep_over_blanks_stops_inside_the_tape() {
        for lanes in Lanes::available() {
            for rightward in [true, false] {
                let sweep = Sweep::new(
                    Shift { rightward, ahead: 0, context: vec![], from: vec![0], to: vec![1] },
                    lanes,
                );
                let mut tape = Tape::default();
                let room = tape.reserve(1000);
                assert_eq!(sweep.run(&mut tape, usize::MAX), room - sweep.margin());
                assert_eq!(tape.written().1.len(), room - sweep.margin());
            }
        }
    }
}
