//! Nondeterministic tables, in which the rules of a state that have the same reads are a choice.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Read, Rule, Table, TableState};
use crate::ir::MOST_CHOICES;
use crate::source::{Diagnostic, quoted};

impl Table {
    /// Makes a choice of the rules of each state that have the same reads.
    pub fn make_nondeterministic(&mut self) -> Result<(), Diagnostic> {
        self.is_nondeterministic = true;
        self.states.values_mut().try_for_each(TableState::gather_choices)
    }
}

impl TableState {
    /// Whether the two rules, which are this state's, are ways of one choice.
    pub fn are_rivals(&self, one: &Rule, other: &Rule) -> bool {
        self.has_choices && one.reads().eq(other.reads())
    }

    /// The rules in their order, with the ways of each choice together.
    pub fn choices(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|one, other| self.are_rivals(one, other))
    }

    /// Puts each rule after the earlier ones with its reads, unless it repeats one of them.
    fn gather_choices(&mut self) -> Result<(), Diagnostic> {
        let mut places: FxHashMap<SmallVec<[Read; 4]>, usize> = FxHashMap::default();
        let mut choices: Vec<Vec<Rule>> = Vec::new();
        for rule in self.rules.drain(..) {
            let place = *places.entry(rule.reads().collect()).or_insert(choices.len());
            choices.resize_with(places.len(), Vec::new);
            let ways = &mut choices[place];
            if ways.iter().any(|way| (&way.actions, way.next) == (&rule.actions, rule.next)) {
                continue;
            } else if ways.len() == MOST_CHOICES {
                let name = quoted(&self.name);
                let problem =
                    format!("over the limit of {MOST_CHOICES} ways in a choice of {name}");
                return Err(Diagnostic::error(problem).at(rule.span));
            }
            ways.push(rule);
        }
        self.has_choices = choices.iter().any(|ways| ways.len() > 1);
        self.rules = choices.concat();
        Ok(())
    }
}
