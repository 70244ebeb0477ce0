//! The engine contract for leap.

use std::sync::Arc;
use std::time::Instant;

use dashu_int::UBig;

use super::{Engine, Order, Progress, Tally};
use crate::ir::Program;
use crate::leap::{Goal, Leap, Outcome, obstacle};
use crate::source::{Diagnostic, Error};
use crate::state::{Snapshot, TooLarge};

pub(super) struct Leaper {
    pub leap: Leap,
    /// The step at which it last took up the run, and the steps that it took before that.
    began: UBig,
    before: UBig,
}

impl Leaper {
    /// Leap on a program that has no [`obstacle`].
    pub fn new(program: &Arc<Program>, snapshot: &Snapshot<'_>) -> Self {
        Self {
            leap: Leap::new(program, snapshot),
            began: snapshot.steps.clone(),
            before: UBig::ZERO,
        }
    }

    /// Leap on `program` as it stands, or the reason that it cannot run it.
    pub fn start(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        _memory: usize,
    ) -> Result<Box<dyn Engine>, Error> {
        if let Some(obstacle) = obstacle(program) {
            let fault = Diagnostic::error(format!(
                "the leap engine runs machines with one tape and nothing else, and this one {obstacle}"
            ));
            return Err(fault.help("choose auto, jit or interp in place of leap").into());
        }
        Ok(Box::new(Self::new(program, snapshot)))
    }

    /// [`Engine::advance`], which also pauses as soon as `enough` says so.
    pub fn advance_until(&mut self, order: &Order<'_>, enough: impl Fn(&Leap) -> bool) -> Progress {
        let goal = Goal { until: order.until, prove: order.prove, memory: order.memory };
        loop {
            match self.leap.slice(&goal) {
                Some(Outcome::Ended) => return Progress::Ended,
                Some(Outcome::Reached) => return Progress::Reached,
                Some(Outcome::Full) => return Progress::OutOfMemory,
                Some(Outcome::NeverHalts(proof)) => return Progress::NeverHalts(proof),
                None if enough(&self.leap) || Instant::now() >= order.deadline => {
                    return Progress::Paused;
                }
                None => {}
            }
        }
    }

    /// [`Engine::restart`], which cannot fail here.
    pub fn take_up(&mut self, snapshot: &Snapshot<'_>, memory: usize) {
        (self.before, self.began) = (self.taken(), snapshot.steps.clone());
        self.leap.restart(snapshot, memory);
    }

    /// The steps that leap itself has taken.
    pub fn taken(&self) -> UBig {
        &self.before + self.leap.steps() - &self.began
    }
}

impl Engine for Leaper {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        self.advance_until(order, |_| false)
    }

    fn steps(&self) -> UBig {
        self.leap.steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        self.leap.snapshot()
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.take_up(snapshot, memory);
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        tally.leap += self.taken();
    }
}
