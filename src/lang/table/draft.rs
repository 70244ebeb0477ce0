//! A table under construction, for formats whose states are known by name.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Alphabet, Read, Rule, StateKind, Table};
use crate::ir::StateId;
use crate::source::{Diagnostic, Span, quoted};

/// A table whose states come into being when they are first named.
pub(crate) struct Draft {
    pub table: Table,
    ids: FxHashMap<Box<str>, StateId>,
    defined: EntitySet<StateId>,
}

impl Draft {
    pub fn new(blank: &str) -> Self {
        Self::over(Alphabet::new(blank))
    }

    pub fn over(alphabet: Alphabet) -> Self {
        Self { table: Table::new(alphabet), ids: FxHashMap::default(), defined: EntitySet::new() }
    }

    pub fn find(&self, name: &str) -> Option<StateId> {
        self.ids.get(name).copied()
    }

    /// The state called `name`, which is added if it is new.
    pub fn mention(&mut self, name: &str, span: Span) -> Result<StateId, Diagnostic> {
        if let Some(id) = self.find(name) {
            return Ok(id);
        }
        let id = self.table.add_state(name, span, StateKind::Working)?;
        self.ids.insert(name.into(), id);
        Ok(id)
    }

    /// [`Self::mention`], where the source gives the state its rules.
    pub fn define(&mut self, name: &str, span: Span) -> Result<StateId, Diagnostic> {
        let id = self.mention(name, span)?;
        if self.defined.insert(id) {
            self.table.states[id].span = span;
        }
        Ok(id)
    }

    pub fn is_defined(&self, id: StateId) -> bool {
        self.defined.contains(id)
    }

    /// An error for each state that should have been defined and was not.
    pub fn undefined(&self) -> impl Iterator<Item = Diagnostic> {
        /// Each suggestion costs a pass over all the names.
        const MOST_SUGGESTIONS: usize = 10;
        let states = || self.table.states.iter();
        let exists = |id, kind| self.is_defined(id) || kind != StateKind::Working;
        let missing = states().filter(move |(id, state)| !exists(*id, state.kind));
        missing.enumerate().map(move |(index, (_, state))| {
            let name = quoted(&state.name);
            let fault = Diagnostic::error(format!("there is no state called {name}"));
            let known = states().filter(|(id, state)| exists(*id, state.kind));
            let mut known = known.map(|(_, state)| &state.name);
            let meant = (index < MOST_SUGGESTIONS)
                .then(|| known.find(|known| super::is_misspelling(&state.name, known)));
            fault.at(state.span).help(match meant.flatten() {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => format!("declare {name}, even if it has no rules"),
            })
        })
    }
}

/// The rules of a format in which a later rule replaces an earlier one with the same reads.
#[derive(Default)]
pub(crate) struct Overrides {
    places: FxHashMap<(Option<StateId>, SmallVec<[Read; 4]>), u32>,
}

impl Overrides {
    /// Adds `rule` to the `rules` of `state`, and warns if that replaces one that differs.
    pub fn add(
        &mut self,
        state: Option<StateId>,
        rules: &mut Vec<Rule>,
        rule: Rule,
    ) -> Result<(), Diagnostic> {
        let reads = rule.actions.iter().map(|action| action.read).collect();
        let place = *self.places.entry((state, reads)).or_insert(rules.len() as u32);
        let Some(earlier) = rules.get_mut(place as usize) else {
            rules.push(rule);
            return Ok(());
        };
        let problem = if (&earlier.actions, earlier.next) == (&rule.actions, rule.next) {
            "this rule is repeated"
        } else {
            "this rule is overridden by a later one for the same state and symbol"
        };
        let warning =
            Diagnostic::warning(problem).at(earlier.span).label(rule.span, "this one wins");
        *earlier = rule;
        Err(warning)
    }
}
