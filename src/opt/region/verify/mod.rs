//! Checks everything that the safety of a region's native code depends on. No region is compiled
//! without it, in any build.
//!
//! 1. Every target exists, and a commit has one for each state that its bulk operation can end in.
//! 2. A test has a width of 1, 2, 4 or 8 bytes and at least one case. It looks at a tape, at a
//!    queue's front or at a bit that exists.
//! 3. No test, write or kernel touches a byte more than [`MARGIN`] from where its steps can take a
//!    cursor, and no gate uses a bit that does not exist.
//! 4. A commit writes only at a head or a back, and leaves an end mark wherever it moves a back to.
//! 5. A front is read and moved only as far as tests have shown its queue to go.
//! 6. No kernel moves a cursor further in a round than its steps allow, and no chain of commits
//!    moves one further than theirs and one step more.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tapejit_runtime::{Cursor, END, Scan};

use super::graph::{Commit, Op, OpId, Region, Test};
use crate::ir::Gate;
use crate::opt::bulk::Bulk;
use crate::opt::path::{MAX_OFFSET, Place};

/// How far beyond the cells that its steps visit a region may look.
pub(crate) const MARGIN: usize = 5 * MAX_OFFSET as usize;

/// How many symbols each queue is known to have.
type Lengths = SmallVec<[(Cursor, i32); 4]>;

impl Region {
    /// The first rule that it breaks, and where.
    pub fn verify(&self) -> Result<(), String> {
        let broken = |id: OpId, rule: &str| format!("{id} {rule}");
        if !self.entries.iter().all(|&(_, op)| self.ops.is_valid(op)) {
            return Err("an entry does not exist".to_owned());
        }
        for (id, op) in &self.ops {
            require(op.successors().all(|next| self.ops.is_valid(next)), "has no such target")
                .and_then(|()| match op {
                    Op::Test(test) => self.test_is_near(test),
                    Op::Commit(commit) => self.commit_is_near(commit),
                    Op::Exit(_) => Ok(()),
                })
                .map_err(|rule| broken(id, rule))?;
        }
        self.fronts_stay_inside().map_err(|id| broken(id, "may pass the end of a queue"))?;
        self.moves_are_paid_for().map_err(|id| broken(id, "moves further than its steps allow"))
    }

    fn test_is_near(
        &self,
        &Test { place, width, ref cases, .. }: &Test,
    ) -> Result<(), &'static str> {
        require(matches!(width, 1 | 2 | 4 | 8) && !cases.is_empty(), "is a malformed test")?;
        let inside = match place.cursor {
            Cursor::Head(_) | Cursor::Front(_) => is_near(place, width.into()),
            Cursor::Bits => {
                width == 1 && u32::try_from(place.offset).is_ok_and(|bit| bit < self.bits)
            }
            Cursor::Origin(_) | Cursor::Back(_) => false,
        };
        require(inside, "tests a byte out of bounds")
    }

    fn commit_is_near(&self, commit: &Commit) -> Result<(), &'static str> {
        let Commit { effects, bulk, next, starved, .. } = commit;
        require(matches!(self.ops[*starved], Op::Exit(_)), "goes on without fuel")?;
        let ends = if let Some(Bulk::Scan(found)) = bulk { found.exits.len() } else { 1 };
        require(next.len() == ends, "lacks a target")?;
        for (place, bytes) in &effects.writes {
            let allowed = match place.cursor {
                Cursor::Head(_) => !bytes.is_empty(),
                Cursor::Back(_) => {
                    (place.offset, bytes.last()) == (0, Some(&END))
                        && effects.moves.contains(&(place.cursor, bytes.len() as i32 - 1))
                }
                _ => false,
            };
            require(allowed && is_near(*place, bytes.len()), "writes out of bounds")?;
        }
        for (index, &(cursor, offset)) in effects.moves.iter().enumerate() {
            let allowed = match cursor {
                Cursor::Head(_) => true,
                Cursor::Front(_) => offset > 0,
                Cursor::Back(_) => effects.writes.iter().any(|(place, _)| place.cursor == cursor),
                Cursor::Origin(_) | Cursor::Bits => false,
            };
            let is_once = effects.moves[..index].iter().all(|&(other, _)| other != cursor);
            require(allowed && is_once, "moves a cursor that it may not")?;
        }
        require(
            bulk.as_ref().is_none_or(|bulk| self.bulk_is_near(bulk)),
            "has a kernel that goes too far",
        )
    }

    fn bulk_is_near(&self, bulk: &Bulk) -> bool {
        const { assert!(Scan::MARGIN <= MARGIN) };
        let affords = |steps: usize, cells: usize| steps > 0 && cells <= steps * self.reach;
        match bulk {
            Bulk::Sweep { sweep, steps, .. } => {
                sweep.margin() <= MARGIN && affords(*steps as usize, sweep.stride().unsigned_abs())
            }
            Bulk::Scan(found) => affords(found.scan.round().steps, 1),
            Bulk::Drain(drain) => (0..2).all(|symbol| {
                let pushed = drain.sinks.iter().map(|sink| sink.words[symbol].len()).sum();
                affords(drain.steps[symbol], pushed)
                    && drain.sinks.iter().all(|sink| sink.queue != drain.source)
            }),
            Bulk::Gates(gates) => gates.iter().all(|gate| {
                let bits = match *gate {
                    Gate::Nand { bit, left, right } => [bit, left, right],
                    Gate::Set { bit, .. } | Gate::Load { bit, .. } | Gate::Store { bit, .. } => {
                        [bit; 3]
                    }
                };
                bits.iter().all(|bit| bit.as_u32() < self.bits)
            }),
        }
    }

    /// Follows the tests from every place where nothing is known, noting the symbols they find.
    fn fronts_stay_inside(&self) -> Result<(), OpId> {
        let after_commits = self.ops.values().filter(|op| matches!(op, Op::Commit(_)));
        let starts =
            self.entries.iter().map(|&(_, op)| op).chain(after_commits.flat_map(Op::successors));
        let mut pending: Vec<(OpId, Lengths)> = starts.map(|op| (op, Lengths::new())).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some((id, known)) = pending.pop() {
            if !seen.insert((id, known.clone())) {
                continue;
            }
            let within = |cursor: Cursor, offset: i32| {
                let length = known.iter().find(|(queue, _)| *queue == cursor).map_or(0, |it| it.1);
                !matches!(cursor, Cursor::Front(_)) || (0..=length).contains(&offset)
            };
            match &self.ops[id] {
                Op::Test(Test { place, width, cases, otherwise })
                    if within(place.cursor, place.offset) =>
                {
                    pending.extend(otherwise.map(|next| (next, known.clone())));
                    for (index, (values, next)) in cases.iter().enumerate() {
                        let symbols = |value: &u64| {
                            let bytes = value.to_le_bytes().into_iter().take((*width).into());
                            bytes.take_while(|&byte| byte != END).count() as i32
                        };
                        // The last case of a complete test takes whatever the others do not.
                        let takes_rest = otherwise.is_none() && index + 1 == cases.len();
                        let may_end =
                            takes_rest && cases.iter().all(|(it, _)| !it.contains(&END.into()));
                        let found =
                            if may_end { 0 } else { values.iter().map(symbols).min().unwrap_or(0) };
                        let mut known = known.clone();
                        if matches!(place.cursor, Cursor::Front(_))
                            && !within(place.cursor, place.offset + found)
                        {
                            known.retain(|(queue, _)| *queue != place.cursor);
                            known.push((place.cursor, place.offset + found));
                        }
                        pending.push((*next, known));
                    }
                }
                Op::Commit(commit)
                    if commit.effects.moves.iter().all(|&(cursor, by)| within(cursor, by)) => {}
                Op::Exit(_) => {}
                Op::Test(_) | Op::Commit(_) => return Err(id),
            }
        }
        Ok(())
    }

    /// A commit may finish a step that an earlier one paid for, and so run up a *debt* of cells.
    /// This follows each debt until steps have paid it off.
    fn moves_are_paid_for(&self) -> Result<(), OpId> {
        let mut pending: Vec<(OpId, Cursor, usize)> = Vec::new();
        for (id, op) in &self.ops {
            let Op::Commit(commit) = op else { continue };
            let cursors = commit.effects.moves.iter().map(|&(cursor, _)| cursor);
            pending
                .extend(cursors.filter(|it| !matches!(it, Cursor::Front(_))).map(|it| (id, it, 0)));
        }
        let mut debts = FxHashMap::default();
        while let Some((id, cursor, mut debt)) = pending.pop() {
            if let Op::Commit(Commit { effects, .. }) = &self.ops[id] {
                let moved = effects.moves.iter().find(|&&(moved, _)| moved == cursor);
                debt = (debt + moved.map_or(0, |(_, by)| by.unsigned_abs() as usize))
                    .saturating_sub(effects.steps as usize * self.reach);
            }
            if debt > self.reach {
                return Err(id);
            }
            if debt > debts.get(&(id, cursor)).copied().unwrap_or(0) {
                debts.insert((id, cursor), debt);
                pending.extend(self.ops[id].successors().map(|next| (next, cursor, debt)));
            }
        }
        Ok(())
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Whether `length` bytes from `place` lie within a path's window.
fn is_near(place: Place, length: usize) -> bool {
    -MAX_OFFSET <= place.offset && place.offset + length as i32 <= MAX_OFFSET + 1
}

#[cfg(test)]
mod tests;
