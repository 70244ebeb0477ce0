//! Turns an attempt that has come back to the words it began with into a rule.

use super::{Attempt, MOVE, RULE, fix};
use crate::leap::method::Work;
use crate::leap::rules::algebra::Linear;
use crate::leap::rules::effect::Effect;
use crate::leap::rules::rule::{Rule, Side, Slot};
use crate::leap::rules::tape::Tape;

impl Attempt {
    /// The rule that leads to `tape`, if its words are those of the start and it can be repeated.
    pub(super) fn conclude(&mut self, tape: &Tape<Linear>) -> Option<Rule> {
        let mut runs = Vec::new();
        for (side, (start, now)) in self.start.iter().zip(&tape.sides).enumerate() {
            if !start.iter().map(|run| run.0).eq(now.iter().map(|run| run.word)) {
                return None;
            }
            let touched = start.iter().zip(now).skip(self.untouched[side]);
            runs.extend(touched.map(|(&(word, variable), run)| (side, word, variable, &run.count)));
        }
        self.work += (runs.len() as Work + 2) * (MOVE + self.evaluation);
        let count_of = |variable: usize| {
            &self.values[variable] * &self.moduli[variable] + &self.residues[variable]
        };

        // A count that is fixed at either end must be fixed, and the same, at both.
        let mut fixed = self.fixed.clone();
        loop {
            let before = fixed.clone();
            for &(_, _, variable, count) in &runs {
                if fixed[variable] || count.terms.iter().all(|term| fixed[usize::from(term.0)]) {
                    (count.at(&self.values) == count_of(variable)).then_some(())?;
                    fix(count, &self.values, &mut fixed)?;
                    fixed[variable] = true;
                }
            }
            if fixed == before {
                break;
            }
        }

        let mut renamed: Vec<Linear> = self.values.iter().cloned().map(Linear::constant).collect();
        let free = runs.iter().filter(|run| !fixed[run.2]);
        free.enumerate().for_each(|(index, run)| renamed[run.2] = Linear::variable(index));
        let mut sides = self.whole.map(|whole| Side { slots: Vec::new(), whole });
        let mut next = Vec::new();
        for (side, word, variable, count) in runs {
            let (modulus, residue) =
                (self.moduli[variable].clone(), self.residues[variable].clone());
            let slot = if fixed[variable] {
                Slot::Fixed(count_of(variable))
            } else {
                let multiple = count.substitute(&renamed).plus(-&residue);
                next.push(
                    multiple
                        .quotient(&modulus)
                        .filter(|_| (&multiple.constant % &modulus).is_zero())?,
                );
                Slot::Variable { modulus, residue }
            };
            sides[side].slots.push((word, slot));
        }
        let [steps, origin] = [0, 1].map(|index| {
            self.by_rules[index]
                .substitute(&renamed)
                .plus((&self.by_moves[index].substitute(&renamed)).into())
        });
        self.work += RULE + 4 * MOVE * steps.len() as Work;
        let conditions = self.conditions.iter().map(|form| form.substitute(&renamed));
        let conditions = conditions.filter(|form| !form.terms.is_empty()).collect();
        let rule = Rule::new(sides, conditions, Effect { next, steps, origin })?;
        #[cfg(test)]
        let rule = Rule { nested: self.by_rules[0].len() > 0, unrolled: self.has_unrolled, ..rule };
        // A rule that could not apply a second time says nothing about a loop.
        rule.bind(&tape.sides, |count| count.at(&self.values)).is_some().then_some(rule)
    }
}
