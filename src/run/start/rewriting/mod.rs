//! The engine for a machine that rewrites its own program.
//!
//! The machine takes plain steps until its head has been clear of the program for a while. Then it
//! lends the memory around the head to an ordinary engine for the program as it stands, until that
//! engine reaches a fence. Lending and compiling each wait until the plain steps that they would
//! have saved have cost more than they do, so no program is much slower for them.
//!
//! An inner engine's proof of never halting holds for the whole machine: a program that never stops
//! never reaches a fence, and between the fences it does just what the machine does.

mod cache;

use std::sync::Arc;

use dashu_int::UBig;
use web_time::Instant;

use self::cache::{CAPACITY, Cache, Compiled};
use crate::engine::{Engine, EngineKind, Setup, Tally};
use crate::ir::Program;
use crate::lang::Rewriter;
use crate::state::{Order, Progress, Proof, Snapshot, TooLarge};

/// The most cells lent on each side of the head. They are copied back after every order.
const WIDEST_RADIUS: u64 = 1 << 20;

/// When the cost of leaving plain steps is worth paying, in plain steps.
#[derive(Clone, Copy, Debug)]
struct Patience {
    /// How many to take between decisions.
    stride: u64,
    /// How many in a row must be clear of the program before memory is lent.
    lend: u64,
    /// How many an engine must have been missed for before it is started.
    compile: u64,
    /// What each unit of the program's code adds to `lend`. It adds more to `compile`.
    per_code: u64,
}

impl Patience {
    const MEASURED: Self = Self { stride: 128, lend: 256, compile: 100_000, per_code: 1 };
    /// How much dearer it is to compile code than to look it up.
    const COMPILING: u64 = 32;
}

pub(super) struct Rewriting {
    first: Arc<Program>,
    machine: Box<dyn Rewriter>,
    /// That of the inner engines. The interpreter has none, so that it stays the oracle.
    setup: Setup,
    patience: Patience,
    cache: Cache,
    steps: UBig,
    plain_steps: u64,
    /// For how many steps the head has been clear of the program.
    clear: u64,
    /// How many of those had been taken when lending was last considered.
    counted: u64,
    /// Whether the cache's latest engine holds the current configuration and can go on from it.
    lent: bool,
    /// The number of plain steps at which to look for a cycle next.
    next_search: u64,
}

impl Rewriting {
    /// An engine for the machine whose first program is `first`, to be restarted before use.
    pub fn new(first: &Arc<Program>, machine: Box<dyn Rewriter>, setup: Setup) -> Self {
        Self {
            first: first.clone(),
            machine,
            setup,
            patience: Patience::MEASURED,
            cache: Cache::default(),
            steps: UBig::ZERO,
            plain_steps: 0,
            clear: 0,
            counted: 0,
            lent: false,
            next_search: 0,
        }
    }

    /// Takes a few plain steps, unless the machine is out of addresses.
    fn step_plainly(&mut self, fuel: u64) -> Option<Progress> {
        let stride = self.machine.step(fuel.min(self.patience.stride));
        self.steps += stride.steps;
        self.plain_steps += stride.steps;
        self.clear = if stride.clear { self.clear.saturating_add(stride.steps) } else { 0 };
        self.counted = self.counted.min(self.clear);
        self.lent = false;
        (stride.steps == 0).then_some(Progress::OutOfMemory)
    }

    /// Looks for a cycle now and then, for a small share of the plain steps' time. Inner engines
    /// never see one that passes through the program. It needs `spare` bytes for a copy.
    fn cycle(&mut self, spare: usize) -> Option<Progress> {
        /// The effort of the first search, and of the longest.
        const EFFORT: (u64, u64) = (1 << 8, 1 << 20);
        if self.plain_steps < self.next_search || spare < self.machine.bytes() {
            return None;
        }
        let effort = (self.plain_steps / 16).clamp(EFFORT.0, EFFORT.1);
        self.next_search = self.plain_steps + (self.plain_steps + 1).min(16 * effort);
        let period = self.machine.period(effort)?.into();
        self.next_search = 0;
        Some(Progress::NeverHalts(Proof::Cycle { period }))
    }

    /// Lends memory to an engine that may hold `memory` bytes, if that will probably pay.
    fn lend(&mut self, memory: usize) -> Option<()> {
        let Patience { lend, compile, per_code, .. } = self.patience;
        let uncounted = self.clear - self.counted;
        if uncounted < lend {
            return None;
        }
        let size = per_code * self.machine.code_length()?;
        if uncounted < size {
            return None;
        }
        self.counted = self.clear;
        let version = self.cache.select(self.machine.code());
        let program = if let Some(compiled) = &version.compiled {
            compiled.program.clone()
        } else {
            version.missed = version.missed.saturating_add(uncounted);
            if version.missed < compile + Patience::COMPILING * size {
                return None;
            }
            // If no engine comes of this, the next attempt is as far off as the first was.
            version.missed = 0;
            Arc::new(self.machine.lower())
        };
        // Copying a cell costs far less than a plain step, and the engine needs room to spare.
        let radius = self.clear.saturating_mul(4).min(WIDEST_RADIUS).min(memory as u64 / 8);
        let lent = Snapshot { steps: self.steps.clone(), ..self.machine.lend(&program, radius)? };
        match &mut version.compiled {
            Some(compiled) => compiled.engine.restart(&lent, memory).ok()?,
            None => {
                let engine = self.setup.start(&program, &lent, memory).ok()?;
                version.compiled = Some(Compiled { program, engine });
            }
        }
        Some(())
    }

    /// Advances the engine that memory is lent to, and brings the machine up to date.
    fn step_lent(&mut self, order: &Order<'_>, deadline: Instant) -> Option<Progress> {
        let Compiled { program, engine } = self.cache.latest().expect("it holds what was lent");
        let progress = engine.advance(order, deadline);
        let lent = engine.snapshot();
        self.machine.take_back(program, &lent);
        let taken = u64::try_from(&lent.steps - &self.steps).unwrap_or(u64::MAX);
        self.clear = self.clear.saturating_add(taken);
        self.steps = lent.steps;
        self.lent = matches!(progress, Progress::Reached | Progress::Paused);
        match progress {
            Progress::NeverHalts(_) => return Some(progress),
            // Plain steps need less, and the engine must be missed anew before it is tried again.
            Progress::OutOfMemory => {
                self.cache.forget_latest();
                self.counted = self.clear;
            }
            _ => {}
        }
        None
    }
}

impl Engine for Rewriting {
    fn advance(&mut self, order: &Order<'_>, deadline: Instant) -> Progress {
        let began = self.steps.clone();
        loop {
            if self.machine.has_halted() {
                return Progress::Ended;
            }
            let fuel @ 1.. = order.room(&self.steps) else { return Progress::Reached };
            let Some(spare) = order.memory.checked_sub(self.machine.bytes()) else {
                return Progress::OutOfMemory;
            };
            if self.steps > began && Instant::now() >= deadline {
                return Progress::Paused;
            }
            if let Some(proved) = order.prove.then(|| self.cycle(spare)).flatten() {
                return proved;
            }
            let inner = Order { memory: spare / CAPACITY, ..*order };
            let may_lend = self.setup.kind != EngineKind::Interp && fuel >= self.patience.lend;
            let outcome = if may_lend && (self.lent || self.lend(inner.memory).is_some()) {
                self.step_lent(&inner, deadline)
            } else {
                self.step_plainly(fuel)
            };
            if let Some(progress) = outcome {
                return progress;
            }
        }
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot { steps: self.steps(), ..self.machine.snapshot(&self.first) }
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.machine.load(snapshot, memory)?;
        self.steps = snapshot.steps.clone();
        (self.clear, self.counted, self.lent) = (0, 0, false);
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        tally.interp += self.plain_steps;
        self.cache.tally(tally);
    }
}

#[cfg(test)]
mod tests;
