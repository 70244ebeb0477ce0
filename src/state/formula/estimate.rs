//! Rough sizes. They are shown to people and guide searches, and never decide a branch.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Formula, Powers};

/// The most digits of a number that is held without taking its logarithm.
const DIGITS: f64 = 300.0;

/// About `10^10^…^top`, with `height` tens, and as few of them as `top` has room for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Estimate {
    height: u32,
    top: f64,
}

impl Estimate {
    pub const ZERO: Self = Self { height: 0, top: 0.0 };

    /// The x of 10↑↑x. If k common logarithms bring the value down to f, below 1, it is k − 1 + f.
    pub fn tower(self) -> f64 {
        let (mut height, mut top) = (f64::from(self.height), self.top);
        while top >= 1.0 {
            (height, top) = (height + 1.0, top.log10());
        }
        height - 1.0 + top
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn pow(self, exponent: usize) -> Self {
        // The logarithm of 0 has no logarithm of its own.
        if self == Self::ZERO { self } else { self.log10().times(exponent as f64).exp10() }
    }

    pub(super) fn exp10(self) -> Self {
        match self {
            Self { height: 0, top } if top < DIGITS => Self { height: 0, top: 10f64.powf(top) },
            Self { height, top } => Self { height: height + 1, top },
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        match (self.height, other.height) {
            (0, 0) => Self { height: 0, top: self.top + other.top },
            _ => self.max(other),
        }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        self.shifted(factor.log10())
    }

    /// This times 10^`digits`.
    fn shifted(self, digits: f64) -> Self {
        match self.log10() {
            Self { height: 0, top } => Self { height: 0, top: top + digits }.exp10(),
            _ => self,
        }
    }

    fn log10(self) -> Self {
        match self {
            Self { height: 0, top } => Self { height: 0, top: top.log10() },
            Self { height, top } => Self { height: height - 1, top },
        }
    }
}

fn log10(number: &UBig) -> f64 {
    let dropped = number.bit_len().saturating_sub(64);
    (number >> dropped).to_f64().value().log10() + dropped as f64 * std::f64::consts::LOG10_2
}

impl Powers {
    /// The size of the largest part of `formula`, or of all of it if that is small.
    pub fn estimate(&self, formula: &Formula) -> Estimate {
        let one = Estimate { height: 0, top: 1.0 };
        let part = |power: Estimate, times: &IBig| {
            power.shifted(log10(&times.unsigned_abs()) - log10(&formula.divisor))
        };
        let terms = formula.terms.iter().map(|term| part(self.table[term.0].estimate, &term.1));
        let largest = terms.fold(part(one, &formula.constant), Estimate::max);
        match (largest.height == 0).then(|| self.value(formula)).flatten() {
            Some(value) => Estimate { height: 0, top: value.to_f64().value().abs() },
            None => largest,
        }
    }

    /// Plain integers that are likely to compare with each other as `formulas` do.
    pub fn models(&self, formulas: &[&Formula]) -> Vec<IBig> {
        let order = |power| (self.table[power].bounds[0], power);
        let leader = |formula: &Formula| formula.terms.iter().map(|term| order(term.0)).max();
        let mut leaders: Vec<_> = formulas.iter().filter_map(|formula| leader(formula)).collect();
        leaders.sort_unstable();
        leaders.dedup();
        let longest = formulas.iter().map(|formula| formula.constant.bit_len()).max().unwrap_or(0);
        let model = |formula: &&Formula| {
            let terms = formula.terms.iter().filter_map(|(power, coefficient)| {
                let rank = leaders.binary_search(&order(*power)).ok()?;
                Some(coefficient << (longest + 128 * (rank + 1)))
            });
            (terms.sum::<IBig>() + &formula.constant) / &formula.divisor
        };
        formulas.iter().map(model).collect()
    }
}
