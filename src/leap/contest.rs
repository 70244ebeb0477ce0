//! Chooses among the methods and block sizes by trying them.
//!
//! A run is a series of rounds. In each, the leader and a few challengers start from the same
//! scene and do the same work. Whichever gets furthest leads from then on, and runs on alone for
//! a time that grows with its wins. So a method that stalls is replaced, and one that does not
//! loses little to the trials.

use std::ops::Range;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::method::{Method, Pause, Work};
use super::rules::{Climb, Rules};
use super::scene::Scene;
use super::scout::Scout;
use super::sizes;
use super::spans::Spans;
use super::table::Table;
use super::tree::Tree;
use crate::state::Order;

/// The work that each method gets in a round. It grows by a third each time.
const FIRST_TRIAL: Work = 40_000;
const LONGEST_TRIAL: Work = 1 << 29;
/// The most work between two looks at the clock.
const SLICE: Work = 150_000;
/// The same in a flight, where a look costs more because the step count is long.
const FLIGHT_SLICE: Work = 8 * SLICE;
/// A leader whose step count gained this many bits in a round is a runaway, and is not challenged.
const RUNAWAY_BITS: usize = 24;
/// But while its step count has this many bits, it is challenged by shorter words.
const SHORTER_WORDS_BITS: Range<usize> = 400..16_000;
/// The most methods to keep, with what they have learnt, between their trials.
const BENCH: usize = 12;
/// Fewer steps than this are not worth handing back to a method that stopped short of a limit.
const FEW_STEPS: u64 = 10_000;
/// A method leaps if it takes more than this many steps for each unit of work.
const LEAPING: Work = 4;
/// A run is nearly done if the leader needs the work of no more than this many trials.
const NEARLY_DONE: u8 = 16;
/// A run is near where it was if it has since taken one step for each so many before.
const NEAR: u8 = 16;
/// A climb may start from an earlier scene whose step count and tape are this short, so that its
/// formulas hold no long numbers, if that is no more than this much work back.
const EARLY_BITS: usize = 256;
const EARLY_BYTES: usize = 1 << 14;
const EARLY_WORK: Work = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Scout,
    Tree,
    Spans,
    Rules(usize),
}

struct Runner {
    kind: Kind,
    method: Box<dyn Method>,
    /// It has the run while the method is blocked, or cannot load the scene.
    fallback: Option<Box<Scout>>,
}

enum Phase {
    Between,
    /// The leader does a trial's work.
    Lead(Round),
    Challenge(Round, Runner),
    /// The winner runs on.
    Follow,
}

struct Round {
    start: Scene,
    challengers: Vec<Kind>,
    /// Whether the leader has run out of memory.
    exhausted: bool,
}

pub(super) struct Contest {
    /// It holds the run's scene.
    leader: Runner,
    /// The methods that are not running, with what they have learnt, the least recently used first.
    bench: Vec<Runner>,
    phase: Phase,
    /// The work left in this phase.
    left: Work,
    trial: Work,
    /// The rounds in a row that the leader has won.
    wins: u32,
    /// How many multiples of the tape's period have been tried.
    turn: usize,
    /// The length in bits of the step count when the last round began.
    bits: usize,
    /// Whether the last slice ended at a step limit.
    limited: bool,
    /// Whether the last round had no challengers, because the run was nearly done.
    unchallenged: bool,
    /// The last scene with short counts that began a round, and the work done by then.
    early: Option<(Scene, Work)>,
    pub work: Work,
}

impl Runner {
    fn holder(&self) -> &dyn Method {
        self.fallback.as_deref().map_or(&*self.method, |scout| scout)
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        if let Some(scout) = &mut self.fallback {
            return scout.run(table, order, work);
        }
        match self.method.run(table, order, work) {
            Err(Pause::Blocked) => self
                .fallback
                .insert(Box::new(Scout::new(self.method.scene())))
                .run(table, order, work),
            result => result,
        }
    }

    /// Gives `scene` to the method, or failing that to its fallback.
    fn load(&mut self, table: &Table, scene: &Scene, work: Work, memory: usize) -> bool {
        let loaded = self.method.load(table, scene, work, memory);
        self.fallback = (!loaded).then(|| Box::new(Scout::new(scene.clone())));
        loaded
    }

    fn bytes(&self) -> usize {
        self.method.bytes() + self.fallback.as_deref().map_or(0, Scout::bytes)
    }
}

impl Contest {
    /// The scout goes first and alone, because it is the quickest to start and most runs are short.
    pub fn new(scene: Scene) -> Self {
        Self {
            leader: Runner {
                kind: Kind::Scout,
                method: Box::new(Scout::new(scene)),
                fallback: None,
            },
            bench: Vec::new(),
            phase: Phase::Follow,
            left: FIRST_TRIAL,
            trial: FIRST_TRIAL,
            wins: 0,
            turn: 0,
            bits: usize::MAX,
            limited: false,
            unchallenged: false,
            early: None,
            work: 0,
        }
    }

    /// Goes on from `scene`, with all that has been learnt.
    pub fn restart(&mut self, table: &Table, scene: &Scene, memory: usize) {
        // A run that has gone only a little further is the same run, and needs no new round.
        let steps = self.steps();
        let is_near = steps <= scene.steps && &scene.steps - &steps <= steps / NEAR;
        if self.work > 0 && (self.is_choosing() || !is_near) {
            self.end_round();
        }
        self.leader.load(table, scene, self.trial.max(scene.bytes() as Work), memory / 2);
        (self.bits, self.early) = (usize::MAX, None);
    }

    /// A climb to go on from here, where rules on words of `size` cells have outgrown digits.
    pub fn climb(&self, size: usize) -> Climb {
        let early = self.early.as_ref().filter(|(_, work)| self.work - work <= EARLY_WORK);
        Climb::new(early.map(|(scene, _)| scene.clone()), self.scene(), size)
    }

    pub fn steps(&self) -> UBig {
        self.leader.holder().steps()
    }

    pub fn scene(&self) -> Scene {
        self.leader.holder().scene()
    }

    pub fn is_in_flight(&self) -> bool {
        match &self.phase {
            Phase::Challenge(_, challenger) => challenger.holder().is_in_flight(),
            _ => self.leader.holder().is_in_flight(),
        }
    }

    pub fn is_choosing(&self) -> bool {
        !matches!(self.phase, Phase::Follow)
    }

    pub fn bytes(&self) -> usize {
        let round = match &self.phase {
            Phase::Lead(round) => round.start.bytes(),
            Phase::Challenge(round, challenger) => round.start.bytes() + challenger.bytes(),
            Phase::Between | Phase::Follow => 0,
        };
        round + self.leader.bytes() + self.bench.iter().map(Runner::bytes).sum::<usize>()
    }

    /// Does a fraction of a millisecond's work. The leader may hold half of the memory, a
    /// challenger a quarter and the bench an eighth.
    pub fn slice(&mut self, table: &mut Table, order: &Order<'_>) -> Result<(), Pause> {
        if std::mem::take(&mut self.limited)
            && self.leader.fallback.is_some()
            && order.room(&self.steps()) > FEW_STEPS
        {
            self.leader.load(table, &self.scene(), self.trial, order.memory / 2);
        }
        if let Phase::Between = self.phase {
            self.begin_round(table, order.memory);
        }
        let (runner, memory) = match &mut self.phase {
            Phase::Challenge(_, challenger) => (challenger, order.memory / 4),
            _ => (&mut self.leader, order.memory / 2),
        };
        // A challenger can be past a limit that was set while it was ahead.
        if order.until.is_some_and(|until| runner.holder().steps() > *until) {
            self.end_round();
            return Ok(());
        }
        let allowed =
            if runner.holder().is_in_flight() { FLIGHT_SLICE } else { self.left.min(SLICE) };
        let mut work = allowed;
        let result = runner.run(table, &Order { memory, ..*order }, &mut work);
        self.left = self.left.saturating_sub(allowed - work);
        self.work += allowed - work;
        if runner.fallback.is_some() {
            self.left = self.left.min(self.trial);
        }
        match result {
            Ok(()) if self.left > 0 || runner.holder().is_in_flight() => Ok(()),
            Ok(()) => self.next_phase(table, order, false),
            Err(Pause::Full) => self.next_phase(table, order, true),
            Err(pause) => {
                self.limited = matches!(pause, Pause::Limit);
                match std::mem::replace(&mut self.phase, Phase::Between) {
                    Phase::Challenge(_, challenger)
                        if challenger.holder().steps() < self.steps() =>
                    {
                        self.catch_up(table, challenger, order.memory);
                        return Ok(());
                    }
                    Phase::Challenge(_, challenger) => self.promote(challenger),
                    phase => self.phase = phase,
                }
                Err(pause)
            }
        }
    }

    /// Lets a challenger that found a proof behind the leader go on from where the leader is. A
    /// proof speaks of the scene in which it was found, and the run cannot go back to that one.
    fn catch_up(&mut self, table: &Table, mut challenger: Runner, memory: usize) {
        let scene = self.scene();
        if challenger.load(table, &scene, self.trial.max(scene.bytes() as Work), memory / 2) {
            self.promote(challenger);
            (self.phase, self.left) = (Phase::Follow, 4 * self.trial);
        } else {
            self.retire(challenger);
        }
    }

    fn begin_round(&mut self, table: &Table, memory: usize) {
        self.trial = (self.trial + self.trial / 3).min(LONGEST_TRIAL);
        self.left = self.trial;
        let bits = self.steps().bit_len();
        let gained = bits.saturating_sub(std::mem::replace(&mut self.bits, bits));
        if gained >= RUNAWAY_BITS && self.leader.fallback.is_none() {
            match self.round_of_shorter_words().filter(|round| !round.challengers.is_empty()) {
                Some(round) => self.phase = Phase::Lead(round),
                None => (self.phase, self.left) = (Phase::Follow, 8 * self.trial),
            }
            return;
        }
        let start = self.scene();
        if bits <= EARLY_BITS && start.bytes() <= EARLY_BYTES {
            self.early = Some((start.clone(), self.work));
        }
        if self.leader.fallback.is_some()
            && self.leader.method.load(table, &start, self.trial, memory / 2)
        {
            self.leader.fallback = None;
        }
        let period = sizes::period(&start.tape, (self.trial / 4096) as usize);
        let multiples = [0, 1].map(|turn| Kind::Rules(period * sizes::multiple(self.turn + turn)));
        self.turn += multiples.len();
        let mut challengers = vec![
            Kind::Scout,
            multiples[1],
            multiples[0],
            Kind::Tree,
            Kind::Spans,
            Kind::Rules(period),
        ];
        challengers.retain(|&kind| kind != self.leader.kind);
        self.wins += 1;
        self.phase = Phase::Lead(Round { start, challengers, exhausted: false });
    }

    /// A round for a runaway leader. Shorter words may run away faster, so they are tried while the
    /// counts are still cheap.
    fn round_of_shorter_words(&self) -> Option<Round> {
        let Kind::Rules(size @ 2..) = self.leader.kind else { return None };
        SHORTER_WORDS_BITS.contains(&self.bits).then_some(())?;
        let start = self.scene();
        let period = sizes::period(&start.tape, size);
        let shorter = [2 * period, period].into_iter().filter(|&other| other < size);
        Some(Round { start, challengers: shorter.map(Kind::Rules).collect(), exhausted: false })
    }

    /// Goes on to whoever is next, after a runner has done its work or found memory `full`.
    fn next_phase(&mut self, table: &Table, order: &Order<'_>, full: bool) -> Result<(), Pause> {
        let memory = order.memory;
        let mut round = match std::mem::replace(&mut self.phase, Phase::Between) {
            Phase::Between | Phase::Follow => return Ok(()),
            Phase::Lead(mut round) => {
                // A run may be told to go further, so no two rounds in a row go unchallenged.
                self.unchallenged =
                    !self.unchallenged && !full && self.is_nearly_done(&round, order);
                round.challengers.retain(|_| !self.unchallenged);
                Round { exhausted: full, ..round }
            }
            Phase::Challenge(mut round, challenger) => {
                if challenger.holder().steps() > self.steps() {
                    round.exhausted = full;
                    self.promote(challenger);
                } else {
                    self.retire(challenger);
                }
                round
            }
        };
        self.trim_bench(memory / 8);
        while let Some(kind) = round.challengers.pop() {
            let mut challenger = self.runner(kind, table, &round.start);
            if challenger.load(table, &round.start, self.trial, memory / 4) {
                (self.phase, self.left) = (Phase::Challenge(round, challenger), self.trial);
                return Ok(());
            }
            self.retire(challenger);
        }
        if round.exhausted {
            return Err(Pause::Full);
        }
        // Behind a leader that hardly leaps, the next round may find a far better one.
        let leaps = self.steps() - &round.start.steps > (LEAPING * self.trial).into();
        let doublings = self.wins + if leaps { 2 } else { 0 };
        (self.phase, self.left) = (Phase::Follow, self.trial << doublings.min(6));
        Ok(())
    }

    /// Whether the leader, at the speed of its trial, will end the run before a better could help.
    fn is_nearly_done(&self, round: &Round, order: &Order<'_>) -> bool {
        let steps = self.steps();
        let reach = (&steps - &round.start.steps) * NEARLY_DONE + steps;
        !order.prove && order.horizon.is_some_and(|horizon| *horizon <= reach)
    }

    fn end_round(&mut self) {
        if let Phase::Challenge(_, challenger) = std::mem::replace(&mut self.phase, Phase::Between)
        {
            self.retire(challenger);
        }
    }

    /// The runner of this kind from the bench, or else a new one.
    fn runner(&mut self, kind: Kind, table: &Table, scene: &Scene) -> Runner {
        if let Some(index) = self.bench.iter().position(|runner| runner.kind == kind) {
            return self.bench.remove(index);
        }
        let method: Box<dyn Method> = match kind {
            Kind::Scout => Box::new(Scout::new(scene.clone())),
            Kind::Tree => Box::new(Tree::new(table, scene.state)),
            Kind::Spans => Box::new(Spans::new(table, scene.state)),
            Kind::Rules(size) => Box::new(Rules::new(size, scene.state)),
        };
        Runner { kind, method, fallback: None }
    }

    fn promote(&mut self, challenger: Runner) {
        let beaten = std::mem::replace(&mut self.leader, challenger);
        self.retire(beaten);
        self.wins = 0;
    }

    fn retire(&mut self, runner: Runner) {
        if runner.kind != Kind::Scout {
            self.bench.push(Runner { fallback: None, ..runner });
        }
    }

    /// Forgets the least recently used methods until the bench is within `memory`.
    fn trim_bench(&mut self, memory: usize) {
        while self.bench.len() > BENCH
            || self.bench.iter().map(Runner::bytes).sum::<usize>() > memory
        {
            self.bench.remove(0);
        }
    }
}
