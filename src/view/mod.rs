//! Traces, pictures and graphs of a run. Views advance runs and read snapshots, and know nothing
//! of the engines' insides.

mod row;

pub(crate) use row::row_text;
