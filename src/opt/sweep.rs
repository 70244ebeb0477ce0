//! Finds the sweep, if there is one, that a run is about to make.
//!
//! A fresh path is run ahead over the real tape. When it comes back to its first point further
//! along, having left behind it the cells that it began with, it has proved a [`Shift`]: the same
//! steps will follow wherever the same cells lie ahead, whatever the head does within a period.

use std::sync::Arc;

use tapejit_runtime::{Cursor, Shift, Stores, Sweep};

use super::bulk::Bulk;
use super::path::{Path, Pause, Place};
use super::settings::Settings;
use super::window::Window;
use crate::ir::Program;

/// How many tests to look ahead, which bounds the period.
const MAX_TESTS: usize = 80;
/// The most steps in a period.
const MAX_STEPS: u32 = 1024;
/// A rule that matches this many cells ahead is taken without looking for a better one.
pub(super) const FAR_ENOUGH: usize = 96;

/// The rule that reaches furthest among those whose context is known at the end of `leaf`, if it
/// reaches more than `furthest` cells. Also gives the steps spent looking.
pub(super) fn find(
    program: &Program,
    leaf: &Path,
    stores: &Stores,
    mut furthest: usize,
    settings: &Settings,
) -> (Option<Bulk>, u32) {
    let mut path = Path::new(leaf.point);
    let mut best = None;
    for _ in 0..MAX_TESTS {
        let Pause::Asks(place @ Place { cursor: Cursor::Head(tape), .. }) =
            path.run(program, MAX_STEPS)
        else {
            break;
        };
        let [window] = &path.windows[..] else { break };
        if window.is_vague {
            break;
        }
        if let Some(shift) = (path.point == leaf.point).then(|| shift(window)).flatten() {
            let in_place =
                context(&shift).all(|(offset, byte)| leaf.known(tape, offset) == Some(byte));
            let ahead = (0..FAR_ENOUGH as i32)
                .map(|index| stores.peek(window.cursor, offset(&shift, index)));
            let cells = ahead
                .zip(shift.from.iter().cycle())
                .take_while(|(found, wanted)| found == *wanted)
                .count();
            if in_place && cells > furthest && cells >= 2 * shift.from.len() {
                (furthest, best) = (cells, Some((tape, shift, path.steps)));
            }
            // Any rule further on would be this one repeated, with the same context.
            if cells == FAR_ENOUGH {
                break;
            }
        }
        path.answer(program, place, stores.peek(place.cursor, place.offset));
    }
    let bulk = |(tape, shift, steps)| Bulk::Sweep {
        tape,
        sweep: Arc::new(Sweep::new(shift, settings.lanes)),
        steps,
    };
    (best.map(bulk), path.steps)
}

/// The cells that are in place before a sweep and after it, by their offset from the head.
fn context(shift: &Shift) -> impl Iterator<Item = (i32, u8)> + '_ {
    (-(shift.context.len() as i32)..)
        .zip(&shift.context)
        .map(|(index, &byte)| (offset(shift, index), byte))
}

/// The offset from the head of the cell `index` cells past the start of the pattern.
fn offset(shift: &Shift, index: i32) -> i32 {
    if shift.rightward { shift.ahead + index } else { -(shift.ahead + index) }
}

/// The rule that a cycle with this window proves, if it can repeat.
fn shift(window: &Window) -> Option<Shift> {
    // Having passed a cell without reading it, the cycle depends on its not being the edge.
    let leftmost = window.cells().next()?.0;
    if window.at == 0 || window.inside < leftmost.min(0) {
        return None;
    }
    let (rightward, period) = (window.at > 0, window.at.unsigned_abs() as usize);
    let mut cells: Vec<(u8, u8)> =
        window.cells().map(|(_, cell)| cell.before.zip(cell.now)).collect::<Option<_>>()?;
    let first = if rightward { leftmost } else { -(leftmost + cells.len() as i32 - 1) };
    if !rightward {
        cells.reverse();
    }
    let (before, after): (Vec<u8>, Vec<u8>) = cells.into_iter().unzip();
    let (context, from) = before.split_at(before.len().checked_sub(period)?);
    let (to, carried) = after.split_at(period);
    (context == carried).then(|| Shift {
        rightward,
        ahead: first + context.len() as i32,
        context: context.to_vec(),
        from: from.to_vec(),
        to: to.to_vec(),
    })
}
