//! What is legal in a table but probably not meant.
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
    doubtful_ends(table, &reach, &mentioned, |_| true, warnings);
    unreachable_states(table, &reach, &mentioned)
        .for_each(|state| warnings.push(unreachable(state)));
    dead_rules(table, |_| true, warnings);
    warn_if_endless(&reach, edge, warnings);
}

/// How a run went, as far as that decides which warnings bear on it.
pub(crate) struct Course {
    /// Whether it began in the table's own start state.
    pub is_from_start: bool,
    pub finish: Finish,
}

pub(crate) enum Finish {
    /// The machine stopped in this state, perhaps with a head on a blank.
    Stopped {
        state: StateId,
        is_on_blank: bool,
    },
    /// A limit ended the run.
    CutShort,
    Endless,
}

/// Gives those warnings of [`lint`] that may explain how a run started or ended.
pub(crate) fn lint_run(table: &Table, edge: Edge, course: &Course, warnings: &mut Diagnostics) {
    let (reach, mentioned) = (Reach::of(table), mentioned_states(table));
    let mut is_rejected = false;
    match course.finish {
        Finish::Stopped { state, is_on_blank } => {
            let last = &table.states[state];
            is_rejected = table.has_verdict && !last.accepting;
            if is_rejected && (is_on_blank || table.states.values().all(|it| !it.accepting)) {
                table.doubts.iter().for_each(|doubt| warnings.push(doubt.clone()));
            }
            if last.is_end() {
                doubtful_ends(table, &reach, &mentioned, |id| id == state, warnings);
            }
            // A reader that takes a state for a verdict has said what becomes of its rules.
            if last.kind == StateKind::Halting && !last.rules.is_empty() && !table.has_verdict {
                dead_rules(table, |id| id == state, warnings);
            }
        }
        Finish::CutShort if course.is_from_start => warn_if_endless(&reach, edge, warnings),
        Finish::CutShort | Finish::Endless => {}
    }
    if course.is_from_start {
        let unreached: Vec<&TableState> = unreachable_states(table, &reach, &mentioned).collect();
        let is_wrong_start = 2 * unreached.len() > table.working_states();
        let can_accept = reach.states.iter().any(|id| table.states[id].accepting);
        let bears =
            |state: &&TableState| is_wrong_start || (is_rejected && state.accepting && !can_accept);
        unreached.into_iter().filter(bears).for_each(|state| warnings.push(unreachable(state)));
    }
}

fn warn_if_endless(reach: &Reach, edge: Edge, warnings: &mut Diagnostics) {
    if !reach.can_stop && edge != Edge::Halt {
        let warning = Diagnostic::warning("the machine has no way to halt");
        warnings.push(warning.help("every state that it can reach has a rule for every symbol"));
    }
}

/// Warns of the rules that never apply, in the states that are `wanted`.
fn dead_rules(table: &Table, wanted: impl Fn(StateId) -> bool, warnings: &mut Diagnostics) {
    let mut dead = BTreeMap::new();
    for (_, state) in table.states.iter().filter(|&(id, _)| wanted(id)) {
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

fn unreachable_states<'a>(
    table: &'a Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
) -> impl Iterator<Item = &'a TableState> + use<'a> {
    let is_suspect = |(id, state): &(StateId, &TableState)| {
        !reach.states.contains(*id) && !mentioned.contains(id) && state.kind != StateKind::Undefined
    };
    let mut suspects: Vec<&TableState> =
        table.states.iter().filter(is_suspect).map(|(_, state)| state).collect();
    if !suspects.is_empty() {
        let reached = || reach.states.iter().map(|id| &table.states[id]);
        let mut settled: FxHashSet<Span> = reached().map(|state| state.span).collect();
        // A block's initial state lends its rules to the block, and may never be entered itself.
        let used: FxHashSet<Span> = reached().flat_map(live_rules).map(|rule| rule.span).collect();
        let is_lent =
            |state: &TableState| state.rules.first().is_some_and(|rule| used.contains(&rule.span));
        suspects.retain(|state| !is_lent(state) && settled.insert(state.span));
    }
    suspects.into_iter()
}

fn unreachable(state: &TableState) -> Diagnostic {
    Diagnostic::warning(format!("state {} can never be reached", quoted(&state.name)))
        .at(state.span)
}

/// Warns of next states that are misspelt, and of others that stop a machine which has a proper way
/// to halt.
fn doubtful_ends(
    table: &Table,
    reach: &Reach,
    mentioned: &BTreeSet<StateId>,
    wanted: impl Fn(StateId) -> bool,
    warnings: &mut Diagnostics,
) {
    let stops =
        |state: &TableState| format!("{} has no rules, so the machine stops", quoted(&state.name));
    let slips = misspelt_states(table, reach, mentioned);
    for (&id, meant) in slips.iter().filter(|&(&id, _)| wanted(id)) {
        let state = &table.states[id];
        let problem = match state.kind {
            StateKind::Working if state.is_end() => stops(state),
            _ => format!("{} looks misspelt", quoted(&state.name)),
        };
        warnings.push(Diagnostic::warning(problem).at(state.span).suggest(Some(meant)));
    }
    let halting = table.states.values().find(|state| state.kind == StateKind::Halting);
    let Some(halting) = halting.filter(|_| !table.has_verdict && table.no_rule == Stop::Stuck)
    else {
        return;
    };
    for state in mentioned
        .iter()
        .filter(|&&id| wanted(id) && !slips.contains_key(&id))
        .map(|&id| &table.states[id])
    {
        if state.kind == StateKind::Working && state.named_verdict().is_none() {
            let help = format!("give it rules, or halt as {} does", quoted(&halting.name));
            warnings.push(Diagnostic::warning(stops(state)).at(state.span).help(help));
        }
    }
}
