//! Fuses a chain of tests of neighbouring cells into one wide comparison.
//!
//! Most tests deep in a tree have only ever had one outcome, and a chain of those shares one
//! fallback, so it does not matter which of them fails.

use cranelift_entity::SecondaryMap;
use tapejit_runtime::Cursor;

use super::graph::{Op, OpId, Region, Test};
use crate::opt::path::Place;

pub(super) fn fuse(region: &mut Region) {
    let order = region.reachable();
    let ways_in = region.ways_in(&order);
    for op in order {
        if let Some(test) = widest(region, op, &ways_in) {
            region.ops[op] = Op::Test(test);
        }
    }
}

/// One test for the longest chain from `first` that covers 2, 4 or 8 cells in a row.
fn widest(region: &Region, first: OpId, ways_in: &SecondaryMap<OpId, u32>) -> Option<Test> {
    let (place, _, _, miss) = guard(region, first)?;
    // A wide test may read past the last byte that matters. Tapes and queues have bytes to spare
    // for that, and the bits do not.
    if place.cursor == Cursor::Bits {
        return None;
    }
    let (mut cells, mut op, mut fused) = (Vec::new(), first, None);
    while let Some((Place { cursor, offset }, byte, next, otherwise)) = guard(region, op)
        && (cursor, otherwise) == (place.cursor, miss)
        && (op == first || ways_in[op] == 1)
        && cells.len() < 8
    {
        cells.push((offset, byte));
        cells.sort_unstable();
        if matches!(cells.len(), 2 | 4 | 8)
            && cells.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0)
        {
            let value = cells.iter().rev().fold(0, |value, &(_, byte)| value << 8 | byte);
            fused = Some(Test {
                place: Place { cursor, offset: cells[0].0 },
                width: cells.len() as u8,
                cases: vec![(vec![value], next)],
                otherwise: Some(miss),
            });
        }
        op = next;
    }
    fused
}

/// The place, value, target and failure target of a test of one byte for one value.
fn guard(region: &Region, op: OpId) -> Option<(Place, u64, OpId, OpId)> {
    let Op::Test(Test { place, width: 1, cases, otherwise: Some(otherwise) }) = &region.ops[op]
    else {
        return None;
    };
    let [(values, next)] = &cases[..] else { return None };
    let &[value] = &values[..] else { return None };
    Some((*place, value, *next, *otherwise))
}
