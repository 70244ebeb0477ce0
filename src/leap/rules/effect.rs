//! What applying a rule does to the counts, the steps and the tape's place, as formulas.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::algebra::{Linear, Polynomial};
use crate::codegen::counters::Product;

/// In machine words, steps and the origin's movement are held times this, which clears the
/// fractions from sums of powers.
pub(super) const SCALE: u16 = 720;

/// What some applications of a rule do, in terms of its variables before them.
#[derive(Clone, Debug)]
pub(super) struct Effect {
    pub next: Vec<Linear>,
    pub steps: Polynomial,
    /// The words by which the left end of the tape moves right.
    pub origin: Polynomial,
}

/// An effect on given values.
pub(super) struct Change {
    pub next: Vec<IBig>,
    pub steps: UBig,
    pub origin: IBig,
}

impl Effect {
    pub fn at(&self, values: &[IBig]) -> Change {
        Change {
            next: self.next.iter().map(|form| form.at(values)).collect(),
            steps: self.steps_at(values),
            origin: self.origin.at(values),
        }
    }

    pub fn steps_at(&self, values: &[IBig]) -> UBig {
        self.steps.at(values).try_into().expect("steps are not negative where a rule applies")
    }

    /// This with each variable replaced by its entry in `forms`.
    pub fn substitute(&self, forms: &[Linear]) -> Self {
        Self {
            next: self.next.iter().map(|form| form.substitute(forms)).collect(),
            steps: self.steps.substitute(forms),
            origin: self.origin.substitute(forms),
        }
    }

    /// Its steps and the origin's movement in machine words, if they fit.
    pub fn products(&self) -> Option<[Vec<Product>; 2]> {
        Some([self.steps.products(SCALE)?, self.origin.products(SCALE)?])
    }

    pub fn twice(&self) -> Self {
        let Self { next, steps, origin } = self.substitute(&self.next);
        Self {
            next,
            steps: steps.plus(self.steps.clone()),
            origin: origin.plus(self.origin.clone()),
        }
    }

    pub fn bytes(&self) -> usize {
        self.next.iter().map(Linear::bytes).sum::<usize>()
            + self.steps.bytes()
            + self.origin.bytes()
    }

    /// Its change, with the number of applications, the last of `values`, lowered to fit in `room`.
    ///
    /// The first guess was as many as would fit if none took longer than the first. It gets better
    /// as the room shrinks, so repeated calls close in on the limit as fast as Newton's method.
    pub fn within(&self, values: &mut [IBig], room: Option<&UBig>) -> Option<Change> {
        let Some(room) = room else { return Some(self.at(values)) };
        let mut interpolated = false;
        loop {
            let steps = self.steps_at(values);
            let times = values.last_mut().filter(|times| !times.is_zero())?;
            if steps <= *room {
                return Some(self.at(values));
            }
            let halvings = (steps.bit_len() - room.bit_len()) / self.steps.degree();
            *times = if halvings > 0 || std::mem::replace(&mut interpolated, true) {
                &*times >> halvings.max(1)
            } else {
                &*times * room / steps
            };
        }
    }
}
