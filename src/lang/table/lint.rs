//! What is legal in a table but probably not meant. Only `check` spends time on these.
//!
//! Wildcard states and building blocks copy rules and states, so all are judged by their place in
//! the source: something is dead only if every copy of it is.

use std::collections::BTreeSet;

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Read, Rule, State, StateKind, Table, is_misspelling};
use crate::ir::{Edge, StateId};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

/// Warns of what is doubtful in `table`, whose tapes have this left `edge`.
pub(crate) fn lint(table: &Table, edge: Edge, warnings: &mut Diagnostics) {
    let reach = Reach::of(table);
    misspelt_states(table, &reach, warnings);
    unreachable_states(table, &reach, warnings);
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
    rules: FxHashSet<Span>,
    can_stop: bool,
}

impl Reach {
    fn of(table: &Table) -> Self {
        let (mut reach, mut pending) = (Self::default(), vec![table.start]);
        while let Some(id) = pending.pop() {
            let state = &table.states[id];
            if !reach.states.insert(id) {
                continue;
            } else if state.kind != StateKind::Working {
                reach.can_stop = true;
                continue;
            }
            let live = shadows(state).filter(|(_, by)| by.is_none()).map(|(rule, _)| rule);
            let live: Vec<&Rule> = live.collect();
            for rule in live.iter().copied().chain(state.for_new_symbols.as_deref()) {
                reach.rules.insert(rule.span);
                pending.push(rule.next);
            }
            if !is_total(&live, table.alphabet.len()) {
                reach.can_stop |= state.fallback.is_none();
                pending.extend(state.fallback);
            }
        }
        reach
    }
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
    /// Each rule is compared with this many, which keeps the cost linear.
    const MOST_WILDCARDS: usize = 32;
    let mut seen: FxHashMap<SmallVec<[Read; 4]>, Span> = FxHashMap::default();
    let mut wild: Vec<&Rule> = Vec::new();
    state.rules.iter().map(move |rule| {
        let covers = |earlier: &&&Rule| {
            earlier.reads().zip(rule.reads()).all(|(wide, read)| wide == Read::Any || wide == read)
        };
        let covered = wild.iter().find(covers).map(|earlier| earlier.span);
        if wild.len() < MOST_WILDCARDS && rule.reads().any(|read| read == Read::Any) {
            wild.push(rule);
        }
        let first = *seen.entry(rule.reads().collect()).or_insert(rule.span);
        (rule, covered.or((first != rule.span).then_some(first)))
    })
}

fn dead_rules(table: &Table, warnings: &mut Diagnostics) {
    let (mut settled, mut dead) = (FxHashSet::default(), Vec::new());
    for state in table.states.values() {
        let works = state.kind == StateKind::Working;
        settled.extend(state.for_new_symbols.iter().filter(|_| works).map(|rule| rule.span));
        for (rule, shadow) in shadows(state) {
            match shadow {
                None if works => _ = settled.insert(rule.span),
                _ => dead.push((rule.span, state, shadow.filter(|_| works))),
            }
        }
    }
    for (span, state, shadow) in dead.into_iter().filter(|(span, ..)| settled.insert(*span)) {
        let warning = Diagnostic::warning("this rule never applies").at(span);
        warnings.push(match shadow {
            Some(shadow) => warning.label(shadow, "this one always matches first"),
            None => warning.help(format!("entering {} halts the machine", quoted(&state.name))),
        });
    }
}

fn unreachable_states(table: &Table, reach: &Reach, warnings: &mut Diagnostics) {
    let mut settled: FxHashSet<Span> =
        reach.states.iter().map(|id| table.states[id].span).collect();
    let mentioned = mentioned_states(table);
    for (id, state) in &table.states {
        // A block's initial state lends its rules to the block, and may never be entered itself.
        let is_lent = state.rules.first().is_some_and(|rule| reach.rules.contains(&rule.span));
        if is_lent || mentioned.contains(&id) {
            settled.insert(state.span);
        }
    }
    for state in table.states.values().filter(|state| state.kind != StateKind::Undefined) {
        if settled.insert(state.span) {
            let problem = format!("state {} can never be reached", quoted(&state.name));
            warnings.push(Diagnostic::warning(problem).at(state.span));
        }
    }
}

/// The states that the source names only as the next state of a rule.
fn mentioned_states(table: &Table) -> BTreeSet<StateId> {
    let rules = table.states.values().flat_map(|state| &state.rules);
    let names_first = |rule: &&Rule| {
        let next = &table.states[rule.next];
        next.is_end() && rule.span.to(next.span) == rule.span
    };
    rules.filter(names_first).map(|rule| rule.next).collect()
}

fn misspelt_states(table: &Table, reach: &Reach, warnings: &mut Diagnostics) {
    /// Each is compared with every name.
    const MOST_SUSPECTS: usize = 50;
    let mentioned = mentioned_states(table);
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
