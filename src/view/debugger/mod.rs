//! The debugger: what it holds, and what it does between keys. It is given keys and a frame to draw
//! on; the terminal itself is its caller's.

mod breakpoints;
mod history;
mod keys;
mod listing;
mod panes;
mod screen;
#[cfg(test)]
mod tests;
mod timeline;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use dashu_int::UBig;

use crate::engine::EngineKind;
use crate::ir::StateId;
use crate::lang::{Machine, Started};
use crate::run::{Limits, Run, Status};
use crate::source::{Error, quoted};
use crate::state::Count;
use breakpoints::{Breakpoint, Breakpoints};
use keys::Prompt;
use listing::Listing;
use timeline::{Arrival, Timeline};

/// The steps a second at which it can play, and the place in the list at which it starts.
const SPEEDS: [u64; 14] = [
    1,
    2,
    5,
    10,
    30,
    100,
    300,
    1_000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
    1_000_000_000,
];
const FIRST_SPEED: usize = 3;
/// The shortest time between two frames of play.
const FRAME: Duration = Duration::from_millis(30);

pub(crate) struct Debugger {
    timeline: Timeline,
    listing: Listing,
    motion: Motion,
    /// An index into [`SPEEDS`].
    speed: usize,
    /// The source line that the user has picked, until the run moves.
    picked: Option<usize>,
    /// The first source line on the screen.
    top: usize,
    /// How many cells to the right of its head the middle of each tape's pane is.
    pan: isize,
    prompt: Option<Prompt>,
    /// What came of the last command.
    notice: Option<String>,
}

/// What the debugger is doing.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Motion {
    Paused,
    /// Going to this step.
    Seeking(UBig),
    /// Running to a breakpoint.
    Running,
    /// Playing, with the steps up to this moment taken.
    Playing(Instant),
}

impl Debugger {
    /// A debugger at the start of a run, with the breakpoints that the source asks for.
    pub fn new(started: &Started, engine: EngineKind, limits: Limits) -> Result<Self, Error> {
        let run = Run::at(&started.machine, &started.snapshot, engine, &limits)?;
        let listing = Listing::new(&started.machine);
        let asked =
            started.machine.frontend.table().into_iter().flat_map(|table| &table.breakpoints);
        let asked = asked.map(|&rule| Breakpoint::After(listing.line_of(rule))).collect();
        let mut timeline = Timeline::new(run, engine, limits);
        timeline.set_breakpoints(Breakpoints::new(asked, &started.machine, &listing));
        Ok(Self {
            timeline,
            listing,
            motion: Motion::Paused,
            speed: FIRST_SPEED,
            picked: None,
            top: 0,
            pan: 0,
            prompt: None,
            notice: None,
        })
    }

    /// Sets off for `step`.
    pub fn go_to(&mut self, Count(step): Count) {
        self.motion = Motion::Seeking(step);
    }

    /// Sets a breakpoint on the state called `name`, or clears it.
    pub fn toggle_state(&mut self, name: &str) -> Result<(), String> {
        let program = &self.machine().program;
        let is_named = |state: StateId| *program.states[state].name == *name;
        if !program.states.keys().any(is_named) {
            return Err(format!("the machine has no state called {}", quoted(name)));
        }
        // Several states can have one name, as the copies of a building block do.
        let steps =
            program.blocks.values().filter(|data| data.takes_step() && is_named(data.state));
        let states: BTreeSet<_> = steps.map(|data| Breakpoint::State(data.state)).collect();
        if states.is_empty() {
            return Err(format!("state {} takes no steps to pause before", quoted(name)));
        }
        self.toggle(&Vec::from_iter(states));
        Ok(())
    }

    /// Sets a breakpoint on line `number`, counted from 1, or clears it.
    pub fn toggle_line(&mut self, number: usize) -> Result<(), String> {
        let line =
            number.checked_sub(1).filter(|&line| self.listing.states_on(line).next().is_some());
        let line = line.ok_or_else(|| format!("no step begins on line {number}"))?;
        self.toggle(&[Breakpoint::Line(line), Breakpoint::After(line)]);
        Ok(())
    }

    /// Clears all of `choices`, or sets the first if none was set.
    fn toggle(&mut self, choices: &[Breakpoint]) {
        let mut set = self.timeline.breakpoints().set.clone();
        if choices.iter().filter(|choice| set.remove(choice)).count() == 0 {
            set.insert(choices[0]);
        }
        self.timeline.set_breakpoints(Breakpoints::new(set, self.machine(), &self.listing));
    }

    /// How long after `now` there will be [work](Self::work) to do, if there will be any.
    pub fn idle_time(&self, now: Instant) -> Option<Duration> {
        match self.motion {
            Motion::Paused => None,
            Motion::Seeking(_) | Motion::Running => Some(Duration::ZERO),
            Motion::Playing(since) => Some(self.beat().saturating_sub(now - since)),
        }
    }

    /// Does a few milliseconds of what is due at `now`, and tells whether anything was.
    pub fn work(&mut self, now: Instant) -> bool {
        let arrival = match self.motion.clone() {
            Motion::Seeking(step) => self.timeline.seek(&step),
            Motion::Running => self.timeline.proceed(None),
            Motion::Playing(since) if now - since >= self.beat() => self.play(since, now),
            Motion::Playing(_) | Motion::Paused => return false,
        };
        self.picked = None;
        self.notice = match arrival {
            Ok(Arrival::Underway) => return true,
            Ok(Arrival::Breakpoint) => Some("paused at a breakpoint".to_owned()),
            Ok(Arrival::Stopped(Status::MemoryLimit)) => Some("out of memory".to_owned()),
            Ok(Arrival::Stopped(Status::NeverHalts)) => {
                Some("proved that it will never halt or reach a breakpoint".to_owned())
            }
            Ok(Arrival::Reached | Arrival::Stopped(_)) => None,
            Err(error) => Some(error.to_string()),
        };
        self.motion = Motion::Paused;
        true
    }

    /// Takes the steps that fell due between `since` and `now`, or as many as one frame allows.
    fn play(&mut self, since: Instant, now: Instant) -> Result<Arrival, Error> {
        self.motion = Motion::Playing(now);
        let due = (now - since).min(2 * self.beat()).as_secs_f64() * SPEEDS[self.speed] as f64;
        let limit = self.steps() + (due.round() as u64).max(1);
        let mut arrival = Arrival::Underway;
        let began = Instant::now();
        while arrival == Arrival::Underway && began.elapsed() < FRAME {
            arrival = self.timeline.proceed(Some(&limit))?;
        }
        Ok(if arrival == Arrival::Reached { Arrival::Underway } else { arrival })
    }

    /// The time between two frames of play.
    fn beat(&self) -> Duration {
        Duration::from_secs_f64(1.0 / SPEEDS[self.speed] as f64).max(FRAME)
    }

    fn machine(&self) -> &Machine {
        self.timeline.run().machine()
    }

    fn steps(&self) -> UBig {
        self.timeline.run().steps().0
    }

    /// The line that the user has picked, or else that of the rule about to be applied.
    fn cursor(&self) -> usize {
        self.picked.unwrap_or_else(|| {
            let block = self.timeline.run().snapshot().block;
            self.listing.line_of(self.machine().program.blocks[block].span)
        })
    }
}
