//! Which states accept, in formats that leave it to custom.

use std::collections::{BTreeMap, BTreeSet};

use super::reach::Reach;
use super::slips::{mentioned_states, misspelt_states};
use super::{StateKind, Table, TableState};
use crate::ir::StateId;

/// What a stop in each state says of the input. In all other states it rejects.
pub(crate) struct Verdicts {
    pub accepting: BTreeSet<StateId>,
    /// These say nothing, because the machine was meant to go elsewhere.
    misspelt: BTreeMap<StateId, String>,
}

impl Verdicts {
    /// Where the format has no verdicts, the states named for accepting accept. If there are none,
    /// those accept that halt, or failing that have no rules, unless they are named for failure.
    pub fn of(table: &Table) -> Self {
        let those = |wanted: &dyn Fn(&TableState) -> bool| -> BTreeSet<StateId> {
            table.states.iter().filter(|(_, state)| wanted(state)).map(|(id, _)| id).collect()
        };
        if table.has_verdict {
            return Self { accepting: those(&|state| state.accepting), misspelt: BTreeMap::new() };
        }
        let mut misspelt = misspelt_states(table, &Reach::of(table), &mentioned_states(table));
        misspelt.retain(|&id, _| table.states[id].is_end());
        let tiers: [fn(&TableState) -> bool; 3] = [
            |state| state.is_end() && state.named_verdict() == Some(true),
            |state| state.kind != StateKind::Working && state.named_verdict().is_none(),
            |state| state.is_end() && state.named_verdict().is_none(),
        ];
        let sound = |tier| &those(tier) - &misspelt.keys().copied().collect();
        let accepting = tiers.iter().map(|tier| sound(tier)).find(|states| !states.is_empty());
        Self { accepting: accepting.unwrap_or_default(), misspelt }
    }

    /// Whether a stop in `state` accepts, unless it gives no verdict.
    pub fn at(&self, state: StateId) -> Option<bool> {
        (!self.misspelt.contains_key(&state)).then(|| self.accepting.contains(&state))
    }
}

impl TableState {
    /// Whether the machine stops here whatever it reads.
    pub fn is_end(&self) -> bool {
        self.kind != StateKind::Working
            || (self.rules.is_empty() && self.for_new_symbols.is_none() && self.fallback.is_none())
    }

    /// Whether the state is named for accepting, or for failure.
    pub(super) fn named_verdict(&self) -> Option<bool> {
        let name = self.name.to_ascii_lowercase();
        let has_word = |wanted| name.split(|c: char| !c.is_alphabetic()).any(|word| word == wanted);
        if name.contains("accept") || has_word("yes") {
            let denials = ["no", "not", "non", "un"];
            let denies = |denial| has_word(denial) || name.contains(&format!("{denial}accept"));
            return Some(!denials.into_iter().any(denies));
        }
        let fails = ["rej", "error", "fail"].iter().any(|part| name.contains(part));
        (fails || has_word("no")).then_some(false)
    }
}
