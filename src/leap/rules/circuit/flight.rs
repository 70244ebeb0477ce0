//! Takes many iterations of a Collatz-like run at a time.
//!
//! The next branches of such a run depend only on the last digits of its one long count. So the
//! count is split, as a modulus times `high` plus a short count, and the short count is run alone,
//! to give a [`Stride`] that holds for any `high`. That run is two halves, each split in the same
//! way by the root of the modulus, down to a modulus that fits a machine word.
//!
//! A flight can take seconds, so its recursion is a stack that can be left and taken up again.

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, UBig};

use super::Context;
use super::stride::{Site, Stride};
use crate::leap::method::Work;

/// A shorter count than this is not worth a flight.
const LONG_BITS: usize = 160;
/// A short count is at least this many times its modulus, so that it acts as a long one does.
const HEADROOM: u16 = 1 << 10;
/// The first modulus stops growing when it or its slope is this long.
const WORD_BITS: usize = 42;
/// A flight's modulus is this many times shorter than the count, or more. Steps show only when it
/// lands.
const SHARE: usize = 3;

pub(super) struct Flight {
    /// Each is the square of the one before.
    moduli: Vec<IBig>,
    /// About how many bits the step count will gain.
    gain: usize,
    /// The halves that have been begun, the outermost first.
    halves: Vec<Half>,
    next: Option<Task>,
    /// Whether a stride has come to nothing, so that no later one is begun.
    is_stalled: bool,
}

struct Half {
    high: IBig,
    /// The stride of the first of its own halves, once that is known.
    first: Option<Stride>,
}

enum Task {
    /// Find the stride from here.
    Descend(Site),
    /// Give this stride to the innermost half.
    Ascend(Stride),
}

impl Flight {
    pub fn suits(start: &Site) -> bool {
        start.long.bit_len() >= LONG_BITS
    }

    /// A flight from `start`, which it suits. Its step count of `steps` is unlikely to
    /// pass `until`, and it has at most so many `levels` of halves.
    pub fn new(
        context: &mut Context<'_>,
        start: Site,
        steps: &UBig,
        until: Option<&UBig>,
        levels: usize,
    ) -> Option<Self> {
        let length = start.long.bit_len();
        let (modulus, gain) = first_modulus(context, &start, spare(steps, until))?;
        let mut flight =
            Self { moduli: vec![modulus], gain, halves: Vec::new(), next: None, is_stalled: false };
        (levels > 0).then_some(())?;
        while let Some(last) = flight.moduli.last().filter(|it| 2 * SHARE * it.bit_len() <= length)
        {
            flight.gain *= 2;
            if flight.moduli.len() == levels || !flight.fits(steps, until) {
                flight.gain /= 2;
                break;
            }
            flight.moduli.push(last.sqr().into());
        }
        Some(Self { next: Some(Task::Descend(start)), ..flight })
    }

    pub fn levels(&self) -> usize {
        self.moduli.len()
    }

    /// Whether it is likely to land short of `until`.
    pub fn fits(&self, steps: &UBig, until: Option<&UBig>) -> bool {
        self.gain < spare(steps, until)
    }

    /// Does one piece of its work. The last gives the whole stride, which holds for `q` = 0.
    pub fn advance(&mut self, context: &mut Context<'_>) -> Option<Stride> {
        let level = self.moduli.len() - self.halves.len();
        let mut stride = match self.next.take().expect("it has not landed") {
            Task::Descend(mut site) => {
                let modulus = &self.moduli[level - 1];
                context.work += effort(&site.long);
                let high = split(&mut site.long, modulus);
                self.halves.push(Half { high, first: None });
                if level > 1 {
                    self.next = Some(Task::Descend(site));
                    return None;
                }
                let modulus = modulus.try_into().expect("the first modulus fits a word");
                let stride = Stride::in_words(context, site, modulus).0;
                self.is_stalled = stride.is_empty();
                stride
            }
            Task::Ascend(mut stride) => {
                let half = self.halves.last_mut().expect("it has not landed");
                match half.first.take() {
                    Some(first) => first.then(stride, &self.moduli[level - 1]),
                    None if self.is_stalled => {
                        stride.scale(&self.moduli[level - 1]);
                        stride
                    }
                    None => {
                        self.next = Some(Task::Descend(stride.end.clone()));
                        half.first = Some(stride);
                        return None;
                    }
                }
            }
        };
        let Half { high, .. } = self.halves.pop().expect("the stride is that of a half");
        let has_landed = self.halves.is_empty();
        stride.shift(&high, if has_landed { 1 } else { usize::MAX });
        context.work += 8 * effort(&stride.end.long);
        if has_landed {
            return Some(stride);
        }
        self.next = Some(Task::Ascend(stride));
        None
    }

    /// About the most memory that it will hold.
    pub fn bytes(&self) -> usize {
        self.moduli.last().map_or(0, |modulus| 8 * modulus.bit_len())
    }
}

/// How many bits longer than `steps` the limit is.
fn spare(steps: &UBig, until: Option<&UBig>) -> usize {
    until.map_or(usize::MAX, |until| until.bit_len().saturating_sub(steps.bit_len()))
}

/// A modulus that takes the run from `start` as far as machine words can follow, with the bits that
/// the steps gain on the way, fewer than `spare`. There is none if the run never divides its long count.
fn first_modulus(context: &mut Context<'_>, start: &Site, spare: usize) -> Option<(IBig, usize)> {
    let (mut modulus, mut best) = (1i64, None);
    let mut site = start.clone();
    while modulus >> WORD_BITS == 0 {
        site.long = &start.long % modulus + IBig::from(modulus) * HEADROOM;
        let (stride, Some(factor)) = Stride::in_words(context, site.clone(), modulus) else {
            break;
        };
        if !stride.is_empty() && modulus > 1 {
            let growth = stride.slope.bit_len().saturating_sub(modulus.ilog2() as usize) + 1;
            let gain = growth * (stride.totals[0].len() - 1);
            if gain >= spare {
                break;
            }
            best = Some((modulus.into(), gain));
        }
        if stride.slope.bit_len() > WORD_BITS {
            break;
        }
        modulus = modulus.saturating_mul(factor);
    }
    best
}

/// Takes a multiple of `modulus` from `count`, leaving it short, and gives the multiplier.
fn split(count: &mut IBig, modulus: &IBig) -> IBig {
    let zeros = modulus.trailing_zeros().unwrap_or(0);
    let (quotient, rest) = (&*count >> zeros).div_rem(modulus >> zeros);
    if quotient <= HEADROOM.into() {
        return IBig::ZERO;
    }
    let low = &*count & ((IBig::ONE << zeros) - 1u8);
    *count = (rest << zeros) + low + modulus * HEADROOM;
    quotient - HEADROOM
}

/// The work of a product of numbers as long as this.
fn effort(number: &IBig) -> Work {
    let words = number.bit_len() as Work / 64;
    150 + 2 * words * words.isqrt()
}
