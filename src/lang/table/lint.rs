//! What is legal in a table but probably not meant. Only `check` and `test` spend time on these.
//!
//! Wildcard states and building blocks copy rules and states, so all are judged by their place in
//! the source: something is dead only if every copy of it is.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::reach::{Reach, live_rules, shadows};
use super::slips::{mentioned_states, misspelt_states};
use super::{StateKind, Table, TableState};
use crate::ir::{Edge, StateId, Stop};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

/// Warns of what is doubtful in `table`, whose tapes have this left `edge`.
pub(crate) fn lint(table: &Table, edge: Edge, warnings: &mut Diagnostics) {
    let (reach, mentioned) = (Reach::of(table), mentioned_states(table));
    table.doubts.iter().for_each(|doubt| warnings.push(doubt.clone()));
    doubtful_ends(table, &reach, &mentioned, warnings);
    unreachable_states(table, &reach, &mentioned, warnings);
    dead_rules(table, warnings);
    if !reach.can_stop && edge != Edge::Halt {
        let warning = Diagnostic::warning("the machine has no way to halt");
        warnings.push(warning.help("every state that it can reach has a rule for every symbol"));
    }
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
    let is_suspect = |(id, state): &(StateId, &TableState)| {
        !reach.states.contains(*id) && !mentioned.contains(id) && state.kind != StateKind::Undefined
    };
    let suspects: Vec<&TableState> =
        table.states.iter().filter(is_suspect).map(|(_, state)| state).collect();
    if suspects.is_empty() {
        return;
    }
    let reached = || reach.states.iter().map(|id| &table.states[id]);
    let mut settled: FxHashSet<Span> = reached().map(|state| state.span).collect();
    // A block's initial state lends its rules to the block, and may never be entered itself.
    let used: FxHashSet<Span> = reached().flat_map(live_rules).map(|rule| rule.span).collect();
    let is_lent =
        |state: &TableState| state.rules.first().is_some_and(|rule| used.contains(&rule.span));
    for state in suspects {
        if !is_lent(state) && settled.insert(state.span) {
            let problem = format!("state {} can never be reached", quoted(&state.name));
            warnings.push(Diagnostic::warning(problem).at(state.span));
        }
    }
}

/// Warns of next states that are misspelt, and of others that stop a machine which has a proper way
/// to halt.
fn doubtful_ends(
    table: &Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
    warnings: &mut Diagnostics,
) {
    let stops =
        |state: &TableState| format!("{} has no rules, so the machine stops", quoted(&state.name));
    let slips = misspelt_states(table, reach, mentioned);
    for (&id, meant) in &slips {
        let state = &table.states[id];
        let problem = match state.kind {
            StateKind::Working if state.is_end() => stops(state),
            _ => format!("{} looks misspelt", quoted(&state.name)),
        };
        let help = format!("did you mean {}?", quoted(meant));
        warnings.push(Diagnostic::warning(problem).at(state.span).help(help));
    }
    let halting = table.states.values().find(|state| state.kind == StateKind::Halting);
    let Some(halting) = halting.filter(|_| !table.has_verdict && table.no_rule == Stop::Stuck)
    else {
        return;
    };
    for state in mentioned.iter().filter(|id| !slips.contains_key(id)).map(|&id| &table.states[id])
    {
        if state.kind == StateKind::Working && state.named_verdict().is_none() {
            let help = format!("give it rules, or halt as {} does", quoted(&halting.name));
            warnings.push(Diagnostic::warning(stops(state)).at(state.span).help(help));
        }
    }
}
