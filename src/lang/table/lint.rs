//! What is legal in a table but probably not meant. Only `check` spends time on these.
//!
//! Wildcard states and building blocks copy rules and states, so all are judged by their place in
//! the source: something is dead only if every copy of it is.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Read, Rule, State, StateKind, Table, is_misspelling};
use crate::ir::{Edge, StateId};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

/// Warns of what is doubtful in `table`, whose tapes have this left `edge`.
pub(crate) fn lint(table: &Table, edge: Edge, warnings: &mut Diagnostics) {
    let (reach, mentioned) = (Reach::of(table), mentioned_states(table));
    misspelt_states(table, &reach, &mentioned, warnings);
    unreachable_states(table, &reach, &mentioned, warnings);
    dead_rules(table, warnings);
    if !reach.can_stop && edge != Edge::Halt {
        let warning = Diagnostic::warning("the machine has no way to halt");
        warnings.push(warning.help("every state that it can reach has a rule for every symbol"));
    }
}

/// What can be reached from the start state, if a head may meet any symbol at any time.
#[derive(Default)]
struct Reach {
    states: EntitySet<StateId>,
    can_stop: bool,
}

impl Reach {
    fn of(table: &Table) -> Self {
        // The search jumps about, so it runs on a copy of the graph that is small enough to cache.
        let (mut targets, mut ends, mut stops) = (Vec::new(), vec![0], EntitySet::new());
        for (id, state) in &table.states {
            let live: SmallVec<[&Rule; 8]> = live_rules(state).collect();
            targets.extend(live.iter().map(|rule| rule.next));
            let known = &live[..live.len().saturating_sub(state.for_new_symbols.iter().len())];
            if !is_total(known, table.alphabet.len()) {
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
fn live_rules(state: &State) -> impl Iterator<Item = &Rule> {
    let unshadowed = shadows(state).filter(|(_, by)| by.is_none()).map(|(rule, _)| rule);
    unshadowed.chain(state.for_new_symbols.as_deref()).filter(|_| state.kind == StateKind::Working)
}

/// Whether `rules`, of which no two read the same, surely leave no symbols without one.
fn is_total(rules: &[&Rule], symbols: usize) -> bool {
    let all = |rule: &Rule, wild| rule.reads().all(|read| (read == Read::Any) == wild);
    let combinations =
        rules.first().and_then(|rule| symbols.checked_pow(rule.actions.len() as u32));
    rules.iter().any(|rule| all(rule, true))
        || combinations == Some(rules.iter().filter(|rule| all(rule, false)).count())
}

/// Each rule of `state`, with the place of an earlier one that matches whatever it does.
fn shadows(state: &State) -> impl Iterator<Item = (&Rule, Option<Span>)> {
    /// Each rule is compared with this many of the first rules, and of the later wildcards, which
    /// keeps the cost linear. Equal reads among the rest are found by hashing.
    const FEW: usize = 32;
    let mut seen: FxHashMap<SmallVec<[Read; 4]>, Span> = FxHashMap::default();
    let mut wild: Vec<&Rule> = Vec::new();
    state.rules.iter().enumerate().map(move |(index, rule)| {
        let covers = |earlier: &&Rule| {
            earlier.reads().zip(rule.reads()).all(|(wide, read)| wide == Read::Any || wide == read)
        };
        let mut earlier = state.rules[..index.min(FEW)].iter().chain(wild.iter().copied());
        let covered = earlier.find(covers).map(|earlier| earlier.span);
        if index < FEW {
            return (rule, covered);
        } else if wild.len() < FEW && rule.reads().any(|read| read == Read::Any) {
            wild.push(rule);
        }
        (rule, covered.or(seen.insert(rule.reads().collect(), rule.span)))
    })
}

fn dead_rules(table: &Table, warnings: &mut Diagnostics) {
    let mut dead = BTreeMap::new();
    for state in table.states.values() {
        let works = state.kind == StateKind::Working;
        for (rule, shadow) in shadows(state).filter(|(_, shadow)| shadow.is_some() || !works) {
            dead.entry(rule.span).or_insert((state, shadow.filter(|_| works)));
        }
    }
    for rule in table.states.values().flat_map(live_rules) {
        dead.remove(&rule.span);
    }
    for (span, (state, shadow)) in dead {
        let warning = Diagnostic::warning("this rule never applies").at(span);
        warnings.push(match shadow {
            Some(shadow) => warning.label(shadow, "this one always matches first"),
            None => warning.help(format!("entering {} halts the machine", quoted(&state.name))),
        });
    }
}

fn unreachable_states(
    table: &Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
    warnings: &mut Diagnostics,
) {
    let is_suspect = |(id, state): &(StateId, &State)| {
        !reach.states.contains(*id) && !mentioned.contains(id) && state.kind != StateKind::Undefined
    };
    let suspects: Vec<&State> =
        table.states.iter().filter(is_suspect).map(|(_, state)| state).collect();
    if suspects.is_empty() {
        return;
    }
    let reached = || reach.states.iter().map(|id| &table.states[id]);
    let mut settled: FxHashSet<Span> = reached().map(|state| state.span).collect();
    // A block's initial state lends its rules to the block, and may never be entered itself.
    let used: FxHashSet<Span> = reached().flat_map(live_rules).map(|rule| rule.span).collect();
    let is_lent = |state: &State| state.rules.first().is_some_and(|rule| used.contains(&rule.span));
    for state in suspects {
        if !is_lent(state) && settled.insert(state.span) {
            let problem = format!("state {} can never be reached", quoted(&state.name));
            warnings.push(Diagnostic::warning(problem).at(state.span));
        }
    }
}

/// The states that the source names only as the next state of a rule.
fn mentioned_states(table: &Table) -> BTreeSet<StateId> {
    let ends = table.states.iter().filter(|(_, state)| state.is_end());
    let ends: FxHashMap<StateId, Span> = ends.map(|(id, state)| (id, state.span)).collect();
    let names_first =
        |rule: &&Rule| ends.get(&rule.next).is_some_and(|&name| rule.span.to(name) == rule.span);
    let rules = table.states.values().flat_map(|state| &state.rules);
    rules.filter(names_first).map(|rule| rule.next).collect()
}

fn misspelt_states(
    table: &Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
    warnings: &mut Diagnostics,
) {
    /// Each is compared with every name.
    const MOST_SUSPECTS: usize = 50;
    let is_bare = |id: StateId| {
        let state = &table.states[id];
        mentioned.contains(&id) && state.kind == StateKind::Working && !state.accepting
    };
    let stem = |state: &State| state.name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    for id in mentioned.iter().copied().filter(|&id| is_bare(id)).take(MOST_SUSPECTS) {
        let suspect = &table.states[id];
        // `q7` after `q6` is how a numbered machine halts, unless nothing leads to `q6`.
        let is_meant = |(id, known): &(StateId, &State)| {
            !is_bare(*id)
                && is_misspelling(&suspect.name, &known.name)
                && (stem(known) != stem(suspect) || !reach.states.contains(*id))
        };
        if let Some((_, meant)) = table.states.iter().find(is_meant) {
            let (name, meant) = (quoted(&suspect.name), quoted(&meant.name));
            let warning = Diagnostic::warning(format!("{name} has no rules, so the machine stops"));
            warnings.push(warning.at(suspect.span).help(format!("did you mean {meant}?")));
        }
    }
}
