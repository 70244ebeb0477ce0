//! Counts that are numbers, for a real run.

use dashu_int::{IBig, UBig};

use super::tape::{Ledger, Quantity};
use crate::leap::method::Work;

/// Adds up steps, and refuses any beyond `until`.
pub(super) struct Account<'a> {
    pub steps: &'a mut UBig,
    pub origin: &'a mut IBig,
    pub until: Option<&'a UBig>,
    pub work: Work,
}

impl Quantity for UBig {
    fn one() -> Self {
        Self::ONE
    }

    fn is_one(&self) -> bool {
        self.is_one()
    }

    #[inline]
    fn join(&mut self, more: Self) {
        match u64::try_from(&more) {
            Ok(more) => add(self, more),
            Err(_) => *self += more,
        }
    }
}

impl Ledger for Account<'_> {
    type Count = UBig;

    fn touch(&mut self, _: usize, _: usize) -> Option<()> {
        Some(())
    }

    #[inline]
    fn pay(&mut self, steps: u64) -> Option<()> {
        add(self.steps, steps);
        if self.until.is_some_and(|until| *self.steps > *until) {
            *self.steps -= steps;
            return None;
        }
        Some(())
    }

    #[inline]
    fn take_one(&mut self, count: &mut UBig) -> Option<bool> {
        match u64::try_from(&*count) {
            Ok(small) => *count = (small - 1).into(),
            Err(_) => *count -= 1u8,
        }
        Some(count.is_zero())
    }

    #[inline]
    fn take_all(&mut self, count: &mut UBig, steps: u64) -> Option<(UBig, bool)> {
        if let Ok(small) = u64::try_from(&*count)
            && small.checked_mul(steps).and_then(|cost| self.pay(cost)).is_some()
        {
            self.work += 2;
            *count = UBig::ZERO;
            return Some((small.into(), true));
        }
        let cost = &*count * steps;
        self.work += 2 * cost.as_words().len() as Work;
        *self.steps += &cost;
        let Some(until) = self.until.filter(|&until| *self.steps > *until) else {
            return Some((std::mem::take(count), true));
        };
        *self.steps -= cost;
        let taken = Some((until - &*self.steps) / steps).filter(|taken| !taken.is_zero())?;
        *self.steps += &taken * steps;
        *count -= &taken;
        Some((taken, false))
    }

    fn move_origin(&mut self, blanks: Option<UBig>) {
        *self.origin += blanks.map_or(IBig::NEG_ONE, IBig::from);
    }
}

/// Most moves add small numbers, which is quicker without the general routine.
#[inline]
fn add(sum: &mut UBig, more: u64) {
    match u64::try_from(&*sum).ok().and_then(|sum| sum.checked_add(more)) {
        Some(small) => *sum = small.into(),
        None => *sum += more,
    }
}
