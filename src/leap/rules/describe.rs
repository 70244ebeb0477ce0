//! A rule in the notation that busy-beaver researchers use: `0^inf 1^(a + 2) B> (01)^b 0^inf`.

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use serde::Serialize;

use super::algebra::Linear;
use super::rule::{Rule, Slot};
use super::tape::{LEFT, Quantity};
use super::words::{Head, Word, Words};
use crate::ir::Symbol;
use crate::leap::primitive_root;
use crate::state::Count;

/// A rule as people read it. It holds for all values of its variables from 0 up that meet its
/// conditions.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Described {
    pub from: String,
    pub to: String,
    pub conditions: Vec<String>,
    /// The steps of one application.
    pub steps: String,
    /// How often it was used, each time for as many applications in a row as it had.
    pub leaps: Count,
    /// Its applications in all, unless they are too many to write.
    pub applications: Option<Count>,
    pub first: Option<Example>,
}

/// The first application of a rule.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Example {
    pub from_step: Count,
    pub to_step: Count,
    /// Those of `a`, `b` and so on.
    pub values: Vec<Count>,
}

/// How to write words and the head.
pub(super) struct Spelling<'a> {
    pub words: &'a Words,
    /// The text of each symbol.
    pub symbols: &'a [String],
    pub head: Head,
    pub state: &'a str,
}

impl Spelling<'_> {
    pub fn describe(&self, rule: &Rule) -> Described {
        // The variables are numbered anew from left to right, and count from their least values.
        let on_left = rule.sides[LEFT].slots.iter().filter(|slot| slot.1.is_variable()).count();
        let all = rule.once.next.len();
        let place =
            |index: usize| if index < on_left { index } else { all - 1 - (index - on_left) };
        let least = least_values(rule);
        let renamed: Vec<_> =
            (0..all).map(|it| Linear::variable(place(it)).plus(least[it].clone())).collect();
        let once = rule.once.substitute(&renamed);

        let conditions = rule.guards.iter().map(|guard| guard.form.substitute(&renamed));
        let can_fail = |form: &Linear| {
            form.constant < IBig::ZERO || form.terms.iter().any(|term| term.1 < IBig::ZERO)
        };
        let first = rule.uses.first.as_ref().map(|(step, values)| {
            let above = |it: usize| (&values[place(it)] - &least[place(it)]).try_into();
            Example {
                from_step: Count(step.clone()),
                to_step: Count(step + rule.once.steps_at(values)),
                values: (0..all).map(|it| Count(above(it).expect("the rule applied"))).collect(),
            }
        });
        Described {
            from: self.tape(rule, &renamed),
            to: self.tape(rule, &once.next),
            conditions: conditions.filter(can_fail).map(|it| format!("{it} >= 0")).collect(),
            steps: once.steps.to_string(),
            leaps: rule.uses.leaps.into(),
            applications: rule.uses.applications.clone().map(Count),
            first,
        }
    }

    /// The runs of `rule` and the head, when its variables are `values`.
    fn tape(&self, rule: &Rule, values: &[Linear]) -> String {
        let mut values = values.iter();
        let [left, mut right] = [0, 1].map(|index| {
            let side = &rule.sides[index];
            let mut count = |slot: &Slot| match slot {
                Slot::Fixed(count) => Linear::constant(count.clone()),
                Slot::Variable { modulus, residue } => {
                    values.next().expect("there is one for each").clone().scaled(modulus, residue)
                }
            };
            let behind =
                (self.head.rightward == (index == LEFT)).then(|| (self.head.behind, Linear::one()));
            let mut runs: Vec<(&[Symbol], Linear)> = Vec::new();
            for (word, count) in
                side.slots.iter().map(|(word, slot)| (*word, count(slot))).chain(behind)
            {
                let root = primitive_root(self.words.cells(word));
                let count = count.scaled(&(self.words.size / root.len()).into(), &IBig::ZERO);
                match runs.last_mut() {
                    Some((last, total)) if *last == root => total.join(count),
                    None if side.whole && word == Word::BLANK => {}
                    _ => runs.push((root, count)),
                }
            }
            let beyond = if side.whole { format!("{}^inf", self.symbols[0]) } else { "...".into() };
            Vec::from_iter([beyond].into_iter().chain(runs.iter().map(|run| self.run(run))))
        });
        right.reverse();
        let head = if self.head.rightward {
            format!("{}>", self.state)
        } else {
            format!("<{}", self.state)
        };
        [left, vec![head], right].concat().join(" ")
    }

    fn run(&self, (cells, count): &(&[Symbol], Linear)) -> String {
        let cells = cells.iter().map(|&cell| &*self.symbols[usize::from(cell)]);
        let (cells, count) = (cells.collect::<String>(), count.to_string());
        let enclosed =
            |text: String, is_bare: bool| if is_bare { text } else { format!("({text})") };
        if count == "1" {
            return cells;
        }
        let is_short = count.len() == 1 || count.bytes().all(|byte| byte.is_ascii_digit());
        let is_one_cell = cells.chars().count() == 1;
        format!("{}^{}", enclosed(cells, is_one_cell), enclosed(count, is_short))
    }
}

/// For each variable, the least value that leaves its run a word and meets the guards on it alone.
fn least_values(rule: &Rule) -> Vec<IBig> {
    let slots = rule.sides.iter().flat_map(|side| &side.slots);
    let of_run = |(_, slot): &(Word, Slot)| match slot {
        Slot::Variable { residue, .. } => Some(IBig::from(residue.is_zero())),
        Slot::Fixed(_) => None,
    };
    let mut least: Vec<IBig> = slots.filter_map(of_run).collect();
    for Linear { constant, terms } in rule.guards.iter().map(|guard| &guard.form) {
        if let [(variable, coefficient)] = &terms[..]
            && *coefficient > IBig::ZERO
        {
            let least = &mut least[usize::from(*variable)];
            *least = (-constant.div_euclid(coefficient)).max(least.clone());
        }
    }
    least
}
