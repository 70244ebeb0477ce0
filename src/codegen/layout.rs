//! What compiled code and its host must agree on.

use std::collections::{BTreeMap, BTreeSet};

use tapejit_runtime::Cursor;

use crate::ir::{Gate, Track};
use crate::opt::{Bulk, Op, OpId, Region};

/// The cursors that a region uses, and how far from a fixed one it reaches.
pub(super) struct Layout {
    /// The operations that can be reached, each after one that leads to it.
    pub order: Vec<OpId>,
    /// In the order of their slots in the frame, which is sorted.
    pub cursors: Vec<Cursor>,
    /// The furthest fixed cell that gates use on each tape.
    pub fixed_cells: BTreeMap<u32, u32>,
}

impl Layout {
    pub fn of(region: &Region) -> Self {
        let order = region.reachable();
        let (mut cursors, mut fixed_cells) = (BTreeSet::new(), BTreeMap::new());
        for &op in &order {
            let commit = match &region.ops[op] {
                Op::Test(test) => {
                    cursors.insert(test.place.cursor);
                    continue;
                }
                Op::Commit(commit) => commit,
                Op::Exit(_) => continue,
            };
            cursors.extend(commit.effects.writes.iter().map(|(place, _)| place.cursor));
            cursors.extend(commit.effects.moves.iter().map(|&(cursor, _)| cursor));
            match &commit.bulk {
                None => {}
                Some(Bulk::Sweep { tape, .. }) => _ = cursors.insert(Cursor::Head(*tape)),
                Some(Bulk::Drain(drain)) => {
                    cursors.extend([Cursor::Front(drain.source), Cursor::Back(drain.source)]);
                    cursors.extend(drain.sinks.iter().map(|sink| Cursor::Back(sink.queue)));
                }
                Some(Bulk::Gates(gates)) => {
                    cursors.insert(Cursor::Bits);
                    for &gate in gates.iter() {
                        let (Gate::Load { track, .. } | Gate::Store { track, .. }) = gate else {
                            continue;
                        };
                        cursors.insert(cursor_of(track));
                        if let Some(cell) = track.cell {
                            let furthest = fixed_cells.entry(track.tape.as_u32()).or_insert(cell);
                            *furthest = cell.max(*furthest);
                        }
                    }
                }
            }
        }
        Self { order, cursors: cursors.into_iter().collect(), fixed_cells }
    }

    /// The number of `cursor` among the region's.
    pub fn index(&self, cursor: Cursor) -> usize {
        self.cursors.binary_search(&cursor).expect("the layout lists every cursor of its region")
    }
}

/// The cursor through which `track` is reached.
pub(super) fn cursor_of(track: Track) -> Cursor {
    let tape = track.tape.as_u32();
    if track.cell.is_some() { Cursor::Origin(tape) } else { Cursor::Head(tape) }
}
