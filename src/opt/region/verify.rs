//! Checks what the code generator and the host assume of a region.
//!
//! 1. Every target exists, and a starved commit goes to the exit that says so.
//! 2. A test has a width of 1, 2, 4 or 8 bytes and at least one case.
//! 3. No test, write or move strays further than [`MAX_OFFSET`] from a cursor that moves.

use tapejit_runtime::Cursor;

use super::{Exit, Op, Region};
use crate::opt::path::{MAX_OFFSET, Place};

pub(super) fn verify(region: &Region) -> Result<(), String> {
    let near = |Place { cursor, offset }: Place, length: usize| {
        cursor == Cursor::Bits
            || (-MAX_OFFSET <= offset && offset + length as i32 <= MAX_OFFSET + 1)
    };
    for (id, op) in &region.ops {
        let sound = op.successors().all(|next| region.ops.is_valid(next))
            && match op {
                Op::Test(test) => {
                    matches!(test.width, 1 | 2 | 4 | 8)
                        && !test.cases.is_empty()
                        && near(test.place, test.width.into())
                }
                Op::Commit(commit) => {
                    matches!(region.ops[commit.starved], Op::Exit(Exit::Starved(_)))
                        && commit
                            .effects
                            .writes
                            .iter()
                            .all(|(place, bytes)| near(*place, bytes.len()))
                        && commit
                            .effects
                            .moves
                            .iter()
                            .all(|&(cursor, offset)| near(Place { cursor, offset }, 1))
                }
                Op::Exit(_) => true,
            };
        if !sound {
            return Err(format!("{id} breaks a rule"));
        }
    }
    Ok(())
}
