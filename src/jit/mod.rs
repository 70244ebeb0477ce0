//! The JIT's [`METHODS`]: compiled [`paths`], and tables of [`chunks`]. Each works on a
//! configuration in place, so any of them can go on where another left off. Which one runs, and
//! for how long, is the caller's choice. The interpreter takes the last few steps before a limit or
//! a stop.
//!
//! No method looks at the ends of a store. This module gives them room, no more fuel than the room
//! allows, and a fence to find at the edge of a one-way tape.

mod chunks;
mod listing;
mod paths;
mod schedule;
mod statistics;
mod tuning;
mod walk;

use std::sync::Arc;
use std::time::Duration;

use cranelift_entity::EntityRef;
use tapejit_runtime::{ChunkTables, Cursor, END, Shape, Stores};

pub(crate) use listing::{Stage, listing};
pub(crate) use statistics::Statistics;
pub(crate) use tuning::Tuning;

use self::chunks::Chunks;
use self::paths::Paths;
use crate::codegen::Room;
use crate::interp;
use crate::ir::{Edge, Point, Program};
use crate::opt::{Exit, MARGIN, Reach};
use crate::state::Configuration;

/// How many instructions a method may run before it asks whether its time is up.
const INSTRUCTIONS_A_SLICE: u64 = 1 << 22;
/// The interpreter runs this many times fewer.
const INTERPRETER_SLOWNESS: u64 = 16;

/// The JIT's methods. A line here is all that the engines need to try another.
pub(crate) const METHODS: &[Method] = &[
    Method {
        name: "paths",
        prospects: [Prospect::new(5e10, 32), Prospect::new(5e10, 10)],
        ceiling: 1e13,
        warm_up: Duration::from_millis(8),
        suits: |_| true,
        start: |program, tuning| Box::new(Jit::new(program, tuning, Paths::new(program, tuning))),
    },
    Method {
        name: "pairs of chunks",
        prospects: [Prospect::new(1e11, 12), Prospect::new(2e8, 128)],
        ceiling: 1e13,
        warm_up: Duration::from_millis(2),
        suits: Chunks::suit,
        start: |program, tuning| {
            Box::new(Jit::new(program, tuning, Chunks::new(Shape::Carried, tuning)))
        },
    },
    Method {
        name: "single chunks",
        prospects: [Prospect::new(5e9, 32), Prospect::new(5e8, 64)],
        ceiling: 1e11,
        warm_up: Duration::from_millis(2),
        suits: Chunks::suit,
        start: |program, tuning| {
            Box::new(Jit::new(program, tuning, Chunks::new(Shape::Single, tuning)))
        },
    },
];

/// What there is to know of a method before it is started.
pub(crate) struct Method {
    /// What users are told that it is called.
    pub name: &'static str,
    /// On a machine as small as a busy beaver, and on a larger one.
    pub prospects: [Prospect; 2],
    /// The steps a second that it cannot beat, so that it need not be tried against more.
    pub ceiling: f64,
    /// About how long it takes to get up to speed, which is what a first try costs.
    pub warm_up: Duration,
    pub suits: fn(&Program) -> bool,
    /// Starts it on a program that it suits.
    pub start: fn(&Arc<Program>, &Tuning) -> Box<Jit>,
}

/// How likely a method is to be the fastest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prospect {
    /// The steps a second to expect until it has run. It is tried at once against less, and the
    /// method that expects most goes first.
    pub usual: f64,
    /// The share of a run that its trials may lose.
    pub share: f64,
}

impl Prospect {
    /// With one of `parts` equal parts as its share.
    pub const fn new(usual: f64, parts: u32) -> Self {
        Self { usual, share: 1.0 / parts as f64 }
    }
}

/// One method at work on one program. Anything may change the configuration between its turns.
pub(crate) struct Jit<S: ?Sized = dyn Stepper> {
    bounds: Bounds,
    statistics: Statistics,
    stepper: S,
}

/// What a turn came to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    pub steps: u64,
    pub pace: Pace,
}

/// What a turn's speed says about its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It was profiling, compiling or filling a table, and will be faster afterwards.
    Warming,
    /// It ran as fast as it will.
    Full,
    /// It can go no further from here, and the interpreter took the last steps.
    Beaten,
}

/// The part of a [`Jit`] that differs from method to method.
pub(crate) trait Stepper: Send {
    /// Takes up to `turn.fuel` steps, and leaves the configuration between blocks and unfenced.
    /// Also returns whether only the interpreter can go further.
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Stride, bool);
}

/// What a [`Stepper`] has to work with, and when it must return.
pub(crate) struct Turn<'a> {
    bounds: &'a Bounds,
    statistics: &'a mut Statistics,
    fuel: u64,
    is_late: &'a dyn Fn() -> bool,
    /// What the stores held when it began.
    bytes: usize,
}

impl Turn<'_> {
    /// Growth ends it, so that the caller can check the memory.
    fn is_over(&self, stores: &Stores) -> bool {
        (self.is_late)() || stores.bytes() != self.bytes
    }
}

/// What keeps a method within its stores.
struct Bounds {
    program: Arc<Program>,
    room: Room,
    /// The room to keep when memory is plentiful.
    most_room: usize,
    /// The most steps to take before asking whether the time is up.
    slice: u64,
    /// The steps that the interpreter takes when a method can take none.
    stride: u64,
}

impl<S> Jit<S> {
    fn new(program: &Arc<Program>, tuning: &Tuning, stepper: S) -> Self {
        let reach = Reach::of(program);
        let room = Room { cells: tuning.room, reach: reach.cells };
        let slice = (INSTRUCTIONS_A_SLICE / reach.work as u64).max(1);
        let bounds = Bounds {
            program: program.clone(),
            room,
            most_room: tuning.room,
            stride: (slice / INTERPRETER_SLOWNESS).clamp(1, tuning.policy.path_steps.into()),
            slice,
        };
        Self { bounds, statistics: Statistics::default(), stepper }
    }
}

impl<S: Stepper + ?Sized> Jit<S> {
    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// Keeps the room around the stores to a small part of `memory` bytes.
    pub fn limit_room(&mut self, memory: usize) {
        let Bounds { program, room, most_room, .. } = &mut self.bounds;
        let stores = program.tapes.len() + program.queues.len();
        room.cells = (*most_room).min(memory / 16 / stores.max(1));
    }

    /// Takes from 1 to `fuel` steps on a configuration that is at rest and has not ended, and leaves
    /// it at rest. It returns soon after `is_late` says so, and before any large store has grown
    /// twice. No clock of its own decides anything, so a run can be repeated.
    pub fn run(
        &mut self,
        configuration: &mut Configuration,
        fuel: u64,
        is_late: &dyn Fn() -> bool,
    ) -> Stride {
        let Self { bounds, statistics, stepper } = self;
        let bytes = configuration.stores.bytes();
        let (stride, stuck) = if bounds.can_fence() {
            stepper.step(configuration, &mut Turn { bounds, statistics, fuel, is_late, bytes })
        } else {
            (Stride { steps: 0, pace: Pace::Beaten }, true)
        };
        let rest = if stuck { bounds.stride.min(fuel - stride.steps) } else { 0 };
        let interpreted = interp::run(&bounds.program, configuration, rest);
        statistics.interpreted += interpreted;
        statistics.note_growth(bytes, configuration.stores.bytes());
        Stride { steps: stride.steps + interpreted, ..stride }
    }
}

impl Stepper for Paths {
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Stride, bool) {
        let (bounds, stores) = (turn.bounds, &mut configuration.stores);
        let preparation = self.preparation();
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
        bounds.fence(stores, 0);
        configuration.block = if point.index == 0 {
            point.block
        } else {
            interp::finish_block(&bounds.program, stores, point)
        };
        let warm = self.is_warm_since(preparation);
        (Stride { steps: taken, pace: if warm { Pace::Full } else { Pace::Warming } }, stuck)
    }
}

impl Stepper for Chunks {
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Stride, bool) {
        let (bounds, mut taken) = (turn.bounds, 0);
        loop {
            // Tables keep to the tape's memory themselves, so the room does not limit their fuel.
            const { assert!(ChunkTables::MARGIN <= MARGIN) };
            bounds.prepare(&mut configuration.stores, 0);
            let (steps, stuck) = self.run(&bounds.program, configuration, turn.fuel - taken);
            bounds.fence(&mut configuration.stores, 0);
            turn.statistics.in_chunks += steps;
            taken += steps;
            if stuck || (taken > 0 && turn.is_over(&configuration.stores)) {
                let pace = if self.tables.is_climbing() { Pace::Warming } else { Pace::Full };
                return (Stride { steps: taken, pace }, stuck);
            }
        }
    }
}

impl Bounds {
    /// With all 256 bytes in use as symbols, none is left for a fence.
    fn can_fence(&self) -> bool {
        self.program
            .tapes
            .values()
            .all(|tape| tape.edge == Edge::Open || tape.symbols <= END.into())
    }

    /// Makes room around the heads, fences the edges, and returns how much of `fuel` may be used.
    fn prepare(&self, stores: &mut Stores, fuel: u64) -> u64 {
        let heads = (0..self.program.tapes.len() as u32)
            .map(|tape| self.room.reserve(stores, Cursor::Head(tape)) as u64);
        // Queues get their room as they are used, for there may be thousands.
        let pushes = (!self.program.queues.is_empty()).then(|| self.room.steps() as u64);
        let allowed = heads.chain(pushes).fold(fuel.min(self.slice), u64::min);
        self.fence(stores, END);
        allowed
    }

    /// Puts `byte` left of each one-way tape: [`END`] as a fence, or a blank to remove it. A cell
    /// that is not in memory is further away than the fuel can take a head.
    fn fence(&self, stores: &mut Stores, byte: u8) {
        for (id, _) in self.program.tapes.iter().filter(|(_, tape)| tape.edge != Edge::Open) {
            let tape = &mut stores.tapes[id.index()];
            if tape.holds(-1) {
                tape.set(-1, byte);
            }
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
