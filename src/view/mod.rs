//! Traces, pictures and graphs of a run. Views advance runs and read snapshots, and know nothing
//! of the engines' insides.

mod allowance;
mod diagram;
mod pieces;
mod row;
mod run_length;
mod trace;

pub(crate) use allowance::Allowance;
pub(crate) use diagram::state_diagram;
pub(crate) use row::row_text;
pub(crate) use trace::TraceFormat;
