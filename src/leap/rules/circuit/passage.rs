//! Proves a passage: the moves from one shape of the tape up to a steady rule, and all the
//! applications of that rule.
//!
//! As in the proof of a rule, the present counts decide each branch and the branch is written down
//! as a guard. But a passage need not come back to its shape, and a quotient is simply one more
//! variable, so that it holds for every residue that takes the same branches.

use dashu_int::IBig;

use crate::codegen::counters::{Edge, Form, MOST_VARIABLES, Op};
use crate::leap::rules::algebra::{Linear, Polynomial};
use crate::leap::rules::arithmetic::Arithmetic;
use crate::leap::rules::effect::SCALE;
use crate::leap::rules::notebook::Notebook;
use crate::leap::rules::rule::{Repeated, Rule, Times};
use crate::leap::rules::tape::{Ledger, Quantity, Tape};
use crate::leap::table::Table;

/// A passage that meets no rule in this many moves is likely to be in a loop that still lacks one.
const MOST_MOVES: usize = 200;

pub(super) struct Passage {
    /// The variables' present values.
    values: Vec<IBig>,
    /// How many of them are counts, which are at least 1. The rest are quotients.
    counts: usize,
    /// Each form with its divisor, or with none if it is a guard.
    ops: Vec<(Linear, Option<IBig>)>,
    /// The steps and the origin's movement: those of moves, and those of the rule.
    by_moves: [Linear; 2],
    by_rule: [Polynomial; 2],
}

impl Passage {
    /// The passage that these `counts` take from `tape`, which has a variable for each and is left
    /// as the passage leaves it.
    pub fn prove(
        table: &mut Table,
        notebook: &mut Notebook,
        tape: &mut Tape<Linear>,
        counts: &[i64],
    ) -> Option<Self> {
        let values = counts.iter().map(|&count| count.into()).collect();
        let (ops, by_moves, by_rule) = Default::default();
        let mut passage = Self { values, counts: counts.len(), ops, by_moves, by_rule };
        for _ in 0..MOST_MOVES {
            let rightward = tape.head.rightward;
            tape.step(table, &mut notebook.words, &mut passage)?;
            let rules =
                notebook.book.get(&tape.outlook()).filter(|_| tape.head.rightward != rightward);
            let fits = |rule: &&Rule| {
                matches!(rule.repeated, Repeated::Steady(_))
                    && rule.bind(&tape.sides, |count| count.at(&passage.values)).is_some()
            };
            if let Some(rule) = rules.into_iter().flatten().rev().find(fits) {
                return passage.apply(rule, tape).map(|()| passage);
            }
        }
        None
    }

    fn apply(&mut self, rule: &Rule, tape: &mut Tape<Linear>) -> Option<()> {
        let (mut forms, times) = rule.bind_in(self, &tape.sides, Linear::clone)?;
        let (Repeated::Steady(effect), Times::Exactly(times, _)) = (&rule.repeated, times) else {
            return None;
        };
        forms.push(times);
        let effect = effect.substitute(&forms);
        rule.set(tape, effect.next, Linear::scaled);
        self.by_rule = [effect.steps, effect.origin];
        Some(())
    }

    /// The edge to `target`, which has the counts `next`, if its numbers fit in words.
    pub fn edge(mut self, target: usize, next: &[&Linear]) -> Option<Edge> {
        self.prune();
        let op = |(linear, divisor): &(Linear, Option<IBig>)| match divisor {
            Some(divisor) => Some(Op::Divide(form(linear)?, divisor.try_into().ok()?)),
            None => form(linear).map(Op::Guard),
        };
        let [steps, origin] = self.by_rule;
        Some(Edge {
            ops: self.ops.iter().map(op).collect::<Option<_>>()?,
            target,
            next: next.iter().map(|count| form(count)).collect::<Option<_>>()?,
            cost: steps.plus((&self.by_moves[0]).into()).products(SCALE)?,
            shift: origin.plus((&self.by_moves[1]).into()).products(SCALE)?,
        })
    }

    /// Drops each guard that is sure to hold, or that follows from another on the counts alone.
    fn prune(&mut self) {
        let least: Vec<IBig> = (0..self.values.len()).map(|it| (it < self.counts).into()).collect();
        let is_sure = |form: &Linear| {
            form.terms.iter().all(|term| term.1 > IBig::ZERO) && form.at(&least) >= IBig::ZERO
        };
        for index in (0..self.ops.len()).rev() {
            let (form, None) = &self.ops[index] else { continue };
            let implies = |(other, (stronger, divisor)): (usize, &(Linear, Option<IBig>))| {
                let mut margin = form.clone();
                margin.add(stronger, &IBig::NEG_ONE);
                let is_on_counts = stronger.terms.iter().all(|it| usize::from(it.0) < self.counts);
                other != index && divisor.is_none() && is_on_counts && is_sure(&margin)
            };
            if is_sure(form) || self.ops.iter().enumerate().any(implies) {
                self.ops.remove(index);
            }
        }
    }

    fn guard(&mut self, form: Linear) {
        let same = |op: &&mut (Linear, Option<IBig>)| op.1.is_none() && op.0.terms == form.terms;
        match self.ops.iter_mut().find(same) {
            Some((known, _)) => known.constant = form.constant.min(known.constant.clone()),
            None if form.terms.is_empty() => {}
            None => self.ops.push((form, None)),
        }
    }
}

fn form(linear: &Linear) -> Option<Form> {
    let terms = linear.terms.iter().map(|(variable, it)| Some((*variable, it.try_into().ok()?)));
    Some(Form {
        constant: (&linear.constant).try_into().ok()?,
        terms: terms.collect::<Option<_>>()?,
    })
}

impl Arithmetic for Passage {
    type Number = Linear;

    fn constant(value: &IBig) -> Linear {
        Linear::constant(value.clone())
    }

    fn at(form: &Linear, values: &[Linear]) -> Linear {
        form.substitute(values)
    }

    fn successor(number: Linear) -> Linear {
        number.plus(1)
    }

    fn div_rem(&mut self, mut number: Linear, divisor: &IBig) -> Option<[Linear; 2]> {
        let quotient = match number.quotient(divisor) {
            Some(quotient) => quotient,
            None if self.values.len() == MOST_VARIABLES => return None,
            None => {
                self.guard(number.clone());
                self.ops.push((number.clone(), Some(divisor.clone())));
                self.values.push(number.at(&self.values) / divisor);
                Linear::variable(self.values.len() - 1)
            }
        };
        number.add(&quotient, &-divisor);
        Some([quotient, number])
    }

    fn is_at_least(&mut self, a: &Linear, b: &Linear) -> Option<bool> {
        let holds = a.at(&self.values) >= b.at(&self.values);
        let (mut margin, lesser) = if holds { (a.clone(), b) } else { (b.clone().plus(-1), a) };
        margin.add(lesser, &IBig::NEG_ONE);
        self.guard(margin);
        Some(holds)
    }
}

impl Ledger for Passage {
    type Count = Linear;

    fn touch(&mut self, _: usize, _: usize) -> Option<()> {
        Some(())
    }

    fn pay(&mut self, steps: u64) -> Option<()> {
        self.by_moves[0].constant += steps;
        Some(())
    }

    fn take_one(&mut self, count: &mut Linear) -> Option<bool> {
        count.constant -= 1u8;
        self.is_at_least(count, &Linear::one()).map(|has_more| !has_more)
    }

    fn take_all(&mut self, count: &mut Linear, steps: u64) -> Option<(Linear, bool)> {
        self.by_moves[0].add(count, &steps.into());
        Some((std::mem::take(count), true))
    }

    fn move_origin(&mut self, blanks: Option<Linear>) {
        self.by_moves[1].join(blanks.unwrap_or_else(|| Linear::constant(-1)));
    }
}
