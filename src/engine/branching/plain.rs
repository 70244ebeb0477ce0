//! The plain search, which is the oracle for the fast one: every branch has tapes of its own, and
//! all take one step before any takes the next.

use std::collections::VecDeque;
use std::sync::Arc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;
use web_time::Instant;

use super::{Fate, Findings};
use crate::engine::{Engine, Setup, Tally};
use crate::interp;
use crate::ir::{Block, Program, Symbol};
use crate::opt::Reach;
use crate::state::{Configuration, Order, Progress, Snapshot, TooLarge};

/// How many branches take a step between looks at the clock and the memory.
const BATCH: usize = 64;

pub(super) struct Plain {
    setup: Setup,
    program: Arc<Program>,
    depth: UBig,
    configurations: UBig,
    steps_taken: u64,
    /// How many steps a branch takes at once while it is the only one.
    steps_alone: u64,
    /// The branches at this depth that have yet to take their step. Once the search has ended, it
    /// holds the one that tells how.
    waiting: VecDeque<Branch>,
    next: Level,
    /// The memory that the branches held on coming to this depth.
    bytes: usize,
}

#[derive(Clone)]
struct Branch {
    configuration: Configuration,
    choices: Vec<u8>,
}

/// What has been made of the next depth.
#[derive(Default)]
struct Level {
    /// The first branch as it was before its step, if the others take more than a batch.
    first: Option<Branch>,
    stepped: Vec<Branch>,
    opened: Vec<Branch>,
    /// Where choices have been made.
    forks: FxHashSet<(Block, Vec<Written>)>,
    bytes: usize,
}

/// A tape's head, and the start and the cells of what is written on it.
type Written = (i64, i64, Vec<Symbol>);

impl Plain {
    pub fn new(
        setup: &Setup,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, TooLarge> {
        let mut configuration = snapshot.to_configuration(memory)?;
        interp::run(program, &mut configuration, 0);
        let mut search = Self {
            setup: setup.clone(),
            program: program.clone(),
            depth: snapshot.steps.clone(),
            configurations: UBig::ZERO,
            steps_taken: 0,
            steps_alone: Reach::steps_at_once_up_to(program, 1 << 12),
            waiting: VecDeque::new(),
            next: Level::default(),
            bytes: 0,
        };
        search.arrive(vec![Branch { configuration, choices: Vec::new() }]);
        Ok(search)
    }

    fn fate(&self, Branch { configuration, .. }: &Branch) -> Fate {
        Fate::of(&self.program, configuration.block, configuration.ending(&self.program))
    }

    fn first(&self) -> &Branch {
        self.next.first.as_ref().unwrap_or_else(|| &self.waiting[0])
    }

    /// Takes up all the `branches` of a depth.
    fn arrive(&mut self, mut branches: Vec<Branch>) {
        self.configurations += branches.len();
        if let Some(accepted) = branches.iter().position(|it| self.fate(it) == Fate::Accepted) {
            branches = vec![branches.swap_remove(accepted)];
        } else if branches.iter().all(|branch| self.fate(branch) == Fate::Dead) {
            branches.truncate(1);
        } else {
            branches.retain(|branch| self.fate(branch) != Fate::Dead);
        }
        self.bytes = branches.iter().map(Branch::bytes).sum();
        self.waiting = branches.into();
    }

    /// Has a batch of branches take their step, and goes to the next depth once all have.
    fn step_batch(&mut self) {
        if self.waiting.len() > BATCH && self.next.first.is_none() {
            self.next.first = Some(self.waiting[0].clone());
        }
        for _ in 0..BATCH {
            let Some(branch) = self.waiting.pop_front() else { break };
            self.step(branch);
        }
        if self.waiting.is_empty() {
            let Level { mut stepped, opened, .. } = std::mem::take(&mut self.next);
            stepped.extend(opened);
            self.depth += 1u8;
            self.arrive(stepped);
        }
    }

    fn step(&mut self, mut branch: Branch) {
        let Configuration { block, stores } = &branch.configuration;
        let Some(ways) = self.program.choices(*block) else {
            self.steps_taken += interp::run(&self.program, &mut branch.configuration, 1);
            self.next.stepped.push(branch);
            return;
        };
        let tapes = stores.tapes.iter().map(|tape| {
            let (start, cells) = tape.written();
            (tape.head(), start, cells.to_vec())
        });
        if !self.next.forks.insert((*block, tapes.collect())) {
            return;
        }
        for (index, &way) in (0..=u8::MAX).zip(ways) {
            let mut opened = branch.clone();
            opened.choices.push(index);
            opened.configuration.block = way;
            self.steps_taken += interp::run(&self.program, &mut opened.configuration, 1);
            self.next.bytes += opened.bytes();
            self.next.opened.push(opened);
        }
    }

    /// Has the only branch take up to `room` steps, as far as its next choice.
    fn run_alone(&mut self, room: u64) {
        let mut branches = Vec::from(std::mem::take(&mut self.waiting));
        let fuel = room.min(self.steps_alone);
        let steps = interp::run(&self.program, &mut branches[0].configuration, fuel);
        self.steps_taken += steps;
        self.depth += steps;
        self.configurations += steps - 1;
        self.arrive(branches);
    }
}

impl Branch {
    /// Its memory, with an allowance for its place in a list and for the allocator's overhead.
    fn bytes(&self) -> usize {
        let stores = &self.configuration.stores;
        2 * size_of::<Self>() + size_of_val(&*stores.tapes) + stores.bytes() + self.choices.len()
    }
}

impl Engine for Plain {
    fn advance(&mut self, order: &Order<'_>, deadline: Instant) -> Progress {
        let mut has_worked = false;
        loop {
            let (fate, room) = (self.fate(self.first()), order.room(&self.depth));
            if matches!(fate, Fate::Accepted | Fate::Dead) {
                return Progress::Ended;
            } else if room == 0 {
                return Progress::Reached;
            } else if self.bytes + self.next.bytes > order.memory / 2 {
                return Progress::OutOfMemory;
            } else if has_worked && (self.setup.clock)() >= deadline {
                return Progress::Paused;
            }
            if fate == Fate::Running && self.waiting.len() == 1 && self.next.first.is_none() {
                self.run_alone(room);
            } else {
                self.step_batch();
            }
            has_worked = true;
        }
    }

    fn steps(&self) -> UBig {
        self.depth.clone()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::of(&self.first().configuration, self.steps())
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        Self::new(&self.setup, &self.program, snapshot, memory).map(|fresh| *self = fresh)
    }

    fn tally(&self, tally: &mut Tally) {
        tally.interp += self.steps_taken;
    }

    fn findings(&self) -> Option<Findings> {
        let choices = self.first().choices.clone();
        Some(Findings { configurations: self.configurations.clone(), choices })
    }
}
