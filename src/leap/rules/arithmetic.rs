//! What matching a rule asks of counts, whether they are integers or formulas.

use dashu_int::IBig;
use dashu_int::ops::DivRem;

use super::algebra::Linear;

/// Each question may be refused with `None`, and the rule is then not applied.
pub(super) trait Arithmetic {
    type Number;

    fn constant(value: &IBig) -> Self::Number;

    fn at(form: &Linear, values: &[Self::Number]) -> Self::Number;

    fn successor(number: Self::Number) -> Self::Number;

    /// `number`, which is not negative, over `divisor`, and what that leaves.
    fn div_rem(&mut self, number: Self::Number, divisor: &IBig) -> Option<[Self::Number; 2]>;

    fn is_at_least(&mut self, a: &Self::Number, b: &Self::Number) -> Option<bool>;

    fn is_equal(&mut self, a: &Self::Number, b: &Self::Number) -> Option<bool> {
        Some(self.is_at_least(a, b)? && self.is_at_least(b, a)?)
    }
}

/// Integers in digits, which answer every question.
pub(super) struct Digits;

impl Arithmetic for Digits {
    type Number = IBig;

    fn constant(value: &IBig) -> IBig {
        value.clone()
    }

    fn at(form: &Linear, values: &[IBig]) -> IBig {
        form.at(values)
    }

    fn successor(number: IBig) -> IBig {
        number + 1u8
    }

    fn div_rem(&mut self, number: IBig, divisor: &IBig) -> Option<[IBig; 2]> {
        Some(number.div_rem(divisor).into())
    }

    fn is_at_least(&mut self, a: &IBig, b: &IBig) -> Option<bool> {
        Some(a >= b)
    }
}
