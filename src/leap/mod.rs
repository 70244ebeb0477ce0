//! Symbolic execution of one-tape programs. It knows the IR and no language.
//!
//! The program becomes a [`table`] of transitions. Four methods can advance a [`scene`] on it:
//! the [`scout`], which finds cycles; [`rules`] over runs of blocks; the memoised [`tree`]; and
//! [`spans`]. A [`contest`] decides which does. `docs/leap.md` says why each is sound.

mod contest;
mod flow;
mod method;
mod proof;
mod rules;
mod scene;
mod scout;
mod sizes;
mod spans;
mod table;
#[cfg(test)]
mod tests;
mod tree;
mod window;

use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;

pub(crate) use flow::{jump_loop, no_halt_reachable};
pub(crate) use method::Goal;
pub use proof::Proof;
pub(crate) use table::obstacle;

use crate::ir::Program;
use crate::state::Snapshot;
use contest::Contest;
use method::Pause;
use scene::Scene;
use table::Table;

/// A run of a one-tape program, advanced in slices.
pub(crate) struct Leap {
    table: Table,
    contest: Contest,
    /// The last configuration, once the run has ended.
    end: Option<Snapshot<'static>>,
}

/// Why a run goes no further.
#[derive(Debug)]
pub(crate) enum Outcome {
    Ended,
    /// It is at the goal's step, or beyond.
    Reached,
    /// The tape or the step count has outgrown what can be held.
    Full,
    NeverHalts(Proof),
}

impl Leap {
    /// A run of `program`, which has no [`obstacle`], from `snapshot`.
    pub fn new(program: &Arc<Program>, snapshot: &Snapshot<'_>) -> Self {
        let mut table = Table::new(program);
        let (scene, end) = take_up(snapshot, &mut table);
        Self { table, contest: Contest::new(scene), end }
    }

    /// Goes on from `snapshot`, keeping what it has proved and remembered.
    pub fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) {
        let scene;
        (scene, self.end) = take_up(snapshot, &mut self.table);
        self.contest.restart(&self.table, &scene, memory);
    }

    /// Works towards `goal` for a fraction of a millisecond, or for one operation on very large
    /// numbers.
    pub fn slice(&mut self, goal: &Goal<'_>) -> Option<Outcome> {
        if self.end.is_some() {
            return Some(Outcome::Ended);
        }
        if goal.until.is_some_and(|until| self.steps() > *until) {
            return Some(Outcome::Reached);
        }
        let Some(memory) = goal.memory.checked_sub(self.table.bytes()) else {
            return Some(Outcome::Full);
        };
        match self.contest.slice(&mut self.table, &Goal { memory, ..*goal }).err()? {
            Pause::Limit => Some(Outcome::Reached),
            Pause::Full => Some(Outcome::Full),
            Pause::NeverHalts(proof) => Some(Outcome::NeverHalts(proof)),
            // The head may come back from beyond an edge before the edge can end the run.
            Pause::Stop | Pause::Blocked => {
                self.restart(&self.snapshot(), memory);
                self.end.as_ref().map(|_| Outcome::Ended)
            }
        }
    }

    pub fn steps(&self) -> UBig {
        self.end.as_ref().map_or_else(|| self.contest.steps(), |end| end.steps.clone())
    }

    pub fn snapshot(&self) -> Snapshot<'static> {
        self.end.clone().unwrap_or_else(|| self.contest.scene().settle(&self.table))
    }

    /// Whether this is a good moment to stop or restart it: no trial would be cut short.
    pub fn is_between_rounds(&self) -> bool {
        self.contest.is_between_rounds()
    }

    /// The work done so far, as the time that it would take on a typical computer.
    pub fn effort(&self) -> Duration {
        Duration::from_nanos(self.contest.work)
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.contest.bytes()
    }
}

/// The scene of `snapshot`, and a copy of it if it has ended.
fn take_up(snapshot: &Snapshot<'_>, table: &mut Table) -> (Scene, Option<Snapshot<'static>>) {
    let ended = snapshot.ending(table.program()).is_some();
    (Scene::of(snapshot, table), ended.then(|| snapshot.clone().into_owned()))
}
