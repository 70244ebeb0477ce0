//! A compiler from Turing machines and their relatives to native code.
//!
//! Parse a [`Machine`], start a [`Run`] on an engine, advance it within [`Limits`] and read its
//! [`Report`]. Every engine gives the same configuration at the same step count, which [`compare`]
//! checks.
//!
//! ```
//! use tapejit::{EngineKind, Limits, Machine, Run, Status, compare};
//!
//! let machine = Machine::parse("1RB1LB_1LA0LC_1RZ1LD_1RD0RA")?;
//! let mut run = Run::new(&machine, &[], EngineKind::Jit)?;
//! assert_eq!(run.advance(&Limits::default().max_steps(100)), Status::StepLimit);
//! assert_eq!(run.advance(&Limits::default()), Status::Halted);
//! let report = run.report();
//! assert_eq!((report.steps.to_u64(), report.tapes[0].nonblank.to_u64()), (Some(107), Some(13)));
//!
//! let [interp, jit] = [EngineKind::Interp, EngineKind::Jit].map(|on| Run::new(&machine, &[], on));
//! assert!(compare(&mut interp?, &mut jit?, &Limits::default()).agree);
//! # Ok::<(), tapejit::Error>(())
//! ```
//!
//! A [`Start`] gives another tape or state. A [`Trace`] lists a run's steps, a [`Stepper`] goes
//! back and forth through them, and a [`Picture`] draws them. [`json`] has batches, searches,
//! explanations and marks. `examples/tour` uses them all.
//!
//! # Features
//!
//! - `cli`, the default, is the `tapejit` program. It includes `jit`.
//! - `jit` is native code, made by Cranelift. Without it [`EngineKind::Jit`] still runs, on the same
//!   paths and tables but more slowly, and the default memory limit is 2 GiB.

#![deny(unsafe_code)]
// Much of the crate is offered only through the program so far. The full build finds what is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod c;
#[cfg(feature = "cli")]
mod checkpoint;
#[cfg(feature = "cli")]
mod cli;
#[cfg_attr(not(feature = "jit"), path = "codegen/absent.rs")]
mod codegen;
mod decide;
mod engine;
mod explain;
mod interp;
mod ir;
mod jit;
pub mod json;
mod lang;
mod leap;
mod opt;
mod run;
mod search;
mod source;
mod state;
mod view;

#[cfg(feature = "cli")]
pub use checkpoint::CheckpointFile;
/// The `tapejit` program. It is public only so that the binary and the Python package can call it.
#[doc(hidden)]
#[cfg(feature = "cli")]
pub use cli::{main, main_with};
pub use engine::EngineKind;
pub use ir::Edge;
pub use lang::{Machine, Options, Start, TapeReport, text_of};
pub use run::{Cells, Comparison, Limits, Report, Run, Status, compare};
pub use source::{Error, Message, Place};
pub use state::{Count, Huge, HugeCount, Position, Proof};
pub use view::{
    Arrival, DiagramForm, Drawing, Picture, Scene, Stepper, StoreView, Trace, TraceLine, Tracing,
};
