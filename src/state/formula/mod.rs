//! Whole numbers that are too long to write in digits.
//!
//! A [`Formula`] is a sum of multiples of powers, whose exponents are formulas again. The powers
//! belong to one table, [`Powers`], and each refers only to earlier ones. So they are shared, and a
//! tower of any height is walked and freed in a loop. Each power in a tower is one *storey*.
//!
//! A [`sign`] or a [`remainder`] is proved or refused. An [`Estimate`] is only for people.

mod bound;
mod estimate;
mod modulus;
mod powers;
mod remainder;
mod sign;
#[cfg(test)]
mod tests;
mod text;

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};

pub(crate) use self::estimate::Estimate;
use self::powers::Power;
pub(crate) use self::powers::Powers;
pub(crate) use self::text::signed_sum;

/// `(Σ coefficient · power + constant) / divisor`, in its lowest terms.
///
/// Equal formulas have equal values, but equal values may have different formulas.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Formula {
    /// In order of power. No coefficient is 0.
    terms: Vec<(Power, IBig)>,
    constant: IBig,
    divisor: UBig,
}

/// A question about a formula that could not be answered with certainty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unproved {
    Sign(Formula),
    Remainder(Formula, UBig),
}

impl<T: Into<IBig>> From<T> for Formula {
    fn from(constant: T) -> Self {
        Self { terms: Vec::new(), constant: constant.into(), divisor: UBig::ONE }
    }
}

impl Formula {
    /// Its value, if it has no powers.
    pub fn plain(&self) -> Option<&IBig> {
        (self.terms.is_empty() && self.divisor.is_one()).then_some(&self.constant)
    }

    pub fn plus(mut self, constant: impl Into<IBig>) -> Self {
        self.constant += constant.into() * &self.divisor;
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        self.add(other, &IBig::NEG_ONE);
        self
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, other: &Self, factor: &IBig) {
        if let Some(constant) = other.plain() {
            self.constant += constant * factor * &self.divisor;
            return;
        }
        let factor = factor * &self.divisor;
        self.parts().for_each(|part| *part *= &other.divisor);
        self.divisor *= &other.divisor;
        self.constant += &other.constant * &factor;
        for (power, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(power, |term| term.0) {
                Ok(index) => self.terms[index].1 += coefficient * &factor,
                Err(index) => self.terms.insert(index, (*power, coefficient * &factor)),
            }
        }
        self.terms.retain(|term| !term.1.is_zero());
        self.reduce();
    }

    /// This over `divisor`, which is not 0. Only a whole number may be asked for its sign or its
    /// remainder.
    pub fn over(mut self, divisor: &UBig) -> Self {
        self.divisor *= divisor;
        self.reduce();
        self
    }

    /// The memory that it holds, which also measures the work of adding it.
    pub fn bytes(&self) -> usize {
        let digits = |number: &IBig| size_of_val(number.as_sign_words().1);
        let terms = self.terms.iter().map(|term| size_of_val(term) + digits(&term.1));
        size_of::<Self>() + digits(&self.constant) + terms.sum::<usize>()
    }

    fn parts(&mut self) -> impl Iterator<Item = &mut IBig> {
        self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant])
    }

    fn reduce(&mut self) {
        let mut common = self.divisor.clone();
        for part in self.parts() {
            if common.is_one() {
                return;
            }
            common = (&*part).gcd(common.as_ibig());
        }
        self.parts().for_each(|part| *part /= &common);
        self.divisor /= common;
    }
}
