//! What a machine whose program changes as it runs offers in place of a fixed program.

use crate::ir::Program;
use crate::state::{Snapshot, TooLarge};

/// A configuration of a machine that keeps its program in its own memory.
///
/// It can always take steps itself. While its head is clear of the program, it can also lend the
/// memory around the head to the program as it now stands, lowered to the IR.
pub(crate) trait Rewriter: Send {
    /// Takes the configuration in `snapshot`, if that fits in `memory` bytes.
    fn load(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge>;

    /// The configuration as `first`, the machine's first program, describes it, at step 0.
    fn snapshot(&self, first: &Program) -> Snapshot<'_>;

    fn has_halted(&self) -> bool;

    /// The memory that it holds.
    fn bytes(&self) -> usize;

    /// Takes at most `fuel` steps by the definition of the language. It takes none only if it has
    /// halted or the next step needs more memory than there can be.
    fn step(&mut self, fuel: u64) -> Stride;

    /// After how many steps the configuration will be just as it now is, if that shows within about
    /// so much `effort`, counted in steps. It works on a copy of the memory.
    fn period(&self, effort: u64) -> Option<u64>;

    /// The length of [`Self::code`], or `None` if the program is too large to lower.
    fn code_length(&self) -> Option<u64>;

    /// The program as it now stands. Equal codes lower to equal programs.
    fn code(&self) -> Vec<u8>;

    /// The program as it now stands, in the IR.
    fn lower(&self) -> Program;

    /// The memory within `radius` cells of the head as a configuration of `lowered`, at step 0, or
    /// `None` unless the head is clear of the program. It is fenced: `lowered` does just what the
    /// machine does until the head reaches a fence, and stops there.
    fn lend(&self, lowered: &Program, radius: u64) -> Option<Snapshot<'static>>;

    /// Takes back what was lent, as `lowered` has left it so far.
    fn take_back(&mut self, lowered: &Program, lent: &Snapshot<'_>);
}

/// What [`Rewriter::step`] did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    pub steps: u64,
    /// Whether the head was clear of the program at every one of them.
    pub clear: bool,
}
