//! The line that shows a long run's progress on a terminal.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use dashu_int::UBig;
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::{console, summary};
use crate::engine::{EngineKind, Tally};
use crate::run::{Limits, Run};
use crate::state::{Count, Snapshot, length};

const EVERY: Duration = Duration::from_millis(250);
/// The run gets at least this many times as long as describing it takes.
const THRIFT: u32 = 100;
/// The rate and the engine are those of this many updates.
const WINDOW: usize = 20;

/// It is erased when dropped.
pub(super) struct Progress<'a> {
    bar: ProgressBar,
    limits: &'a Limits,
    began: Instant,
    /// When to update the line, if standard error is a terminal.
    due: Option<Instant>,
    samples: VecDeque<Sample>,
}

struct Sample {
    time: Instant,
    steps: UBig,
    tally: Tally,
}

impl Sample {
    fn of(run: &Run) -> Self {
        Self { time: Instant::now(), steps: run.steps().0, tally: run.tally() }
    }
}

impl<'a> Progress<'a> {
    pub fn new(run: &Run, limits: &'a Limits) -> Self {
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        let (bar, began) = (ProgressBar::new_spinner().with_style(style), Instant::now());
        let due = (!bar.is_hidden()).then(|| began + console::PROGRESS_AFTER);
        Self { bar, limits, began, due, samples: [Sample::of(run)].into() }
    }

    /// Updates the line, if that is due.
    pub fn watch(&mut self, run: &Run) {
        let now = Instant::now();
        if self.due.is_none_or(|due| now < due) {
            return;
        }
        let sample = Sample::of(run);
        let elapsed = now - self.began;
        let line = line(&self.samples[0], &sample, &cells(&run.snapshot()), elapsed, self.limits);
        self.due = Some(now + EVERY.max(now.elapsed() * THRIFT));
        self.bar.set_message(line);
        if self.samples.len() == WINDOW {
            self.samples.pop_front();
        }
        self.samples.push_back(sample);
    }

    /// Takes the line away while `print` prints.
    pub fn aside(&self, print: impl FnOnce()) {
        if self.samples.len() > 1 { self.bar.suspend(print) } else { print() }
    }
}

/// How many cells of all the tapes and registers are in use.
pub(in crate::cli) fn cells(snapshot: &Snapshot<'_>) -> Count {
    let on_tapes: UBig = snapshot.tapes.iter().map(|tape| length(&tape.stretches)).sum();
    Count(on_tapes + snapshot.queues.iter().map(|queue| queue.len()).sum::<usize>())
}

fn line(then: &Sample, now: &Sample, cells: &Count, elapsed: Duration, limits: &Limits) -> String {
    let taken = &now.steps - &then.steps;
    let micros = (now.time - then.time).as_micros().max(1);
    let rate = Count(&taken * 1_000_000u32 / micros);
    let rate = rate.to_u64().map_or_else(|| rate.readable(), |rate| summary::rate(rate as f64));
    let mut line = format!(
        "{} steps, {rate}/s on {}, {} cells",
        Count(now.steps.clone()).readable(),
        busiest(&then.tally, &now.tally),
        cells.readable()
    );
    let by_steps = limits.max_steps.as_ref().filter(|_| !taken.is_zero()).map(|most| {
        let left = (&most.0).max(&now.steps) - &now.steps;
        u64::try_from(left * micros / &taken / 1_000_000u32).unwrap_or(u64::MAX)
    });
    let by_time = limits.timeout.map(|timeout| timeout.saturating_sub(elapsed).as_secs());
    if let Some(seconds) = by_steps.into_iter().chain(by_time).min() {
        line += &format!(", {} left", roughly(seconds.saturating_add(1)));
    }
    line
}

/// The engine that took the most steps between two tallies.
fn busiest(then: &Tally, now: &Tally) -> EngineKind {
    let since = |then: &UBig, now: &UBig| now - then.min(now);
    let between = Tally {
        interp: since(&then.interp, &now.interp),
        jit: since(&then.jit, &now.jit),
        leap: since(&then.leap, &now.leap),
        ..Tally::default()
    };
    between.busiest().or(now.busiest()).unwrap_or_default()
}

/// A time in its two largest units.
fn roughly(seconds: u64) -> String {
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match (days, hours, minutes) {
        (0, 0, 0) => format!("{seconds}s"),
        (0, 0, _) => format!("{minutes}m {}s", seconds % 60),
        (0, ..) => format!("{hours}h {}m", minutes % 60),
        (..730, ..) => format!("{days}d {}h", hours % 24),
        (..36_500, ..) => format!("{} years", days / 365),
        _ => "centuries".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The line after ten seconds in which the JIT took `taken` steps.
    fn after(taken: &str, limits: &Limits) -> String {
        let (taken, ten) = (taken.parse::<Count>().unwrap().0, Duration::from_secs(10));
        let tally = Tally { leap: 5_000_000_000u64.into(), ..Tally::default() };
        let then = Sample { time: Instant::now(), steps: tally.leap.clone(), tally: tally.clone() };
        let steps = &then.steps + &taken;
        let now = Sample { time: then.time + ten, steps, tally: Tally { jit: taken, ..tally } };
        line(&then, &now, &1234.into(), ten, limits)
    }

    #[test]
    fn the_line_has_the_recent_rate_and_engine_and_the_nearer_limit() {
        let (none, hour) = (Limits::default(), Duration::from_secs(3600));
        let line = "6,000,000,000 steps, 100.0 million/s on jit, 1,234 cells";
        assert_eq!(after("1e9", &none), line);
        let steps = none.clone().max_steps(15_950_000_000);
        assert_eq!(after("1e9", &steps.timeout(hour)), format!("{line}, 1m 40s left"));
        let far = none.max_steps("1e999".parse::<Count>().unwrap());
        assert!(after("1e9", &far.clone().timeout(hour)).ends_with(", 59m 51s left"));
        assert!(
            after("1e400", &far).ends_with("≈1.0×10^399/s on jit, 1,234 cells, centuries left")
        );
        assert!(after("0", &far).ends_with("0/s on leap, 1,234 cells"));
    }
}
