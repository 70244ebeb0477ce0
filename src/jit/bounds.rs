//! Keeps a method within its stores. It gets room around the heads, no more fuel than that room
//! allows, and a *fence*: an [`END`] to find just left of each one-way tape.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use tapejit_runtime::{Cursor, END, Stores};

use super::Tuning;
use crate::codegen::Room;
use crate::ir::{Edge, Program};
use crate::opt::Reach;

/// The interpreter takes this many times fewer steps at once than a method does.
const INTERPRETER_SLOWNESS: u64 = 16;
/// The room of all the stores together is one of this many shares of the memory limit.
const MEMORY_SHARES: usize = 16;

pub(super) struct Bounds {
    pub program: Arc<Program>,
    pub room: Room,
    /// The room to keep when memory is plentiful.
    most_room: usize,
    /// The most steps to take before asking whether the time is up.
    steps_at_once: u64,
    /// The steps that the interpreter takes when a method can take none.
    pub steps_when_stuck: u64,
}

impl Bounds {
    pub fn new(program: &Arc<Program>, tuning: &Tuning) -> Self {
        let reach = Reach::of(program);
        let (steps_at_once, longest_path) = (reach.steps_at_once(), tuning.settings.path_steps);
        Self {
            program: program.clone(),
            room: Room { cells: tuning.room, reach: reach.cells },
            most_room: tuning.room,
            steps_at_once,
            steps_when_stuck: (steps_at_once / INTERPRETER_SLOWNESS).clamp(1, longest_path.into()),
        }
    }

    pub fn limit_room(&mut self, memory: usize) {
        let stores = self.program.tapes.len() + self.program.queues.len();
        self.room.cells = self.most_room.min(memory / MEMORY_SHARES / stores.max(1));
    }

    /// With all 256 bytes in use as symbols, none is left for a fence.
    pub fn can_fence(&self) -> bool {
        self.program
            .tapes
            .values()
            .all(|tape| tape.edge == Edge::Open || tape.symbols <= END.into())
    }

    /// Makes room around the heads, fences the edges, and returns how much of `fuel` may be used.
    pub fn prepare(&self, stores: &mut Stores, fuel: u64) -> u64 {
        let heads = (0..self.program.tapes.len() as u32)
            .map(|tape| self.room.reserve(stores, Cursor::Head(tape)) as u64);
        // Queues get their room as they are used, for there may be thousands.
        let pushes = (!self.program.queues.is_empty()).then(|| self.room.steps() as u64);
        let allowed = heads.chain(pushes).fold(fuel.min(self.steps_at_once), u64::min);
        self.set_fences(stores, END);
        allowed
    }

    /// Undoes the fencing of [`Self::prepare`], as anything else that reads the tapes needs.
    pub fn remove_fences(&self, stores: &mut Stores) {
        self.set_fences(stores, 0);
    }

    /// Puts `byte` left of each one-way tape. A cell that is not in memory is further away than the
    /// fuel can take a head.
    fn set_fences(&self, stores: &mut Stores, byte: u8) {
        for (id, _) in self.program.tapes.iter().filter(|(_, tape)| tape.edge != Edge::Open) {
            let tape = &mut stores.tapes[id.index()];
            if tape.holds(-1) {
                tape.set(-1, byte);
            }
        }
    }
}
