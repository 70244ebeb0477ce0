//! The engine contract for everything that holds its stores cell by cell.

use std::sync::Arc;
use std::time::Instant;

use dashu_int::UBig;

use super::{Engine, Order, Progress, Tally};
use crate::interp;
use crate::ir::Program;
use crate::leap::jump_loop;
use crate::state::{Configuration, Snapshot, TooLarge};

/// Takes steps on a configuration in place.
pub(crate) trait Stepper: Send {
    /// Takes from 1 to `fuel` steps on a configuration that is at rest and has not ended, leaves it
    /// at rest, and returns how many it took. It returns within a few milliseconds, and before any
    /// large store has grown twice.
    fn step(&mut self, program: &Program, configuration: &mut Configuration, fuel: u64) -> u64;

    /// Learns that the stores, and any room that it keeps in them, may hold `memory` bytes.
    fn fit_in(&mut self, _memory: usize) {}

    fn tally(&self, tally: &mut Tally);
}

/// A [`Stepper`] as an [`Engine`].
pub(crate) struct Dense<S> {
    program: Arc<Program>,
    stepper: S,
    configuration: Configuration,
    steps: UBig,
}

impl<S: Stepper> Dense<S> {
    pub fn new(
        program: &Arc<Program>,
        stepper: S,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, TooLarge> {
        Ok(Self {
            program: program.clone(),
            stepper,
            configuration: at_rest(program, snapshot, memory)?,
            steps: snapshot.steps.clone(),
        })
    }

    /// The memory that the stores hold.
    pub fn bytes(&self) -> usize {
        self.configuration.stores.bytes()
    }
}

fn at_rest(
    program: &Program,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<Configuration, TooLarge> {
    let mut configuration = snapshot.to_configuration(memory)?;
    interp::run(program, &mut configuration, 0);
    Ok(configuration)
}

impl<S: Stepper> Engine for Dense<S> {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        self.stepper.fit_in(order.memory);
        let mut stepped = false;
        loop {
            if self.configuration.ending(&self.program).is_some() {
                return Progress::Ended;
            }
            if order.prove
                && let Some(proof) = jump_loop(&self.program, self.configuration.block)
            {
                return Progress::NeverHalts(proof);
            }
            let fuel = match order.until {
                Some(until) if *until <= self.steps => return Progress::Reached,
                Some(until) => u64::try_from(until - &self.steps).unwrap_or(u64::MAX),
                None => u64::MAX,
            };
            let bytes = self.bytes();
            if bytes + tapejit_runtime::growth(bytes) > order.memory {
                return Progress::OutOfMemory;
            }
            if stepped && Instant::now() >= order.deadline {
                return Progress::Paused;
            }
            self.steps += self.stepper.step(&self.program, &mut self.configuration, fuel);
            stepped = true;
        }
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::of(&self.configuration, self.steps.clone())
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.configuration = at_rest(&self.program, snapshot, memory)?;
        self.steps = snapshot.steps.clone();
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        self.stepper.tally(tally);
    }
}

/// The reference interpreter as a [`Stepper`].
#[derive(Debug, Default)]
pub(crate) struct Interpreter {
    steps: u64,
}

impl Stepper for Interpreter {
    fn step(&mut self, program: &Program, configuration: &mut Configuration, fuel: u64) -> u64 {
        // A step of a program with bits can be millions of gates.
        let slice = if program.bits == 0 { 1 << 12 } else { 1 };
        let steps = interp::run(program, configuration, fuel.min(slice));
        self.steps += steps;
        steps
    }

    fn tally(&self, tally: &mut Tally) {
        tally.interp += self.steps;
    }
}
