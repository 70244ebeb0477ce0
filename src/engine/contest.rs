//! Chooses between paths, chunk tables and the interpreter by timing them.
//!
//! Which is fastest depends on how well the processor predicts the machine's branches and holds its
//! tables, and only a clock can tell. While paths are slow, each of the others gets a short trial
//! now and then, and the fastest runs until the next.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::dense::Stepper;
use super::{Interpreter, Tally};
use crate::ir::Program;
use crate::jit::{self, METHODS, Pace, Stride, Tuning};
use crate::state::Configuration;

/// Paths go on getting faster while they run and the others do not, so those must win by this much.
const PATHS_ALLOWANCE: f64 = 1.2;
/// How many turns make a trial. Their median is taken, which ignores warming up and preemption.
const TRIAL_TURNS: usize = 7;
/// The winner runs for this long at first, then for twice as long each time, up to a limit.
const FIRST_REIGN: Duration = Duration::from_millis(25);
const LONGEST_REIGN: Duration = Duration::from_secs(2);

/// A place in [`METHODS`], or the interpreter, which wins on huge machines that never do the same
/// thing twice.
type Method = usize;
const PATHS: Method = 0;
const INTERPRETER: Method = METHODS.len();
/// How long a method runs before it returns.
const TURN: Duration = Duration::from_micros(400);

/// The JIT's methods, and the contest among them.
pub(super) struct Jit {
    started: Vec<Option<Box<jit::Jit>>>,
    program: Arc<Program>,
    interpreter: Interpreter,
    memory: usize,
    contest: Contest,
}

impl Jit {
    pub fn new(program: &Arc<Program>) -> Self {
        let suited = (0..METHODS.len()).filter(|&method| (METHODS[method].suits)(program));
        Self {
            started: METHODS.iter().map(|_| None).collect(),
            program: program.clone(),
            interpreter: Interpreter::default(),
            memory: usize::MAX,
            contest: Contest::new(suited.chain([INTERPRETER]).collect()),
        }
    }
}

impl Stepper for Jit {
    fn step(&mut self, program: &Program, configuration: &mut Configuration, fuel: u64) -> u64 {
        let (method, began) = (self.contest.method(), Instant::now());
        let Stride { steps, pace } = if method == INTERPRETER {
            Stride { steps: self.interpreter.step(program, configuration, fuel), pace: Pace::Full }
        } else {
            let start = || (METHODS[method].start)(&self.program, &Tuning::default());
            let jit = self.started[method].get_or_insert_with(start);
            jit.limit_room(self.memory);
            let stride = jit.run(configuration, fuel, &|| began.elapsed() >= TURN);
            assert!(stride.steps > 0, "{} took no step", METHODS[method].name);
            stride
        };
        match pace {
            Pace::Warming => {}
            Pace::Full => self.contest.record(steps, began.elapsed()),
            Pace::Beaten => self.contest.forfeit(),
        }
        steps
    }

    fn fit_in(&mut self, memory: usize) {
        self.memory = memory;
    }

    fn tally(&self, tally: &mut Tally) {
        self.interpreter.tally(tally);
        self.started.iter().flatten().for_each(|jit| tally.add_jit(jit.statistics()));
    }
}

struct Contest {
    /// Paths first.
    pub methods: Vec<Method>,
    stage: Stage,
    reign: Duration,
    /// The steps a second of each turn of the current trial.
    rates: Vec<f64>,
    /// The fastest so far in this round of trials.
    best: (Method, f64),
}

#[derive(Clone, Copy)]
enum Stage {
    /// Of the method at this index.
    Trial(usize),
    /// The best runs for this much longer.
    Reign(Duration),
}

impl Contest {
    pub fn new(methods: Vec<Method>) -> Self {
        Self {
            methods,
            stage: Stage::Reign(FIRST_REIGN),
            reign: FIRST_REIGN,
            rates: Vec::new(),
            best: (PATHS, 0.0),
        }
    }

    /// The method whose turn it is.
    pub fn method(&self) -> Method {
        match self.stage {
            Stage::Trial(index) => self.methods[index],
            Stage::Reign(_) => self.best.0,
        }
    }

    /// Notes a turn of the current method at its full speed.
    pub fn record(&mut self, steps: u64, time: Duration) {
        match self.stage {
            Stage::Reign(left) => {
                self.stage = left.checked_sub(time).map_or(Stage::Trial(0), Stage::Reign)
            }
            Stage::Trial(index) => {
                self.rates.push(steps as f64 / time.as_secs_f64().max(1e-9));
                if self.rates.len() == TRIAL_TURNS {
                    self.rates.sort_by(f64::total_cmp);
                    self.judge(index, self.rates[TRIAL_TURNS / 2]);
                }
            }
        }
    }

    /// Notes that the current method cannot go on from here.
    pub fn forfeit(&mut self) {
        match self.stage {
            Stage::Trial(index) => self.judge(index, 0.0),
            Stage::Reign(_) => self.best.0 = PATHS,
        }
    }

    fn judge(&mut self, index: usize, rate: f64) {
        self.rates.clear();
        match self.methods[index] {
            PATHS => self.best = (PATHS, rate * PATHS_ALLOWANCE),
            method if rate > self.best.1 => self.best = (method, rate),
            _ => {}
        }
        let next = (index + 1..self.methods.len()).find(|&next| {
            METHODS.get(self.methods[next]).map_or(1e8, |it| it.ceiling) > self.best.1
        });
        self.stage = next.map_or(Stage::Reign(self.reign), Stage::Trial);
        if next.is_none() {
            self.reign = (self.reign * 2).min(LONGEST_REIGN);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of a simulated minute that each method gets, given its speed at each millisecond.
    fn shares(speeds: impl Fn(usize) -> [Option<f64>; 4]) -> [f64; 4] {
        let (mut contest, mut turns) = (Contest::new(vec![0, 1, 2, INTERPRETER]), [0.0; 4]);
        for turn in 0..60_000 {
            let index =
                contest.methods.iter().position(|&method| method == contest.method()).unwrap();
            turns[index] += 1.0;
            match speeds(turn)[index] {
                Some(speed) => contest.record((speed / 1e3) as u64, Duration::from_millis(1)),
                None => contest.forfeit(),
            }
        }
        turns.map(|turns| turns / 60_000.0)
    }

    #[test]
    fn fast_paths_are_never_challenged() {
        assert_eq!(shares(|_| [Some(2e10); 4]), [1.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn the_fastest_gets_nearly_all_the_time_until_another_is() {
        let [paths, _, narrow, interpreter] = shares(|turn| {
            [Some(if turn < 30_000 { 1e9 } else { 4e9 }), None, Some(3e9), Some(7e7)]
        });
        assert!(paths > 0.45 && narrow > 0.45 && interpreter == 0.0, "{paths} {narrow}");
    }

    #[test]
    fn the_interpreter_is_the_floor() {
        assert!(shares(|_| [1e6, 2e6, 2e6, 5e6].map(Some))[3] > 0.95);
    }
}
