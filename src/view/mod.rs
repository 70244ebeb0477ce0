//! Traces, pictures, graphs and the debugger. Views advance runs and read snapshots, and know
//! nothing of the engines' insides.

#[cfg(feature = "cli")]
mod debugger;
mod diagram;
mod picture;
mod row;
mod stores;
mod trace;

#[cfg(feature = "cli")]
pub(crate) use debugger::Debugger;
pub(crate) use diagram::state_diagram;
pub(crate) use picture::{Picture, Size, TimeScale};
pub(crate) use row::row_text;
pub(crate) use trace::TraceFormat;
