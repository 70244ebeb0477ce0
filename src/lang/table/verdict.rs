//! Which states accept, in formats that leave it to custom.

use rustc_hash::FxHashSet;

use super::{State, StateKind, Table};
use crate::ir::StateId;

impl Table {
    /// The states in which a stop accepts the input.
    ///
    /// Where the format has no verdicts, they are the states with `accept` in their name. If there
    /// are none, they are the states meant for stopping in, unless they are named for failure.
    pub fn accepting_states(&self) -> FxHashSet<StateId> {
        let says = |state: &State, word: &str| state.name.to_ascii_lowercase().contains(word);
        let says_accept = |state: &State| says(state, "accept") && state.is_end();
        let by_name = self.states.values().any(says_accept);
        let accepts = |state: &State| match (self.has_verdict, by_name) {
            (true, _) => state.accepting,
            (false, true) => says_accept(state),
            (false, false) => {
                state.is_end() && !["reject", "error", "fail"].iter().any(|word| says(state, word))
            }
        };
        self.states.iter().filter(|(_, state)| accepts(state)).map(|(id, _)| id).collect()
    }
}

impl State {
    /// Whether the machine stops here whatever it reads.
    pub fn is_end(&self) -> bool {
        self.kind != StateKind::Working
            || (self.rules.is_empty() && self.for_new_symbols.is_none() && self.fallback.is_none())
    }
}
