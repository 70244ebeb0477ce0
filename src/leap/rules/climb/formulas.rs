//! Counts that are formulas.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::leap::rules::algebra::Linear;
use crate::leap::rules::arithmetic::Arithmetic;
use crate::leap::rules::prover::Sample;
use crate::leap::rules::tape::{Ledger, Quantity};
use crate::state::formula::{Formula, Powers, Unproved};

/// Answers what moves and rules ask of formulas, or notes the question that it could not.
pub(super) struct Formulas {
    pub powers: Powers,
    pub doubt: Option<Unproved>,
}

impl Formulas {
    pub fn proved<T>(&mut self, answer: Result<T, Unproved>) -> Option<T> {
        answer.map_err(|doubt| self.doubt = Some(doubt)).ok()
    }

    /// Integers for the prover to follow. A rule holds whatever they are, and is matched against
    /// the real counts before it is applied.
    pub fn samples(&mut self, counts: &[&Formula], moduli: &[IBig]) -> Option<Vec<Sample>> {
        let models = self.powers.models(counts);
        let sample = |((count, model), modulus): ((&&Formula, IBig), &IBig)| {
            let residue = self.powers.div_rem(count, &modulus.unsigned_abs()).ok()?.1.into();
            (model > IBig::ZERO).then(|| Sample { value: model / modulus, residue })
        };
        counts.iter().zip(models).zip(moduli).map(sample).collect()
    }
}

impl Arithmetic for Formulas {
    type Number = Formula;

    fn constant(value: &IBig) -> Formula {
        value.clone().into()
    }

    fn at(form: &Linear, values: &[Formula]) -> Formula {
        let mut sum = Self::constant(&form.constant);
        for (variable, coefficient) in &form.terms {
            sum.add(&values[usize::from(*variable)], coefficient);
        }
        sum
    }

    fn successor(number: Formula) -> Formula {
        number.plus(1)
    }

    fn div_rem(&mut self, number: Formula, divisor: &IBig) -> Option<[Formula; 2]> {
        let answer = self.powers.div_rem(&number, &divisor.unsigned_abs());
        self.proved(answer).map(|(quotient, remainder)| [quotient, remainder.into()])
    }

    fn is_at_least(&mut self, a: &Formula, b: &Formula) -> Option<bool> {
        let sign = self.powers.sign(&a.clone().minus(b));
        self.proved(sign).map(|sign| sign.is_ge())
    }
}

impl Quantity for Formula {
    fn one() -> Self {
        UBig::ONE.into()
    }

    fn is_one(&self) -> bool {
        self.plain().is_some_and(IBig::is_one)
    }

    fn join(&mut self, more: Self) {
        self.add(&more, &IBig::ONE);
    }
}

impl Ledger for Formulas {
    type Count = Formula;

    fn touch(&mut self, _: usize, _: usize) -> Option<()> {
        Some(())
    }

    fn pay(&mut self, _: u64) -> Option<()> {
        Some(())
    }

    fn take_one(&mut self, count: &mut Formula) -> Option<bool> {
        let rest = count.clone().plus(-1);
        let sign = self.powers.sign(&rest);
        let was_last = self.proved(sign)?.is_eq();
        *count = rest;
        Some(was_last)
    }

    fn take_all(&mut self, count: &mut Formula, _: u64) -> Option<(Formula, bool)> {
        Some((std::mem::replace(count, 0.into()), true))
    }

    fn move_origin(&mut self, _: Option<Formula>) {}
}
