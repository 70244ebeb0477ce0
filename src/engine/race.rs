//! Shares a run's time between leap and the JIT.
//!
//! They take turns with the one configuration, so neither's progress is lost. The [`Standings`]
//! say whose turn it is.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dashu_int::UBig;

use super::contest::Jit;
use super::leaper::Leaper;
use super::standings::{Side, Standings};
use super::{Dense, Engine, Order, Progress, Tally, jit};
use crate::ir::Program;
use crate::leap::{Leap, obstacle};
use crate::source::Error;
use crate::state::{Snapshot, TooLarge};

/// Leap goes first, for about as long as the JIT takes to start, or a few times that if it is
/// about to reach the step limit.
const OPENING: Duration = crate::jit::METHODS[0].warm_up;
const LONGEST_OPENING: Duration = Duration::from_millis(12);
/// Where a proof is wanted before a step limit, the JIT could get there before leap has had a try.
const PROVING_OPENING: Duration = Duration::from_millis(100);
/// The JIT is rated by the best of its last few slices, as the others may have been spent
/// compiling or waiting for a processor.
const RATED_SLICES: usize = 8;
/// A round that took longer than this many times its effort was waiting for a processor.
const SLOWEST_EFFORT: u32 = 3;
/// A longer tape stays with its engine, because copying it would hold up an interruption.
const MOST_CELLS: usize = 1 << 27;
/// While a tape changes hands there may be this many copies of it.
const COPIES: usize = 8;

pub(super) struct Race {
    program: Arc<Program>,
    /// Each is started for its first turn. Leap is dropped when the JIT needs its memory.
    leap: Option<Leaper>,
    jit: Option<Dense<Jit>>,
    /// The steps that leap took before it was dropped.
    dropped: UBig,
    turn: Turn,
    standings: Standings,
}

/// The turn of the side that holds the configuration.
struct Turn {
    side: Side,
    first_step: UBig,
    length: Duration,
    /// The JIT's slices so far, and the steps a second of the last few.
    slices: usize,
    slice_rates: [f64; RATED_SLICES],
    /// Leap's effort when the turn began.
    effort: Duration,
}

impl Race {
    /// A race, or the JIT alone on a program that leap cannot run.
    pub fn start(
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Box<dyn Engine>, Error> {
        if obstacle(program).is_some() {
            return jit(program, snapshot, memory);
        }
        let mut race = Self {
            program: program.clone(),
            leap: None,
            jit: None,
            dropped: UBig::ZERO,
            turn: Turn::new(Side::Leap, snapshot.steps.clone(), Duration::ZERO),
            standings: Standings::new(),
        };
        race.restart(snapshot, memory)?;
        Ok(Box::new(race))
    }

    fn holder(&self) -> &dyn Engine {
        match (self.turn.side, &self.leap, &self.jit) {
            (Side::Leap, Some(leap), _) => leap,
            (Side::Jit, _, Some(jit)) => jit,
            _ => unreachable!("a side is started before its turn"),
        }
    }

    fn effort(&self) -> Duration {
        self.leap.as_ref().map_or(Duration::ZERO, |leaper| leaper.leap.effort())
    }

    /// Runs the holder for a round of leap or a millisecond of the JIT, in the memory that the
    /// other leaves it.
    fn run(&mut self, order: &Order<'_>) -> Progress {
        let began = Instant::now();
        let progress = match (self.turn.side, &mut self.leap, &mut self.jit) {
            (Side::Leap, Some(leaper), jit) => {
                let memory = order.memory.saturating_sub(jit.as_ref().map_or(0, Dense::bytes));
                leaper.advance_until(&Order { memory, ..*order }, Leap::is_between_rounds)
            }
            (Side::Jit, leaper, Some(jit)) => {
                let held = leaper.as_ref().map_or(0, |leaper| leaper.leap.bytes());
                let (memory, before) = (order.memory.saturating_sub(held), jit.steps());
                let progress = jit.advance(&Order { memory, deadline: began, ..*order });
                self.turn.slice_rates[self.turn.slices % RATED_SLICES] =
                    rate(jit.steps() - before, began.elapsed());
                self.turn.slices += 1;
                progress
            }
            _ => unreachable!("a side is started before its turn"),
        };
        let time = began.elapsed();
        self.turn.length += time;
        self.standings.ran(self.turn.side, time);
        progress
    }

    fn is_turn_over(&self) -> bool {
        let Turn { side, length, slices, effort, .. } = self.turn;
        match (side, &self.leap) {
            (Side::Leap, Some(leaper)) => leaper.leap.is_between_rounds() && self.effort() > effort,
            _ if slices < RATED_SLICES => false,
            _ => self.standings.is_jit_done(length),
        }
    }

    /// Rates the turn that has ended, and says whose is next.
    fn judge(&mut self, &Order { until, prove, .. }: &Order<'_>) -> Side {
        let (side, steps) = (self.turn.side, self.steps());
        let (taken, effort) = (&steps - &self.turn.first_step, self.effort() - self.turn.effort);
        let rate = match side {
            Side::Jit => self.turn.slice_rates.into_iter().fold(0.0, f64::max),
            // Until the JIT has run, leap's effort stands for the clock, so that whether a short
            // run ends in a proof does not depend on the computer's load.
            Side::Leap if self.jit.is_none() => rate(taken, effort),
            Side::Leap => rate(taken, self.turn.length.min(effort * SLOWEST_EFFORT)),
        };
        let next = self.standings.judge(side, rate, self.turn.length);

        let left = until.map_or(f64::INFINITY, |until| (until.as_ibig() - steps).to_f64().value());
        let nearly_there = left < rate * OPENING.as_secs_f64();
        let opening = match until {
            Some(_) if prove => PROVING_OPENING,
            _ if nearly_there => LONGEST_OPENING,
            _ => OPENING,
        };
        if self.jit.is_none() && self.effort() < opening { Side::Leap } else { next }
    }

    /// Begins a turn of `side`, if it can take the configuration without spelling out more than
    /// `cells` cells, and otherwise another of the holder.
    fn hand_to(&mut self, side: Side, cells: usize, memory: usize) -> bool {
        let began = Instant::now();
        let handed = match (self.turn.side, side, &mut self.leap, &mut self.jit) {
            (Side::Leap, Side::Jit, Some(leaper), jit) => {
                give_jit(jit, &self.program, &leaper.snapshot(), cells).is_ok()
            }
            (Side::Jit, Side::Leap, leaper, Some(jit)) if jit.bytes() <= cells => {
                give_leap(leaper, &self.program, &jit.snapshot(), memory);
                true
            }
            _ => false,
        };
        if !handed && side != self.turn.side {
            self.standings.forfeit(side);
        }
        self.turn =
            Turn::new(if handed { side } else { self.turn.side }, self.steps(), self.effort());
        self.turn.length = began.elapsed();
        handed
    }

    /// Finds the run more memory by giving all of it to the JIT, if that has not been tried.
    fn make_room(&mut self, memory: usize) -> bool {
        if self.turn.side == Side::Leap
            && !self.hand_to(Side::Jit, MOST_CELLS.min(memory / 2), memory)
        {
            return false;
        }
        self.standings.demote(Side::Leap);
        self.leap.take().map(|leaper| self.dropped += leaper.taken()).is_some()
    }
}

impl Turn {
    fn new(side: Side, first_step: UBig, effort: Duration) -> Self {
        Self {
            side,
            first_step,
            length: Duration::ZERO,
            slices: 0,
            slice_rates: [0.0; RATED_SLICES],
            effort,
        }
    }
}

fn give_leap(
    leap: &mut Option<Leaper>,
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) {
    match leap {
        Some(leaper) => leaper.take_up(snapshot, memory),
        None => *leap = Some(Leaper::new(program, snapshot)),
    }
}

fn give_jit(
    jit: &mut Option<Dense<Jit>>,
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    cells: usize,
) -> Result<(), TooLarge> {
    match jit {
        Some(jit) => jit.restart(snapshot, cells),
        None => Dense::new(program, Jit::new(program), snapshot, cells).map(|new| *jit = Some(new)),
    }
}

fn rate(steps: UBig, time: Duration) -> f64 {
    steps.to_f64().value() / time.as_secs_f64().max(1e-9)
}

impl Engine for Race {
    fn advance(&mut self, order: &Order<'_>) -> Progress {
        loop {
            if self.is_turn_over() {
                let next = self.judge(order);
                self.hand_to(next, MOST_CELLS.min(order.memory / COPIES), order.memory);
            }
            match self.run(order) {
                Progress::Paused if Instant::now() < order.deadline => {}
                Progress::OutOfMemory if self.make_room(order.memory) => {}
                progress => return progress,
            }
        }
    }

    fn steps(&self) -> UBig {
        self.holder().steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        self.holder().snapshot()
    }

    /// A tape that is spelled out at length goes to the JIT, and one that cannot be to leap.
    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        let spelled: usize =
            snapshot.tapes[0].stretches.iter().map(|stretch| stretch.pattern.len()).sum();
        let for_jit = self.turn.side == Side::Jit || spelled > MOST_CELLS.min(memory / COPIES);
        let side = if for_jit && give_jit(&mut self.jit, &self.program, snapshot, memory).is_ok() {
            Side::Jit
        } else {
            give_leap(&mut self.leap, &self.program, snapshot, memory);
            Side::Leap
        };
        self.turn = Turn::new(side, snapshot.steps.clone(), self.effort());
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        tally.leap += &self.dropped;
        self.leap.iter().for_each(|leap| leap.tally(tally));
        self.jit.iter().for_each(|jit| jit.tally(tally));
    }
}
