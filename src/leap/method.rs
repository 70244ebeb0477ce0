//! What the ways of advancing a scene have in common.

use dashu_int::UBig;

use super::Proof;
use super::scene::Scene;
use super::table::Table;

/// Effort, in units of about a nanosecond. It is counted and not timed, so that a run makes the
/// same choices every time.
pub(super) type Work = u64;

/// What a run is after, and within what bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal<'a> {
    /// The step count not to pass.
    pub until: Option<&'a UBig>,
    /// Whether a proof of never halting may end a run that has a step limit.
    pub prove: bool,
    /// The bytes that may be held.
    pub memory: usize,
}

impl Goal<'_> {
    /// The step to skip to when the run is known never to halt, or `None` to say so instead.
    pub(super) fn endless_until(&self) -> Option<&UBig> {
        self.until.filter(|_| !self.prove)
    }

    /// The steps that may follow step `steps`, as far as 64 bits can count them.
    pub(super) fn room(&self, steps: &UBig) -> u64 {
        // Subtracting from a limit of a million digits would take longer than the steps.
        let near = self.until.filter(|until| until.as_words().len() <= steps.as_words().len() + 2);
        near.and_then(|until| u64::try_from(until - steps).ok()).unwrap_or(u64::MAX)
    }
}

/// Why a method cannot go on.
#[derive(Debug)]
pub(super) enum Pause {
    /// The next transition of the table would pass the step limit.
    Limit,
    /// The table has no next transition.
    Stop,
    /// What comes next has to be taken one transition at a time.
    Blocked,
    /// The tape or a count is too large to hold.
    Full,
    NeverHalts(Proof),
}

/// A way of advancing a scene. What it learns about the table outlasts any one scene.
pub(super) trait Method: Send {
    /// Takes up `scene`, unless that needs much more than `work` or `memory`.
    fn load(&mut self, table: &Table, scene: &Scene, work: Work, memory: usize) -> bool;

    /// Advances the scene, taking from `work` until none is left.
    fn run(&mut self, table: &mut Table, goal: &Goal<'_>, work: &mut Work) -> Result<(), Pause>;

    fn steps(&self) -> UBig;

    fn scene(&self) -> Scene;

    fn bytes(&self) -> usize;
}
