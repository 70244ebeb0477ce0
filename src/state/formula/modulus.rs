//! Moduli of any size, held as their prime factors.

use dashu_int::UBig;
use smallvec::SmallVec;

/// Trial division goes this far, which is enough for any number of 32 bits. What a machine divides by
/// has far smaller factors.
const LARGEST_TRIAL: u64 = 1 << 16;

/// Each prime with its exponent, which is not 0, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Modulus(pub SmallVec<[(u64, usize); 4]>);

impl Modulus {
    /// The factors of `number`, which is not 0, unless they are hard to find.
    pub fn of(number: &UBig) -> Option<Self> {
        let (mut rest, mut factors) = (number.clone(), SmallVec::new());
        for trial in 2..=LARGEST_TRIAL {
            if let Some(last) = u64::try_from(&rest).ok().filter(|&rest| rest < trial * trial) {
                factors.extend((last > 1).then_some((last, 1)));
                return Some(Self(factors));
            }
            if &rest % trial == 0 {
                factors.push((trial, rest.remove(&trial.into())?));
            }
        }
        None
    }

    pub fn value(&self) -> UBig {
        self.0.iter().map(|&(prime, exponent)| UBig::from(prime).pow(exponent)).product()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, prime: u64) -> usize {
        self.0.iter().find(|factor| factor.0 == prime).map_or(0, |factor| factor.1)
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.0.iter().all(|&(prime, exponent)| exponent <= other.exponent(prime))
    }

    pub fn times(self, other: &Self) -> Self {
        self.merge(other, |ours, theirs| ours + theirs)
    }

    /// The factors that it has and `other` lacks.
    pub fn excess(&self, other: &Self) -> Self {
        let more =
            self.0.iter().map(|&(prime, it)| (prime, it.saturating_sub(other.exponent(prime))));
        Self(more.filter(|factor| factor.1 > 0).collect())
    }

    pub fn lcm(self, other: &Self) -> Self {
        self.merge(other, usize::max)
    }

    /// A period of the powers of the prime `base`, from the one that has as many factors `base` as
    /// this does. It is Carmichael's function of the other factors.
    pub fn period(&self, base: u64) -> Self {
        let others = self.0.iter().filter(|factor| factor.0 != base);
        others.fold(Self::default(), |period, &(prime, exponent)| {
            let mut units = Self::of(&(prime - 1).into()).expect("it is less than one that was");
            let exponent = exponent - if prime == 2 && exponent > 2 { 2 } else { 1 };
            units.0.extend((exponent > 0).then_some((prime, exponent)));
            period.lcm(&units)
        })
    }

    fn merge(mut self, other: &Self, join: fn(usize, usize) -> usize) -> Self {
        for &(prime, exponent) in &other.0 {
            match self.0.binary_search_by_key(&prime, |factor| factor.0) {
                Ok(index) => self.0[index].1 = join(self.0[index].1, exponent),
                Err(index) => self.0.insert(index, (prime, exponent)),
            }
        }
        self
    }
}
