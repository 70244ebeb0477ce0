//! What compiled code and its host must agree on.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use tapejit_runtime::Cursor;

use crate::ir::{Gate, Track};
use crate::opt::{Bulk, Op, OpId, Region};

/// The cursors that a region uses, and how far from a fixed one it reaches.
pub(super) struct Layout {
    /// The operations that can be reached, each after one that leads to it.
    pub order: Vec<OpId>,
    /// In the order of their slots in the frame, the most often used first.
    pub cursors: Vec<Cursor>,
    indices: BTreeMap<Cursor, usize>,
    /// The furthest fixed cell that gates use on each tape.
    pub fixed_cells: BTreeMap<u32, u32>,
}

impl Layout {
    pub fn of(region: &Region) -> Self {
        let order = region.reachable();
        let (mut heat, mut fixed_cells) = (BTreeMap::new(), BTreeMap::new());
        for &op in &order {
            let mut uses = |cursor: Cursor, times: u64| *heat.entry(cursor).or_insert(0) += times;
            let commit = match &region.ops[op] {
                Op::Test(test) => {
                    uses(test.place.cursor, 0);
                    continue;
                }
                Op::Commit(commit) => commit,
                Op::Exit(_) => continue,
            };
            let mut uses = |cursor: Cursor| uses(cursor, commit.visits);
            commit.effects.writes.iter().for_each(|(place, _)| uses(place.cursor));
            commit.effects.moves.iter().for_each(|&(cursor, _)| uses(cursor));
            match &commit.bulk {
                None => {}
                Some(Bulk::Sweep { tape, .. }) => uses(Cursor::Head(*tape)),
                Some(Bulk::Scan(found)) => {
                    found.scan.round().tapes().map(Cursor::Head).for_each(uses)
                }
                Some(Bulk::Drain(drain)) => {
                    uses(Cursor::Front(drain.source));
                    uses(Cursor::Back(drain.source));
                    drain.sinks.iter().for_each(|sink| uses(Cursor::Back(sink.queue)));
                }
                Some(Bulk::Gates(gates)) => {
                    uses(Cursor::Bits);
                    for &gate in gates.iter() {
                        let (Gate::Load { track, .. } | Gate::Store { track, .. }) = gate else {
                            continue;
                        };
                        uses(cursor_of(track));
                        if let Some(cell) = track.cell {
                            let furthest = fixed_cells.entry(track.tape.as_u32()).or_insert(cell);
                            *furthest = cell.max(*furthest);
                        }
                    }
                }
            }
        }
        let mut cursors: Vec<Cursor> = heat.keys().copied().collect();
        cursors.sort_by_key(|cursor| Reverse(heat[cursor]));
        Self { order, indices: cursors.iter().copied().zip(0..).collect(), cursors, fixed_cells }
    }

    /// The number of `cursor` among the region's.
    pub fn index(&self, cursor: Cursor) -> usize {
        self.indices[&cursor]
    }
}

/// Where fuel is checked: at the start of each tree of tests, for the longest of its paths. That makes
/// far fewer blocks than a check in every commit. Gives the steps, and where to go without them.
pub(super) fn fuel_checks(
    region: &Region,
    order: &[OpId],
) -> SecondaryMap<OpId, Option<(u32, OpId)>> {
    let commit =
        |op: OpId| if let Op::Commit(commit) = &region.ops[op] { Some(commit) } else { None };
    let after_commits = order.iter().filter_map(|&op| commit(op)).flat_map(|commit| &commit.next);
    let (mut checks, mut done) = (SecondaryMap::new(), EntitySet::new());
    for &start in region.entries.iter().map(|(_, op)| op).chain(after_commits) {
        let (mut pending, mut seen) =
            (Vec::from_iter(done.insert(start).then_some(start)), FxHashSet::default());
        while let Some(op) = pending.pop() {
            match commit(op) {
                Some(commit) if commit.effects.steps > 0 => {
                    checks[start] = Some((commit.effects.steps, commit.starved)).max(checks[start]);
                }
                Some(_) => {}
                None => {
                    pending.extend(region.ops[op].successors().filter(|&next| seen.insert(next)))
                }
            }
        }
    }
    checks
}

/// The cursor through which `track` is reached.
pub(super) fn cursor_of(track: Track) -> Cursor {
    let tape = track.tape.as_u32();
    if track.cell.is_some() { Cursor::Origin(tape) } else { Cursor::Head(tape) }
}
