//! The arguments that several commands share.

pub(super) mod limits;
pub(super) mod machine;

pub(super) use limits::LimitArgs;
pub(super) use machine::{MachineArgs, StartArgs};
