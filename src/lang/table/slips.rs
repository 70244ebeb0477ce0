//! Which of the states that a rule names were probably meant to be others.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::reach::Reach;
use super::{Rule, StateKind, Table, TableState, is_misspelling};
use crate::ir::StateId;
use crate::source::Span;

/// Names that are given to a last state on purpose, however near they are to another's.
const ENDINGS: [&str; 11] =
    ["accept", "reject", "halt", "done", "end", "stop", "exit", "final", "finish", "yes", "fail"];

/// Each misspelt state, with the name that was meant.
pub(super) fn misspelt_states(
    table: &Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
) -> BTreeMap<StateId, String> {
    /// Each is compared with every name.
    const MOST_SUSPECTS: usize = 50;
    let is_bare = |id: StateId| {
        let state = &table.states[id];
        mentioned.contains(&id) && state.kind == StateKind::Working && !state.accepting
    };
    let stem =
        |state: &TableState| state.name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let mut slips = BTreeMap::new();
    if !table.has_verdict {
        let meant = |&id: &StateId| Some((id, respelt_verdict(&table.states[id].name)?));
        slips.extend(mentioned.iter().filter_map(meant));
    }
    slips.extend(table.misspelt.iter().cloned());
    for id in mentioned.iter().copied().filter(|&id| is_bare(id)).take(MOST_SUSPECTS) {
        let suspect = &table.states[id];
        let is_ending = ENDINGS.iter().any(|word| suspect.name.eq_ignore_ascii_case(word));
        // `q7` after `q6` is how a numbered machine halts, unless nothing leads to `q6`.
        let is_meant = |(id, known): &(StateId, &TableState)| {
            !is_bare(*id)
                && is_misspelling(&suspect.name, &known.name)
                && (!is_ending || suspect.name.eq_ignore_ascii_case(&known.name))
                && (stem(known) != stem(suspect) || !reach.states.contains(*id))
        };
        if let Some((_, meant)) = table.states.iter().find(is_meant) {
            slips.insert(id, meant.name.clone());
        }
    }
    slips
}

/// `name` with `accept` or `reject` for the word in it that is a slip away from that.
fn respelt_verdict(name: &str) -> Option<String> {
    name.split(|c: char| !c.is_alphabetic()).find_map(|word| {
        let is_meant = |verdict: &&str| {
            !word.to_lowercase().contains(verdict) && is_misspelling(word, verdict)
        };
        ["accept", "reject"].into_iter().find(is_meant).map(|meant| name.replacen(word, meant, 1))
    })
}

/// The states that the source names only as the next state of a rule.
pub(super) fn mentioned_states(table: &Table) -> BTreeSet<StateId> {
    let ends = table.states.iter().filter(|(_, state)| state.is_end());
    let ends: FxHashMap<StateId, Span> = ends.map(|(id, state)| (id, state.span)).collect();
    let names_first =
        |rule: &&Rule| ends.get(&rule.next).is_some_and(|&name| rule.span.to(name) == rule.span);
    let rules = table.states.values().flat_map(|state| &state.rules);
    rules.filter(names_first).map(|rule| rule.next).collect()
}
