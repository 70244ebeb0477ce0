//! Tables in which a state that has no rule for a symbol passes it on to the next, as T's do. That
//! takes no step, so nothing in a configuration shows it.

use std::iter::successors;

use super::{Rule, StateKind, Table};
use crate::ir::{StateId, Symbol};

impl Table {
    pub fn can_skip(&self) -> bool {
        let is_partial =
            |id: StateId| self.alphabet.symbols().any(|it| self.rule(id, it).is_none());
        self.states.keys().any(|id| self.skips_to(id).is_some() && is_partial(id))
    }

    /// The same machine, except that it stops where it would skip.
    pub fn without_skips(&self) -> Self {
        let mut table = self.clone();
        table.states.values_mut().for_each(|state| state.fallback = None);
        table
    }

    /// The state that is called by the step which the machine takes from `state` on `symbol`.
    pub fn called(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.tried(state).find_map(|id| self.rule(id, symbol)).map(|rule| rule.next)
    }

    /// What happens when `state` is called on `symbol`, in words, if that is a skip.
    pub fn skip(&self, state: StateId, symbol: Symbol) -> Option<String> {
        let mut tried = self.tried(state);
        let reached =
            tried.find(|&id| self.rule(id, symbol).is_some() || self.skips_to(id).is_none())?;
        let [from, to] = [state, reached].map(|id| &self.states[id].name);
        let symbol = self.alphabet.text(symbol);
        (reached != state)
            .then(|| format!("skipped from {from}, which has no command for {symbol}, to {to}"))
    }

    fn tried(&self, state: StateId) -> impl Iterator<Item = StateId> {
        successors(Some(state), |&id| self.skips_to(id))
    }

    fn skips_to(&self, state: StateId) -> Option<StateId> {
        self.states[state].fallback.filter(|&next| self.states[next].kind == StateKind::Working)
    }

    fn rule(&self, state: StateId, symbol: Symbol) -> Option<&Rule> {
        self.states[state].rules.iter().find(|rule| rule.actions[0].read.matches(symbol))
    }
}
