//! Exact remainders, by Euler's theorem.
//!
//! A power modulo one number depends on its exponent modulo another, and so on down the tower until
//! the modulus is 1 or a remainder is known. The moduli are found on the way down, and the
//! remainders on the way back up.

use std::collections::BTreeMap;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, RemEuclid};
use dashu_int::{IBig, UBig};

use super::bound::Bound;
use super::modulus::Modulus;
use super::powers::{Factor, Power};
use super::{Formula, Powers, Unproved};

/// The most work for one remainder, which cannot be interrupted.
const MOST_WORK: u64 = 500_000_000;
/// A walk down more storeys than this finds larger remainders than it needs, to shorten the next.
const DEEP: usize = 12;

/// The remainders to find, from the top down, and the work of finding them.
#[derive(Default)]
struct Walk {
    moduli: Vec<(Power, Modulus)>,
    work: u64,
}

impl Powers {
    /// `formula` over `divisor`, which is not 0, rounded down, and what that leaves.
    pub fn div_rem(
        &mut self,
        formula: &Formula,
        divisor: &UBig,
    ) -> Result<(Formula, UBig), Unproved> {
        let remainder = match formula.plain() {
            _ if divisor.is_one() => return Ok((formula.clone(), UBig::ZERO)),
            Some(value) => value.rem_euclid(divisor.as_ibig()),
            None => self
                .remainder(formula, divisor)
                .ok_or_else(|| Unproved::Remainder(formula.clone(), divisor.clone()))?,
        };
        Ok((formula.clone().plus(-IBig::from(remainder.clone())).over(divisor), remainder))
    }

    fn remainder(&mut self, formula: &Formula, divisor: &UBig) -> Option<UBig> {
        let mut modulus = Modulus::of(divisor)?;
        let mut walk = self.walk(formula, modulus.clone())?;
        // Where the modulus grows all the way down, each new storey would walk the whole tower.
        if let [(_, top), .., (_, bottom)] = &walk.moduli[..]
            && walk.moduli.len() > DEEP
        {
            let (growth, depth) = (bottom.excess(top), walk.moduli.len());
            for _ in (0..self.len() / depth).take_while(|_| !growth.is_one()) {
                modulus = modulus.times(&growth);
                match self.walk(formula, modulus.clone()) {
                    Some(richer) if richer.moduli.len() == depth => walk = richer,
                    _ => break,
                }
            }
        }
        self.work += walk.work;
        for (power, modulus) in walk.moduli.into_iter().rev() {
            let residue = self.power_modulo(power, &modulus)?;
            self.table[power].known = (modulus, residue);
        }
        Some(self.modulo(formula, divisor))
    }

    fn walk(&self, formula: &Formula, modulus: Modulus) -> Option<Walk> {
        let (mut wanted, mut walk) = (BTreeMap::new(), Walk::default());
        self.ask(formula, modulus, &mut wanted)?;
        while let Some((power, modulus)) = wanted.pop_last() {
            let bits = modulus.value().bit_len() as u64;
            for Factor { prime, exponent, .. } in &self.table[power].factors {
                self.ask(exponent, modulus.period(*prime), &mut wanted)?;
                walk.work += 600 + 60 * exponent.terms.len() as u64 + bits * (bits / 64 + 4).pow(2);
            }
            walk.moduli.push((power, modulus));
            if walk.work > MOST_WORK {
                return None;
            }
        }
        Some(walk)
    }

    /// Adds to `wanted` the moduli that powers must be known by, to know `formula` by `modulus`.
    fn ask(
        &self,
        formula: &Formula,
        modulus: Modulus,
        wanted: &mut BTreeMap<Power, Modulus>,
    ) -> Option<()> {
        if modulus.is_one() {
            return Some(());
        }
        let modulus = modulus.times(&Modulus::of(&formula.divisor)?);
        for (power, _) in &formula.terms {
            let known = &self.table[*power].known.0;
            if !modulus.divides(known) {
                let entry = wanted.entry(*power).or_insert_with(|| known.clone());
                *entry = std::mem::take(entry).lcm(&modulus);
            }
        }
        Some(())
    }

    /// The remainder of a formula whose powers have been asked for.
    fn modulo(&self, formula: &Formula, modulus: &UBig) -> UBig {
        if modulus.is_one() {
            return UBig::ZERO;
        }
        let terms = formula.terms.iter().map(|(power, times)| times * &self.table[*power].known.1);
        let numerator = terms.sum::<IBig>() + &formula.constant;
        let (remainder, fraction) =
            numerator.rem_euclid(IBig::from(modulus * &formula.divisor)).div_rem(&formula.divisor);
        assert!(fraction.is_zero(), "only a whole number has a remainder");
        remainder
    }

    fn power_modulo(&self, power: Power, modulus: &Modulus) -> Option<UBig> {
        let ring = ConstDivisor::new(modulus.value());
        let mut product = ring.reduce(1u8);
        for Factor { prime, exponent, least } in &self.table[power].factors {
            // The powers of a prime repeat only once they hold it as often as the modulus does.
            let start = modulus.exponent(*prime);
            let exponent = if *least >= Bound::of(start as u64) {
                let period = modulus.period(*prime).value();
                self.modulo(exponent, &period) + period * start
            } else {
                self.value(exponent)?.try_into().ok()?
            };
            product *= ring.reduce(*prime).pow(&exponent);
        }
        Some(product.residue())
    }
}
