//! The table of powers, and the products that add to it.

use std::hash::BuildHasher;

use cranelift_entity::{PrimaryMap, entity_impl};
use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bound::Bound;
use super::modulus::Modulus;
use super::{Estimate, Formula, Unproved};

/// Powers whose exponents are this close are written as multiples of one, so that they can cancel.
const NEAR: u8 = 64;
/// How many earlier powers of the same kind are searched for one that is near.
const SEARCHED: usize = 16;
/// The longest number, in bits, that is worked out in digits to settle a question.
const EVALUATED_BITS: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Power(u32);
entity_impl!(Power);

/// A product of powers of different primes.
#[derive(Debug)]
pub(super) struct Product {
    /// In order of prime.
    pub factors: Vec<Factor>,
    pub bounds: [Bound; 2],
    pub estimate: Estimate,
    /// A modulus, and what this leaves when divided by it.
    pub known: (Modulus, UBig),
    /// The last before it whose exponents may differ from these only in their constants.
    previous: Option<Power>,
}

#[derive(Debug)]
pub(super) struct Factor {
    pub prime: u64,
    /// It is proved not to be negative, and to be no less than `least`.
    pub exponent: Formula,
    pub least: Bound,
}

/// The powers that some formulas are made of.
#[derive(Debug)]
pub(crate) struct Powers {
    pub(super) table: PrimaryMap<Power, Product>,
    /// The newest power of each kind, by a hash of its exponents without their constants.
    newest: FxHashMap<u64, Power>,
    /// A power with a smaller exponent than this is a plain integer.
    least_exponent: usize,
    bytes: usize,
    /// Roughly the nanoseconds spent on remainders, since they were last taken from here.
    pub work: u64,
}

impl Powers {
    pub fn new(least_exponent: usize) -> Self {
        let (table, newest) = Default::default();
        Self { table, newest, least_exponent, bytes: 0, work: 0 }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// `base`, which is not 0, to the power of `exponent`, which is not negative.
    pub fn power(&mut self, base: u32, exponent: &Formula) -> Result<Formula, Unproved> {
        let primes = Modulus::of(&base.into()).expect("trial division reaches its root");
        let factors = primes.0.iter().map(|&(prime, times)| {
            let mut multiple = Formula::from(0);
            multiple.add(exponent, &times.into());
            (prime, multiple)
        });
        self.intern(factors.collect())
    }

    pub fn product(&mut self, a: &Formula, b: &Formula) -> Result<Formula, Unproved> {
        let mut sum = Formula::from(0);
        let powers = Formula { terms: a.terms.clone(), ..Formula::from(0) };
        sum.add(&powers, &b.constant);
        sum.add(&Formula { divisor: UBig::ONE, ..b.clone() }, &a.constant);
        for (ours, coefficient) in &a.terms {
            for (theirs, factor) in &b.terms {
                let product = self.intern(self.exponents(*ours, *theirs, &IBig::ONE))?;
                sum.add(&product, &(coefficient * factor));
            }
        }
        Ok(sum.over(&(&a.divisor * &b.divisor)))
    }

    /// `formula` in digits, if they are few enough.
    pub fn value(&self, formula: &Formula) -> Option<IBig> {
        let mut sum = formula.constant.clone();
        for (power, coefficient) in &formula.terms {
            let Product { factors, bounds, .. } = &self.table[*power];
            // Each storey raises the bound, so this goes only a few deep.
            if bounds[1] > Bound::of(EVALUATED_BITS).exp2() {
                return None;
            }
            sum += factors.iter().try_fold(coefficient.clone(), |product, factor| {
                let exponent = usize::try_from(self.value(&factor.exponent)?).ok()?;
                Some(product * UBig::from(factor.prime).pow(exponent))
            })?;
        }
        Some(sum / &formula.divisor)
    }

    /// The exponent of each prime in `ours · theirs^times`.
    pub(super) fn exponents(
        &self,
        ours: Power,
        theirs: Power,
        times: &IBig,
    ) -> Vec<(u64, Formula)> {
        let factors = self.table[ours].factors.iter();
        let mut all: Vec<_> = factors.map(|it| (it.prime, it.exponent.clone())).collect();
        for Factor { prime, exponent, .. } in &self.table[theirs].factors {
            let index = all.binary_search_by_key(prime, |it| it.0).unwrap_or_else(|index| {
                all.insert(index, (*prime, 0.into()));
                index
            });
            all[index].1.add(exponent, times);
        }
        all
    }

    /// The product of these primes, which are in order, to these powers.
    fn intern(&mut self, mut exponents: Vec<(u64, Formula)>) -> Result<Formula, Unproved> {
        let mut coefficient = IBig::ONE;
        exponents.retain(|(prime, exponent)| {
            let plain = exponent.plain().and_then(|exponent| usize::try_from(exponent).ok());
            let small = plain.filter(|&exponent| exponent < self.least_exponent);
            small.map(|exponent| coefficient *= UBig::from(*prime).pow(exponent)).is_none()
        });
        if exponents.is_empty() {
            return Ok(coefficient.into());
        }
        let kind = exponents.iter().fold(0, |hash: u64, (prime, exponent)| {
            FxBuildHasher.hash_one((hash, prime, &exponent.terms))
        });
        let previous = self.newest.get(&kind).copied();
        let earlier =
            std::iter::successors(previous, |&power| self.table[power].previous).take(SEARCHED);
        let near = { earlier }.find_map(|power| Some((power, self.ratio(&exponents, power)?)));
        let (power, [above, below]) = match near {
            Some(near) => near,
            None => {
                let power = self.push(exponents, previous)?;
                self.newest.insert(kind, power);
                (power, [UBig::ONE; 2])
            }
        };
        Ok(Formula { terms: vec![(power, coefficient * above)], ..Formula::from(0) }.over(&below))
    }

    /// The product with these `exponents` over `power`, as a fraction, if they are near.
    fn ratio(&self, exponents: &[(u64, Formula)], power: Power) -> Option<[UBig; 2]> {
        let (factors, mut ratio) = (&self.table[power].factors, [UBig::ONE; 2]);
        exponents.iter().map(|it| it.0).eq(factors.iter().map(|it| it.prime)).then_some(())?;
        for ((prime, exponent), factor) in exponents.iter().zip(factors) {
            let difference = exponent.clone().minus(&factor.exponent);
            let difference = difference.plain()?;
            let distance = u8::try_from(difference.unsigned_abs()).ok().filter(|&it| it <= NEAR)?;
            ratio[usize::from(*difference < IBig::ZERO)] *= UBig::from(*prime).pow(distance.into());
        }
        Some(ratio)
    }

    fn push(
        &mut self,
        exponents: Vec<(u64, Formula)>,
        previous: Option<Power>,
    ) -> Result<Power, Unproved> {
        let (mut factors, mut logarithm) = (Vec::with_capacity(exponents.len()), Estimate::ZERO);
        let ([mut low, mut high], mut bits) = ([Bound::default(); 2], 0u32);
        for (prime, exponent) in exponents {
            let size = self.size(&exponent).filter(|size| size.sign.is_ge());
            let [least, most] = size.ok_or_else(|| Unproved::Sign(exponent.clone()))?.bounds;
            low = low.max(least.doubled_rounding_down(prime.ilog2().ilog2().into()));
            (high, bits) = (high.max(most), bits + prime.next_power_of_two().ilog2());
            logarithm = logarithm.plus(self.estimate(&exponent).times((prime as f64).log10()));
            self.bytes += size_of::<Factor>() + exponent.bytes();
            factors.push(Factor { prime, exponent, least });
        }
        let high = high.doubled_rounding_up(bits.next_power_of_two().ilog2().into());
        self.bytes += 3 * size_of::<Product>();
        Ok(self.table.push(Product {
            factors,
            bounds: [low.exp2(), high.exp2()],
            estimate: logarithm.exp10(),
            known: Default::default(),
            previous,
        }))
    }
}
