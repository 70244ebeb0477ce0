//! Chooses the width of the chunks, by counting work, so that the choice is repeatable.
//!
//! Wider chunks take more steps a look-up, and more learning before they do. The best rung so far
//! runs, and its neighbours are tried while what they have lost against it is a small share of all
//! the work. A rung keeps what it has learned, so each trial starts where the last left off.

use super::ladder::{Costs, RUNGS};

const FIRST_RUNG: usize = 1;
/// Trials may lose this share of the work, and a few periods more.
const LOSS_SHARE: f64 = 0.12;
const LOSS_PERIODS: f64 = 3.0;
/// A period is at least this share of the work so far, so that it averages over more.
const PERIOD_SHARE: u64 = 64;
const FIRST_PERIODS: u64 = 16;
const LONGEST_PERIOD: u64 = 64;

#[derive(Debug)]
pub(super) struct Climb {
    shortest_period: u64,
    /// The best rung, and its steps for a unit of work.
    best: (usize, f64),
    /// The rung that is running, and what it has done in this period.
    rung: usize,
    steps: u64,
    costs: Costs,
    /// The work of all finished periods, and what trials have lost of it.
    total: u64,
    lost: f64,
    /// Which neighbour to try next, where either might be better.
    upward: bool,
}

impl Climb {
    pub fn new(shortest_period: u64) -> Self {
        Self {
            shortest_period,
            best: (FIRST_RUNG, 0.0),
            rung: FIRST_RUNG,
            steps: 0,
            costs: Costs::default(),
            total: 0,
            lost: 0.0,
            upward: true,
        }
    }

    pub fn best(&self) -> usize {
        self.best.0
    }

    pub fn is_climbing(&self) -> bool {
        self.total < self.shortest_period * FIRST_PERIODS
    }

    pub fn rung(&self) -> usize {
        self.rung
    }

    /// The work until this period ends.
    pub fn work_left(&self) -> u64 {
        let period = (self.total / PERIOD_SHARE)
            .clamp(self.shortest_period, self.shortest_period * LONGEST_PERIOD);
        period.saturating_sub(self.costs.total())
    }

    /// Notes what the current rung has done.
    pub fn record(&mut self, steps: u64, costs: Costs) {
        (self.steps, self.costs) = (self.steps.saturating_add(steps), self.costs + costs);
        if self.work_left() > 0 {
            return;
        }
        let (steps, costs) =
            (std::mem::take(&mut self.steps) as f64, std::mem::take(&mut self.costs));
        let (work, is_learning) = (costs.total() as f64, costs.learning > costs.following / 2);
        self.total += costs.total();
        let allowance = self.total as f64 * LOSS_SHARE + self.shortest_period as f64 * LOSS_PERIODS;
        let is_trial = self.rung != self.best.0;
        if is_trial && steps / work <= self.best.1 {
            self.lost += work - steps / self.best.1.max(f64::MIN_POSITIVE);
            if self.lost > allowance || !is_learning {
                self.lost = self.lost.max(allowance * 0.9);
                self.rung = self.best.0;
            }
            return;
        }
        self.best = (self.rung, steps / work);
        if self.lost + work <= allowance {
            self.upward = !is_learning || !self.upward;
            self.rung = match self.upward {
                true => (self.rung + 1).min(RUNGS - 1),
                false => self.rung.saturating_sub(1),
            };
        }
    }
}
