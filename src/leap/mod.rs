//! Symbolic execution of one-tape programs. It knows the IR and no language.
//!
//! The program becomes a [`table`] of transitions. Four methods can advance a [`scene`] on it:
//! the [`scout`], which finds cycles; [`rules`] over runs of blocks; the memoised [`tree`]; and
//! [`spans`]. A [`contest`] decides which does. `docs/leap.md` says why each is sound.

mod contest;
mod flow;
mod method;
mod rules;
mod scene;
mod scout;
mod sizes;
mod spans;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod window;

use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;

pub(crate) use flow::{jump_loop, no_halt_reachable};
pub(crate) use table::obstacle;

use crate::ir::Program;
use crate::state::{Order, Progress, Snapshot};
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

    /// Works towards `order` for a fraction of a millisecond, or for one operation on very large
    /// numbers.
    pub fn slice(&mut self, order: &Order<'_>) -> Progress {
        if self.end.is_some() {
            return Progress::Ended;
        }
        if order.until.is_some_and(|until| self.steps() > *until) {
            return Progress::Reached;
        }
        let Some(memory) = order.memory.checked_sub(self.table.bytes()) else {
            return Progress::OutOfMemory;
        };
        match self.contest.slice(&mut self.table, &Order { memory, ..*order }) {
            Ok(()) => Progress::Paused,
            Err(Pause::Limit) => Progress::Reached,
            Err(Pause::Full) => Progress::OutOfMemory,
            Err(Pause::NeverHalts(proof)) => Progress::NeverHalts(proof),
            // The head may come back from beyond an edge before the edge can end the run.
            Err(Pause::Stop | Pause::Blocked) => {
                self.restart(&self.snapshot(), memory);
                if self.end.is_some() { Progress::Ended } else { Progress::Paused }
            }
        }
    }

    pub fn steps(&self) -> UBig {
        self.end.as_ref().map_or_else(|| self.contest.steps(), |end| end.steps.clone())
    }

    pub fn snapshot(&self) -> Snapshot<'static> {
        self.end.clone().unwrap_or_else(|| self.contest.scene().settle(&self.table))
    }

    /// Whether its next slice goes to comparing its methods, and not to the best of them.
    pub fn is_choosing(&self) -> bool {
        self.contest.is_choosing()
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
