//! The arithmetic alone, against values worked out in digits and against published towers.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use fastrand::Rng;

use super::bound::Bound;
use super::{Formula, Powers, Unproved};

/// A formula with up to `depth` storeys, and its value, which is found without it.
fn random_formula(random: &mut Rng, powers: &mut Powers, depth: u32) -> (Formula, IBig) {
    if depth == 0 {
        let value = IBig::from(random.i8(-3..12));
        return (value.clone().into(), value);
    }
    let (mut formula, mut value) = random_formula(random, powers, depth - 1);
    let (other, other_value) = random_formula(random, powers, depth - 1);
    match (random.u8(..6), u16::try_from(&value)) {
        (0..3, Ok(exponent @ ..2000)) => {
            let base = random.choice([2, 2, 3, 3, 4, 5, 6, 10, 12]).unwrap();
            (powers.power(base, &formula).unwrap(), IBig::from(base).pow(exponent.into()))
        }
        (0 | 3, _) => (powers.product(&formula, &other).unwrap(), value * other_value),
        (1 | 4, _) => {
            let divisor = random.u8(1..13);
            let quotient = powers.div_rem(&formula, &divisor.into()).unwrap().0;
            (quotient, value.div_rem_euclid(IBig::from(divisor)).0)
        }
        _ => {
            let factor = IBig::from(random.i8(-3..4));
            formula.add(&other, &factor);
            value += other_value * factor;
            (formula, value)
        }
    }
}

#[test]
fn signs_bounds_and_remainders_are_those_of_the_value() {
    let mut random = Rng::with_seed(1);
    let (mut nested, mut mixed) = (0, 0);
    for _ in 0..1_500 {
        let mut powers = Powers::new(random.usize(1..4));
        let (formula, value) = random_formula(&mut random, &mut powers, 4);
        let text = powers.text(&formula);
        let size = powers.size(&formula).expect(&text);
        let [least, most] = Bound::around(&(&value).unsigned_abs());
        assert_eq!(size.sign, value.cmp(&IBig::ZERO), "{text}");
        assert!(size.bounds[0] <= least && least <= size.bounds[1], "{text}");
        assert!(most <= size.bounds[1] || (&value).unsigned_abs().count_ones() == 1, "{text}");
        // These share factors with the bases, more often than small exponents can make up for.
        for divisor in [2u64, 4, 8, 9, 7, 64, 81, 360, 1 << 20, 10_000_000_000] {
            let (quotient, remainder) = powers.div_rem(&formula, &divisor.into()).expect(&text);
            let expected = (&value).div_rem_euclid(&IBig::from(divisor));
            assert_eq!(remainder, expected.1, "{text} by {divisor}");
            assert!(powers.value(&quotient).is_none_or(|it| it == expected.0), "{text}");
        }
        nested += usize::from(text.contains("^("));
        mixed += usize::from(formula.terms.len() > 1 && value.bit_len() > 64);
    }
    assert!(nested > 100 && mixed > 20, "{nested} {mixed}");
}

fn tower(powers: &mut Powers, base: u32, height: usize, top: impl Into<Formula>) -> Formula {
    (0..height).fold(top.into(), |below, _| powers.power(base, &below).unwrap())
}

#[test]
fn powers_are_compared_by_proof() {
    let mut powers = Powers::new(1);
    let far = tower(&mut powers, 3, 4, 3);
    let mut compare = |a: (u32, &Formula), b: (u32, &Formula)| {
        let [a, b] = [a, b].map(|(base, exponent)| powers.power(base, exponent).unwrap());
        powers.sign(&a.minus(&b))
    };
    let times = |factor: u32| {
        let mut multiple = Formula::from(0);
        multiple.add(&far, &factor.into());
        multiple
    };
    assert_eq!(compare((2, &1000.into()), (10, &400.into())), Ok(Ordering::Less));
    assert_eq!(compare((4, &far), (2, &times(2))), Ok(Ordering::Equal));
    assert_eq!(compare((2, &far.clone().plus(1)), (2, &far)), Ok(Ordering::Greater));
    assert_eq!(compare((2, &far), (2, &far.clone().plus(1000))), Ok(Ordering::Less));
    assert_eq!(compare((2, &times(3)), (3, &times(2))), Ok(Ordering::Less));
    assert_eq!(compare((2, &times(8)), (3, &times(5))), Ok(Ordering::Greater));
    // The logarithm of 3 is too near 1054/665 to tell.
    assert!(matches!(compare((2, &times(1054)), (3, &times(665))), Err(Unproved::Sign(_))));
}

#[test]
fn a_tall_tower_needs_no_deep_stack() {
    let mut powers = Powers::new(1);
    let lower = tower(&mut powers, 3, 30_000, 1);
    let higher = powers.power(3, &lower).unwrap();
    // Every tall tower of threes ends as Graham's number does.
    let digits = powers.div_rem(&higher, &UBig::from(10u8).pow(10)).unwrap().1;
    assert_eq!(digits, 2_464_195_387u64.into());
    assert_eq!(powers.sign(&lower.minus(&higher)), Ok(Ordering::Less));
    assert_eq!(powers.estimate(&higher).tower().floor(), 30_000.0);
    assert!(powers.text(&higher).len() < 200_000);
}

#[test]
fn a_remainder_that_is_out_of_reach_is_refused() {
    let mut powers = Powers::new(1);
    let (formula, prime) = (tower(&mut powers, 2, 6, 1), UBig::from((1u64 << 61) - 1));
    assert_eq!(powers.div_rem(&formula, &prime), Err(Unproved::Remainder(formula, prime)));
}

#[test]
fn heights_and_texts_follow_the_convention() {
    let mut powers = Powers::new(1);
    for (height, top, expected) in [(0, 10, 1.0), (1, 10, 2.0), (1, 100, 2.30103), (5, 2, 5.30103)]
    {
        let formula = tower(&mut powers, 10, height, top);
        assert!((powers.estimate(&formula).tower() - expected).abs() < 1e-5, "{expected}");
    }
    let inner = tower(&mut powers, 3, 1, 22_146).plus(15).over(&8u8.into());
    let outer = tower(&mut powers, 3, 1, inner).plus(-11).over(&2u8.into());
    assert_eq!(powers.text(&outer), "(3^((3^22146 + 15)/8) - 11)/2");
    let multiple = powers.product(&outer, &(-90).into()).unwrap();
    assert_eq!(powers.text(&multiple), "-5*3^((3^22146 + 31)/8) + 495");
}

#[test]
fn a_power_of_an_estimate_is_a_number_for_any_count() {
    let powers = Powers::new(1);
    for (count, square) in [(0, 0), (1, 1), (2, 4), (1_000, 1_000_000)] {
        let found = powers.estimate(&count.into()).pow(2).tower();
        assert!((found - powers.estimate(&square.into()).tower()).abs() < 1e-9, "{count}: {found}");
    }
}

#[test]
fn the_largest_prime_of_32_bits_can_be_a_base() {
    let (mut powers, prime) = (Powers::new(1), 4_294_967_291u32);
    let cube = powers.power(prime, &3.into()).unwrap();
    assert_eq!(powers.value(&cube), Some(IBig::from(prime).pow(3)));
}
