//! Signs. One is accepted only if a term provably outweighs all the terms against it, or the
//! formula is short enough to work out.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::bound::Bound;
use super::powers::Power;
use super::{Formula, Powers, Unproved};

/// How many storeys down two powers of much the same size are compared.
const DEPTH: u32 = 6;
/// The logarithms of primes are bounded to one part in this many.
const PRECISION: usize = 256;
/// A formula of up to this many bits is worked out in digits.
const SHORT_BITS: u64 = 96;

pub(super) struct Size {
    pub sign: Ordering,
    /// Below and above the absolute value.
    pub bounds: [Bound; 2],
}

/// A term of a formula, or its constant.
struct Part<'a> {
    power: Option<Power>,
    coefficient: &'a IBig,
    bounds: [Bound; 2],
}

impl Powers {
    /// How `formula` compares with 0.
    pub fn sign(&self, formula: &Formula) -> Result<Ordering, Unproved> {
        self.size(formula).map(|size| size.sign).ok_or_else(|| Unproved::Sign(formula.clone()))
    }

    pub(super) fn size(&self, formula: &Formula) -> Option<Size> {
        self.size_within(formula, DEPTH)
    }

    fn size_within(&self, formula: &Formula, depth: u32) -> Option<Size> {
        let exactly = |value: &IBig| Size {
            sign: value.cmp(&IBig::ZERO),
            bounds: Bound::around(&value.unsigned_abs()),
        };
        if let Some(value) = formula.plain() {
            return Some(exactly(value));
        }
        // Each storey widens its exponent's bounds, so those at the foot must be tight.
        let size = self.size_by_leader(formula, depth);
        let is_long =
            size.as_ref().is_some_and(|size| size.bounds[1] > Bound::of(SHORT_BITS).exp2());
        if is_long { size } else { self.value(formula).as_ref().map(exactly).or(size) }
    }

    fn size_by_leader(&self, formula: &Formula, depth: u32) -> Option<Size> {
        let terms = formula.terms.iter().map(|(power, coefficient)| (Some(*power), coefficient));
        let constant = Some((None, &formula.constant)).filter(|part| !part.1.is_zero());
        let parts: Vec<Part<'_>> = terms.chain(constant).map(|part| self.part(part)).collect();
        // With this many bits to spare over each of the others, a part is twice their sum.
        let spare = u64::from(parts.len().next_power_of_two().ilog2()) + 1;
        let leads = |leader: &&Part<'_>| {
            let against = |part: &&Part<'_>| part.coefficient.sign() != leader.coefficient.sign();
            parts.iter().filter(against).all(|part| {
                leader.bounds[0] >= part.bounds[1].doubled_rounding_up(spare)
                    || (depth > 0 && self.outweighs(leader, part, spare, depth - 1).is_some())
            })
        };
        let floor = parts.iter().map(|part| part.bounds[0]).max()?;
        let leader = parts.iter().rev().filter(|part| part.bounds[1] >= floor).find(leads)?;
        let most = parts.iter().map(|part| part.bounds[1]).max()?.doubled_rounding_up(spare - 1);
        let least = leader.bounds[0].halved_rounding_down(1 + formula.divisor.bit_len() as u64);
        Some(Size { sign: leader.coefficient.cmp(&IBig::ZERO), bounds: [least, most] })
    }

    fn part<'a>(&self, (power, coefficient): (Option<Power>, &'a IBig)) -> Part<'a> {
        let [least, most] = power.map_or([Bound::of(1); 2], |power| self.table[power].bounds);
        let bits = coefficient.bit_len() as u64;
        let bounds = [least.doubled_rounding_down(bits - 1), most.doubled_rounding_up(bits)];
        Part { power, coefficient, bounds }
    }

    /// Proves that `leader` is 2^`spare` times `other` or more, by the logarithm of their ratio.
    fn outweighs(&self, leader: &Part<'_>, other: &Part<'_>, spare: u64, depth: u32) -> Option<()> {
        let needed =
            IBig::from(spare + 1) + other.coefficient.bit_len() - leader.coefficient.bit_len();
        let mut margin = Formula::from(-needed * PRECISION);
        for (prime, exponent) in self.exponents(leader.power?, other.power?, &IBig::NEG_ONE) {
            let scaled = UBig::from(prime).pow(PRECISION);
            let logarithm = match self.size_within(&exponent, depth)?.sign {
                Ordering::Less => (scaled - 1u8).bit_len(),
                _ => scaled.bit_len() - 1,
            };
            margin.add(&exponent, &logarithm.into());
        }
        self.size_within(&margin, depth)?.sign.is_ge().then_some(())
    }
}
