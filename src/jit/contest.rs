//! Chooses between paths and chunk tables by timing them.
//!
//! Which is faster depends on how well the processor predicts the machine's branches, and only a
//! clock can tell. While paths are slow, each of the others gets a short trial now and then, and
//! the fastest runs until the next.

use std::time::Duration;

use super::chunks::Shape;

/// No table takes more steps a second than this, so paths that do are left alone.
const UNBEATABLE: f64 = 6e9;
/// Paths go on getting faster while they run, and tables do not, so a table must win by this much.
const PATHS_ALLOWANCE: f64 = 1.2;
/// How many turns make a trial. Their median is taken, which ignores warming up and preemption.
const TRIAL_TURNS: usize = 7;
/// The winner runs for this long at first, then for twice as long each time, up to a limit.
const FIRST_REIGN: Duration = Duration::from_millis(25);
const LONGEST_REIGN: Duration = Duration::from_secs(2);

/// A way of taking steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Paths,
    Chunks(Shape),
}

pub(super) struct Contest {
    stage: Stage,
    reign: Duration,
    /// The steps a second of each turn of the current trial.
    rates: Vec<f64>,
    /// The fastest so far in this round of trials.
    best: (Method, f64),
}

#[derive(Clone, Copy)]
enum Stage {
    Trial(Method),
    /// The best runs for this much longer.
    Reign(Duration),
}

impl Contest {
    pub fn new() -> Self {
        Self {
            stage: Stage::Reign(FIRST_REIGN),
            reign: FIRST_REIGN,
            rates: Vec::new(),
            best: (Method::Paths, 0.0),
        }
    }

    /// The method whose turn it is.
    pub fn method(&self) -> Method {
        match self.stage {
            Stage::Trial(method) => method,
            Stage::Reign(_) => self.best.0,
        }
    }

    /// Notes a turn of the current method at its full speed.
    pub fn record(&mut self, steps: u64, time: Duration) {
        match self.stage {
            Stage::Reign(left) => {
                self.stage =
                    left.checked_sub(time).map_or(Stage::Trial(Method::Paths), Stage::Reign)
            }
            Stage::Trial(method) => {
                self.rates.push(steps as f64 / time.as_secs_f64().max(1e-9));
                if self.rates.len() == TRIAL_TURNS {
                    self.rates.sort_by(f64::total_cmp);
                    self.judge(method, self.rates[TRIAL_TURNS / 2]);
                }
            }
        }
    }

    /// Notes that the current method cannot go on from here.
    pub fn forfeit(&mut self) {
        match self.stage {
            Stage::Trial(method) => self.judge(method, 0.0),
            Stage::Reign(_) => self.best.0 = Method::Paths,
        }
    }

    fn judge(&mut self, method: Method, rate: f64) {
        self.rates.clear();
        let rate = if method == Method::Paths { rate * PATHS_ALLOWANCE } else { rate };
        if method == Method::Paths || rate > self.best.1 {
            self.best = (method, rate);
        }
        let mut later = Shape::ALL.into_iter().map(Method::Chunks);
        if method != Method::Paths {
            later.find(|&other| other == method);
        }
        self.stage = match later.next().filter(|_| self.best.1 < UNBEATABLE) {
            Some(next) => Stage::Trial(next),
            None => {
                let reign = self.reign;
                self.reign = (reign * 2).min(LONGEST_REIGN);
                Stage::Reign(reign)
            }
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of a simulated minute that each of paths and the two shapes gets.
    fn shares(speed: impl Fn(Method, usize) -> Option<f64>) -> [f64; 3] {
        let (mut contest, mut turns) = (Contest::new(), [0.0; 3]);
        for turn in 0..60_000 {
            let method = contest.method();
            turns[if let Method::Chunks(shape) = method { shape as usize + 1 } else { 0 }] += 1.0;
            match speed(method, turn) {
                Some(speed) => contest.record((speed / 1e3) as u64, Duration::from_millis(1)),
                None => contest.forfeit(),
            }
        }
        turns.map(|turns| turns / 60_000.0)
    }

    #[test]
    fn fast_paths_are_never_challenged() {
        assert_eq!(shares(|_, _| Some(2e10)), [1.0, 0.0, 0.0]);
    }

    #[test]
    fn the_fastest_gets_nearly_all_the_time_until_another_is() {
        let [paths, _, narrow] = shares(|method, turn| match method {
            Method::Paths => Some(if turn < 30_000 { 1e9 } else { 4e9 }),
            Method::Chunks(Shape::Narrow) => Some(3e9),
            Method::Chunks(Shape::Carried) => None,
        });
        assert!(paths > 0.45 && narrow > 0.45, "{paths} {narrow}");
    }
}
