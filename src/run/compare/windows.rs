//! Checks a run that is too long for the slow engine to follow.
//!
//! The fast engine runs alone. The run is cut into equal parts, and over a *window* at the end of
//! each, the slow engine starts from the fast one's configuration and must reach the same.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::thread::{self, ScopedJoinHandle};

use dashu_int::UBig;

use super::{Agreed, Comparison, Pair, cut_short};
use crate::run::{Allowance, Limits, Run, Status, threads};
use crate::state::{Count, Snapshot};

impl Comparison {
    /// Compares two runs that stand at the same configuration, over `count` windows of at most
    /// `steps` steps. They are spread up to the step limit. If there is none, or the run ends
    /// sooner, it is taken once to find its length.
    pub(crate) fn in_windows(
        [slow, fast]: [&mut Run; 2],
        limits: &Limits,
        count: NonZeroUsize,
        steps: UBig,
    ) -> Self {
        Windows { count, steps, threads: threads::cores() }.compare(slow, fast, limits)
    }
}

/// How much of a run to check.
struct Windows {
    count: NonZeroUsize,
    /// The most steps in one.
    steps: UBig,
    /// The most that are checked at once.
    threads: NonZeroUsize,
}

impl Windows {
    fn compare(&self, slow: &mut Run, fast: &mut Run, limits: &Limits) -> Comparison {
        // The other half of the memory is for the windows.
        let limits = &limits.clone().max_memory(limits.memory() / 2);
        let allowance = Allowance::new(limits.clone());
        let start = fast.snapshot().into_owned();
        let mut pair = Pair { runs: [slow, fast], limits, allowance };
        let mut ending = match &limits.max_steps {
            Some(last) => {
                let found = self.pass(&mut pair, &last.0);
                let is_short = found.status.is_answer() || found.status == Status::MemoryLimit;
                if !found.agree || !is_short || pair.runs[1].steps() == *last {
                    return found;
                }
                found.status
            }
            // Two thirds of the time are kept for the pass that checks.
            None => pair.runs[1]
                .advance(&Limits { timeout: limits.timeout.map(|all| all / 3), ..limits.clone() }),
        };
        let last = pair.runs[1].steps().0;
        if pair.runs[1].restart(&start, limits).is_err() {
            ending = Status::MemoryLimit;
        }
        let found = self.pass(&mut pair, &last);
        let reached_it = found.agree && found.status == Status::StepLimit;
        Comparison { status: if reached_it { ending } else { found.status }, ..found }
    }

    /// Takes the fast run to step `last`, and checks windows behind it as it goes.
    fn pass(&self, pair: &mut Pair<'_>, last: &UBig) -> Comparison {
        let Pair { runs: [slow, fast], limits, allowance } = pair;
        let (machine, kind, allowance) = (slow.machine().clone(), slow.kind, &*allowance);
        let check = |window: Window| {
            let run = Run::at(&machine, &window.before, kind, limits).ok()?;
            window.check(run, allowance)
        };
        let mut findings = Findings::default();
        let status = thread::scope(|scope| {
            let mut pending: VecDeque<ScopedJoinHandle<'_, _>> = VecDeque::new();
            let mut status = Status::StepLimit;
            for (start, end) in self.places(fast.steps().0, last) {
                status = allowance.advance(fast, &start);
                if status != Status::StepLimit || findings.fault.is_some() {
                    break;
                }
                let before = fast.snapshot().into_owned();
                status = allowance.advance(fast, &end);
                if cut_short(status) {
                    break;
                }
                let window = Window { before, after: fast.snapshot().into_owned(), end };
                let fitting = limits.memory() / window.bytes().max(1);
                while pending.len() >= fitting.clamp(1, self.threads.get()) {
                    findings.add(pending.pop_front().map(join).expect("one is pending"));
                }
                pending.push_back(scope.spawn(|| check(window)));
            }
            pending.into_iter().for_each(|thread| findings.add(join(thread)));
            status
        });
        findings.verdict(pair, status)
    }

    /// The first and last step count of each window, for a run from step `first` to `last`.
    fn places(&self, first: UBig, last: &UBig) -> impl Iterator<Item = (UBig, UBig)> {
        let length = last.max(&first) - &first;
        let count = usize::try_from(&length).unwrap_or(usize::MAX).min(self.count.get());
        let boundary = move |part: usize| &first + &length * part / count;
        (0..count).map(move |part| {
            let (start, end) = (boundary(part), boundary(part + 1));
            (&end - (&end - start).min(self.steps.clone()), end)
        })
    }
}

fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// A stretch of the fast run.
struct Window {
    before: Snapshot<'static>,
    after: Snapshot<'static>,
    /// The step that it was to reach, which is beyond `after` if the machine stopped.
    end: UBig,
}

/// A window that the slow engine has crossed.
struct Checked {
    window: Window,
    run: Run,
    agree: bool,
}

impl Window {
    /// The memory for checking it, cell by cell: its two ends, and a run between them.
    fn bytes(&self) -> usize {
        let extents = self.after.tapes.iter().filter_map(|tape| tape.extent(|symbol| symbol != 0));
        let tapes =
            extents.map(|cells| usize::try_from(cells.end - cells.start).unwrap_or(usize::MAX));
        let queues = self.after.queues.iter().map(|queue| queue.len());
        tapes.chain(queues).fold(0, usize::saturating_add).saturating_mul(3)
    }

    /// Takes `run` across, unless time or memory runs out first.
    fn check(self, mut run: Run, allowance: &Allowance) -> Option<Checked> {
        let status = run.advance_to(&self.end, &allowance.rest());
        let agree = run.snapshot() == self.after;
        (!cut_short(status)).then_some(Checked { window: self, run, agree })
    }
}

/// What the windows have shown, taken in order.
#[derive(Default)]
struct Findings {
    agreed: usize,
    steps: UBig,
    /// The last that agreed.
    latest: Option<Checked>,
    /// The first that did not.
    fault: Option<Checked>,
    has_gaps: bool,
}

impl Findings {
    fn add(&mut self, checked: Option<Checked>) {
        match checked {
            _ if self.fault.is_some() => {}
            None => self.has_gaps = true,
            Some(checked) if checked.agree => {
                self.agreed += 1;
                self.steps += &checked.window.after.steps - &checked.window.before.steps;
                self.latest = Some(checked);
            }
            fault => self.fault = fault,
        }
    }

    /// `status` is why the fast run went no further.
    fn verdict(self, pair: &mut Pair<'_>, status: Status) -> Comparison {
        let found = if let Some(Checked { window, run, .. }) = self.fault {
            *pair.runs[0] = run;
            // It held this configuration before, so it has the room.
            let _ = pair.runs[1].restart(&window.after, pair.limits);
            pair.first_difference(
                Some(Agreed { steps: window.before.steps.clone(), restart: window.before }),
                window.end,
                Status::StepLimit,
            )
        } else {
            let steps = self.latest.map_or(UBig::ZERO, |Checked { window, run, .. }| {
                *pair.runs[0] = run;
                window.after.steps
            });
            let why_gaps = || pair.allowance.rest().spent().unwrap_or(Status::MemoryLimit);
            pair.verdict(true, steps, if self.has_gaps { why_gaps() } else { status })
        };
        Comparison { checked_steps: Some(Count(self.steps)), windows: Some(self.agreed), ..found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::EngineKind;
    use crate::engine::tests::meddling;
    use crate::lang::Machine;

    fn windows(count: usize, steps: u32) -> Windows {
        let [count, threads] = [count, 3].map(|number| NonZeroUsize::new(number).unwrap());
        Windows { count, steps: steps.into(), threads }
    }

    /// Ten windows of 100 steps in 10,000, on an engine that marks a far cell at step `at`.
    fn against_fault_at(at: i64) -> Comparison {
        let (machine, limits) = (Machine::parse("1RB1RB_0RA0RA").unwrap(), Limits::default());
        let faulty = meddling(move |configuration| {
            let tape = &mut configuration.stores.tapes[0];
            if tape.head() == at {
                tape.set(-500, 1);
            }
        });
        let mut fast =
            Run::at(&machine, &Snapshot::blank(&machine.program), faulty, &limits).unwrap();
        let mut slow = Run::new(&machine, &[], EngineKind::Interp).unwrap();
        windows(10, 100).compare(&mut slow, &mut fast, &limits.max_steps(10_000))
    }

    #[test]
    fn a_fault_in_a_window_is_traced_to_its_step() {
        for (at, sound_windows) in [(901, 0), (1000, 0), (5950, 5), (10_000, 9)] {
            let found = against_fault_at(at);
            assert_eq!((found.agree, found.steps.to_u64()), (false, Some(at as u64)));
            assert_eq!(found.windows, Some(sound_windows));
            let [sound, faulty] = found.results.map(|report| report.tapes[0].start.to_i64());
            assert_eq!((sound, faulty), (Some(0), Some(-500)));
        }
    }

    #[test]
    fn a_fault_between_windows_is_in_steps_that_are_not_counted_as_checked() {
        let found = against_fault_at(5900);
        assert_eq!((found.agree, found.windows), (true, Some(10)));
        assert_eq!([found.steps, found.checked_steps.unwrap()], [10_000.into(), 1000.into()]);
    }

    #[test]
    fn windows_are_spread_over_a_run_that_halts_early() {
        let machine = Machine::parse("1RB1LB_1LA0LC_1RZ1LD_1RD0RA").unwrap();
        for limits in [Limits::default(), Limits::default().max_steps(1_000_000)] {
            for (plan, count, checked) in [(windows(5, 3), 5, 15), (windows(500, 3), 107, 107)] {
                let [mut slow, mut fast] = [EngineKind::Interp, EngineKind::Jit]
                    .map(|kind| Run::new(&machine, &[], kind).unwrap());
                let found = plan.compare(&mut slow, &mut fast, &limits);
                assert_eq!((found.agree, found.status), (true, Status::Halted));
                assert_eq!(found.windows, Some(count));
                assert_eq!(
                    [found.steps, found.checked_steps.unwrap()],
                    [107.into(), checked.into()]
                );
            }
        }
    }
}
