//! Finds loops that move, copy or clear a queue.
//!
//! Such a loop is a `pop` from which each symbol leads back to the same `pop`, with nothing on the
//! way but steps and pushes to other queues.

use std::collections::BTreeMap;
use std::sync::Arc;

use tapejit_runtime::{Cursor, Drain, Sink};

use super::bulk::Bulk;
use super::path::{Path, Pause};
use crate::ir::{Point, Program, Terminator};

/// The most steps in a round.
const MAX_STEPS: u32 = 1024;

/// The drain whose `pop` is at `point`.
pub(super) fn find(program: &Program, point: Point) -> Option<Bulk> {
    let (None, Terminator::Pop { queue, targets, .. }) =
        (program.inst(point), &program.blocks[point.block].terminator)
    else {
        return None;
    };
    let source = queue.as_u32();
    let mut steps = [0; 2];
    let mut sinks: BTreeMap<u32, [Vec<u8>; 2]> = BTreeMap::new();
    for (symbol, target) in <[_; 2]>::try_from(&targets[..]).ok()?.into_iter().enumerate() {
        let mut round = Path::new(Point::start_of(target));
        if !matches!(round.run(program, MAX_STEPS), Pause::Asks(_)) || round.point != point {
            return None;
        }
        steps[symbol] = round.steps as usize;
        for window in &round.windows {
            match window.cursor {
                Cursor::Front(queue) if queue == source => {}
                Cursor::Back(queue) => {
                    sinks.entry(queue).or_default()[symbol] =
                        (0..window.at).filter_map(|offset| window.cell(offset).now).collect()
                }
                _ => return None,
            }
        }
    }
    let sinks = sinks.into_iter().map(|(queue, words)| Sink { queue, words }).collect();
    Some(Bulk::Drain(Arc::new(Drain { source, steps, sinks })))
}
