//! The arguments that several commands share.

mod engine;
pub(super) mod limits;
pub(super) mod machine;

pub(super) use engine::engine;
pub(super) use limits::LimitArgs;
pub(super) use machine::{MachineArgs, StartArgs};
