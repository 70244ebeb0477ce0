//! The JIT: runs a program by compiled [`paths`], or by tables of [`chunks`] where those prove
//! faster. The interpreter takes the last few steps before a limit or a stop.
//!
//! Neither method looks at the ends of a store. This module gives them room, no more fuel than the
//! room allows, and a fence to find at the edge of a one-way tape.

mod chunks;
mod contest;
mod listing;
mod paths;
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

use self::chunks::{Chunks, Shape};
use self::contest::{Contest, Method};
use self::paths::Paths;
use self::tuning::Tuning;
use crate::codegen::Room;
use crate::interp;
use crate::ir::{Edge, Point, Program};
use crate::opt::{Exit, Reach};
use crate::state::Configuration;

/// How long [`Jit::run`] goes on before it returns.
const TURN: Duration = Duration::from_micros(400);
/// How many instructions a method may run between looks at the clock.
const INSTRUCTIONS_A_SLICE: u64 = 1 << 22;
/// The interpreter runs this many times fewer.
const INTERPRETER_SLOWNESS: u64 = 16;

pub(crate) struct Jit {
    program: Arc<Program>,
    room: Room,
    /// The room to keep when memory is plentiful.
    most_room: usize,
    /// The most steps to take between looks at the clock.
    slice: u64,
    /// The steps that the interpreter takes when a method can take none.
    stride: u64,
    paths: Paths,
    chunks: [Option<Chunks>; Shape::ALL.len()],
    contest: Contest,
    statistics: Statistics,
}

/// When a turn must end.
struct Turn {
    began: Instant,
    bytes: usize,
}

impl Turn {
    /// Growth ends it, so that the caller can check the memory.
    fn is_over(&self, stores: &Stores) -> bool {
        self.began.elapsed() >= TURN || stores.bytes() != self.bytes
    }
}

impl Jit {
    pub fn new(program: &Arc<Program>) -> Self {
        Self::tuned(program, &Tuning::default())
    }

    fn tuned(program: &Arc<Program>, tuning: &Tuning) -> Self {
        let room = Room { cells: tuning.room, reach: Reach::of(program) };
        let slice = (INSTRUCTIONS_A_SLICE / room.reach.work as u64).max(1);
        Self {
            program: program.clone(),
            room,
            most_room: tuning.room,
            stride: (slice / INTERPRETER_SLOWNESS).clamp(1, tuning.policy.path_steps.into()),
            slice,
            paths: Paths::new(program, tuning),
            chunks: Default::default(),
            contest: Contest::new(Chunks::suit(program)),
            statistics: Statistics::default(),
        }
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// Keeps the room around the stores to a small part of `memory` bytes.
    pub fn limit_room(&mut self, memory: usize) {
        let stores = self.program.tapes.len() + self.program.queues.len();
        self.room.cells = self.most_room.min(memory / 16 / stores.max(1));
    }

    /// Takes from 1 to `fuel` steps on a configuration that is at rest and has not ended, leaves it
    /// at rest, and returns how many it took.
    pub fn run(&mut self, configuration: &mut Configuration, fuel: u64) -> u64 {
        self.run_by(self.contest.method(), configuration, fuel)
    }

    fn run_by(&mut self, method: Method, configuration: &mut Configuration, fuel: u64) -> u64 {
        let turn = Turn { began: Instant::now(), bytes: configuration.stores.bytes() };
        let was_warm = method != Method::Paths || self.paths.is_warm();
        let (mut steps, stuck) = match method {
            Method::Interpreter => (0, true),
            _ if !self.can_fence() => (0, true),
            Method::Paths => self.by_paths(configuration, fuel, &turn),
            Method::Chunks(shape) => self.by_chunks(shape, configuration, fuel, &turn),
        };
        let rest = if stuck { self.stride.min(fuel - steps) } else { 0 };
        let interpreted = interp::run(&self.program, configuration, rest);
        self.statistics.interpreted += interpreted;
        steps += interpreted;
        self.statistics.note_growth(turn.bytes, configuration.stores.bytes());
        if was_warm && self.contest.method() == method {
            self.contest.record(steps, turn.began.elapsed());
        }
        steps
    }

    /// Returns the steps taken, and whether only the interpreter can go further.
    fn by_paths(
        &mut self,
        configuration: &mut Configuration,
        fuel: u64,
        turn: &Turn,
    ) -> (u64, bool) {
        let stores = &mut configuration.stores;
        let (mut point, mut taken) = (Point::start_of(configuration.block), 0);
        let stuck = loop {
            let allowed = self.prepare(stores, fuel - taken);
            let (exit, steps) =
                self.paths.run(point, stores, self.room, allowed, &mut self.statistics);
            (point, taken) = (exit.point(), taken + steps);
            match exit {
                Exit::Leave(_) => break true,
                Exit::Starved(_) if steps == 0 => break true,
                _ if taken > 0 && turn.is_over(stores) => break false,
                _ => {}
            }
        };
        self.fence(stores, 0);
        configuration.block = if point.index == 0 {
            point.block
        } else {
            interp::finish_block(&self.program, stores, point)
        };
        (taken, stuck)
    }

    /// Returns the steps taken, and whether only the interpreter can go further.
    fn by_chunks(
        &mut self,
        shape: Shape,
        configuration: &mut Configuration,
        fuel: u64,
        turn: &Turn,
    ) -> (u64, bool) {
        let mut taken = 0;
        loop {
            let allowed = self.prepare(&mut configuration.stores, fuel - taken);
            let chunks = self.chunks[shape as usize].get_or_insert_with(|| Chunks::new(shape));
            let (steps, beaten) = chunks.run(&self.program, configuration, allowed);
            self.fence(&mut configuration.stores, 0);
            self.statistics.in_chunks += steps;
            taken += steps;
            if beaten {
                self.contest.forfeit();
            }
            if beaten
                || steps == 0
                || configuration.ending(&self.program).is_some()
                || turn.is_over(&configuration.stores)
            {
                return (taken, beaten || steps == 0);
            }
        }
    }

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
mod tests;
