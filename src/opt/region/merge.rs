//! Merges a test into the one before it when both look at the same cell.
//!
//! A move left on a one-way tape tests the next cell for the edge, and the state that follows tests
//! it for its symbol. One test can do both.

use super::{Op, Region, Test};

pub(super) fn merge(region: &mut Region) {
    // Backwards, so that a test has absorbed those below it before it is absorbed in turn.
    for op in region.reachable().into_iter().rev() {
        let Op::Test(outer) = &region.ops[op] else { continue };
        let mut merged = Test { cases: Vec::new(), ..*outer };
        for (values, target) in &outer.cases {
            match &region.ops[*target] {
                // Within a tree, every test fails to the same exit.
                Op::Test(inner) if inner.place == outer.place => {
                    let narrowed = |(wanted, next): &(Vec<u64>, _)| {
                        (
                            wanted
                                .iter()
                                .copied()
                                .filter(|value| values.contains(value))
                                .collect::<Vec<_>>(),
                            *next,
                        )
                    };
                    merged.cases.extend(
                        inner.cases.iter().map(narrowed).filter(|(wanted, _)| !wanted.is_empty()),
                    );
                    merged.otherwise = merged.otherwise.or(inner.otherwise);
                }
                _ => merged.cases.push((values.clone(), *target)),
            }
        }
        region.ops[op] = Op::Test(merged);
    }
}
