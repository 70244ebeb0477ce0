//! Ends a run at once if its program has no way left to halt.

use std::sync::Arc;

use dashu_int::UBig;

use super::{Engine, Order, Progress, Tally};
use crate::ir::{Block, Program};
use crate::leap::no_halt_reachable;
use crate::state::{Snapshot, TooLarge};

pub(super) struct Screened {
    program: Arc<Program>,
    engine: Box<dyn Engine>,
    /// The block that the run began at, until it has been looked at.
    unchecked: Option<Block>,
}

impl Screened {
    pub fn around(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        engine: Box<dyn Engine>,
    ) -> Box<dyn Engine> {
        Box::new(Self { program: program.clone(), engine, unchecked: unended(program, snapshot) })
    }
}

fn unended(program: &Program, snapshot: &Snapshot<'_>) -> Option<Block> {
    snapshot.ending(program).is_none().then_some(snapshot.block)
}

impl Engine for Screened {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        if let Some(block) = self.unchecked.filter(|_| order.prove) {
            if let Some(proof) = no_halt_reachable(&self.program, block) {
                return Progress::NeverHalts(proof);
            }
            self.unchecked = None;
        }
        self.engine.advance(order)
    }

    fn steps(&self) -> UBig {
        self.engine.steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        self.engine.snapshot()
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.engine.restart(snapshot, memory)?;
        self.unchecked = unended(&self.program, snapshot);
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        self.engine.tally(tally);
    }
}
