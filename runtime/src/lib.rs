//! The stores that machines run on, the kernels that work on them in bulk, and the contract with
//! compiled code.
//!
//! This crate knows nothing of Cranelift, the IR or any language. It is an implementation detail
//! of `tapejit`, which pins its exact version: do not depend on it directly.

mod chunks;
mod drain;
mod frame;
mod queue;
mod stores;
mod sweep;
mod tape;

pub use chunks::{CarriedTable, ChunkState, ChunkTable, Crossing, NarrowTable, Travel};
pub use drain::{Drain, Sink};
pub use frame::{Entry, Frame};
pub use queue::Queue;
pub use stores::{Cursor, Stores};
pub use sweep::{Lanes, Shift, Sweep};
pub use tape::Tape;

/// The byte that compiled code finds where a store ends: after the last symbol of a queue, and
/// left of the first cell of a one-way tape.
pub const END: u8 = u8::MAX;

/// The most that one growth adds to a store of `bytes` bytes, beyond the room that was asked for.
///
/// A quarter keeps copying amortised, and lets a store fill most of its memory limit.
#[must_use]
pub const fn growth(bytes: usize) -> usize {
    bytes / 4 + 64
}
