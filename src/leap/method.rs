//! What the ways of advancing a scene have in common.

use dashu_int::UBig;

use super::scene::Scene;
use super::table::Table;
use crate::state::{Order, Proof};

/// Effort, in units of about a nanosecond. It is counted and not timed, so that a run makes the
/// same choices every time.
pub(super) type Work = u64;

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
    /// The next leap would take the counts beyond digits, on words of this size.
    Huge {
        size: usize,
    },
    NeverHalts(Proof),
}

/// A way of advancing a scene. What it learns about the table outlasts any one scene.
pub(super) trait Method: Send {
    /// Takes up `scene`, unless that needs much more than `work` or `memory`.
    fn load(&mut self, table: &Table, scene: &Scene, work: Work, memory: usize) -> bool;

    /// Advances the scene, taking from `work` until none is left.
    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause>;

    /// Whether it is in the middle of a leap whose steps do not show yet.
    fn is_in_flight(&self) -> bool {
        false
    }

    fn steps(&self) -> UBig;

    fn scene(&self) -> Scene;

    fn bytes(&self) -> usize;
}

/// The memory, beyond their own size, of so many `numbers` that are as long as `longest`. It stays
/// small enough to be added up and tripled where addresses have 32 bits.
pub(super) fn heap_bytes(numbers: usize, longest: &UBig) -> usize {
    const INLINE_BYTES: usize = 16;
    let each = size_of_val(longest.as_words()).saturating_sub(INLINE_BYTES);
    numbers.saturating_mul(each).min(usize::MAX / 8)
}
