//! Moves and rules in machine words, for all the counts `value + rise · q` at once.
//!
//! The values decide each branch, and the walk stops at one that some `q` from 0 up would not take.

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use super::Context;
use crate::codegen::counters::Product;
use crate::leap::method::Work;
use crate::leap::rules::algebra::Linear;
use crate::leap::rules::arithmetic::Arithmetic;
use crate::leap::rules::effect::SCALE;
use crate::leap::rules::rule::{Repeated, Rule, Times};
use crate::leap::rules::tape::{Ledger, Quantity, Tape};

/// One more than the highest degree of a walk's steps.
const TERMS: usize = 4;
const MOST_MOVES: usize = 1 << 14;
const MOST_RUNS: usize = 256;
const MOVE: Work = 20;
const RULE: Work = 200;

/// `value + rise · q`. A sum that overflows is [`Self::LOST`], and so is all that is made of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ray {
    pub value: i64,
    pub rise: i64,
}

/// The steps and the origin's movement, times [`SCALE`], as polynomials in `q` from the constant up.
pub(super) type Totals = [[i128; TERMS]; 2];

pub(super) struct Walk {
    /// Whether runs were left out beyond each side of the tape.
    cut: [bool; 2],
    /// The steps and the origin's movement by moves, since the last rule.
    by_moves: [Ray; 2],
    totals: Totals,
    /// Whether it has met a branch that depends on `q`, or a number that is too large.
    is_stopped: bool,
    /// It would have gone on if the rises were so many times greater.
    wanted: Option<i64>,
}

impl Walk {
    /// Advances `tape` to the last place that it can reach where a rule leaves one count rising.
    /// It gives the totals, and any factor that the rise lacked to go further.
    pub fn take(
        context: &mut Context<'_>,
        tape: &mut Tape<Ray>,
        cut: [bool; 2],
    ) -> (Totals, Option<i64>) {
        let (by_moves, totals) = Default::default();
        let mut walk = Self { cut, by_moves, totals, is_stopped: false, wanted: None };
        let (mut ahead, mut reached) = (tape.clone(), totals);
        // The last walk may have stopped just before a rule.
        let mut has_turned = true;
        for _ in 0..MOST_MOVES {
            let rules = has_turned.then(|| context.notebook.book.get(&ahead.outlook())).flatten();
            if rules.into_iter().flatten().rev().any(|rule| walk.apply(rule, &mut ahead).is_some())
            {
                context.work += RULE;
                let counts = || ahead.sides.iter().flatten().map(|run| run.count);
                if ahead.runs() > MOST_RUNS || counts().any(|count| count.rise < 0) {
                    break;
                }
                if counts().filter(|count| count.rise > 0).count() == 1 {
                    (tape.head, reached) = (ahead.head, walk.totals);
                    tape.sides.clone_from(&ahead.sides);
                }
            }
            context.work += MOVE;
            let (words, rightward) = (&mut context.notebook.words, ahead.head.rightward);
            if walk.is_stopped || ahead.step(context.table, words, &mut walk).is_none() {
                break;
            }
            has_turned = ahead.head.rightward != rightward;
        }
        (reached, walk.wanted)
    }

    /// Applies `rule` as often as it applies, if it is steady.
    fn apply(&mut self, rule: &Rule, tape: &mut Tape<Ray>) -> Option<()> {
        let Repeated::Steady(effect) = &rule.repeated else { return None };
        let is_seen = rule.sides.iter().zip(self.cut).all(|(side, cut)| !(side.whole && cut));
        (is_seen && !self.is_stopped).then_some(())?;
        let (mut values, times) = rule.bind_in(self, &tape.sides, Ray::clone)?;
        self.is_stopped = true;
        let Times::Exactly(times, _) = times else { return None };
        values.push(times);
        let products = rule.products.get_or_init(|| effect.products()).as_ref()?;
        for ((total, products), moved) in
            self.totals.iter_mut().zip(products).zip(&mut self.by_moves)
        {
            let moved = [std::mem::take(moved)];
            add(total, &[([0][..].into(), SCALE.into())], &moved)?;
            add(total, products, &values)?;
        }
        let next = effect.next.iter().map(|form| Self::at(form, &values)).collect();
        rule.set(tape, next, |value, modulus, residue| {
            Self::constant(residue).plus(value, modulus)
        });
        self.is_stopped = false;
        Some(())
    }
}

/// Adds `products` of `values` to `total`, unless that overflows.
fn add(total: &mut [i128; TERMS], products: &[Product], values: &[Ray]) -> Option<()> {
    for (variables, coefficient) in products {
        let (mut product, mut length) = ([0; TERMS], 1);
        product[0] = i128::from(*coefficient);
        for &variable in variables {
            let Ray { value, rise } = values[usize::from(variable)].known()?;
            length += usize::from(rise != 0);
            let mut carried = 0;
            for term in product.get_mut(..length)? {
                let raised = term.checked_mul(rise.into())?;
                *term = term.checked_mul(value.into())?.checked_add(carried)?;
                carried = raised;
            }
        }
        for (sum, term) in total.iter_mut().zip(product) {
            *sum = sum.checked_add(term)?;
        }
    }
    Some(())
}

impl Ray {
    const LOST: Self = Self { value: i64::MIN, rise: i64::MIN };

    pub fn flat(value: i64) -> Self {
        Self { value, rise: 0 }
    }

    fn known(self) -> Option<Self> {
        (self != Self::LOST).then_some(self)
    }

    /// This plus `other` times `factor`.
    fn plus(self, other: Self, factor: impl TryInto<i64>) -> Self {
        let sum = || {
            let (ours, theirs, factor) = (self.known()?, other.known()?, factor.try_into().ok()?);
            let part = |ours: i64, theirs: i64| ours.checked_add(theirs.checked_mul(factor)?);
            Some(Self {
                value: part(ours.value, theirs.value)?,
                rise: part(ours.rise, theirs.rise)?,
            })
        };
        sum().unwrap_or(Self::LOST)
    }
}

impl Quantity for Ray {
    fn one() -> Self {
        Self::flat(1)
    }

    fn is_one(&self) -> bool {
        *self == Self::one()
    }

    fn join(&mut self, more: Self) {
        *self = self.plus(more, 1);
    }
}

impl Arithmetic for Walk {
    type Number = Ray;

    fn constant(value: &IBig) -> Ray {
        value.try_into().map_or(Ray::LOST, Ray::flat)
    }

    fn at(form: &Linear, values: &[Ray]) -> Ray {
        let add = |sum: Ray, (variable, times): &(u8, IBig)| {
            sum.plus(values[usize::from(*variable)], times)
        };
        form.terms.iter().fold(Self::constant(&form.constant), add)
    }

    fn successor(number: Ray) -> Ray {
        number.plus(Ray::one(), 1)
    }

    fn div_rem(&mut self, number: Ray, divisor: &IBig) -> Option<[Ray; 2]> {
        let (Ray { value, rise }, divisor) = (number.known()?, i64::try_from(divisor).ok()?);
        if rise % divisor != 0 {
            let common = rise.unsigned_abs().gcd(divisor.unsigned_abs());
            (self.is_stopped, self.wanted) = (true, Some(divisor / common as i64));
            return None;
        }
        Some([Ray { value: value / divisor, rise: rise / divisor }, Ray::flat(value % divisor)])
    }

    fn is_at_least(&mut self, a: &Ray, b: &Ray) -> Option<bool> {
        let margin = a.plus(*b, -1).known();
        let holds = margin.filter(|it| it.rise == 0 || (it.rise > 0) == (it.value >= 0));
        self.is_stopped |= holds.is_none();
        holds.map(|margin| margin.value >= 0)
    }
}

impl Ledger for Walk {
    type Count = Ray;

    fn touch(&mut self, side: usize, runs: usize) -> Option<()> {
        (runs > 0 || !self.cut[side]).then_some(())
    }

    fn pay(&mut self, steps: u64) -> Option<()> {
        self.by_moves[0] = self.by_moves[0].plus(Ray::one(), steps);
        Some(())
    }

    fn take_one(&mut self, count: &mut Ray) -> Option<bool> {
        *count = count.plus(Ray::one(), -1);
        self.is_at_least(count, &Ray::one()).map(|has_more| !has_more)
    }

    fn take_all(&mut self, count: &mut Ray, steps: u64) -> Option<(Ray, bool)> {
        self.by_moves[0] = self.by_moves[0].plus(*count, steps);
        Some((std::mem::take(count), true))
    }

    fn move_origin(&mut self, blanks: Option<Ray>) {
        self.by_moves[1].join(blanks.unwrap_or(Ray::flat(-1)));
    }
}
