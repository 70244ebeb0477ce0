//! The JIT: profiles a run, compiles the paths it takes, and runs them.
//!
//! A run moves between three tiers. The *walker* takes paths by descending the forest, and grows it.
//! *Native code* takes the paths that were hot when it was compiled, and exits to the walker at any
//! other. The *interpreter* takes the last few steps before a limit or a stop.

mod listing;
mod schedule;
mod statistics;
mod tuning;
mod walk;

use std::sync::Arc;
use std::time::{Duration, Instant};

use cranelift_entity::EntityRef;
use tapejit_runtime::{Cursor, END, Stores};

pub(crate) use listing::{Stage, listing};
pub(crate) use statistics::Statistics;
pub(crate) use tuning::Tuning;

use self::schedule::{Due, Schedule};
use self::statistics::Compilation;
use self::walk::Walk;
use crate::codegen::{Code, Room};
use crate::interp;
use crate::ir::{Edge, Point, Program};
use crate::opt::{Exit, Forest, Reach, Region};
use crate::state::Configuration;

/// How long [`Jit::run`] goes on before it returns.
const TURN: Duration = Duration::from_millis(1);
/// How many instructions a tier may run between looks at the clock.
const WORK_A_SLICE: u64 = 1 << 24;
/// The most paths that the walker takes at once.
const VISITS_A_SLICE: u64 = 1024;

pub(crate) struct Jit {
    program: Arc<Program>,
    tuning: Tuning,
    room: Room,
    forest: Forest,
    code: Option<Code>,
    schedule: Schedule,
    statistics: Statistics,
}

impl Jit {
    pub fn new(program: &Arc<Program>) -> Self {
        Self::tuned(program, Tuning::default())
    }

    pub fn tuned(program: &Arc<Program>, tuning: Tuning) -> Self {
        Self {
            program: program.clone(),
            tuning,
            room: Room { cells: tuning.room, reach: Reach::of(program) },
            forest: Forest::new(program, tuning.policy),
            code: None,
            schedule: Schedule::new(&tuning),
            statistics: Statistics::default(),
        }
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// Takes from 1 to `fuel` steps on a configuration that is at rest and has not ended, leaves it
    /// at rest, and returns how many it took.
    pub fn run(&mut self, configuration: &mut Configuration, fuel: u64) -> u64 {
        let slice = (WORK_A_SLICE / self.room.reach.work as u64).max(1);
        // With all 256 bytes in use as symbols, none is left to mark an edge.
        if self
            .program
            .tapes
            .values()
            .any(|tape| tape.edge != Edge::Open && tape.symbols > u16::from(END))
        {
            return self.interpret(configuration, fuel.min(slice / 16 + 1));
        }
        let (began, bytes) = (Instant::now(), configuration.stores.bytes());
        let mut exit = Exit::Starved(Point::start_of(configuration.block));
        let mut left = fuel;
        let (point, stuck) = loop {
            let (steps, stuck);
            (exit, steps, stuck) = self.slice(exit, &mut configuration.stores, left.min(slice));
            left -= steps;
            if stuck
                || (left < fuel
                    && (began.elapsed() >= TURN || configuration.stores.bytes() != bytes))
            {
                break (exit.point(), stuck);
            }
        };
        self.fence(&mut configuration.stores, 0);
        configuration.block = if point.index == 0 {
            point.block
        } else {
            interp::finish_block(&self.program, &mut configuration.stores, point)
        };
        left -= self.interpret(
            configuration,
            if stuck { left.min(slice).min(self.tuning.policy.path_steps.into()) } else { 0 },
        );
        self.statistics.note_growth(bytes, configuration.stores.bytes());
        if self.tuning.resample {
            self.schedule.ran_for(began.elapsed());
        }
        fuel - left
    }

    fn interpret(&mut self, configuration: &mut Configuration, fuel: u64) -> u64 {
        let steps = interp::run(&self.program, configuration, fuel);
        self.statistics.interpreted += steps;
        steps
    }

    /// Goes on from `exit` in native code or the walker. Returns the new exit, the steps taken, and
    /// whether only the interpreter can go further.
    fn slice(&mut self, exit: Exit, stores: &mut Stores, fuel: u64) -> (Exit, u64, bool) {
        match self.schedule.due() {
            Due::Nothing => {}
            Due::Measure => self.forest.clear_counts(),
            Due::Compile => self.compile(),
            Due::Resample => {
                (self.forest, self.code) = (Forest::new(&self.program, self.tuning.policy), None)
            }
        }
        let heads = (0..self.program.tapes.len() as u32)
            .map(|tape| self.room.reserve(stores, Cursor::Head(tape)) as u64);
        // Queues get their room as they are used, for there may be thousands.
        let pushes = (!self.program.queues.is_empty()).then(|| self.room.steps() as u64);
        let fuel = heads.chain(pushes).fold(fuel, u64::min);
        self.fence(stores, END);

        let (mut exit, mut steps) = (exit, 0);
        if let Some(ran) =
            self.code.as_mut().and_then(|code| code.run(exit.point(), stores, self.room, fuel))
        {
            self.statistics.native.add(ran.steps, ran.kernel_steps);
            (exit, steps) = (ran.exit, ran.steps);
            match exit {
                Exit::Leave(_) => return (exit, steps, true),
                Exit::Starved(_) if steps > 0 => return (exit, steps, false),
                Exit::Starved(_) | Exit::Miss(_) => {}
            }
        }
        // Running low on fuel says nothing about the code, so only a miss counts against it.
        let missed = !matches!(exit, Exit::Starved(point) if self.code.as_ref().is_some_and(|code| code.has_entry(point)));
        let walk = Walk {
            program: &self.program,
            forest: &mut self.forest,
            grow: self.schedule.may_grow(),
            code: self.code.as_ref(),
        };
        let walked = walk.run(
            exit.point(),
            stores,
            fuel - steps,
            self.schedule.visits_left().min(VISITS_A_SLICE),
        );
        self.statistics.walked.add(walked.steps, walked.kernel_steps);
        if missed {
            self.statistics.misses += u64::from(self.code.is_some());
            self.schedule.walked(walked.visits);
        }
        steps += walked.steps;
        (
            walked.exit,
            steps,
            matches!(walked.exit, Exit::Leave(_))
                || (matches!(walked.exit, Exit::Starved(_)) && steps == 0),
        )
    }

    /// Puts `byte` left of each one-way tape: [`END`] for paths to find, or a blank to remove it.
    /// A cell that is not in memory is further away than the fuel can take a head.
    fn fence(&self, stores: &mut Stores, byte: u8) {
        for (id, _) in self.program.tapes.iter().filter(|(_, tape)| tape.edge != Edge::Open) {
            let tape = &mut stores.tapes[id.index()];
            if tape.holds(-1) {
                tape.set(-1, byte);
            }
        }
    }

    fn compile(&mut self) {
        let began = Instant::now();
        let region = Region::new(&self.forest, self.schedule.budget());
        let mut compilation = Compilation::of(&region, self.statistics.steps());
        // Where code cannot be made, as under a ban on executable memory, the walker carries on.
        self.code = (!region.entries.is_empty()).then(|| Code::new(region).ok()).flatten();
        (compilation.bytes, compilation.time) =
            (self.code.as_ref().map_or(0, |code| code.bytes), began.elapsed());
        self.schedule.compiled(compilation.tests + compilation.paths);
        self.statistics.note_compilation(compilation);
    }
}

#[cfg(test)]
mod tests;
