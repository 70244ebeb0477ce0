//! Merges a test into the one before it when both look at the same cell.
//!
//! A move left on a one-way tape tests the next cell for the edge, and the state that follows tests
//! it for its symbol. One test can do both.

use super::graph::{Op, Region, Test};

pub(super) fn merge(region: &mut Region) {
    // Backwards, so that a test has absorbed those below it before it is absorbed in turn.
    for op in region.reachable().into_iter().rev() {
        let Op::Test(outer) = &region.ops[op] else { continue };
        let mut merged = Test { cases: Vec::new(), ..*outer };
        for (values, target) in &outer.cases {
            match &region.ops[*target] {
                Op::Test(inner) if inner.place == outer.place => {
                    let mut rest = values.clone();
                    for (wanted, next) in &inner.cases {
                        merged.cases.push((
                            rest.extract_if(.., |value| wanted.contains(value)).collect(),
                            *next,
                        ));
                    }
                    merged.cases.extend(
                        inner
                            .otherwise
                            .filter(|_| inner.otherwise != outer.otherwise)
                            .map(|next| (rest, next)),
                    );
                }
                _ => merged.cases.push((values.clone(), *target)),
            }
        }
        merged.cases.retain(|(values, _)| !values.is_empty());
        if !merged.cases.is_empty() {
            region.ops[op] = Op::Test(merged);
        }
    }
}
