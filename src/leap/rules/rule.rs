//! A proved rule: the runs around the head, what a stretch of the run does to their counts, and
//! how to do that many times at once.

use std::cell::OnceCell;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::algebra::Linear;
use super::arithmetic::{Arithmetic, Digits};
use super::climb::Solution;
use super::effect::{Change, Effect};
use super::tape::{Quantity, Run, Tape};
use super::words::Word;
use crate::codegen::counters::Product;

/// A rule's powers stop growing at this size, so that applying one never takes long.
const MOST_POWER_BYTES: usize = 1 << 19;

/// The runs on one side of the head that a rule depends on, from the outermost in.
#[derive(Debug, Default)]
pub(super) struct Side {
    pub slots: Vec<(Word, Slot)>,
    /// Whether only blanks may lie beyond them.
    pub whole: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Slot {
    Fixed(IBig),
    /// `modulus * v + residue`, where `v` is the rule's next variable, the left side's first.
    Variable {
        modulus: IBig,
        residue: IBig,
    },
}

/// A condition for a rule to apply: `form` is not negative.
#[derive(Debug)]
pub(super) struct Guard {
    pub form: Linear,
    /// An application lowers `form` by at most this.
    pub fall: IBig,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub sides: [Side; 2],
    pub guards: Vec<Guard>,
    pub once: Effect,
    pub repeated: Repeated,
    /// The closed form of a compound rule, if it has one, once a climb has needed it.
    pub solution: OnceCell<Option<Solution>>,
    /// The [`Effect::products`] of a steady rule, once a flight has needed them.
    pub products: OnceCell<Option<[Vec<Product>; 2]>>,
    pub uses: Uses,
    /// Whether its proof used another rule, and whether it used a compound one.
    #[cfg(test)]
    pub nested: bool,
    #[cfg(test)]
    pub unrolled: bool,
}

/// What there is to say of a rule in an explanation.
#[derive(Debug)]
pub(super) struct Uses {
    /// How many rules were proved before it.
    pub number: usize,
    pub leaps: u64,
    /// The applications in those leaps, unless they are too many for digits.
    pub applications: Option<UBig>,
    /// The step and the values of the first.
    pub first: Option<(UBig, Vec<IBig>)>,
}

#[derive(Debug)]
pub(super) enum Repeated {
    /// Each variable changes by a constant. This is the effect of `n` applications, where `n` is
    /// one more variable.
    Steady(Effect),
    /// Some variable grows faster. These are the effects of 1, 2, 4, … applications, as far as
    /// they have been needed.
    Compound(Vec<Effect>),
}

/// How many times in a row a rule is sure to apply.
pub(super) enum Times<N = IBig> {
    /// The number, and the index of the guard that sets it.
    Exactly(N, usize),
    Endless,
}

impl Uses {
    /// Counts a leap of so many applications.
    pub fn note(&mut self, times: Option<&IBig>) {
        self.leaps += 1;
        let times = times.and_then(IBig::as_ubig);
        self.applications = self.applications.take().zip(times).map(|(sum, times)| sum + times);
    }
}

impl Slot {
    pub fn is_variable(&self) -> bool {
        matches!(self, Self::Variable { .. })
    }
}

impl Side {
    /// The runs that its slots stand for, if they hold its words.
    pub fn window<'a, C>(&self, runs: &'a [Run<C>]) -> Option<&'a [Run<C>]> {
        let beyond = runs.len().checked_sub(self.slots.len())?;
        let window = &runs[beyond..];
        let same = window.iter().zip(&self.slots).all(|(run, slot)| run.word == slot.0);
        (same && (beyond == 0 || !self.whole)).then_some(window)
    }
}

impl Rule {
    /// The rule that has the effect `once` wherever `conditions` are not negative, if it is of a
    /// kind that can be repeated.
    ///
    /// A variable is *steady* if it changes by a constant. Any other must be a sum of variables
    /// that do not fall, so that once it has risen it goes on rising, and no condition may count
    /// against it. Then a condition can only be used up by the steady variables, at a known rate.
    pub fn new(sides: [Side; 2], conditions: Vec<Linear>, once: Effect) -> Option<Self> {
        let changes: Vec<Option<&IBig>> =
            once.next.iter().enumerate().map(|(index, form)| form.offset_from(index)).collect();
        let rises = |(variable, coefficient): &(u8, IBig)| {
            *coefficient > IBig::ZERO
                && changes[usize::from(*variable)].is_none_or(|change| *change >= IBig::ZERO)
        };
        let mut forms = once.next.iter().zip(&changes);
        if !forms.all(|(form, change)| change.is_some() || form.terms.iter().all(rises)) {
            return None;
        }
        let guard = |form: Linear| {
            let falls = form.terms.iter().map(|(variable, coefficient)| {
                match changes[usize::from(*variable)] {
                    Some(change) => Some(-(change * coefficient)),
                    None => (*coefficient > IBig::ZERO).then_some(IBig::ZERO),
                }
            });
            Some(Guard { fall: falls.sum::<Option<IBig>>()?, form })
        };
        let guards = conditions.into_iter().map(guard).collect::<Option<_>>()?;
        let repeated = if changes.iter().all(Option::is_some) {
            let after = |(index, form): (usize, &Linear)| {
                let mut after = Linear::variable(index);
                after.add(&Linear::variable(once.next.len()), &form.constant);
                after
            };
            Repeated::Steady(Effect {
                next: once.next.iter().enumerate().map(after).collect(),
                steps: once.steps.series(&once.next),
                origin: once.origin.series(&once.next),
            })
        } else {
            Repeated::Compound(vec![once.clone()])
        };
        Some(Self {
            sides,
            guards,
            once,
            repeated,
            solution: OnceCell::new(),
            products: OnceCell::new(),
            uses: Uses { number: 0, leaps: 0, applications: Some(UBig::ZERO), first: None },
            #[cfg(test)]
            nested: false,
            #[cfg(test)]
            unrolled: false,
        })
    }

    /// Each slot, with the run of `sides` that it stands for, if they hold the rule's words.
    pub fn pair<'a, C>(
        &'a self,
        sides: &'a [Vec<Run<C>>; 2],
    ) -> Option<impl Iterator<Item = (&'a Slot, &'a C)>> {
        let runs = self.sides[0].window(&sides[0])?.iter().chain(self.sides[1].window(&sides[1])?);
        let slots = self.sides.iter().flat_map(|side| &side.slots);
        Some(slots.zip(runs).map(|((_, slot), run)| (slot, &run.count)))
    }

    /// The counts that its variables stand for, in `sides` that hold its words.
    pub fn variables<'a, C>(
        &'a self,
        sides: &'a mut [Vec<Run<C>>; 2],
    ) -> impl Iterator<Item = (&'a mut C, &'a IBig, &'a IBig)> {
        let windows = self.sides.iter().zip(sides).flat_map(|(side, runs)| {
            let beyond = runs.len() - side.slots.len();
            side.slots.iter().zip(&mut runs[beyond..])
        });
        windows.filter_map(|((_, slot), run)| match slot {
            Slot::Variable { modulus, residue } => Some((&mut run.count, modulus, residue)),
            Slot::Fixed(_) => None,
        })
    }

    /// Gives its variables their `next` values on `tape`, which holds its words. `count` makes a
    /// count of a value, its modulus and its residue.
    pub fn set<C: Quantity, N>(
        &self,
        tape: &mut Tape<C>,
        next: Vec<N>,
        count: impl Fn(N, &IBig, &IBig) -> C,
    ) {
        for ((old, modulus, residue), value) in self.variables(&mut tape.sides).zip(next) {
            *old = count(value, modulus, residue);
        }
        for (index, side) in self.sides.iter().enumerate() {
            tape.reshape(index, side.slots.len());
        }
    }

    /// Its variables' values on `sides` and how often it applies there, if it does at all.
    pub fn bind<C>(
        &self,
        sides: &[Vec<Run<C>>; 2],
        value: impl Fn(&C) -> IBig,
    ) -> Option<(Vec<IBig>, Times)> {
        self.bind_in(&mut Digits, sides, value)
    }

    /// The same for any kind of number.
    pub fn bind_in<A: Arithmetic<Number = N>, N, C>(
        &self,
        numbers: &mut A,
        sides: &[Vec<Run<C>>; 2],
        value: impl Fn(&C) -> N,
    ) -> Option<(Vec<N>, Times<N>)> {
        let mut values = Vec::new();
        for (slot, count) in self.pair(sides)? {
            let (found, wanted) = match slot {
                Slot::Fixed(fixed) => (value(count), fixed),
                Slot::Variable { modulus, .. } if modulus.is_one() => {
                    values.push(value(count));
                    continue;
                }
                Slot::Variable { modulus, residue } => {
                    let [quotient, remainder] = numbers.div_rem(value(count), modulus)?;
                    values.push(quotient);
                    (remainder, residue)
                }
            };
            numbers.is_equal(&found, &A::constant(wanted))?.then_some(())?;
        }
        let mut times = Times::Endless;
        for (index, Guard { form, fall }) in self.guards.iter().enumerate() {
            let slack = A::at(form, &values);
            numbers.is_at_least(&slack, &A::constant(&IBig::ZERO))?.then_some(())?;
            if *fall > IBig::ZERO {
                let [repeats, _] = numbers.div_rem(slack, fall)?;
                let most = A::successor(repeats);
                match &times {
                    Times::Exactly(least, _) if numbers.is_at_least(&most, least)? => {}
                    _ => times = Times::Exactly(most, index),
                }
            }
        }
        if let Repeated::Compound(_) = self.repeated {
            for (index, (form, value)) in self.once.next.iter().zip(&values).enumerate() {
                let is_steady = form.offset_from(index).is_some();
                (is_steady || numbers.is_at_least(&A::at(form, &values), value)?).then_some(())?;
            }
        }
        Some((values, times))
    }

    /// Whether `times` applications from `values` multiply a count so often that their steps would
    /// be over `bits` bits long.
    pub fn outgrows(&self, values: &[IBig], times: &IBig, bits: usize) -> bool {
        let Repeated::Compound(_) = self.repeated else { return false };
        self.once.next.iter().zip(values).enumerate().any(|(index, (form, value))| {
            let gain = form.coefficient(index).to_f64().value().log2();
            let gain = gain * self.once.steps.degree_in(index) as f64;
            gain * times.to_f64().value() > bits as f64 && form.at(values) > *value
        })
    }

    /// The change from applying it at least once and at most `times` times within `room` steps,
    /// one of which is given, and how many times that was. What is left of either is for the next call.
    pub fn apply(
        &mut self,
        mut values: Vec<IBig>,
        times: Option<IBig>,
        room: Option<&UBig>,
    ) -> Option<(Change, IBig)> {
        match &mut self.repeated {
            Repeated::Steady(effect) => {
                let affordable = room.and_then(|room| {
                    let first = self.once.steps_at(&values);
                    let far = |times: &IBig| times.bit_len() + first.bit_len() < room.bit_len();
                    (!times.as_ref().is_some_and(far)).then(|| IBig::from(room / &first))
                });
                values.push(times.into_iter().chain(affordable).min()?);
                effect.within(&mut values, room).zip(values.pop())
            }
            Repeated::Compound(powers) => {
                let allowed = times.map_or(usize::MAX, |times| times.bit_len());
                let fits =
                    |power: &Effect| room.is_none_or(|room| power.steps_at(&values) <= *room);
                let last = powers.last().expect("it starts with one");
                if powers.len() < allowed && last.bytes() < MOST_POWER_BYTES && fits(last) {
                    powers.push(last.twice());
                }
                let powers = &powers[..powers.len().min(allowed)];
                let index = powers.partition_point(fits).checked_sub(1)?;
                Some((powers[index].at(&values), IBig::ONE << index))
            }
        }
    }

    /// The memory of its powers, which grows as it is applied.
    pub fn power_bytes(&self) -> usize {
        match &self.repeated {
            Repeated::Steady(_) => 0,
            Repeated::Compound(powers) => powers.iter().map(Effect::bytes).sum(),
        }
    }

    pub fn bytes(&self) -> usize {
        let parts = self.guards.len() + self.sides[0].slots.len() + self.sides[1].slots.len();
        size_of::<Self>() + 4 * self.once.bytes() + self.power_bytes() + parts * size_of::<Guard>()
    }
}
