//! Runs an engine on a program whose bits have been folded into its states, while callers go on
//! seeing the original.

use std::sync::Arc;

use dashu_int::UBig;

use super::{Engine, Order, Progress, Tally};
use crate::interp;
use crate::ir::Program;
use crate::opt::{Specialisation, specialise};
use crate::source::Error;
use crate::state::{Snapshot, TooLarge};

/// Starts an engine on a program at a snapshot, within a memory limit.
pub(crate) type Starter = fn(&Arc<Program>, &Snapshot<'_>, usize) -> Result<Box<dyn Engine>, Error>;

pub(crate) struct Specialised {
    original: Arc<Program>,
    /// `None` while the engine runs the original, because specialising it went over budget.
    specialisation: Option<Specialisation>,
    engine: Box<dyn Engine>,
    starter: Starter,
}

impl Specialised {
    /// An engine from `starter`, which is given a program without bits where that is possible.
    pub fn around(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
        starter: Starter,
    ) -> Result<Box<dyn Engine>, Error> {
        if program.bits == 0 {
            return starter(program, snapshot, memory);
        }
        Ok(Box::new(Self::new(program, snapshot, memory, starter)?))
    }

    fn new(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
        starter: Starter,
    ) -> Result<Self, Error> {
        let settled;
        let mut snapshot = snapshot;
        if !program.blocks[snapshot.block].takes_step() && snapshot.ending(program).is_none() {
            let mut configuration = snapshot.to_configuration(memory)?;
            interp::run(program, &mut configuration, 0);
            settled = Snapshot::of(&configuration, snapshot.steps.clone()).into_owned();
            snapshot = &settled;
        }
        let specialisation = specialise(program, snapshot.block, &snapshot.bits);
        let engine = match specialisation
            .as_ref()
            .and_then(|folded| Some((&folded.program, inward(folded, snapshot)?)))
        {
            Some((program, snapshot)) => starter(program, &snapshot, memory)?,
            None => starter(program, snapshot, memory)?,
        };
        Ok(Self { original: program.clone(), specialisation, engine, starter })
    }
}

/// `snapshot` in the specialised program's terms, if that program has a block for it.
fn inward<'a>(specialisation: &Specialisation, snapshot: &Snapshot<'a>) -> Option<Snapshot<'a>> {
    let block = specialisation.version(snapshot.block, &snapshot.bits)?;
    Some(Snapshot { block, bits: Vec::new().into(), ..snapshot.clone() })
}

impl Engine for Specialised {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        self.engine.advance(order)
    }

    fn steps(&self) -> UBig {
        self.engine.steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        let snapshot = self.engine.snapshot();
        let Some(specialisation) = &self.specialisation else { return snapshot };
        let (block, bits) = specialisation.origin(snapshot.block);
        Snapshot { block, bits: bits.into(), ..snapshot }
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        let Some(specialisation) = &self.specialisation else {
            return self.engine.restart(snapshot, memory);
        };
        match inward(specialisation, snapshot) {
            Some(snapshot) => self.engine.restart(&snapshot, memory),
            None => Self::new(&self.original, snapshot, memory, self.starter)
                .map(|fresh| *self = fresh)
                .map_err(|_| TooLarge),
        }
    }

    fn tally(&self, tally: &mut Tally) {
        self.engine.tally(tally);
    }
}
