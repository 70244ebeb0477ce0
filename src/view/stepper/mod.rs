//! A run that can go to any step, or on to a breakpoint, a slice of time at once. The debugger and
//! the browser's page are both built on it.

mod breakpoints;
mod history;
mod listing;
mod scene;

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use dashu_int::UBig;
use web_time::Instant;

pub(super) use self::breakpoints::Breakpoint;
use self::breakpoints::Breakpoints;
use self::history::History;
use self::listing::Listing;
pub use self::scene::{Scene, StoreView};
use crate::engine::EngineKind;
use crate::ir::StateId;
use crate::lang::{Machine, Start, Started, no_such_state};
use crate::run::{Branch, Limits, Run, Status};
use crate::source::{Error, quoted};
use crate::state::Count;

/// How long it works before it returns to its caller. It is also about the longest replay that a
/// step back needs.
const SLICE: Duration = Duration::from_millis(10);

/// A run that goes backward as well as forward, and pauses at breakpoints.
///
/// Each call works for about a hundredth of a second. Call again while it gives
/// [`Arrival::Underway`].
pub struct Stepper {
    run: Run,
    history: History,
    pub(super) listing: Listing,
    pub(super) breakpoints: Breakpoints,
    /// A run of the program that stops at the breakpoints, once one is needed.
    scout: Option<Run>,
    engine: EngineKind,
    limits: Limits,
    branch: Option<String>,
}

/// How a slice of a [`Stepper`]'s work ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrival {
    /// There is more to do.
    Underway,
    /// It is at the step that was asked for.
    Reached,
    /// It is at a breakpoint.
    Breakpoint,
    /// The machine has stopped, or cannot usefully go on for this reason. With breakpoints set,
    /// [`Status::NeverHalts`] also means that it will never reach one.
    Stopped(Status),
}

impl Stepper {
    /// Stands at the start of a run, with the breakpoints that the source asks for. Of a
    /// nondeterministic machine it follows the branch that a [`Run`] would report within `limits`.
    /// From then on only their memory limit and their interruption apply.
    ///
    /// # Errors
    ///
    /// The run cannot start, or the search for a branch was cut short by anything but a step limit.
    pub fn new(
        machine: &Machine,
        start: &Start,
        engine: EngineKind,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let Branch { started, which } = Branch::of(machine.start(start)?, engine, limits)?;
        Ok(Self { branch: which, ..Self::of(&started, engine, limits)? })
    }

    pub(super) fn of(
        started: &Started,
        engine: EngineKind,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let (machine, listing) = (&started.machine, Listing::new(&started.machine));
        let asked = machine.frontend.table().into_iter().flat_map(|table| &table.breakpoints);
        let asked = asked.map(|&rule| Breakpoint::After(listing.line_of(rule))).collect();
        let limits = Limits { max_steps: None, timeout: Some(SLICE), ..limits.clone() };
        let run = Run::of(started, engine, &limits)?;
        Ok(Self {
            history: History::new(run.snapshot().into_owned()),
            breakpoints: Breakpoints::new(asked, machine, &listing),
            run,
            listing,
            scout: None,
            engine,
            limits,
            branch: None,
        })
    }

    /// The run, as far as it has been taken.
    #[must_use]
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// Which branch of a nondeterministic machine it follows, in words.
    #[must_use]
    pub fn branch(&self) -> Option<&str> {
        self.branch.as_deref()
    }

    /// Sets a breakpoint on the state called `name`, or clears it.
    ///
    /// # Errors
    ///
    /// No step is taken in a state of that name.
    pub fn toggle_state(&mut self, name: &str) -> Result<(), Error> {
        let program = &self.run.machine().program;
        let is_named = |state: StateId| *program.states[state].name == *name;
        if !program.states.keys().any(is_named) {
            return Err(no_such_state(name).into());
        }
        // Several states can have one name, as the copies of a building block do.
        let steps =
            program.blocks.values().filter(|data| data.takes_step() && is_named(data.state));
        let states: BTreeSet<_> = steps.map(|data| Breakpoint::State(data.state)).collect();
        if states.is_empty() {
            let name = quoted(name);
            return Err(Error::new(format!("state {name} takes no steps to pause before")));
        }
        let states = Vec::from_iter(states);
        self.toggle(&states, &states);
        Ok(())
    }

    /// Sets a breakpoint on line `number` of the source, counted from 1, or clears it.
    ///
    /// # Errors
    ///
    /// No rule or instruction begins on that line.
    pub fn toggle_line(&mut self, number: usize) -> Result<(), Error> {
        let line =
            number.checked_sub(1).filter(|&line| self.listing.states_on(line).next().is_some());
        let line = line.ok_or_else(|| Error::new(format!("no step begins on line {number}")))?;
        self.toggle(&[Breakpoint::Line(line), Breakpoint::After(line)], &[Breakpoint::Line(line)]);
        Ok(())
    }

    /// The lines that have a breakpoint, counted from 1.
    #[must_use]
    pub fn line_breakpoints(&self) -> BTreeSet<usize> {
        let line = |breakpoint: &Breakpoint| match breakpoint {
            Breakpoint::Line(line) | Breakpoint::After(line) => Some(line + 1),
            Breakpoint::State(_) => None,
        };
        self.breakpoints.set.iter().filter_map(line).collect()
    }

    /// The names of the states that have a breakpoint.
    #[must_use]
    pub fn state_breakpoints(&self) -> BTreeSet<&str> {
        let name = |breakpoint: &Breakpoint| match breakpoint {
            Breakpoint::State(state) => Some(&*self.run.machine().program.states[*state].name),
            Breakpoint::Line(_) | Breakpoint::After(_) => None,
        };
        self.breakpoints.set.iter().filter_map(name).collect()
    }

    /// Clears all of `old`, or if none of them was set, sets all of `new`.
    fn toggle(&mut self, old: &[Breakpoint], new: &[Breakpoint]) {
        let mut set = self.breakpoints.set.clone();
        if old.iter().filter(|breakpoint| set.remove(breakpoint)).count() == 0 {
            set.extend(new);
        }
        self.breakpoints = Breakpoints::new(set, self.run.machine(), &self.listing);
        self.scout = None;
    }

    /// Works towards `step`, ahead or behind, and passes over any breakpoints.
    ///
    /// # Errors
    ///
    /// An earlier configuration does not fit in the memory.
    pub fn seek(&mut self, Count(step): &Count) -> Result<Arrival, Error> {
        let (Count(now), nearest) = (self.run.steps(), self.history.before(step));
        if now > *step || now < nearest.steps {
            self.run.restart(nearest, &self.limits)?;
        }
        let began = Instant::now();
        let status = self.run.advance_to(step, &self.limits);
        self.history.record(&self.run, began.elapsed());
        Ok(Arrival::of(status))
    }

    /// Works towards the next breakpoint, going no further than step `limit`.
    ///
    /// # Errors
    ///
    /// A second copy of the configuration, which looks for the breakpoint, does not fit in the
    /// memory.
    pub fn proceed(&mut self, limit: Option<&Count>) -> Result<Arrival, Error> {
        if limit.is_some_and(|limit| *limit <= self.run.steps()) {
            return Ok(Arrival::Reached);
        }
        let began = Instant::now();
        let limits = Limits { max_steps: limit.cloned(), ..self.limits.clone() };
        let arrival = if self.breakpoints.set.is_empty() {
            Arrival::of(self.run.advance(&limits))
        } else if self.breakpoints.can_stop && !self.breakpoints.is_on(self.run.block()) {
            self.scout(&limits)?
        } else {
            self.walk(limit.map(|limit| &limit.0), began + SLICE)
        };
        self.history.record(&self.run, began.elapsed());
        Ok(arrival)
    }

    /// Sends the scout ahead at full speed, and follows it.
    fn scout(&mut self, limits: &Limits) -> Result<Arrival, Error> {
        let scout = match &mut self.scout {
            Some(scout) if scout.steps() == self.run.steps() => scout,
            Some(scout) => {
                scout.restart(&self.run.snapshot(), limits)?;
                scout
            }
            None => {
                let machine = self.breakpoints.stopping(self.run.machine());
                self.scout.insert(Run::at(&machine, &self.run.snapshot(), self.engine, limits)?)
            }
        };
        let status = scout.advance(limits);
        self.run.restart(&scout.snapshot(), limits)?;
        let block = self.run.block();
        Ok(if self.breakpoints.pauses_before(block) {
            Arrival::Breakpoint
        } else if !self.breakpoints.pauses_after(block) {
            Arrival::of(status)
        } else if limits.max_steps == Some(self.run.steps()) {
            Arrival::Reached
        } else {
            Arrival::Underway
        })
    }

    /// Takes single steps until `deadline`, or until the scout can take over.
    fn walk(&mut self, limit: Option<&UBig>, deadline: Instant) -> Arrival {
        let mut from = self.run.block();
        loop {
            let next = self.run.steps().0 + 1u8;
            let status = self.run.advance_to(&next, &self.limits);
            let to = self.run.block();
            if status != Status::StepLimit {
                return Arrival::of(status);
            } else if self.breakpoints.pauses_after(from) || self.breakpoints.pauses_before(to) {
                return Arrival::Breakpoint;
            } else if limit == Some(&next) {
                return Arrival::Reached;
            } else if self.breakpoints.can_stop || Instant::now() >= deadline {
                return Arrival::Underway;
            }
            from = to;
        }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").field("run", &self.run).finish_non_exhaustive()
    }
}

impl Arrival {
    fn of(status: Status) -> Self {
        match status {
            Status::StepLimit => Self::Reached,
            Status::TimeLimit => Self::Underway,
            _ => Self::Stopped(status),
        }
    }
}
