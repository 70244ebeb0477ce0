//! The ways of advancing a run, as peers: the interpreter, each method of the JIT, and leap.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use cranelift_entity::EntityRef;
use dashu_int::UBig;
use tapejit_runtime::Stores;

use super::{EngineKind, Tally};
use crate::interp;
use crate::ir::{Block, Program, TapeId};
use crate::jit::{self, Advance, Claims, Jit, Pace, Prospect, Tuning};
use crate::leap::{Leap, jump_loop, obstacle};
use crate::opt::Reach;
use crate::state::{Configuration, Order, Progress, Snapshot, TooLarge};

/// A method as it is listed, before it is started.
pub(super) struct Entry {
    pub name: &'static str,
    /// The engine that it is part of.
    pub engine: EngineKind,
    pub claims: Claims,
    /// Whether it works on the shared [`Cells`]. Any other has a [`Method::holder`].
    pub is_dense: bool,
    pub applies: fn(&Program) -> bool,
    pub start: Box<Starter>,
}

type Starter = dyn Fn(&Arc<Program>) -> Box<dyn Method> + Send;

/// The methods that an engine of this kind chooses from.
pub(super) fn entries(kind: EngineKind, tuning: Tuning) -> Vec<Entry> {
    // It is the fastest on huge machines that never do the same thing twice.
    let interpreter = Entry {
        name: "the interpreter",
        engine: EngineKind::Interp,
        claims: Claims {
            prospect: Prospect::new(5e7, 64),
            if_large: Prospect::new(5e7, 64),
            ceiling: 2e8,
            warm_up: Duration::ZERO,
            proves: false,
        },
        is_dense: true,
        applies: |_| true,
        start: Box::new(|program| Box::new(Interpreter::new(program))),
    };
    let compiled = jit::METHODS.iter().map(move |it| Entry {
        name: it.name,
        engine: EngineKind::Jit,
        claims: it.claims,
        is_dense: true,
        applies: it.applies,
        start: Box::new(move |program| Box::new((it.start)(program, &tuning))),
    });
    // It goes first on a busy beaver, because it finishes many in less time than the JIT takes to
    // start. On the data of a written program it is seldom faster.
    let leap = Entry {
        name: "leap",
        engine: EngineKind::Leap,
        claims: Claims {
            prospect: Prospect::new(f64::INFINITY, 64),
            if_large: Prospect::new(2e7, 128),
            ceiling: f64::INFINITY,
            warm_up: Duration::from_millis(3),
            proves: true,
        },
        is_dense: false,
        applies: |program| obstacle(program).is_none(),
        start: Box::new(|program| Box::new(Leap::new(program, &Snapshot::blank(program)))),
    };
    let belongs = |entry: &Entry| match kind {
        EngineKind::Auto => true,
        EngineKind::Jit => entry.is_dense,
        EngineKind::Interp | EngineKind::Leap => entry.engine == kind,
    };
    compiled.chain([interpreter, leap]).filter(belongs).collect()
}

/// A way of advancing a run. What it learns of the program outlasts any one configuration.
pub(super) trait Method: Send {
    /// Advances the run until `is_late` says so at the latest, or for one short piece of work.
    fn lap(&mut self, cells: &mut Cells, order: &Order<'_>, is_late: &dyn Fn() -> bool) -> Report;

    /// The run, if this method holds it in a form of its own and leaves the cells alone.
    fn holder(&self) -> Option<&dyn Holder> {
        None
    }

    fn holder_mut(&mut self) -> Option<&mut dyn Holder> {
        None
    }

    /// Whether it is in the middle of a leap that takes many laps. Those laps say nothing of its
    /// speed, and a change of method would lose them.
    fn is_in_flight(&self) -> bool {
        false
    }

    /// Adds what there is to say beyond its steps.
    fn tally(&self, _: &mut Tally) {}
}

/// What a lap came to.
pub(super) struct Report {
    pub progress: Progress,
    pub pace: Pace,
    /// The work done, as time on a typical computer, if the method counts it.
    pub effort: Option<Duration>,
}

/// A form in which a run is held. It is always at rest.
pub(super) trait Holder {
    fn steps(&self) -> UBig;

    fn snapshot(&self) -> Snapshot<'_>;

    fn block(&self) -> Block {
        self.snapshot().block
    }

    /// Holds `snapshot` instead, unless that takes more than `memory` bytes.
    fn take_up(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge>;

    fn bytes(&self) -> usize;
}

/// The run held cell by cell, which the dense methods share.
pub(super) struct Cells {
    program: Arc<Program>,
    /// See [`Program::fixed_cells`].
    fixed_cells: BTreeMap<TapeId, u32>,
    configuration: Configuration,
    steps: UBig,
}

impl Cells {
    /// Cells that have yet to take up a run.
    pub fn empty(program: &Arc<Program>) -> Self {
        let configuration = Configuration { block: program.entry, stores: Default::default() };
        // Only gates name fixed cells, and every gate has a bit.
        let fixed_cells = if program.bits > 0 { program.fixed_cells() } else { BTreeMap::new() };
        Self { program: program.clone(), fixed_cells, configuration, steps: UBig::ZERO }
    }

    /// The most that the tapes must grow to hold their fixed cells. One step may cause all of that
    /// growth, so it cannot be left to the check of the memory between laps.
    fn growth_to_fixed_cells(&self, stores: &Stores) -> u64 {
        let growth = |(id, &furthest): (&TapeId, &u32)| {
            let tape = &stores.tapes[id.index()];
            let missing = [0, i64::from(furthest)].into_iter().filter(|&cell| !tape.holds(cell));
            missing.map(|cell| tape.head().abs_diff(cell)).max().unwrap_or(0)
        };
        self.fixed_cells.iter().map(growth).fold(0, u64::saturating_add)
    }

    /// A lap of a dense method. `step` takes from one to so many steps, leaves the configuration at
    /// rest, and returns before any large store has grown twice.
    pub fn lap(
        &mut self,
        order: &Order<'_>,
        step: impl FnOnce(&mut Configuration, u64) -> Advance,
    ) -> Report {
        let mut pace = Pace::Warming;
        let mut progress = self.progress(order);
        if progress == Progress::Paused {
            let advance = step(&mut self.configuration, order.room(&self.steps));
            self.steps += advance.steps;
            (pace, progress) = (advance.pace, self.progress(order));
        }
        Report { progress, pace, effort: None }
    }

    fn progress(&self, order: &Order<'_>) -> Progress {
        let proof = order.prove.then(|| jump_loop(&self.program, self.configuration.block));
        let grown = self.bytes().saturating_add(tapejit_runtime::growth(self.bytes()));
        match proof.flatten() {
            _ if self.configuration.ending(&self.program).is_some() => Progress::Ended,
            Some(proof) => Progress::NeverHalts(proof),
            None if order.room(&self.steps) == 0 => Progress::Reached,
            None if grown > order.memory => Progress::OutOfMemory,
            None => Progress::Paused,
        }
    }
}

impl Holder for Cells {
    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::of(&self.configuration, self.steps())
    }

    fn block(&self) -> Block {
        self.configuration.block
    }

    fn take_up(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        let configuration = snapshot.to_configuration(memory)?;
        if self.growth_to_fixed_cells(&configuration.stores) > memory as u64 {
            return Err(TooLarge);
        }
        (self.configuration, self.steps) = (configuration, snapshot.steps.clone());
        interp::run(&self.program, &mut self.configuration, 0);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.configuration.stores.bytes()
    }
}

struct Interpreter {
    program: Arc<Program>,
    steps_per_lap: u64,
}

impl Interpreter {
    fn new(program: &Arc<Program>) -> Self {
        // A step of a program with bits can be millions of gates.
        let steps_per_lap =
            if program.bits > 0 { 1 } else { Reach::steps_at_once_up_to(program, 1 << 12) };
        Self { program: program.clone(), steps_per_lap }
    }
}

impl Method for Interpreter {
    fn lap(&mut self, cells: &mut Cells, order: &Order<'_>, _: &dyn Fn() -> bool) -> Report {
        cells.lap(order, |configuration, fuel| Advance {
            steps: interp::run(&self.program, configuration, fuel.min(self.steps_per_lap)),
            pace: Pace::Full,
        })
    }
}

impl Method for Box<Jit> {
    fn lap(&mut self, cells: &mut Cells, order: &Order<'_>, is_late: &dyn Fn() -> bool) -> Report {
        self.limit_room(order.memory);
        self.set_age(u64::try_from(&cells.steps).unwrap_or(u64::MAX));
        cells.lap(order, |configuration, fuel| self.run(configuration, fuel, is_late))
    }

    fn tally(&self, tally: &mut Tally) {
        tally.details.absorb(self.statistics());
    }
}

impl Method for Leap {
    fn lap(&mut self, _: &mut Cells, order: &Order<'_>, _: &dyn Fn() -> bool) -> Report {
        let pace = if self.is_choosing() { Pace::Warming } else { Pace::Full };
        let (before, progress) = (self.effort(), self.slice(order));
        Report { progress, pace, effort: Some(self.effort() - before) }
    }

    fn is_in_flight(&self) -> bool {
        self.is_in_flight()
    }

    fn holder(&self) -> Option<&dyn Holder> {
        Some(self)
    }

    fn holder_mut(&mut self) -> Option<&mut dyn Holder> {
        Some(self)
    }
}

impl Holder for Leap {
    fn steps(&self) -> UBig {
        self.steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        self.snapshot()
    }

    fn take_up(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.restart(snapshot, memory);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.bytes()
    }
}
