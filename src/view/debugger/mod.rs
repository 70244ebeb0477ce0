//! The debugger: what it holds, and what it does between keys. It is given keys and a frame to draw
//! on; the terminal itself is its caller's.

mod keys;
mod panes;
mod screen;
#[cfg(test)]
mod tests;

use std::time::Duration;

use dashu_int::UBig;
use web_time::Instant;

use super::stepper::{Arrival, Stepper};
use crate::engine::EngineKind;
use crate::lang::{Machine, Started};
use crate::run::{Limits, Status};
use crate::source::Error;
use crate::state::Count;
use keys::Prompt;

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
    pub stepper: Stepper,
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
    Seeking(Count),
    /// Running to a breakpoint.
    Running,
    /// Playing, with the steps up to this moment taken.
    Playing(Instant),
}

impl Debugger {
    /// A debugger at the start of a run, with the breakpoints that the source asks for.
    pub fn new(started: &Started, engine: EngineKind, limits: &Limits) -> Result<Self, Error> {
        Ok(Self {
            stepper: Stepper::of(started, engine, limits)?,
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
    pub fn go_to(&mut self, step: Count) {
        self.motion = Motion::Seeking(step);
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
            Motion::Seeking(step) => self.stepper.seek(&step),
            Motion::Running => self.stepper.proceed(None),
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
        let limit = Count(self.steps() + (due.round() as u64).max(1));
        let mut arrival = Arrival::Underway;
        let began = Instant::now();
        while arrival == Arrival::Underway && began.elapsed() < FRAME {
            arrival = self.stepper.proceed(Some(&limit))?;
        }
        Ok(if arrival == Arrival::Reached { Arrival::Underway } else { arrival })
    }

    /// The time between two frames of play.
    fn beat(&self) -> Duration {
        Duration::from_secs_f64(1.0 / SPEEDS[self.speed] as f64).max(FRAME)
    }

    fn machine(&self) -> &Machine {
        self.stepper.run().machine()
    }

    fn steps(&self) -> UBig {
        self.stepper.run().steps().0
    }

    /// The line that the user has picked, or else that of the rule about to be applied.
    fn cursor(&self) -> usize {
        self.picked.unwrap_or_else(|| {
            let block = self.stepper.run().block();
            self.stepper.listing.line_of(self.machine().program.blocks[block].span)
        })
    }
}
