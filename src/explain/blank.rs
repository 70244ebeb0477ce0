//! The first step after which the tape is blank.
//!
//! A run that is blank in some state goes on as the run that *starts* blank in that state. If it
//! halts or cycles then so does that one, as many steps later. So each state gives one candidate,
//! however late, and leap checks it.

use dashu_int::UBig;

use super::Fate;
use super::cycle::{onset, repeats};
use super::timeline::{STRETCH, Timeline};
use crate::ir::{Edge, Symbol};
use crate::lang::table::Alphabet;
use crate::state::Snapshot;

/// How many steps are looked at one by one before the candidates, and if those fail.
const FIRST_STEPS: usize = if cfg!(test) { 1 } else { 1 << 16 };
const MOST_STEPS: usize = 1 << 24;

/// The step, or `Some(None)` if there is none, or `None` if that is not known. A tape is blank if it
/// has no marks, as in a result, though `alphabet` may have several symbols that are not marks.
pub(super) fn first_blank(
    timeline: &mut Timeline,
    alphabet: &Alphabet,
    start: &Snapshot<'static>,
    fate: &Fate,
) -> Option<Option<UBig>> {
    let marks = alphabet.marks();
    let is_mark = |symbol: Symbol| marks[usize::from(symbol)];
    // A tape that is blank in a later period of a cycle was blank in the first.
    let last = match fate {
        Fate::Halts(end) => Some(end.steps.clone()),
        Fate::Cycles { start, period } => Some(&start.steps + period),
        Fate::Open(_) => None,
    };
    let search = |timeline: &mut Timeline, most: usize| {
        let reach = &start.steps + most;
        let until = match fate {
            Fate::Open(reached) => reached,
            _ => last.as_ref().unwrap_or(&reach),
        };
        let found = scan(timeline, start, until.min(&reach), is_mark)?;
        (found.is_some() || last.as_ref().is_some_and(|last| *last <= reach)).then_some(found)
    };
    search(timeline, FIRST_STEPS).or_else(|| {
        let half = timeline.half();
        let whole = std::mem::replace(&mut timeline.allowance, half);
        // With a second blank, two blank tapes need not be the same.
        let has_one_blank = alphabet.symbols().skip(1).all(is_mark);
        let found = has_one_blank.then(|| by_candidates(timeline, start, fate)).flatten();
        timeline.allowance = whole;
        found.or_else(|| search(timeline, MOST_STEPS))
    })
}

/// The first such step after `start`, up to step `until`.
fn scan(
    timeline: &mut Timeline,
    start: &Snapshot<'static>,
    until: &UBig,
    is_mark: impl Fn(Symbol) -> bool,
) -> Option<Option<UBig>> {
    let mut here = start.clone();
    while here.steps < *until {
        (!timeline.is_late()).then_some(())?;
        let count = usize::try_from(until - &here.steps).map_or(STRETCH, |it| it.min(STRETCH));
        if let Ok(mut marks) = isize::try_from(here.tapes[0].count(&is_mark))
            && let Some(before) = timeline.steps(&here, count).position(|step| {
                marks = marks.saturating_add(
                    isize::from(is_mark(step.written)) - isize::from(is_mark(step.read)),
                );
                marks == 0
            })
        {
            return Some(Some(here.steps + before + 1u8));
        }
        here = timeline.at(&here, &(&here.steps + count))?;
    }
    Some(None)
}

/// The answer of [`first_blank`] from the runs that start blank, if 0 is the only blank.
fn by_candidates(
    timeline: &mut Timeline,
    start: &Snapshot<'static>,
    fate: &Fate,
) -> Option<Option<UBig>> {
    let (end, mut first) = match fate {
        _ if timeline.edge() != Edge::Open => return None,
        Fate::Halts(end) => (&end.steps, Some(end.steps.clone()).filter(|_| is_blank(end))),
        Fate::Cycles { start, period } => {
            (&start.steps, scan(timeline, start, &(&start.steps + period), |symbol| symbol != 0)?)
        }
        Fate::Open(_) => return None,
    };
    let program = timeline.program.clone();
    for state in program.states.values() {
        (!timeline.is_late()).then_some(())?;
        let blank = Snapshot { block: state.entry, ..Snapshot::blank(&program) };
        let blank = timeline.at(&blank, &UBig::ZERO)?;
        let later = timeline.at(&blank, end)?;
        let length = match *fate {
            Fate::Cycles { period, .. } if repeats(timeline, &later, period) => {
                onset(timeline, &blank, &later, period)?.steps
            }
            Fate::Halts(_) if later.ending(&program).is_some() => later.steps,
            _ => continue,
        };
        let candidate = end - length;
        if candidate > start.steps
            && first.as_ref().is_none_or(|first| candidate < *first)
            && is_blank(&timeline.at(start, &candidate)?)
        {
            first = Some(candidate);
        }
    }
    Some(first)
}

fn is_blank(snapshot: &Snapshot<'_>) -> bool {
    snapshot.tapes[0].extent(|symbol| symbol != 0).is_none()
}
