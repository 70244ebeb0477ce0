//! The stores that machines run on, the kernels that work on them in bulk, and the contract with
//! compiled code.
//!
//! This crate knows nothing of Cranelift, the IR or any language. It is an implementation detail
//! of `tapejit`, which pins its exact version: do not depend on it directly.

mod cells;
mod chunks;
mod count;
mod drain;
mod frame;
mod lanes;
mod queue;
mod ray;
mod scan;
mod stores;
mod summary;
mod sweep;
mod tape;

pub use cells::{END, growth, guard_stores};
pub use chunks::{ChunkTables, Rule, Rules, Shape};
pub use count::count;
pub use drain::{Drain, Sink};
pub use frame::{Callee, Frame, NativeFn};
pub use lanes::Lanes;
pub use queue::Queue;
pub use scan::{Formula, Head, Move, Round, Scan, Source};
pub use stores::{Cursor, Stores};
pub use sweep::{Shift, Sweep};
pub use tape::Tape;
