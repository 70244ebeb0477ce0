//! Linear forms and polynomials over numbered variables, with exact coefficients.

use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, DivRem, Gcd};
use smallvec::{SmallVec, smallvec};

use crate::codegen::counters::Product;
use crate::state::formula::signed_sum;

pub(super) type Variable = u8;

/// A constant plus multiples of variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Linear {
    pub constant: IBig,
    /// In order of variable. No coefficient is 0.
    pub terms: SmallVec<[(Variable, IBig); 1]>,
}

impl Linear {
    pub fn constant(constant: impl Into<IBig>) -> Self {
        Self { constant: constant.into(), terms: SmallVec::new() }
    }

    pub fn variable(variable: usize) -> Self {
        let variable = Variable::try_from(variable).expect("a rule has few variables");
        Self { constant: IBig::ZERO, terms: smallvec![(variable, IBig::ONE)] }
    }

    pub fn plus(mut self, constant: impl Into<IBig>) -> Self {
        self.constant += constant.into();
        self
    }

    /// This times `factor`, plus `constant`.
    pub fn scaled(self, factor: &IBig, constant: &IBig) -> Self {
        let mut sum = Self::constant(constant.clone());
        sum.add(&self, factor);
        sum
    }

    pub fn coefficient(&self, variable: usize) -> IBig {
        let term = self.terms.iter().find(|term| usize::from(term.0) == variable);
        term.map_or(IBig::ZERO, |term| term.1.clone())
    }

    /// What it adds to `variable`, if it is that variable plus a constant.
    pub fn offset_from(&self, variable: usize) -> Option<&IBig> {
        (self.terms == Self::variable(variable).terms).then_some(&self.constant)
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, other: &Self, factor: &IBig) {
        self.constant += &other.constant * factor;
        for (variable, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(variable, |term| term.0) {
                Ok(index) => self.terms[index].1 += coefficient * factor,
                Err(index) => self.terms.insert(index, (*variable, coefficient * factor)),
            }
        }
        self.terms.retain(|term| !term.1.is_zero());
    }

    /// This divided by `divisor` and rounded down, for all values of the variables, if `divisor`
    /// divides every coefficient. `divisor` is positive.
    pub fn quotient(&self, divisor: &IBig) -> Option<Self> {
        let terms = self.terms.iter().map(|(variable, coefficient)| {
            (coefficient % divisor).is_zero().then(|| (*variable, coefficient / divisor))
        });
        let terms = terms.collect::<Option<_>>()?;
        Some(Self { constant: (&self.constant).div_euclid(divisor), terms })
    }

    pub fn at(&self, values: &[IBig]) -> IBig {
        self.terms.iter().fold(self.constant.clone(), |sum, (variable, coefficient)| {
            let value = &values[usize::from(*variable)];
            if coefficient.is_one() { sum + value } else { sum + coefficient * value }
        })
    }

    /// This with each variable replaced by its entry in `forms`.
    pub fn substitute(&self, forms: &[Self]) -> Self {
        let mut sum = Self::constant(self.constant.clone());
        for (variable, coefficient) in &self.terms {
            sum.add(&forms[usize::from(*variable)], coefficient);
        }
        sum
    }

    pub fn bytes(&self) -> usize {
        self.terms.iter().map(|term| bytes(&term.1)).sum::<usize>() + bytes(&self.constant)
    }
}

/// The variables of a product, from the highest down.
type Monomial = SmallVec<[Variable; 8]>;

/// A polynomial whose values are whole numbers, though its coefficients may be fractions.
#[derive(Clone, Debug)]
pub(super) struct Polynomial {
    /// In order of monomial. No coefficient is 0.
    terms: Vec<(Monomial, IBig)>,
    denominator: IBig,
}

impl Default for Polynomial {
    fn default() -> Self {
        Self { terms: Vec::new(), denominator: IBig::ONE }
    }
}

impl From<&Linear> for Polynomial {
    fn from(form: &Linear) -> Self {
        Self::whole(&IBig::ONE).times(form)
    }
}

impl Polynomial {
    fn whole(constant: &IBig) -> Self {
        Self::collect(vec![(Monomial::new(), constant.clone())], IBig::ONE)
    }

    fn collect(mut terms: Vec<(Monomial, IBig)>, denominator: IBig) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, denominator }
    }

    /// Its terms times `scale`, if their coefficients are then whole and fit in words.
    pub fn products(&self, scale: u16) -> Option<Vec<Product>> {
        let product = |(monomial, coefficient): &(Monomial, IBig)| {
            let (scaled, fraction) = (coefficient * scale).div_rem(&self.denominator);
            Some((monomial.clone(), scaled.try_into().ok().filter(|_| fraction.is_zero())?))
        };
        self.terms.iter().map(product).collect()
    }

    pub fn degree(&self) -> usize {
        self.terms.iter().map(|term| term.0.len()).max().unwrap_or(0)
    }

    pub fn degree_in(&self, variable: usize) -> usize {
        let times =
            |term: &Monomial| term.iter().filter(|&&it| usize::from(it) == variable).count();
        self.terms.iter().map(|term| times(&term.0)).max().unwrap_or(0)
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn plus(self, other: Self) -> Self {
        let common = IBig::from((&self.denominator).gcd(&other.denominator));
        let factors = [&other.denominator / &common, &self.denominator / &common];
        let denominator = &self.denominator * &factors[0];
        let scaled = [self, other].into_iter().zip(&factors).flat_map(|(addend, factor)| {
            addend.terms.into_iter().map(move |(monomial, value)| (monomial, value * factor))
        });
        Self::collect(scaled.collect(), denominator)
    }

    fn times(self, form: &Linear) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() * (form.terms.len() + 1));
        for (monomial, coefficient) in self.terms {
            for (variable, factor) in &form.terms {
                let mut product = monomial.clone();
                product.insert(product.partition_point(|other| other > variable), *variable);
                terms.push((product, &coefficient * factor));
            }
            terms.push((monomial, coefficient * &form.constant));
        }
        Self::collect(terms, self.denominator)
    }

    fn over(mut self, divisor: &IBig) -> Self {
        self.denominator *= divisor;
        self
    }

    pub fn at(&self, values: &[IBig]) -> IBig {
        let numerator = horner(&self.terms, 0, &IBig::clone, &|sum, factor, variable| {
            sum + factor * &values[variable]
        });
        if self.denominator.is_one() { numerator } else { numerator / &self.denominator }
    }

    /// This with each variable replaced by its entry in `forms`.
    pub fn substitute(&self, forms: &[Linear]) -> Self {
        let numerator = horner(&self.terms, 0, &Self::whole, &|sum, factor, variable| {
            sum.plus(factor.times(&forms[variable]))
        });
        numerator.over(&self.denominator)
    }

    /// The sum of its values at `v`, `next(v)`, `next(next(v))` and so on for `n` terms, where
    /// `next` adds a constant to each variable, and `n` is the variable after the last of them.
    ///
    /// That is `Σ Δᵏp(v) · C(n, k + 1)`, by Newton's forward differences.
    pub fn series(&self, next: &[Linear]) -> Self {
        let mut differences = vec![self.clone()];
        while let Some(last) = differences.last().filter(|last| last.degree() > 0) {
            differences.push(last.substitute(next).plus(last.clone().times(&Linear::constant(-1))));
        }
        differences.into_iter().enumerate().rfold(Self::default(), |sum, (k, difference)| {
            let factor = Linear::variable(next.len()).plus(-(k as isize));
            sum.plus(difference).times(&factor).over(&(k + 1).into())
        })
    }

    pub fn bytes(&self) -> usize {
        self.terms.iter().map(|term| size_of::<Monomial>() + bytes(&term.1)).sum()
    }
}

/// `a`, `b` and so on to `z`, and then `a1`.
pub(crate) fn variable_name(variable: usize) -> String {
    let letter = char::from(b'a' + (variable % 26) as u8);
    if variable < 26 { letter.into() } else { format!("{letter}{}", variable / 26) }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Polynomial::from(self).fmt(f)
    }
}

/// Such as `(3a^2 + 2a*b + 4)/2`, with the highest degree first.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let common =
            self.terms.iter().fold(self.denominator.clone(), |gcd, it| gcd.gcd(&it.1).into());
        let mut terms: Vec<_> = self.terms.iter().map(|it| (&it.1 / &common, &it.0)).collect();
        terms.sort_by_key(|(_, it)| {
            (std::cmp::Reverse(it.len()), Monomial::from_iter(it.iter().rev().copied()))
        });
        let product = |monomial: &Monomial| {
            let powers = monomial.chunk_by(|a, b| a == b).rev().map(|same| {
                let name = variable_name(same[0].into());
                if same.len() == 1 { name } else { format!("{name}^{}", same.len()) }
            });
            powers.collect::<Vec<_>>().join("*")
        };
        let sum = signed_sum(terms.iter().map(|(times, monomial)| (times, product(monomial))), "");
        match &self.denominator / common {
            denominator if denominator.is_one() => f.write_str(&sum),
            denominator => write!(f, "({sum})/{denominator}"),
        }
    }
}

/// Evaluates `terms`, less their first `depth` variables, multiplying once by each variable that
/// several of them begin with. Large products are nearly all of the cost of applying a rule.
fn horner<T>(
    terms: &[(Monomial, IBig)],
    depth: usize,
    constant: &impl Fn(&IBig) -> T,
    add_product: &impl Fn(T, T, usize) -> T,
) -> T {
    let (start, rest) = match terms {
        [(monomial, coefficient), rest @ ..] if monomial.len() == depth => (coefficient, rest),
        _ => (&IBig::ZERO, terms),
    };
    rest.chunk_by(|a, b| a.0[depth] == b.0[depth]).fold(constant(start), |sum, group| {
        add_product(sum, horner(group, depth + 1, constant, add_product), group[0].0[depth].into())
    })
}

fn bytes(number: &IBig) -> usize {
    size_of::<IBig>() + size_of_val(number.as_sign_words().1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_is_the_sum_of_its_terms() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = || IBig::from(random.i8(-9..=9));
        for degree in (0..5).cycle().take(100) {
            let mut polynomial = Polynomial::whole(&number());
            for _ in 0..degree {
                let mut factor = Linear::constant(number());
                (0..3).for_each(|variable| factor.add(&Linear::variable(variable), &number()));
                polynomial = polynomial.times(&factor).plus(Polynomial::whole(&number()));
            }
            let next = [0, 1, 2].map(|variable| Linear::variable(variable).plus(number()));
            let series = polynomial.series(&next);
            let start = [number(), number(), number()];
            let (mut values, mut sum) = (start.clone(), IBig::ZERO);
            for n in 0..8 {
                assert_eq!(series.at(&[&start[..], &[n.into()]].concat()), sum);
                sum += polynomial.at(&values);
                values = next.each_ref().map(|form| form.at(&values));
            }
        }
    }
}
