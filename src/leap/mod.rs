//! Symbolic execution of one-tape programs. It knows the IR and no language.
//!
//! The program becomes a [`table`] of transitions. Four methods can advance a [`scene`] on it:
//! the [`scout`], which finds cycles; [`rules`] over runs of blocks; the memoised [`tree`]; and
//! [`spans`]. A [`contest`] decides which does. When counts outgrow digits, a [`Climb`] goes on with
//! formulas. `docs/leap.md` says why each is sound.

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
pub(crate) use rules::{Described, Survey, variable_name};
pub(crate) use table::obstacle;
pub(crate) use window::primitive_root;

use crate::ir::Program;
use crate::state::{Order, Progress, Snapshot};
use contest::Contest;
use method::Pause;
use rules::Climb;
use scene::Scene;
use table::Table;

/// A run of a one-tape program, advanced in slices.
pub(crate) struct Leap {
    table: Table,
    contest: Contest,
    /// It goes on from the contest's scene, which stays as it is meanwhile.
    climb: Option<Box<Climb>>,
    /// The last configuration, once the run has ended.
    end: Option<Snapshot<'static>>,
}

impl Leap {
    /// A run of `program`, which has no [`obstacle`], from `snapshot`.
    pub fn new(program: &Arc<Program>, snapshot: &Snapshot<'_>) -> Self {
        let mut table = Table::new(program);
        let (scene, end) = take_up(snapshot, &mut table);
        Self { table, contest: Contest::new(scene), climb: None, end }
    }

    /// Goes on from `snapshot`, keeping what it has proved and remembered.
    pub fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) {
        let scene;
        self.climb = None;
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
        if let Some(mut climb) = self.climb.take().filter(|_| order.until.is_none()) {
            let progress =
                climb.slice(&mut self.table, memory.saturating_sub(self.contest.bytes()));
            self.contest.work += std::mem::take(&mut climb.work);
            self.climb = (progress == Progress::Paused).then_some(climb);
            return progress;
        }
        match self.contest.slice(&mut self.table, &Order { memory, ..*order }) {
            Ok(()) => Progress::Paused,
            Err(Pause::Limit) => Progress::Reached,
            Err(Pause::Full) => Progress::OutOfMemory,
            Err(Pause::Huge { size }) => {
                self.climb = Some(Box::new(self.contest.climb(size)));
                Progress::Paused
            }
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

    /// Whether it is in the middle of a leap that takes many slices, whose steps do not show yet.
    pub fn is_in_flight(&self) -> bool {
        self.climb.is_some() || self.contest.is_in_flight()
    }

    /// The work done so far, as the time that it would take on a typical computer.
    pub fn effort(&self) -> Duration {
        Duration::from_nanos(self.contest.work)
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.contest.bytes() + self.climb.as_deref().map_or(0, Climb::bytes)
    }
}

/// The scene of `snapshot`, and a copy of it if it has ended.
fn take_up(snapshot: &Snapshot<'_>, table: &mut Table) -> (Scene, Option<Snapshot<'static>>) {
    let ended = snapshot.ending(table.program()).is_some();
    (Scene::of(snapshot, table), ended.then(|| snapshot.clone().into_owned()))
}
