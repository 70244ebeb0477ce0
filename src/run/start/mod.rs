//! Puts a machine on an engine.

mod rewriting;

use self::rewriting::Rewriting;
use crate::engine::{Engine, EngineKind, Setup};
use crate::ir::Edge;
use crate::lang::Machine;
use crate::source::{Diagnostic, Error, Remedy};
use crate::state::Snapshot;

pub(super) fn engine(
    machine: &Machine,
    snapshot: &Snapshot<'_>,
    setup: &Setup,
    memory: usize,
) -> Result<Box<dyn Engine>, Error> {
    if !snapshot.fits(&machine.program) {
        return Err(Error::new("the configuration does not belong to this machine"));
    }
    if machine.is_searched() {
        if setup.kind == EngineKind::Leap {
            let fault = "the leap engine follows one run, and a nondeterministic machine has many";
            return Err(Diagnostic::error(fault).remedy(Remedy::ChangeEngine).into());
        }
        return setup.search(&machine.program, snapshot, memory);
    }
    let Some(rewriter) = machine.frontend.rewriter() else {
        return setup.start(&machine.program, snapshot, memory);
    };
    if setup.kind == EngineKind::Leap {
        let fault = Diagnostic::error("the leap engine cannot run a machine that rewrites itself");
        return Err(fault.remedy(Remedy::ChangeEngine).into());
    }
    if machine.left_edge != Edge::Open {
        return Err(Error::new(
            "a left edge is for machines with two-way tapes, and this is not one",
        ));
    }
    let mut engine = Rewriting::new(&machine.program, rewriter, setup.clone());
    engine.restart(snapshot, memory)?;
    Ok(Box::new(engine))
}
