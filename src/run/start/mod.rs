//! Puts a machine on an engine.

use crate::engine::{self, Engine, EngineKind};
use crate::lang::Machine;
use crate::source::Error;
use crate::state::Snapshot;

pub(super) fn engine(
    machine: &Machine,
    snapshot: &Snapshot<'_>,
    kind: EngineKind,
    memory: usize,
) -> Result<Box<dyn Engine>, Error> {
    if !snapshot.fits(&machine.program) {
        return Err(Error::new("the configuration does not belong to this machine"));
    }
    engine::start(kind, &machine.program, snapshot, memory)
}
