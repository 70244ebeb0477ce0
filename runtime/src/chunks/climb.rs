//! Chooses the width of the chunks, by counting work, so that the choice is repeatable.
//!
//! A *rung* is one width of the [`Ladder`]. Each look-up on a rung spares several on the rung below, and each crossing that it must learn
//! costs many. The run climbs from a rung that is gaining by this, and comes down from one that has
//! lost more than a small share of all the work. A rung keeps what it has learned, so it starts
//! again where it left off.

use super::ladder::{Ladder, RUNGS, Usage};

const FIRST_RUNG: usize = 1;
/// The share of the work that a rung may lose, and how many periods more.
const LOSS_SHARE: f64 = 0.06;
const LOSS_PERIODS: f64 = 3.0;
/// A period is this share of the work so far, so that it averages over more, within bounds.
const PERIOD_SHARE: u64 = 128;
const LONGEST_PERIOD: u64 = 32;
/// It counts as still choosing for this many periods after it reaches a new rung, early in a run.
const CLIMBING_PERIODS: u64 = 10;

#[derive(Debug)]
pub(super) struct Climb {
    shortest_period: u64,
    rung: usize,
    /// The ladder's work and usage when this period began.
    began: u64,
    usage: [Usage; RUNGS],
    /// What each rung has lost against the one below and not made up.
    lost: [f64; RUNGS],
    /// Whether this rung is above the last that gained, and has yet to gain itself.
    is_trial: bool,
    /// The highest rung so far, and the work at which it was reached.
    peak: (usize, u64),
}

impl Climb {
    pub fn new(shortest_period: u64) -> Self {
        Self {
            shortest_period,
            rung: FIRST_RUNG,
            began: 0,
            usage: Default::default(),
            lost: [0.0; RUNGS],
            is_trial: false,
            peak: (FIRST_RUNG, 0),
        }
    }

    pub fn rung(&self) -> usize {
        self.rung
    }

    /// Whether this rung is on trial, or the run is young and has lately reached a new highest one.
    pub fn is_choosing(&self) -> bool {
        let lately = self.shortest_period * CLIMBING_PERIODS;
        self.is_trial || self.began < (self.peak.1 + lately).min(lately * RUNGS as u64)
    }

    /// The work at which this period ends.
    pub fn period_end(&self) -> u64 {
        let longest = self.shortest_period * LONGEST_PERIOD;
        self.began + (self.began / PERIOD_SHARE).clamp(self.shortest_period, longest)
    }

    /// Notes that `rung` has been forgotten for want of memory. It is not tried again until the run
    /// is several times as long.
    pub fn give_up(&mut self, rung: usize) {
        if let Some(lost) = self.lost.get(rung) {
            self.lost[rung] = lost.max(4.0 * self.allowance());
        }
        self.is_trial = false;
        self.rung = self.rung.min(rung.saturating_sub(1));
    }

    /// Ends the period if it is over, and picks the rung for the next.
    pub fn review(&mut self, ladder: &Ladder) {
        if ladder.work < self.period_end() {
            return;
        }
        let gain = self.rung.checked_sub(1).map_or(0.0, |below| self.gain(ladder, below));
        let work = (ladder.work - self.began) as f64;
        (self.began, self.usage) = (ladder.work, ladder.usage);
        self.lost[self.rung] = (self.lost[self.rung] - gain).max(0.0);
        let affords = |lost: &f64| lost + work < self.allowance();
        let (was, is_long) = (self.rung, work > self.shortest_period as f64 * 2.0);
        let has_made_up = self.lost[self.rung] < self.allowance() / 2.0;
        if gain < 0.0 {
            self.rung -= usize::from(self.lost[self.rung] > self.allowance());
        } else if has_made_up && self.lost.get(self.rung + 1).is_some_and(affords) {
            self.rung += 1;
        }
        self.is_trial =
            (is_long && self.rung > was) || (self.is_trial && self.rung == was && gain < 0.0);
        if self.rung > self.peak.0 {
            self.peak = (self.rung, self.began);
        }
    }

    /// The work that the rung `below` would have needed in this period, less what this one did.
    fn gain(&self, ladder: &Ladder, below: usize) -> f64 {
        let (now, before) = (ladder.usage[self.rung], self.usage[self.rung]);
        let spared = (now.look_ups_below as f64 / now.descents.max(1) as f64).max(2.0);
        let gain_per_hit = spared * ladder.look_up_cost(below) - ladder.look_up_cost(self.rung);
        (now.hits - before.hits) as f64 * gain_per_hit
            - (now.descents - before.descents) as f64 * ladder.descent_cost(self.rung)
    }

    fn allowance(&self) -> f64 {
        self.began as f64 * LOSS_SHARE + self.shortest_period as f64 * LOSS_PERIODS
    }
}
