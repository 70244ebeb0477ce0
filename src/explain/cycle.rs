//! The least period of a cycler, and the step from which it holds.

use dashu_int::{IBig, UBig};

use super::timeline::{Step, Timeline};
use crate::ir::Edge;
use crate::leap::primitive_root;
use crate::state::Snapshot;

/// The longest period that is stepped through.
pub(super) const LONGEST: usize = 1 << 23;

pub(super) struct Cycle {
    /// The steps of one least period.
    pub steps: Vec<Step>,
    /// The first configuration from which they repeat, if there was time to find it.
    pub start: Option<Snapshot<'static>>,
}

impl Cycle {
    /// The cycle of the run from `start`, if from `later` it repeats every `period` steps.
    pub fn find(
        timeline: &mut Timeline,
        start: &Snapshot<'static>,
        later: &Snapshot<'static>,
        period: usize,
    ) -> Option<Self> {
        repeats(timeline, later, period).then_some(())?;
        let steps = primitive_root(&Vec::from_iter(timeline.steps(later, period))).to_vec();
        Some(Self { start: onset(timeline, start, later, steps.len()), steps })
    }

    pub fn offset(&self) -> i64 {
        self.steps.iter().map(|step| i64::from(step.shift)).sum()
    }
}

/// The first configuration from `start` that [`repeats`], as `later` does. Once one does, all do.
pub(super) fn onset(
    timeline: &mut Timeline,
    start: &Snapshot<'static>,
    later: &Snapshot<'static>,
    period: usize,
) -> Option<Snapshot<'static>> {
    if repeats(timeline, start, period) {
        return Some(start.clone());
    }
    let (mut before, mut after) = (start.clone(), later.clone());
    while &after.steps - &before.steps > UBig::ONE {
        (!timeline.is_late()).then_some(())?;
        let middle = timeline.at(&before, &((&before.steps + &after.steps) >> 1))?;
        let side = if repeats(timeline, &middle, period) { &mut after } else { &mut before };
        *side = middle;
    }
    Some(after)
}

/// Whether the next `period` steps from `start` are repeated for ever.
///
/// They are if the state comes back, and every cell that the head will ever visit is as it was, but
/// as far along as the head has moved.
pub(super) fn repeats(timeline: &Timeline, start: &Snapshot<'_>, period: usize) -> bool {
    let mut steps = timeline.steps(start, period);
    let before = steps.tape().clone();
    let (mut offset, mut low, mut high, mut taken) = (0, 0, 0, 0);
    for step in &mut steps {
        offset += i64::from(step.shift);
        (low, high, taken) = (low.min(offset), high.max(offset), taken + 1);
    }
    let (first, last) = (low - offset.min(0), high - offset.max(0));
    let is_kept =
        |at: i64| before.get(before.head() + at) == steps.tape().get(steps.tape().head() + at);
    let tape = &start.tapes[0];
    let is_clear_ahead = tape.extent(|symbol| symbol != 0).is_none_or(|marks| match offset {
        0 => true,
        1.. => marks.end - &tape.head <= IBig::from(last + 1),
        ..0 => marks.start - &tape.head >= IBig::from(first),
    });
    // A head that is held by the edge in one period is not in the next.
    let is_free = || {
        let two = Vec::from_iter(timeline.steps(start, 2 * period));
        offset >= 0 && two[..period] == two[period..]
    };
    taken == period
        && steps.configuration.block == start.block
        && is_clear_ahead
        && (first..=last).all(is_kept)
        && (timeline.edge() == Edge::Open || is_free())
}
