//! Which method runs next: a pure function of the laps so far. It has no clock and no machine.
//!
//! Only running a method can tell how fast it is, and that changes as a run goes on. So the fastest
//! runs, and the others get trials. A trial costs the time that it *loses*, beside what the fastest
//! would have needed for the same steps, and each method may lose a small share of the run. One that
//! is far behind is thus dropped at once, and one that is close has time to show its best.
//!
//! A method's *rating* is its recent steps a second. Its *stake* is the time that its next trial may
//! lose. A *turn* is the laps from one change of method to the next.

use std::time::Duration;

use crate::jit::{Claims, Pace};

/// How long a method runs before the policy is asked again. The times below are in seconds.
pub(super) const LAP: Duration = Duration::from_micros(200);
/// A turn is judged once it has run this long at its full pace.
const SAMPLE: f64 = 0.000_3;
/// A rating is a mean over about this share of the run so far, within these bounds.
const WINDOW_SHARE: f64 = 1.0 / 16.0;
const WINDOW: [f64; 2] = [0.001, 0.5];
/// A method that warms up for this much longer than all its earlier time is rated as it is.
const PATIENCE: f64 = 0.02;
/// Finding a faster method gains the most early on, so trials borrow from time that is yet to come:
/// this many times the time so far, but no more than `MOST_BORROWED`, nor than the run has left.
const BORROWING: f64 = 6.0;
const MOST_BORROWED: f64 = 2.0;
/// A run may be told to go further, so it is taken to have this share of its time left at least.
const LEAST_LEFT: f64 = 0.25;
/// A method's first turn may lose the time that it takes to warm up. What each later trial may lose
/// grows by this factor, within these bounds.
const STAKE_GROWTH: f64 = 1.5;
const STAKE: [f64; 2] = [0.000_5, 0.25];
/// A method whose rating grows by this factor is still learning, and gets its stake anew.
const CLIMB: f64 = 2.0;
/// A trial soon after the last would find nothing new, so it waits this many times its stake.
const REST: f64 = 16.0;
/// Where a proof is wanted before a step limit, a method that can give one has this long to try.
const PROVING: f64 = 0.1;

/// A short stretch of one method's work. Methods are known by their places in a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lap {
    pub method: usize,
    pub steps: f64,
    pub time: Duration,
    pub pace: Pace,
}

/// What a run is after.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    /// The steps to its limit, which may be infinite.
    pub steps: f64,
    /// Whether a proof would be better than reaching that limit.
    pub proof: bool,
}

/// Why a method was given the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    /// The run begins with it, or outlasted the interpreter's opening.
    First,
    /// A proof is wanted, and a faster method might reach the step limit without one.
    Proof,
    /// It has not run, and is usually faster than the `best` rate so far.
    Promising { best: f64 },
    /// It has earned a trial against the `best` rate.
    Trial { best: f64 },
    /// Its `rate` is the best, and the last method's was `last`.
    Fastest { rate: f64, last: f64 },
    /// The last method could not hold the run within the memory limit.
    Memory,
}

/// All that the policy knows of the laps so far.
pub(super) struct History {
    records: Vec<Record>,
    turn: Turn,
    elapsed: f64,
}

/// What is known of one method.
struct Record {
    claims: Claims,
    /// Its latest rating, which is 0 if it could not go on.
    rate: Option<f64>,
    /// Whether it could not go on in its last lap.
    is_blocked: bool,
    /// How long it has run, not counting waits.
    time: f64,
    /// What its trials have lost, and what the next may lose.
    lost: f64,
    stake: f64,
    /// When its last turn ended.
    stopped: Option<f64>,
}

/// The laps since the last change of method.
#[derive(Default)]
struct Turn {
    method: usize,
    /// Whether another method has had a better rating all along.
    is_trial: bool,
    /// The time by which it has lately fallen behind the best of the others, or all its time if no
    /// other has a rating.
    lost: f64,
    /// Its rating when that last climbed, and what it had lost by then.
    peak: Option<f64>,
    lost_climbing: f64,
    /// The time that it has been rated over, and its time warming up since it was at full pace.
    sampled: f64,
    warming: f64,
    /// Whether the last lap went into the rating.
    is_rated: bool,
    /// How much the method's rating weighs against its next lap.
    weight: f64,
}

impl History {
    /// The start of a run on methods that make these claims, of which there is at least one.
    pub fn new(claims: impl IntoIterator<Item = Claims>) -> Self {
        let record = |claims: Claims| {
            let stake = claims.warm_up.as_secs_f64().clamp(STAKE[0], STAKE[1]);
            Record {
                claims,
                rate: None,
                is_blocked: false,
                time: 0.0,
                lost: 0.0,
                stake,
                stopped: None,
            }
        };
        let records: Vec<_> = claims.into_iter().map(record).collect();
        let first = highest(records.iter().map(|record| Some(record.claims.prospect.usual)));
        let turn = Turn { method: first.map_or(0, |(method, _)| method), ..Turn::default() };
        Self { records, turn, elapsed: 0.0 }
    }

    /// The method whose turn it is.
    pub fn method(&self) -> usize {
        self.turn.method
    }

    /// The method to change to and why, if it is time for a change.
    pub fn next(&self, aim: Aim) -> Option<(usize, Reason)> {
        let Turn { method: current, lost, lost_climbing, sampled, is_rated, .. } = self.turn;
        // Without a step limit only a proof may end the run, so a prover has at least its warm-up.
        let may_prove = |it: &Record| {
            let opening =
                if aim.steps.is_infinite() { it.claims.warm_up.as_secs_f64() } else { 0.0 };
            it.claims.proves
                && !it.is_blocked
                && it.time < if aim.proof { PROVING } else { opening }
        };
        if let Some(prover) = self.records.iter().position(may_prove) {
            return (prover != current).then_some((prover, Reason::Proof));
        }

        let record = &self.records[current];
        let (last, (fastest, best)) = (record.rate?, self.fastest(|_| true)?);
        let has_stake =
            (last < best || self.is_alone(current)) && lost < lost_climbing + record.stake;
        if !record.is_blocked && (!is_rated || sampled < SAMPLE || has_stake) {
            return None;
        }

        let left = (aim.steps / best.max(1.0)).max(self.elapsed * LEAST_LEFT);
        let untried =
            self.records.iter().map(|it| it.rate.is_none().then_some(it.claims.prospect.usual));
        if let Some((method, usual)) = highest(untried)
            && left * (1.0 - best / usual) > self.records[method].claims.warm_up.as_secs_f64()
        {
            return Some((method, Reason::Promising { best }));
        }

        let span = self.elapsed + left.min(self.elapsed * BORROWING).min(MOST_BORROWED);
        let credit = |(method, it): (usize, &Record)| {
            // There is less to gain from a method that could at most be a little faster.
            let credit = span * it.claims.prospect.share * (1.0 - best / it.claims.ceiling)
                - it.lost
                - it.stake;
            let is_rested = it.stopped.is_none_or(|then| self.elapsed - then >= REST * it.stake);
            (method != current && method != fastest && is_rested && credit >= 0.0).then_some(credit)
        };
        if let Some((method, _)) = highest(self.records.iter().enumerate().map(credit)) {
            return Some((method, Reason::Trial { best }));
        }
        (last < best).then_some((fastest, Reason::Fastest { rate: best, last }))
    }

    /// The method with the best rating of those that are `wanted`, and that rating.
    pub fn fastest(&self, wanted: impl Fn(usize) -> bool) -> Option<(usize, f64)> {
        let rates = self.records.iter().enumerate();
        highest(rates.map(|(method, record)| record.rate.filter(|_| wanted(method))))
    }

    /// Whether no method but this one has been rated.
    pub fn is_alone(&self, method: usize) -> bool {
        self.fastest(|other| other != method).is_none()
    }

    /// Adds a lap, which need not be of the method that the policy chose.
    pub fn note(&mut self, Lap { method, steps, time, pace }: Lap) {
        let rival = self.fastest(|other| other != method).map_or(0.0, |(_, rate)| rate);
        if method != self.turn.method {
            self.end_turn();
            let peak = self.records[method].rate;
            let is_trial = peak.is_none_or(|rate| rate <= rival);
            self.turn = Turn { method, is_trial, peak, ..Turn::default() };
        }
        let (turn, record) = (&mut self.turn, &mut self.records[method]);
        let (time, lap) = (time.as_secs_f64().max(1e-9), LAP.as_secs_f64());
        // A lap that took far longer than it should may have been waiting for a processor, so it says
        // little of the rate. It is charged in full, for it may as well have been one long piece of work.
        let counted = time.min(2.0 * lap);
        let weight = counted * (counted / time).max(1.0 / 8.0);
        self.elapsed += time;
        record.time += counted;
        let matched = if rival > 0.0 { steps / rival } else { 0.0 };
        turn.lost = (turn.lost + time - matched).max(0.0);
        turn.warming = if pace == Pace::Warming { turn.warming + counted } else { 0.0 };
        turn.is_rated = pace == Pace::Full || turn.warming > record.time - turn.warming + PATIENCE;
        record.is_blocked = pace == Pace::Blocked;
        if record.is_blocked {
            (record.rate, turn.is_trial, turn.lost) =
                (Some(0.0), true, turn.lost.max(record.stake));
        }
        if !turn.is_rated {
            // What it did before says little of what it will do next.
            turn.weight = turn.weight.min(lap);
            return;
        }

        turn.sampled += weight;
        let window = (self.elapsed * WINDOW_SHARE).clamp(WINDOW[0], WINDOW[1]);
        turn.weight = turn.weight.min(window) + weight;
        let rate = record.rate.get_or_insert(0.0);
        *rate = *rate * (1.0 - weight / turn.weight) + steps / time * (weight / turn.weight);
        if *rate > CLIMB * *turn.peak.get_or_insert(*rate) {
            (turn.peak, turn.lost_climbing) = (Some(*rate), turn.lost);
        }
        turn.lost_climbing = turn.lost_climbing.min(turn.lost);
        turn.is_trial &= turn.sampled < SAMPLE || *rate <= rival;
    }

    /// Charges a trial to its method.
    fn end_turn(&mut self) {
        let record = &mut self.records[self.turn.method];
        if self.turn.is_trial {
            record.lost += self.turn.lost;
            record.stake = (record.stake * STAKE_GROWTH).min(STAKE[1]);
        }
        if record.stopped.replace(self.elapsed).is_none() {
            record.stake = STAKE[0];
        }
    }
}

/// The place and value of the first of the highest.
fn highest(values: impl Iterator<Item = Option<f64>>) -> Option<(usize, f64)> {
    let placed = values.enumerate().filter_map(|(place, value)| Some((place, value?)));
    placed.reduce(|best, next| if next.1 > best.1 { next } else { best })
}
