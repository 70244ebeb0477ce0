//! Interprets until compiling would pay, then hands over to the JIT.

use std::sync::Arc;

use dashu_int::UBig;

use super::{Dense, Engine, Interpreter, Order, Progress, Specialised, Tally, jit};
use crate::ir::Program;
use crate::state::{Snapshot, TooLarge};

/// Interpreting this many steps takes about as long as the JIT takes to start.
const INTERPRETED_STEPS: u64 = 20_000;

pub(super) struct Auto {
    program: Arc<Program>,
    engine: Box<dyn Engine>,
    /// The step at which the interpreter hands over, until it has.
    handover: Option<UBig>,
    /// What the interpreter did, once it has handed over.
    before: Tally,
}

impl Auto {
    pub fn new(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, TooLarge> {
        let engine = Box::new(Dense::new(program, Interpreter::default(), snapshot, memory)?);
        Ok(Self {
            program: program.clone(),
            engine,
            handover: Some(&snapshot.steps + INTERPRETED_STEPS),
            before: Tally::default(),
        })
    }
}

impl Engine for Auto {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        if let Some(handover) = self
            .handover
            .as_ref()
            .filter(|&handover| order.until.is_none_or(|until| until > handover))
        {
            let progress = self.engine.advance(&Order { until: Some(handover), ..*order });
            if progress != Progress::Reached {
                return progress;
            }
            let Ok(engine) =
                Specialised::around(&self.program, &self.engine.snapshot(), order.memory, jit)
            else {
                return Progress::OutOfMemory;
            };
            std::mem::replace(&mut self.engine, engine).tally(&mut self.before);
            self.handover = None;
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
        self.engine.restart(snapshot, memory)
    }

    fn tally(&self, tally: &mut Tally) {
        tally.interp += &self.before.interp;
        self.engine.tally(tally);
    }
}
