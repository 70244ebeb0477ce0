//! Which states and rules of a table can ever be used.

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Read, Rule, StateKind, Table, TableState};
use crate::ir::StateId;
use crate::source::Span;

/// What can be reached from the start state, if a head may meet any symbol at any time.
#[derive(Default)]
pub(super) struct Reach {
    pub states: EntitySet<StateId>,
    pub can_stop: bool,
}

impl Reach {
    pub fn of(table: &Table) -> Self {
        // The search jumps about, so it runs on a copy of the graph that is small enough to cache.
        let (mut targets, mut ends, mut stops) = (Vec::new(), vec![0], EntitySet::new());
        for (id, state) in &table.states {
            let mut live: SmallVec<[&Rule; 8]> = live_rules(state).collect();
            targets.extend(live.iter().map(|rule| rule.next));
            live.truncate(live.len().saturating_sub(state.for_new_symbols.iter().len()));
            live.dedup_by(|one, other| state.are_rivals(one, other));
            if !is_total(&live, table.alphabet.len()) {
                match state.fallback {
                    Some(fallback) => targets.push(fallback),
                    None => _ = stops.insert(id),
                }
            }
            ends.push(targets.len());
        }
        let (mut reach, mut pending) = (Self::default(), vec![table.start]);
        while let Some(id) = pending.pop() {
            if reach.states.insert(id) {
                reach.can_stop |= stops.contains(id);
                pending.extend(&targets[ends[id.index()]..ends[id.index() + 1]]);
            }
        }
        reach
    }
}

/// The rules of `state` that some input can make it apply.
pub(super) fn live_rules(state: &TableState) -> impl Iterator<Item = &Rule> {
    let unshadowed = shadows(state).filter(|(_, by)| by.is_none()).map(|(rule, _)| rule);
    unshadowed.chain(state.for_new_symbols.as_deref()).filter(|_| state.kind == StateKind::Working)
}

/// Whether `rules`, of which no two read the same, surely leave no symbols without one.
fn is_total(rules: &[&Rule], symbols: usize) -> bool {
    let combinations =
        rules.first().and_then(|rule| symbols.checked_pow(rule.actions.len() as u32));
    rules.iter().any(|rule| rule.reads().all(|read| read == Read::Any))
        || combinations
            == Some(rules.iter().filter(|rule| !rule.reads().any(Read::is_wild)).count())
}

/// Each rule of `state`, with the place of an earlier one that matches whatever it does.
pub(super) fn shadows<'a>(state: &'a TableState) -> impl Iterator<Item = (&'a Rule, Option<Span>)> {
    /// Each rule is compared with this many of the first rules, and of the later wildcards, which
    /// keeps the cost linear. Equal reads among the rest are found by hashing.
    const FEW: usize = 32;
    let mut seen: FxHashMap<SmallVec<[Read; 4]>, Span> = FxHashMap::default();
    let mut wild: Vec<&Rule> = Vec::new();
    let mut shadow = move |index: usize, rule: &'a Rule| {
        let covers = |earlier: &&Rule| {
            earlier.reads().zip(rule.reads()).all(|(wide, read)| wide.covers(read))
        };
        let mut earlier = state.rules[..index.min(FEW)].iter().chain(wild.iter().copied());
        let covered = earlier.find(covers).map(|earlier| earlier.span);
        if index < FEW {
            return covered;
        } else if wild.len() < FEW && rule.reads().any(Read::is_wild) {
            wild.push(rule);
        }
        covered.or(seen.insert(rule.reads().collect(), rule.span))
    };
    // The ways of a choice share the fate of the first.
    let mut index = 0;
    state.choices().flat_map(move |ways| {
        let by = shadow(index, &ways[0]);
        index += ways.len();
        ways.iter().map(move |rule| (rule, by))
    })
}
