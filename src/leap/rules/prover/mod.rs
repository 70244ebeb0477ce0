//! Proves rules, by making the machine's next moves with variables for the counts of its runs.
//!
//! The present counts decide each branch, and what the branch assumed of the variables is written
//! down. When the same words come round again, the formulas for their counts hold for all counts
//! that meet those assumptions, whatever the present ones were.

mod conclude;

use dashu_int::ops::{BitTest, DivRem, Gcd};
use dashu_int::{IBig, UBig};

use super::algebra::{Linear, Polynomial};
use super::effect::Effect;
use super::notebook::Book;
use super::rule::{Guard, Repeated, Rule, Slot, Times};
use super::tape::{Ledger, Quantity, Run, Tape};
use super::words::{Word, Words};
use crate::leap::method::Work;
use crate::leap::table::Table;

/// The most runs on each side of the head that a rule may depend on.
const DEPTH: usize = 60;
/// How many times a proof may start again with finer residue classes.
const RESTARTS: usize = 8;
/// A rule that fixes a count longer than this many bits is unlikely to apply twice.
const FIXED_BITS: usize = 20;
/// Bounds on a rule's polynomial, which grows with each level of rules over rules.
const MOST_DEGREE: usize = 6;
const MOST_TERMS: usize = 200;
/// A multiplying rule is used within a proof if it applies no more often than this.
const MOST_UNROLLED: u8 = 32;
const MOST_CONDITIONS: usize = 200;
const MOST_WORK: Work = 20_000_000;
/// The work of a move, and of applying or making a rule.
const MOVE: Work = 150;
const RULE: Work = 4_000;

/// A count as its modulus times `value`, plus `residue`.
pub(super) struct Sample {
    pub value: IBig,
    pub residue: IBig,
}

/// Divides counts by moduli.
pub(super) type Sampler<'a, C> = dyn FnMut(&[&C], &[IBig]) -> Option<Vec<Sample>> + 'a;

/// The samples of counts that are in digits.
pub(super) fn samples(counts: &[&UBig], moduli: &[IBig]) -> Option<Vec<Sample>> {
    let parts = counts.iter().zip(moduli).map(|(count, modulus)| count.as_ibig().div_rem(modulus));
    Some(parts.map(|(value, residue)| Sample { value, residue }).collect())
}

/// A rule that applies to `tape` and takes at most `moves` moves, with the work that the search
/// took. The attempt follows the branches that the samples of its counts take.
pub(super) fn prove<C: Quantity>(
    table: &mut Table,
    words: &mut Words,
    book: &Book,
    tape: &Tape<C>,
    sample: &mut Sampler<'_, C>,
    moves: u64,
) -> (Option<Rule>, Work) {
    let counts: Vec<_> =
        tape.sides.iter().flat_map(|runs| near(runs)).map(|run| &run.count).collect();
    let (mut moduli, mut work) = (vec![IBig::ONE; counts.len()], 0);
    for _ in 0..RESTARTS {
        let Some(samples) = sample(&counts, &moduli) else { break };
        let (mut attempt, symbolic) = Attempt::new(tape, samples, moduli.clone(), work);
        let rule = attempt.run(table, words, book, symbolic, moves);
        if rule.is_some() || attempt.finer == moduli {
            return (rule, attempt.work);
        }
        (moduli, work) = (attempt.finer, attempt.work);
    }
    (None, work)
}

/// The runs of a side that a rule may depend on.
fn near<C>(runs: &[Run<C>]) -> &[Run<C>] {
    &runs[runs.len().saturating_sub(DEPTH)..]
}

/// There is one variable for each run at the start, numbered across both sides.
struct Attempt {
    /// For each side, the words at the start, with the variable of each.
    start: [Vec<(Word, usize)>; 2],
    /// A run's count is its modulus times its variable, plus its residue.
    moduli: Vec<IBig>,
    residues: Vec<IBig>,
    /// The moduli that a division was found to need.
    finer: Vec<IBig>,
    /// The variables' present values, and whether the rule will hold only for that value.
    values: Vec<IBig>,
    fixed: Vec<bool>,
    /// Forms that were assumed not to be negative.
    conditions: Vec<Linear>,
    /// For each side: how many outer runs no move has touched, whether runs beyond `DEPTH` were
    /// left out, and whether a move relied on there being no more runs.
    untouched: [usize; 2],
    cut: [bool; 2],
    whole: [bool; 2],
    /// The steps and the origin's movement: those of moves, and those of rules.
    by_moves: [Linear; 2],
    by_rules: [Polynomial; 2],
    /// The work of evaluating a form, which grows with the counts.
    evaluation: Work,
    work: Work,
    #[cfg(test)]
    has_unrolled: bool,
}

impl Attempt {
    fn new<C: Quantity>(
        tape: &Tape<C>,
        samples: Vec<Sample>,
        moduli: Vec<IBig>,
        work: Work,
    ) -> (Self, Tape<Linear>) {
        let mut symbolic = Tape::new(tape.head);
        let mut start = [Vec::new(), Vec::new()];
        let (mut values, mut residues, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        let mut samples = samples.into_iter();
        for (side, runs) in tape.sides.iter().enumerate() {
            for (run, Sample { value, residue }) in near(runs).iter().zip(&mut samples) {
                let variable = values.len();
                let mut count = Linear::one();
                if !run.count.is_one() {
                    count = Linear::constant(residue.clone());
                    count.add(&Linear::variable(variable), &moduli[variable]);
                }
                symbolic.stack(side, run.word, count);
                start[side].push((run.word, variable));
                fixed.push(run.count.is_one());
                values.push(value);
                residues.push(residue);
            }
        }
        let evaluation = values.iter().map(|value| value.bit_len() as Work / 32).max().unwrap_or(0);
        let attempt = Self {
            untouched: start.each_ref().map(Vec::len),
            cut: tape.sides.each_ref().map(|runs| runs.len() > DEPTH),
            whole: [false; 2],
            work: work + (values.len() as Work + 4) * (MOVE + evaluation),
            finer: moduli.clone(),
            conditions: Vec::new(),
            by_moves: Default::default(),
            by_rules: Default::default(),
            start,
            moduli,
            residues,
            values,
            fixed,
            evaluation,
            #[cfg(test)]
            has_unrolled: false,
        };
        (attempt, symbolic)
    }

    fn run(
        &mut self,
        table: &mut Table,
        words: &mut Words,
        book: &Book,
        mut tape: Tape<Linear>,
        moves: u64,
    ) -> Option<Rule> {
        let first = tape.head;
        for _ in 0..moves {
            let rightward = tape.head.rightward;
            tape.step(table, words, self)?;
            self.work += MOVE + self.evaluation;
            if self.work > MOST_WORK || self.conditions.len() > MOST_CONDITIONS {
                break;
            }
            if tape.head.rightward == rightward {
                continue;
            }
            if tape.head == first
                && let Some(rule) = self.conclude(&tape)
            {
                return Some(rule);
            }
            let rules = book.get(&tape.outlook()).into_iter().flatten();
            if let Some((rule, times)) = rules.rev().find_map(|rule| {
                Some((rule, rule.bind(&tape.sides, |count| count.at(&self.values))?.1))
            }) {
                self.apply(rule, &times, &mut tape)?;
            }
        }
        None
    }

    /// Applies `rule` as many times as it applies now: a steady rule by a formula, and one that
    /// multiplies by one application after another.
    fn apply(&mut self, rule: &Rule, times: &Times, tape: &mut Tape<Linear>) -> Option<()> {
        match (&rule.repeated, times) {
            (_, Times::Endless) => None,
            (Repeated::Steady(effect), Times::Exactly(_, limiting)) => {
                self.take(rule, effect, Some(&rule.guards[*limiting]), tape)
            }
            (Repeated::Compound(_), Times::Exactly(times, _)) => {
                let times = u8::try_from(times).ok().filter(|&times| times <= MOST_UNROLLED)?;
                #[cfg(test)]
                (self.has_unrolled = true);
                (0..times).try_for_each(|_| self.take(rule, &rule.once, None, tape))
            }
        }
    }

    /// Takes an `effect` of `rule`: that of one application, or of all that `limiting` allows.
    fn take(
        &mut self,
        rule: &Rule,
        effect: &Effect,
        limiting: Option<&Guard>,
        tape: &mut Tape<Linear>,
    ) -> Option<()> {
        for (index, side) in rule.sides.iter().enumerate() {
            let runs = tape.sides[index].len();
            self.untouched[index] = self.untouched[index].min(runs - side.slots.len());
            if side.whole {
                self.touch(index, 0)?;
            }
        }
        let mut forms = Vec::new();
        for (slot, count) in rule.pair(&tape.sides)? {
            match slot {
                Slot::Fixed(_) => fix(count, &self.values, &mut self.fixed)?,
                Slot::Variable { modulus, .. } => forms.push(self.divide(count, modulus)?),
            }
        }
        let repeats = match limiting {
            Some(guard) => self.divide(&guard.form.substitute(&forms), &guard.fall)?,
            None => Linear::default(),
        };
        for guard in &rule.guards {
            let mut form = guard.form.substitute(&forms);
            self.assume(form.clone());
            if guard.fall > IBig::ZERO {
                form.add(&repeats, &-&guard.fall);
                self.assume(form);
            }
        }
        forms.push(repeats.plus(1));
        let Effect { next, steps, origin } = effect.substitute(&forms);
        rule.set(tape, next, Linear::scaled);
        let [all_steps, all_origin] = std::mem::take(&mut self.by_rules);
        self.by_rules = [all_steps.plus(steps), all_origin.plus(origin)];
        let steps = &self.by_rules[0];
        self.work += RULE + MOVE * steps.len() as Work + 8 * self.evaluation;
        (steps.degree() <= MOST_DEGREE && steps.len() <= MOST_TERMS).then_some(())
    }

    /// `form` over `divisor`, rounded down, if the remainder is the same for all values of the
    /// variables. If not, it notes the moduli that would make it so.
    fn divide(&mut self, form: &Linear, divisor: &IBig) -> Option<Linear> {
        let form = fold(form, &self.values, &self.fixed);
        for (variable, coefficient) in &form.terms {
            self.finer[usize::from(*variable)] *= divisor / coefficient.gcd(divisor);
        }
        form.quotient(divisor)
    }

    fn assume(&mut self, form: Linear) {
        match self.conditions.iter_mut().find(|known| known.terms == form.terms) {
            Some(known) if known.constant > form.constant => known.constant = form.constant,
            Some(_) => {}
            None if form.terms.is_empty() => {}
            None => self.conditions.push(form),
        }
    }
}

/// Restricts the rule to the present values of the variables in `form`.
fn fix(form: &Linear, values: &[IBig], fixed: &mut [bool]) -> Option<()> {
    form.terms.iter().try_for_each(|&(variable, _)| {
        fixed[usize::from(variable)] = true;
        (values[usize::from(variable)].bit_len() <= FIXED_BITS).then_some(())
    })
}

/// `form` with its fixed variables replaced by their values.
fn fold(form: &Linear, values: &[IBig], fixed: &[bool]) -> Linear {
    let (known, terms) = form.terms.iter().cloned().partition(|term| fixed[usize::from(term.0)]);
    Linear { constant: Linear { constant: form.constant.clone(), terms: known }.at(values), terms }
}

impl Quantity for Linear {
    fn one() -> Self {
        Self::constant(1)
    }

    fn is_one(&self) -> bool {
        self.terms.is_empty() && self.constant.is_one()
    }

    fn join(&mut self, more: Self) {
        self.add(&more, &IBig::ONE);
    }
}

impl Ledger for Attempt {
    type Count = Linear;

    fn touch(&mut self, side: usize, runs: usize) -> Option<()> {
        self.untouched[side] = self.untouched[side].min(runs.saturating_sub(1));
        self.whole[side] |= runs == 0;
        (runs > 0 || !self.cut[side]).then_some(())
    }

    fn pay(&mut self, steps: u64) -> Option<()> {
        self.by_moves[0].constant += steps;
        Some(())
    }

    fn take_one(&mut self, count: &mut Linear) -> Option<bool> {
        if count.at(&self.values).is_one() {
            return fix(count, &self.values, &mut self.fixed).map(|()| true);
        }
        count.constant -= 1u8;
        self.assume(count.clone().plus(-1));
        Some(false)
    }

    fn take_all(&mut self, count: &mut Linear, steps: u64) -> Option<(Linear, bool)> {
        self.by_moves[0].add(count, &steps.into());
        Some((std::mem::take(count), true))
    }

    fn move_origin(&mut self, blanks: Option<Linear>) {
        self.by_moves[1].join(blanks.unwrap_or_else(|| Linear::constant(-1)));
    }
}
