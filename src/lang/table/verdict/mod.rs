//! What a stop in each state says of the input. `docs/testing.md` gives the rules.

mod names;

use std::collections::{BTreeMap, BTreeSet};

use self::names::Name;
use super::reach::{Reach, live_rules};
use super::slips::{mentioned_states, misspelt_states};
use super::{Read, Rule, StateKind, Table, TableState};
use crate::ir::StateId;

pub(crate) struct Verdicts {
    /// `None` is a stop that says nothing.
    stops: BTreeMap<StateId, Option<bool>>,
    /// The verdict of every other stop.
    otherwise: Option<bool>,
    /// The states whose verdict is only what the others leave over, or is at odds with their name.
    presumed: BTreeSet<StateId>,
    reach: Reach,
}

impl Verdicts {
    /// The verdicts that the user has `listed`, and for the other states those of the format, or
    /// else of their names. A last state that has none accepts if it is the only candidate.
    pub fn of(table: &Table, listed: &BTreeMap<StateId, bool>) -> Self {
        let mut stops = BTreeMap::new();
        if table.has_verdict {
            let accepting = table.states.iter().filter(|(_, state)| state.accepting);
            stops.extend(accepting.map(|(id, _)| (id, Some(true))));
        }
        stops.extend(listed.iter().map(|(&id, &accepts)| (id, Some(accepts))));
        // Some people mark every last state as final, and tell them apart by name.
        let is_odd = |id: &StateId| {
            !listed.contains_key(id) && table.states[*id].named_verdict() == Some(false)
        };
        let presumed = stops.keys().copied().filter(is_odd).collect();
        let (otherwise, reach) = (Some(false), Reach::of(table));
        let mut verdicts = Self { stops, otherwise, presumed, reach };
        if !table.has_verdict {
            verdicts.follow_custom(table, listed.values().any(|&accepts| accepts));
        }
        verdicts
    }

    /// Whether a stop in `state` accepts, unless it gives no verdict.
    pub fn at(&self, state: StateId) -> Option<bool> {
        self.stops.get(&state).copied().unwrap_or(self.otherwise)
    }

    /// Whether the verdict of `state` is unsure, so that runs may show it to be mistaken.
    pub fn is_presumed(&self, state: StateId) -> bool {
        self.presumed.contains(&state)
    }

    pub fn accepting(&self) -> impl Iterator<Item = StateId> {
        self.those(Some(true))
    }

    /// The last states that give no verdict.
    pub fn silent(&self) -> impl Iterator<Item = StateId> {
        self.those(None)
    }

    /// Whether the rules lead from the start to `state`.
    pub fn reaches(&self, state: StateId) -> bool {
        self.reach.states.contains(state)
    }

    /// The final states for a format that has them: those that accept, or failing that might.
    pub fn finals(table: &Table) -> BTreeSet<StateId> {
        let verdicts = Self::of(table, &BTreeMap::new());
        let accepting = Some(verdicts.accepting().collect::<BTreeSet<_>>());
        accepting.filter(|all| !all.is_empty()).unwrap_or_else(|| verdicts.silent().collect())
    }

    fn those(&self, verdict: Option<bool>) -> impl Iterator<Item = StateId> {
        self.stops.iter().filter(move |(_, says)| **says == verdict).map(|(&id, _)| id)
    }

    /// Settles the states that are not listed. With `is_told`, some listed state accepts.
    fn follow_custom(&mut self, table: &Table, is_told: bool) {
        let misspelt = misspelt_states(table, &self.reach, &mentioned_states(table));
        let mut unnamed = Vec::new();
        for (id, state) in table.states.iter().filter(|(_, state)| state.is_end()) {
            match state.named_verdict() {
                _ if self.stops.contains_key(&id) => {}
                None if misspelt.contains_key(&id) => _ = self.stops.insert(id, None),
                None if self.reaches(id) => unnamed.push(id),
                None => {}
                named => _ = self.stops.insert(id, named),
            }
        }
        self.pair_off(table, &mut unnamed);
        if is_told {
            return;
        }
        if self.accepting().next().is_none() {
            self.find_accepting(table, &mut unnamed);
        }
        let can_accept = self.accepting().next().is_some();
        self.otherwise = can_accept.then_some(false);
        self.stops.extend(unnamed.iter().map(|&id| (id, self.otherwise)));
        self.presumed.extend(unnamed.iter().filter(|_| can_accept));
    }

    /// Takes out of `unnamed` the only pair such as `qa` and `qr`, if there is just one.
    fn pair_off(&mut self, table: &Table, unnamed: &mut Vec<StateId>) {
        /// Among more last states than this, initials are a way of counting.
        const MOST: usize = 4;
        if unnamed.len() > MOST {
            return;
        }
        let name = |id: StateId| Name::of(&table.states[id].name);
        let all = unnamed.iter().flat_map(|&yes| unnamed.iter().map(move |&no| (yes, no)));
        let pairs: Vec<_> = all.filter(|&(yes, no)| name(yes).is_paired_with(&name(no))).collect();
        if let [(yes, no)] = pairs[..] {
            self.stops.extend([(yes, Some(true)), (no, Some(false))]);
            unnamed.retain(|&id| id != yes && id != no);
        }
    }

    /// Presumes an accepting state for a machine that names none among its last states.
    fn find_accepting(&mut self, table: &Table, unnamed: &mut Vec<StateId>) {
        let halts = |id: &StateId| table.states[*id].kind != StateKind::Working;
        let has_halting = unnamed.iter().any(halts);
        let candidates: Vec<StateId> =
            unnamed.iter().copied().filter(|id| halts(id) || !has_halting).collect();
        let announcing = |verdict| {
            let states = table.states.iter().filter(|&(id, _)| self.reaches(id));
            Vec::from_iter(states.filter(|it| it.1.announces() == Some(verdict)).map(|it| it.0))
        };
        let found = match candidates[..] {
            [] => announcing(true),
            [only] if !leads_to(table, announcing(false), only) => vec![only],
            _ => Vec::new(),
        };
        unnamed.retain(|id| !found.contains(id));
        for id in found {
            self.stops.entry(id).or_insert(Some(true));
            self.presumed.insert(id);
        }
    }
}

/// Whether the rules lead from any of `pending` to `end`.
fn leads_to(table: &Table, mut pending: Vec<StateId>, end: StateId) -> bool {
    let mut seen = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(live_rules(&table.states[id]).map(|rule| rule.next));
        }
    }
    seen.contains(&end)
}

impl Table {
    /// This table, with the verdicts that are `listed`. A listed state in which the machine would
    /// not stop gives its verdict on being entered, and so halts.
    pub fn with_verdicts(&self, listed: &BTreeMap<StateId, bool>) -> Self {
        let mut table = self.clone();
        for (&id, &accepts) in listed {
            let state = &mut table.states[id];
            let reads_all = |rule: &Rule| rule.reads().all(|read| read == Read::Any);
            if state.announces().is_some() || state.rules.iter().any(reads_all) {
                state.kind = StateKind::Halting;
            }
            state.accepting = accepts;
        }
        table
    }

    /// Whether the start is a state that the source gives no rules, though it gives others some.
    pub fn cannot_start(&self) -> bool {
        let start = &self.states[self.start];
        if start.is_end() {
            return start.kind == StateKind::Working && !start.accepting;
        }
        // A start that is written nowhere has only the rules that every state shares.
        start.span.range().is_empty() && {
            let reach = Reach::of(self);
            self.states.iter().any(|(id, state)| !state.is_end() && !reach.states.contains(id))
        }
    }
}

impl TableState {
    /// Whether the machine stops here whatever it reads.
    pub fn is_end(&self) -> bool {
        self.kind != StateKind::Working
            || (self.rules.is_empty() && self.for_new_symbols.is_none() && self.fallback.is_none())
    }

    /// Whether the state is named for accepting, or for failure.
    pub fn named_verdict(&self) -> Option<bool> {
        Name::of(&self.name).verdict()
    }

    /// The verdict that is the whole name of a state that has rules, as it may to tidy the tape.
    pub fn announces(&self) -> Option<bool> {
        Name::of(&self.name).plain_verdict().filter(|_| !self.is_end())
    }
}
