//! A table under construction, for formats whose states are known by name.

use std::hash::{BuildHasher, Hash};

use cranelift_entity::EntitySet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Alphabet, Read, Rule, StateKind, Table};
use crate::ir::StateId;
use crate::source::{Diagnostic, Span, limits, quoted};

/// A table whose states come into being when they are first named.
pub(crate) struct Draft {
    pub table: Table,
    /// By the hash of the name, or the first free key after that. The names stay in the table.
    ids: FxHashMap<u32, StateId>,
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
        self.search(name).ok()
    }

    /// The state called `name`, or else the key for it.
    fn search(&self, name: &str) -> Result<StateId, u32> {
        let mut key = FxBuildHasher.hash_one(name) as u32;
        while let Some(&id) = self.ids.get(&key) {
            if self.table.states[id].name == name {
                return Ok(id);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    /// The state called `name`, which is added if it is new.
    pub fn mention(&mut self, name: &str, span: Span) -> Result<StateId, Diagnostic> {
        self.search(name).or_else(|key| {
            let id = self.table.add_state(name, span, StateKind::Working)?;
            self.ids.insert(key, id);
            Ok(id)
        })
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
            let help = format!("declare {name}, even if it has no rules");
            fault.at(state.span).help(help).suggest(meant.flatten())
        })
    }
}

/// Refuses `text` if `names`, which are states in it, are too many, before a table is made of them.
pub(crate) fn count_states<N: Hash>(
    text: &str,
    names: impl Iterator<Item = N>,
) -> Result<(), Diagnostic> {
    // A shorter text is cheap enough to refuse while it is read.
    if text.len() <= 8 * limits::STATES.most {
        return Ok(());
    }
    // Two names that hash alike are counted again when the table is made.
    let (hasher, mut seen) = (FxBuildHasher, FxHashSet::default());
    for name in names {
        seen.insert(hasher.hash_one(name));
        limits::STATES.check(seen.len())?;
    }
    Ok(())
}

/// The rules of a format in which one of two with the same reads overrides the other. By default
/// the later wins.
#[derive(Default)]
pub(crate) struct Overrides {
    warns_of_repeats: bool,
    earlier_wins: bool,
    /// The place of each rule after the first few of its state, which are quicker to search.
    places: FxHashMap<(Option<StateId>, SmallVec<[Read; 4]>), usize>,
}

impl Overrides {
    /// For a format that warns even when the two rules are the same.
    pub fn strict() -> Self {
        Self { warns_of_repeats: true, ..Self::default() }
    }

    pub fn earliest() -> Self {
        Self { earlier_wins: true, ..Self::default() }
    }

    /// Adds `rule` to the `rules` of `state`. The error is a warning that one was overridden.
    pub fn add(
        &mut self,
        state: Option<StateId>,
        rules: &mut Vec<Rule>,
        rule: Rule,
    ) -> Result<(), Diagnostic> {
        const FEW: usize = 16;
        let count = rules.len();
        let place = match rules.iter().take(FEW).position(|other| other.reads().eq(rule.reads())) {
            Some(place) => place,
            None if count < FEW => count,
            None => *self.places.entry((state, rule.reads().collect())).or_insert(count),
        };
        if place == count {
            // Most states have two rules, and a vector would start with room for four.
            rules.reserve_exact(2usize.saturating_sub(count));
            rules.push(rule);
            return Ok(());
        }
        let loser =
            if self.earlier_wins { rule } else { std::mem::replace(&mut rules[place], rule) };
        let winner = &rules[place];
        let problem = match (&loser.actions, loser.next) == (&winner.actions, winner.next) {
            true if !self.warns_of_repeats => return Ok(()),
            true => "this rule is repeated",
            false => "this rule is overridden by another for the same state and symbol",
        };
        Err(Diagnostic::warning(problem).at(loser.span).label(winner.span, "this one wins"))
    }
}
