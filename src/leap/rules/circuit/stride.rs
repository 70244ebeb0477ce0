//! What a stretch of a run does to its one long count, whatever that count's leading digits are.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use smallvec::SmallVec;

use super::Context;
use super::walk::{Ray, Walk};
use crate::leap::rules::tape::Tape;

/// The most runs on each side of the head that a stride starts with.
const DEPTH: usize = 48;
/// Every count but the long one has at most this many bits.
const SHORT_BITS: usize = 40;

/// The runs near the head, of which one is long.
#[derive(Clone)]
pub(super) struct Site {
    /// The long count is the one that rises. What it holds here means nothing else.
    tape: Tape<Ray>,
    pub long: IBig,
    /// How many runs were left out on each side.
    floor: [usize; 2],
}

/// For every `q` from 0 up: if the long count at the start is greater by `q` times some modulus,
/// then the run makes the same leaps, and the long count at `end` is greater by `q` times `slope`.
pub(super) struct Stride {
    pub end: Site,
    pub slope: IBig,
    /// As for a [`Walk`], but with no zeros at their ends.
    pub totals: [SmallVec<[IBig; 3]>; 2],
}

impl Site {
    pub fn of(whole: &Tape<UBig>) -> Option<Self> {
        let floor = whole.sides.each_ref().map(|runs| runs.len().saturating_sub(DEPTH));
        let (mut tape, mut long) = (Tape::new(whole.head), None);
        for (side, runs) in whole.sides.iter().enumerate() {
            for run in &runs[floor[side]..] {
                let count = if run.count.bit_len() <= SHORT_BITS {
                    Ray::flat((&run.count).try_into().ok()?)
                } else {
                    long.replace(&run.count).is_none().then_some(Ray { value: 0, rise: 1 })?
                };
                tape.stack(side, run.word, count);
            }
        }
        Some(Self { tape, long: long?.clone().into(), floor })
    }

    /// Puts its runs in place of those of `whole` that it began with.
    pub fn put(self, whole: &mut Tape<UBig>) {
        whole.head = self.tape.head;
        for (side, runs) in self.tape.sides.iter().enumerate() {
            whole.sides[side].truncate(self.floor[side]);
            for run in runs {
                let count =
                    if run.count.rise > 0 { self.long.clone() } else { run.count.value.into() };
                whole.stack(side, run.word, count.try_into().expect("every run has a word"));
            }
        }
    }

    fn long_ray(&mut self) -> &mut Ray {
        let mut counts = self.tape.sides.iter_mut().flatten().map(|run| &mut run.count);
        counts.find(|count| count.rise > 0).expect("one count rises")
    }
}

impl Stride {
    /// The longest stride in machine words from `site` for this `modulus`, with any factor that
    /// the modulus lacked to go further. Both it and the long count fit a word.
    pub fn in_words(
        context: &mut Context<'_>,
        mut site: Site,
        modulus: i64,
    ) -> (Self, Option<i64>) {
        let value = (&site.long).try_into().expect("it fits a word");
        *site.long_ray() = Ray { value, rise: modulus };
        let (totals, wanted) = Walk::take(context, &mut site.tape, site.floor.map(|it| it > 0));
        let Ray { value, rise } = *site.long_ray();
        let totals = totals.map(|total| {
            let length = total.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1);
            total[..length].iter().map(|&term| term.into()).collect()
        });
        (Self { end: Site { long: value.into(), ..site }, slope: rise.into(), totals }, wanted)
    }

    pub fn is_empty(&self) -> bool {
        self.totals[0].is_empty()
    }

    /// Puts `q` times `factor` for `q`.
    pub fn scale(&mut self, factor: &IBig) {
        self.slope *= factor;
        self.scale_totals(factor);
    }

    /// This and then `next`, for the square of the `modulus` that both are for.
    pub fn then(mut self, mut next: Self, modulus: &IBig) -> Self {
        self.scale_totals(modulus);
        next.scale(&self.slope);
        for (total, earlier) in next.totals.iter_mut().zip(self.totals) {
            total.resize(total.len().max(earlier.len()), IBig::ZERO);
            total.iter_mut().zip(earlier).for_each(|(term, more)| *term += more);
        }
        next
    }

    /// Puts `q` plus `offset` for `q`, in the first so many `terms` of the totals.
    pub fn shift(&mut self, offset: &IBig, terms: usize) {
        self.end.long += &self.slope * offset;
        for total in &mut self.totals {
            for lowest in 0..terms.min(total.len()) {
                for index in (lowest + 1..total.len()).rev() {
                    let carried = &total[index] * offset;
                    total[index - 1] += carried;
                }
            }
        }
    }

    fn scale_totals(&mut self, factor: &IBig) {
        // Most moduli are powers of 2.
        let zeros = factor.trailing_zeros().unwrap_or(0);
        let (odd, mut power) = (factor >> zeros, IBig::ONE);
        for degree in 1..self.totals[0].len().max(self.totals[1].len()) {
            power = if degree == 2 { odd.sqr().into() } else { power * &odd };
            for term in self.totals.iter_mut().filter_map(|total| total.get_mut(degree)) {
                *term = (&*term * &power) << (zeros * degree);
            }
        }
    }
}
