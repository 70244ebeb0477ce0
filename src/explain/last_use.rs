//! The last step that is taken in each state that is never used again.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use dashu_int::UBig;

use super::timeline::{STRETCH, Steps, Timeline};
use crate::ir::{Block, Program, StateId};
use crate::state::Snapshot;

/// How many steps are looked at from the start, and at most back from the end.
const FIRST_STEPS: usize = 1 << 12;
const MOST_STEPS: usize = 1 << 26;

/// The states that can still take a step from `block`.
pub(super) fn reachable(program: &Program, block: Block) -> BTreeSet<StateId> {
    let (mut seen, mut pending) = (BTreeSet::from([block]), vec![block]);
    while let Some(block) = pending.pop() {
        pending.extend(program.blocks[block].terminator.successors().filter(|&it| seen.insert(it)));
    }
    let blocks = seen.into_iter().map(|block| &program.blocks[block]);
    blocks.filter(|data| data.takes_step()).map(|data| data.state).collect()
}

/// The last use of each state of the run from `start`, if only the `recurring` ones are used after
/// step `end`. A state that was never used is left out, and one that was not found has `None`.
pub(super) fn last_uses(
    timeline: &mut Timeline,
    start: &Snapshot<'static>,
    end: &UBig,
    recurring: &BTreeSet<StateId>,
) -> BTreeMap<StateId, Option<UBig>> {
    let program = timeline.program.clone();
    let mut wanted = &reachable(&program, start.block) - recurring;
    let mut found = BTreeMap::new();
    let mut settle = |wanted: &mut BTreeSet<_>, from: &UBig, uses: BTreeMap<StateId, usize>| {
        let uses = uses.into_iter().filter(|(state, _)| wanted.remove(state));
        found.extend(uses.map(|(state, steps)| (state, Some(from + steps))));
    };
    let mut steps = timeline.steps(start, FIRST_STEPS);
    let mut early = uses(&program, &mut steps);
    let live = reachable(&program, steps.configuration.block);
    early.retain(|state, _| !live.contains(state));
    settle(&mut wanted, &start.steps, early);
    wanted.retain(|state| live.contains(state));

    let (mut end, mut seen, half) = (end.clone(), 0, timeline.half());
    while end > start.steps && !wanted.is_empty() && seen < MOST_STEPS && !half.is_spent() {
        let stretch = (3 * seen).clamp(FIRST_STEPS, 4 * STRETCH);
        let count = usize::try_from(&end - &start.steps).map_or(stretch, |it| it.min(stretch));
        let Some(from) = timeline.at(start, &(&end - count)) else { break };
        let uses = uses(&program, &mut timeline.steps(&from, count));
        settle(&mut wanted, &from.steps, uses);
        (end, seen) = (from.steps, seen + count);
    }
    if end > start.steps {
        found.extend(wanted.into_iter().map(|state| (state, None)));
    }
    found
}

/// The states that `steps` use, each with the number of its last, counting from 1.
fn uses(program: &Program, steps: &mut Steps<'_>) -> BTreeMap<StateId, usize> {
    let mut last = SecondaryMap::new();
    steps.zip(1..).for_each(|(step, number)| last[program.blocks[step.block].state] = number);
    last.iter().filter(|it| *it.1 > 0).map(|(state, &number)| (state, number)).collect()
}
