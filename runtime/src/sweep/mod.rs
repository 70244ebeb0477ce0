//! The kernel for sweeps: a head crossing many repeats of one pattern and leaving another.

mod kernel;
mod lanes;

use std::array;

pub use lanes::Lanes;

use crate::Tape;

/// The rule `context from → to context`, by which a head crosses one period of a tape.
///
/// Cells are listed in the order in which the head passes them, so backwards for a sweep to the
/// left. Applied `n` times, the rule turns `context fromⁿ` into `toⁿ context`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    /// Whether the head travels to the right.
    pub rightward: bool,
    /// How far ahead of the head `from` starts; negative if behind.
    pub ahead: i32,
    /// The cells before `from` that the head also visits, and carries along.
    pub context: Vec<u8>,
    /// One period before the head crosses it. Not empty.
    pub from: Vec<u8>,
    /// One period afterwards, as long as `from`.
    pub to: Vec<u8>,
}

/// A [`Shift`] prepared for vector code.
#[derive(Debug)]
pub struct Sweep {
    shift: Shift,
    kernel: Kernel,
    /// `2⁶³ / period`, rounded up, to divide by multiplying.
    reciprocal: u64,
    /// Whether the tape comes out as it went in, so that nothing need be written.
    only_reads: bool,
    /// `from` and `to` repeated, a row starting at each phase, so that every load is aligned.
    from: Box<[Row]>,
    to: Box<[Row]>,
    /// The last [`WIDEST`] cells of `to` repeated, and then `context`.
    tail: Box<[u8]>,
}

#[derive(Debug)]
#[repr(align(64))]
struct Row([u8; WIDEST]);

/// Applies a sweep at `head` while it matches, at most `most` times, and returns how often.
type Kernel = unsafe extern "C" fn(sweep: &Sweep, head: *mut u8, most: usize) -> usize;

/// The most bytes that a kernel handles at once.
const WIDEST: usize = 256;

impl Sweep {
    /// Prepares `shift` for `lanes`.
    ///
    /// # Panics
    ///
    /// If `from` is empty or `to` has another length, or this processor lacks `lanes`.
    #[must_use]
    pub fn new(shift: Shift, lanes: Lanes) -> Self {
        let Shift { context, from, to, .. } = &shift;
        let period = from.len();
        assert!(period > 0 && to.len() == period && lanes.is_available());
        let repeated = |pattern: &[u8]| pattern.repeat(WIDEST.div_ceil(period) + 1);
        let rows = |long: &[u8]| {
            let row = |phase: usize| {
                Row(array::from_fn(|index| {
                    long[phase + if shift.rightward { index } else { WIDEST - 1 - index }]
                }))
            };
            (0..period).map(row).collect()
        };
        let long = repeated(to);
        let mut tail = [&long[long.len() - WIDEST..], context].concat();
        if !shift.rightward {
            tail.reverse();
        }
        let only_reads = context.iter().chain(from).eq(to.iter().chain(context));
        Self {
            kernel: lanes.kernel(shift.rightward),
            reciprocal: (1u64 << 63).div_ceil(period as u64),
            only_reads,
            from: rows(&repeated(from)),
            tail: tail.into(),
            to: rows(&long),
            shift,
        }
    }

    /// The rule.
    #[must_use]
    pub fn shift(&self) -> &Shift {
        &self.shift
    }

    /// How far one period moves the head.
    #[must_use]
    pub fn stride(&self) -> isize {
        let period = self.shift.from.len().cast_signed();
        if self.shift.rightward { period } else { -period }
    }

    /// How many cells, beyond the periods it may cross, the kernel may touch on either side.
    #[must_use]
    pub fn margin(&self) -> usize {
        self.shift.ahead.unsigned_abs() as usize + self.shift.context.len() + WIDEST
    }

    /// Crosses as many periods as match, up to `most` and as far as `tape` is in memory, and
    /// returns how many. The caller must know that the context is in place.
    pub fn run(&self, tape: &mut Tape, most: usize) -> usize {
        let room = tape.reserve(self.margin());
        let most = most.min((room - self.margin()) / self.shift.from.len());
        // SAFETY: the tape holds `most` periods and the margin on both sides of its head.
        let periods = unsafe { (self.kernel)(self, tape.cells.as_mut_ptr().add(tape.head), most) };
        tape.head = tape.head.wrapping_add_signed(periods.cast_signed() * self.stride());
        periods
    }

    /// For compiled code: the address of an `extern "C" fn(&Sweep, head: *mut u8, most: usize) ->
    /// usize` that does what [`Self::run`] does but move the head. `most` periods and
    /// [`Self::margin`] must be in memory on both sides of `head`.
    #[must_use]
    pub fn kernel_address(&self) -> usize {
        self.kernel as usize
    }

    /// `cells / period`, exact while `cells × period` is below 2⁶³.
    #[inline]
    fn periods_in(&self, cells: usize) -> usize {
        ((cells as u128 * u128::from(self.reciprocal)) >> 63) as usize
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
                assert_eq!(sweep.run(&mut actual, most), crossed, "{lanes:?} {:?}", sweep.shift);
                assert_eq!(
                    (actual.head(), actual.written()),
                    (wanted.head(), wanted.written()),
                    "{lanes:?} {:?}",
                    sweep.shift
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
