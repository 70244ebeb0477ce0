//! Interprets a run's first steps, and then hands it to the race between leap and the JIT.

use std::sync::Arc;

use dashu_int::UBig;

use super::race::Race;
use super::{Dense, Engine, Interpreter, Order, Progress, Specialised, Tally};
use crate::ir::Program;
use crate::leap::obstacle;
use crate::state::{Snapshot, TooLarge};

/// Interpreting this many steps takes about as long as the JIT takes to start.
const INTERPRETED_STEPS: u64 = 20_000;
/// The same for leap, which takes over sooner when it may prove something.
const STEPS_BEFORE_PROOFS: u64 = 128;
const INTERPRETED_CELLS: usize = 1 << 20;

pub(super) struct Auto {
    program: Arc<Program>,
    engine: Box<dyn Engine>,
    /// The step at which the interpreter began, until it has handed over.
    began: Option<UBig>,
    /// What the interpreter did, once it has handed over.
    before: Tally,
}

impl Auto {
    pub fn new(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, TooLarge> {
        let (engine, began) = first_engine(program, snapshot, memory)?;
        Ok(Self { program: program.clone(), engine, began, before: Tally::default() })
    }

    /// The step at which to hand over, if that is yet to be done and `order` goes beyond it.
    fn handover(&self, order: &Order<'_>) -> Option<UBig> {
        let began = self.began.as_ref()?;
        let mut steps = INTERPRETED_STEPS;
        if order.prove && obstacle(&self.program).is_none() {
            // Most of a short run is left for the proof.
            let room = order.until.and_then(|until| u64::try_from(until.as_ibig() - began).ok());
            steps = room.map_or(STEPS_BEFORE_PROOFS, |room| STEPS_BEFORE_PROOFS.min(room / 8));
        }
        Some(began + steps).filter(|handover| order.until.is_none_or(|until| until > handover))
    }

    fn replace(&mut self, engine: Box<dyn Engine>) {
        std::mem::replace(&mut self.engine, engine).tally(&mut self.before);
        self.began = None;
    }
}

/// The interpreter and its first step, or the race at once if a tape is long, since leap may be
/// able to go on without spelling it out.
fn first_engine(
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<(Box<dyn Engine>, Option<UBig>), TooLarge> {
    match Dense::new(program, Interpreter::default(), snapshot, memory.min(INTERPRETED_CELLS)) {
        Ok(interpreter) => Ok((Box::new(interpreter), Some(snapshot.steps.clone()))),
        Err(TooLarge) => Ok((race(program, snapshot, memory)?, None)),
    }
}

fn race(
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<Box<dyn Engine>, TooLarge> {
    Specialised::around(program, snapshot, memory, Race::start).map_err(|_| TooLarge)
}

impl Engine for Auto {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        if let Some(handover) = self.handover(order) {
            let progress = self.engine.advance(&Order { until: Some(&handover), ..*order });
            if progress != Progress::Reached {
                return progress;
            }
            match race(&self.program, &self.engine.snapshot(), order.memory) {
                Ok(engine) => self.replace(engine),
                Err(TooLarge) => return Progress::OutOfMemory,
            }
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
        match self.engine.restart(snapshot, memory) {
            Err(TooLarge) if self.began.is_some() => {
                race(&self.program, snapshot, memory).map(|engine| self.replace(engine))
            }
            result => result,
        }
    }

    fn tally(&self, tally: &mut Tally) {
        tally.interp += &self.before.interp;
        self.engine.tally(tally);
    }
}
