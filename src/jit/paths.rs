//! Runs a program by its paths: profiles them, compiles the hot ones, and runs those.
//!
//! The *walker* takes paths by descending the forest, and grows it. *Native code* takes the paths
//! that were hot when it was compiled, and exits to the walker at any other.

use std::sync::Arc;

use tapejit_runtime::Stores;
use web_time::Instant;

use super::schedule::{Due, Schedule};
use super::statistics::{Compilation, Statistics};
use super::walk::Walk;
use super::{Advance, Pace, Stepper, Tuning, Turn};
use crate::codegen::{Code, Room};
use crate::interp;
use crate::ir::{Point, Program};
use crate::opt::{Exit, Forest, Region};
use crate::state::Configuration;

/// The most work that the walker does at once.
const WORK_PER_WALK: u64 = 1 << 15;

pub(super) struct Paths {
    program: Arc<Program>,
    pub forest: Forest,
    pub code: Option<Code>,
    schedule: Schedule,
}

impl Paths {
    pub fn new(program: &Arc<Program>, tuning: &Tuning) -> Self {
        Self {
            program: program.clone(),
            forest: Forest::new(program, tuning.settings),
            code: None,
            schedule: Schedule::new(tuning),
        }
    }

    /// Takes up to `fuel` steps from `point`, for which the tapes must have room and their fences.
    /// Returns where it got to and the steps taken, which may be none.
    fn run(
        &mut self,
        point: Point,
        stores: &mut Stores,
        room: Room,
        fuel: u64,
        statistics: &mut Statistics,
    ) -> (Exit, u64) {
        match self.schedule.due(statistics.age()) {
            Due::Nothing => {}
            Due::Measure => self.forest.clear_counts(),
            Due::Compile => self.compile(room.reach, statistics),
            Due::Reprofile => {
                (self.forest, self.code) = (Forest::new(&self.program, self.forest.settings), None)
            }
        }
        let (mut exit, mut steps) = (Exit::Miss(point), 0);
        if let Some(ran) =
            self.code.as_mut().and_then(|code| code.run(point, stores, room.cells, fuel))
        {
            statistics.native.add(ran.steps, ran.kernel_steps);
            statistics.fallbacks += ran.fallbacks;
            self.schedule.ran(&ran, statistics.note_skipped(stores));
            (exit, steps) = (ran.exit, ran.steps);
            // With too little fuel for even one long path, the walker can still take shorter ones.
            if matches!(exit, Exit::Leave(_)) || matches!(exit, Exit::Starved(_) if steps > 0) {
                return (exit, steps);
            }
        }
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
            self.schedule.work_left().min(WORK_PER_WALK),
        );
        statistics.walked.add(walked.steps, walked.kernel_steps);
        let skipped = statistics.note_skipped(stores);
        if let Exit::Miss(_) = exit {
            statistics.misses += u64::from(self.code.is_some());
            self.schedule.walked(&walked, skipped);
        }
        (walked.exit, steps + walked.steps)
    }

    fn compile(&mut self, reach: usize, statistics: &mut Statistics) {
        let began = Instant::now();
        let region = Region::new(&self.forest, reach, self.schedule.budget());
        let mut compilation = Compilation::of(&region, statistics.age());
        // Where code cannot be made, as under a ban on executable memory, the walker carries on.
        let code = (!region.entries.is_empty()).then(|| Code::new(region));
        self.code = code
            .and_then(|code| code.map_err(|why| statistics.failure = Some(why.to_string())).ok());
        (compilation.bytes, compilation.time) =
            (self.code.as_ref().map_or(0, |code| code.bytes), began.elapsed());
        self.schedule.compiled(compilation.tests + compilation.paths, compilation.at_step);
        statistics.note_compilation(compilation);
    }
}

impl Stepper for Paths {
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Advance, bool) {
        let (bounds, stores) = (turn.bounds, &mut configuration.stores);
        let prepared = self.schedule.preparation();
        let (mut point, mut taken) = (Point::start_of(configuration.block), 0);
        let stuck = loop {
            let allowed = bounds.prepare(stores, turn.fuel - taken);
            let (exit, steps) = self.run(point, stores, bounds.room, allowed, turn.statistics);
            (point, taken) = (exit.point(), taken + steps);
            match exit {
                Exit::Leave(_) => break true,
                Exit::Starved(_) if steps == 0 => break true,
                _ if taken > 0 && turn.is_over(stores) => break false,
                _ => {}
            }
        };
        bounds.remove_fences(stores);
        configuration.block = if point.index == 0 {
            point.block
        } else {
            interp::finish_block(&bounds.program, stores, point)
        };
        // It is at full pace if the turn spent next to nothing on profiling and compiling, or
        // if no code can be made, so that walking is the best that it will do.
        let preparing = self.schedule.preparation() - prepared;
        let is_warm = self.schedule.is_native()
            && (preparing < WORK_PER_WALK / 2 || turn.statistics.failure.is_some());
        (Advance { steps: taken, pace: if is_warm { Pace::Full } else { Pace::Warming } }, stuck)
    }
}
