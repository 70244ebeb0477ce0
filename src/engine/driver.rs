//! The one engine: it runs a lineup of methods lap by lap, and asks the policy whose turn it is.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;
use web_time::Instant;

use super::deciders::Deciders;
use super::lineup::Lineup;
use super::methods::{Cells, Holder, Report};
use super::policy::{Aim, History, LAP, Lap, Reason};
use super::{Change, Engine, EngineKind, Setup, Tally};
use crate::ir::{Block, Program};
use crate::jit::Pace;
use crate::leap::{no_halt_reachable, obstacle};
use crate::opt::{Specialisation, specialise};
use crate::source::{Diagnostic, Error};
use crate::state::{Beyond, Order, Progress, Snapshot, TooLarge};

/// `auto` opens with the interpreter, for about as long as the JIT takes to start.
const OPENING_STEPS: u64 = 20_000;
/// The same for leap, which takes over sooner where it has a proof to find or far to go.
const STEPS_BEFORE_LEAP: u64 = 128;
/// A longer tape gets no opening, since leap may be able to go on without spelling it out.
const OPENING_CELLS: usize = 1 << 20;
/// A lap that took longer than this many times its counted work was waiting for a processor.
const SLOWEST_EFFORT: u32 = 3;
/// The policy counts steps in floating point, and needs to know of no more than this many.
const MOST_AS_FLOAT: f64 = 1e200;

pub(super) struct Driver {
    setup: Setup,
    program: Arc<Program>,
    /// The program with its bits folded into its states, if that is what the lineup runs. Callers
    /// go on seeing the original.
    folded: Option<Specialisation>,
    lineup: Lineup,
    history: History,
    /// The step at which the *opening* began, while it lasts: the first steps of `auto`, whose
    /// lineup is the interpreter alone.
    opening: Option<UBig>,
    /// The block that the run began at, until the program has been searched for a way from there to
    /// a halt.
    unsearched_start: Option<Block>,
    deciders: Option<Deciders>,
    /// What the run has done, less the details that the present lineup's methods still hold.
    tally: Tally,
}

impl Driver {
    /// A run of `program` from `snapshot`, which fits it.
    pub fn new(
        setup: Setup,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, Error> {
        let opening = (setup.kind == EngineKind::Auto).then(|| {
            let interpreter = Setup { kind: EngineKind::Interp, ..setup.clone() };
            line_up(&interpreter, program, snapshot, memory.min(OPENING_CELLS)).ok()
        });
        let (opening, (folded, lineup, history)) = match opening.flatten() {
            Some(lined_up) => (Some(snapshot.steps.clone()), lined_up),
            None => (None, line_up(&setup, program, snapshot, memory)?),
        };
        let (program, tally) = (program.clone(), Tally::default());
        let (unsearched_start, deciders) = (None, None);
        let mut driver = Self {
            setup,
            program,
            folded,
            lineup,
            history,
            opening,
            unsearched_start,
            deciders,
            tally,
        };
        driver.begin_proofs_from(snapshot);
        driver.note_change(Reason::First);
        Ok(driver)
    }

    /// Has the searches for a proof that take no steps start from `snapshot`.
    fn begin_proofs_from(&mut self, snapshot: &Snapshot<'_>) {
        let proves = matches!(self.setup.kind, EngineKind::Auto | EngineKind::Leap);
        self.unsearched_start = Some(snapshot.block).filter(|_| proves);
        let decides = self.setup.kind == EngineKind::Auto && self.setup.has_deciders;
        self.deciders = decides.then(|| Deciders::new(&self.program, snapshot)).flatten();
    }

    /// Changes to a new lineup, and ends the opening.
    fn replace(&mut self, lined_up: LinedUp) {
        self.lineup.tally(&mut self.tally);
        (self.folded, self.lineup, self.history) = lined_up;
        self.opening = None;
        self.note_change(Reason::First);
    }

    /// The step at which the opening ends, if it has yet to and `order` goes beyond it.
    fn end_of_opening(&self, order: &Order<'_>) -> Option<UBig> {
        let began = self.opening.as_ref()?;
        let room = Order { until: order.horizon, ..*order }.room(began);
        let steps = if obstacle(&self.program).is_none() && (order.prove || room > OPENING_STEPS) {
            // Most of a short run is left for the proof.
            STEPS_BEFORE_LEAP.min(room / 8)
        } else {
            OPENING_STEPS
        };
        Some(began + steps).filter(|end| order.until.is_none_or(|until| until > end))
    }

    /// Runs a lap that starts at `began`, after any change of method that the policy wants.
    fn lap(&mut self, order: &Order<'_>, began: Instant) -> (Progress, Instant) {
        let (before, mut handed) = (self.steps(), began);
        let left = order.horizon.map(|horizon| as_float(horizon.max(&before) - &before));
        let aim =
            Aim { steps: left.unwrap_or(f64::INFINITY), proof: order.prove && left.is_some() };
        let next = self.history.next(aim).filter(|_| !self.lineup.is_in_flight());
        if let Some((method, reason)) = next.filter(|it| it.0 != self.lineup.current()) {
            match self.lineup.hand_to(method, order.memory) {
                Ok(()) => self.note_change(reason),
                Err(TooLarge) => self.note_blocked(method),
            }
            handed = (self.setup.clock)();
        }

        let clock = &self.setup.clock;
        let Report { progress, pace, effort } = self.lineup.lap(order, &|| clock() >= handed + LAP);
        let (after, now, method) = (self.steps(), clock(), self.lineup.current());
        assert!(after >= before, "the step count went back from {before} to {after}");
        let steps = after - before;
        self.tally.add_steps(self.lineup.entries[method].engine, &steps);
        // Until a second method has run, counted work stands for the clock, so that whether a short
        // run ends in a proof does not depend on the computer's load.
        let time = match effort {
            Some(effort) if self.history.is_alone(method) => effort,
            Some(effort) => (now - handed).min(effort * SLOWEST_EFFORT) + (handed - began),
            None => now - began,
        };
        if !steps.is_zero() || (progress == Progress::Paused && !self.lineup.is_in_flight()) {
            self.history.note(Lap { method, steps: as_float(steps), time, pace });
        }
        if let Some(deciders) = self.deciders.as_mut().filter(|_| self.opening.is_none()) {
            deciders.wait(time);
        }
        (progress, now)
    }

    /// What comes of `progress` once the deciders have had any turn that is due.
    fn decide(&mut self, progress: Progress, order: &Order<'_>, now: &mut Instant) -> Progress {
        let limit = match progress {
            Progress::Paused => None,
            Progress::Reached if order.until == order.horizon => order.horizon,
            _ => return progress,
        };
        let Some(deciders) = self.deciders.as_mut().filter(|it| order.prove && it.are_due(limit))
        else {
            return progress;
        };
        let proof = deciders.take_turn(limit, order.memory);
        *now = (self.setup.clock)();
        let unproved = if deciders.are_due(limit) { Progress::Paused } else { progress };
        proof.map_or(unproved, Progress::NeverHalts)
    }

    /// Finds the run more memory, by spelling it out and dropping what else holds any.
    fn make_room(&mut self, memory: usize) -> bool {
        let (full, entries) = (self.lineup.current(), &self.lineup.entries);
        if !entries[full].is_dense {
            let fastest = self.history.fastest(|method| entries[method].is_dense).map(|it| it.0);
            let dense = fastest.or(entries.iter().position(|entry| entry.is_dense));
            if dense.is_none_or(|dense| self.lineup.spell_out_for(dense, memory).is_err()) {
                return false;
            }
            self.note_blocked(full);
            self.note_change(Reason::Memory);
        }
        self.lineup.drop_other_holders(&mut self.tally)
    }

    /// Tells the policy that `method` cannot have the run, and which has it instead.
    fn note_blocked(&mut self, method: usize) {
        let lap = Lap { method, steps: 0.0, time: Duration::ZERO, pace: Pace::Blocked };
        self.history.note(lap);
        self.history.note(Lap { method: self.lineup.current(), pace: Pace::Warming, ..lap });
    }

    fn note_change(&mut self, reason: Reason) {
        let method = self.lineup.entries[self.lineup.current()].name;
        self.tally.add_change(Change { step: self.steps(), method, reason });
    }
}

impl Engine for Driver {
    fn advance(&mut self, order: &Order<'_>, deadline: Instant) -> Progress {
        if let Some(block) = self.unsearched_start.filter(|_| order.prove) {
            let has_ended = || self.snapshot().ending(&self.program).is_some();
            if let Some(proof) = no_halt_reachable(&self.program, block).filter(|_| !has_ended()) {
                return Progress::NeverHalts(proof);
            }
            self.unsearched_start = None;
        }
        let (mut opening, mut now) = (self.end_of_opening(order), (self.setup.clock)());
        loop {
            let progress;
            (progress, now) =
                self.lap(&Order { until: opening.as_ref().or(order.until), ..*order }, now);
            let is_opening = opening.is_some();
            match if is_opening { progress } else { self.decide(progress, order, &mut now) } {
                Progress::Reached if opening.take().is_some() => {
                    match line_up(&self.setup, &self.program, &self.snapshot(), order.memory) {
                        Ok(lined_up) => self.replace(lined_up),
                        Err(_) => return Progress::OutOfMemory,
                    }
                }
                Progress::OutOfMemory if self.make_room(order.memory) => {}
                Progress::Beyond(Beyond::Ended { block, ending, tape }) => {
                    let block = self.folded.as_ref().map_or(block, |it| it.origin(block).0);
                    return Progress::Beyond(Beyond::Ended { block, ending, tape });
                }
                Progress::Paused if now < deadline => {}
                progress => return progress,
            }
        }
    }

    fn steps(&self) -> UBig {
        self.lineup.holder().steps()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        let snapshot = self.lineup.holder().snapshot();
        let Some(folded) = &self.folded else { return snapshot };
        let (block, bits) = folded.origin(snapshot.block);
        Snapshot { block, bits: bits.into(), ..snapshot }
    }

    fn block(&self) -> Block {
        let block = self.lineup.holder().block();
        self.folded.as_ref().map_or(block, |folded| folded.origin(block).0)
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        let (current, folded) = (self.lineup.current(), to_folded(self.folded.as_ref(), snapshot));
        match folded.map(|snapshot| self.lineup.take_up(&snapshot, current, memory)) {
            Some(Ok(())) if self.lineup.current() == current => {}
            Some(Ok(())) => {
                self.note_blocked(current);
                self.note_change(Reason::Memory);
            }
            Some(Err(TooLarge)) if self.opening.is_none() => return Err(TooLarge),
            _ => {
                let lined_up = line_up(&self.setup, &self.program, snapshot, memory);
                self.replace(lined_up.map_err(|_| TooLarge)?);
            }
        }
        // An opening that began at a later step would last until the run got back there.
        self.opening = self.opening.take().map(|began| began.min(snapshot.steps.clone()));
        self.begin_proofs_from(snapshot);
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        tally.absorb(&self.tally);
        self.lineup.tally(tally);
    }
}

/// The folded program if there is one, the methods that hold the run, and their empty history.
type LinedUp = (Option<Specialisation>, Lineup, History);

/// Puts the run at `snapshot` on the methods of `setup`, with no bits where that is possible. The
/// interpreter alone runs the program as it is, so that it stays the oracle.
fn line_up(
    setup: &Setup,
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    memory: usize,
) -> Result<LinedUp, Error> {
    let (mut at_rest, mut snapshot) = (Cells::empty(program), snapshot);
    let settled;
    let mut folded = None;
    if program.bits > 0 && setup.kind != EngineKind::Interp {
        if !program.blocks[snapshot.block].takes_step() && snapshot.ending(program).is_none() {
            at_rest.take_up(snapshot, memory)?;
            settled = at_rest.snapshot();
            snapshot = &settled;
        }
        folded = specialise(program, snapshot.block, &snapshot.bits);
    }
    let program = folded.as_ref().map_or(program, |folded| &folded.program);
    if let Some(obstacle) = obstacle(program).filter(|_| setup.kind == EngineKind::Leap) {
        let fault = Diagnostic::error(format!(
            "the leap engine runs machines with one tape and nothing else, and this one {obstacle}"
        ));
        return Err(fault.help("choose auto, jit or interp in place of leap").into());
    }
    let mut lineup = Lineup::new(program, (setup.entries)(setup.kind));
    let history = History::new(lineup.entries.iter().map(|entry| entry.claims));
    let snapshot = to_folded(folded.as_ref(), snapshot).expect("it was folded from here");
    lineup.take_up(&snapshot, history.method(), memory)?;
    Ok((folded, lineup, history))
}

/// `snapshot` in the terms of the `folded` program, unless that has no block for it.
fn to_folded<'a>(
    folded: Option<&Specialisation>,
    snapshot: &'a Snapshot<'_>,
) -> Option<Cow<'a, Snapshot<'a>>> {
    let Some(folded) = folded else { return Some(Cow::Borrowed(snapshot)) };
    let block = folded.version(snapshot.block, &snapshot.bits)?;
    Some(Cow::Owned(Snapshot { block, bits: Vec::new().into(), ..snapshot.clone() }))
}

fn as_float(steps: UBig) -> f64 {
    steps.to_f64().value().min(MOST_AS_FLOAT)
}
