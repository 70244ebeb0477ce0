//! The arguments that several commands share.

pub(super) mod class;
mod engine;
pub(super) mod limits;
pub(super) mod machine;
pub(super) mod values;
mod verdicts;

pub(super) use engine::{EngineArgs, engine};
pub(super) use limits::LimitArgs;
pub(super) use machine::{MachineArgs, ReadArgs, StartArgs};
pub(super) use verdicts::VerdictArgs;
