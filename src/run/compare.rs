//! Runs two engines side by side and finds the first step at which they differ.

#[cfg(feature = "cli")]
mod windows;

use dashu_int::UBig;
use serde::Serialize;

use super::{Allowance, Limits, Report, Run, Status};
use crate::state::{Count, Snapshot};

/// What [`compare`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the two had the same configuration at every step count checked.
    pub agree: bool,
    /// The last step count checked if they agree, and otherwise the first at which they differ.
    pub steps: Count,
    /// Why the comparison went no further.
    pub status: Status,
    /// If only windows of the run were checked, how many agreed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub windows: Option<usize>,
    /// The steps in those windows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checked_steps: Option<Count>,
    /// Each side's result. If they differ, it is taken at `steps`.
    pub results: [Report; 2],
}

/// Advances two runs of one machine together, checking their whole configurations at step counts
/// that grow by half, until the machine stops, a limit is reached or they differ.
///
/// Runs of different machines are compared by their inner numbering, which means nothing.
#[must_use]
pub fn compare(left: &mut Run, right: &mut Run, limits: &Limits) -> Comparison {
    // The two runs and the last agreed configuration share the memory.
    let allowance = Allowance::new(limits.clone().max_memory(limits.memory() / 3));
    let mut pair = Pair { runs: [left, right], limits, allowance };
    let mut agreed: Option<Agreed> = None;
    let mut target = pair.runs.iter().map(|run| run.steps().0).max().unwrap_or_default();
    loop {
        let status = pair.advance_to(&target);
        if cut_short(status) {
            return pair.verdict(
                true,
                agreed.map(|agreed| agreed.steps).unwrap_or_default(),
                status,
            );
        }
        if !pair.agree() {
            return pair.first_difference(agreed, target, status);
        }
        if status.is_answer() || limits.max_steps.as_ref().is_some_and(|most| most.0 <= target) {
            return pair.verdict(true, pair.runs[0].steps().0, status);
        }
        agreed = Some(pair.agreed_after(agreed));
        target += &target / 2u8 + 1u8;
        target = limits.max_steps.iter().fold(target, |target, most| target.min(most.0.clone()));
    }
}

fn cut_short(status: Status) -> bool {
    !status.is_answer() && status != Status::StepLimit
}

/// How far two runs are known to agree, and where to start them again to come there.
struct Agreed {
    steps: UBig,
    restart: Snapshot<'static>,
}

struct Pair<'a> {
    runs: [&'a mut Run; 2],
    limits: &'a Limits,
    allowance: Allowance,
}

impl Pair<'_> {
    /// The status of the first run that was cut short, or else of the last.
    fn advance_to(&mut self, target: &UBig) -> Status {
        let mut status = Status::StepLimit;
        for run in &mut self.runs {
            status = self.allowance.advance(run, target);
            if cut_short(status) {
                break;
            }
        }
        status
    }

    fn agree(&self) -> bool {
        let [left, right] = &self.runs;
        left.snapshot() == right.snapshot() && left.engine.findings() == right.engine.findings()
    }

    /// The present agreement. A search must go back to the first, since a snapshot is one branch.
    fn agreed_after(&self, earlier: Option<Agreed>) -> Agreed {
        let run = &self.runs[0];
        let first = earlier.filter(|_| run.machine().is_searched()).map(|it| it.restart);
        let restart = first.unwrap_or_else(|| run.snapshot().into_owned());
        Agreed { steps: run.steps().0, restart }
    }

    /// Bisects between a configuration that both reached and a step count at which they differ.
    /// The verdict always shows a difference that was seen, even if a fault does not recur.
    fn first_difference(
        &mut self,
        agreed: Option<Agreed>,
        mut differs: UBig,
        status: Status,
    ) -> Comparison {
        let mut found = self.verdict(false, differs.clone(), status);
        let Some(mut agreed) = agreed else { return found };
        while &agreed.steps + 1u8 < differs {
            let middle = (&agreed.steps + &differs) / 2u8;
            if self.runs.iter_mut().any(|run| run.restart(&agreed.restart, self.limits).is_err()) {
                break;
            }
            let status = self.advance_to(&middle);
            if cut_short(status) {
                break;
            }
            if self.agree() {
                agreed = self.agreed_after(Some(agreed));
            } else {
                (found, differs) = (self.verdict(false, middle.clone(), status), middle);
            }
        }
        // Leave the runs at the difference, for a caller that wants a closer look.
        if self.runs.iter_mut().all(|run| run.restart(&agreed.restart, self.limits).is_ok()) {
            self.advance_to(&differs);
        }
        found
    }

    fn verdict(&self, agree: bool, steps: UBig, status: Status) -> Comparison {
        Comparison {
            agree,
            steps: Count(steps),
            status,
            windows: None,
            checked_steps: None,
            results: [self.runs[0].report(), self.runs[1].report()],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::EngineKind;
    use crate::engine::tests::meddling;
    use crate::lang::Machine;

    /// Against an engine that marks a far cell on the step that first reaches cell `at`.
    fn against_fault_at(at: i64, limits: &Limits) -> Comparison {
        let machine = Machine::parse("1RB1RB_0RA0RA").unwrap();
        let faulty = meddling(move |configuration| {
            let tape = &mut configuration.stores.tapes[0];
            if tape.head() == at {
                tape.set(-500, 1);
            }
        });
        let mut faulty =
            Run::at(&machine, &Snapshot::blank(&machine.program), faulty, limits).unwrap();
        compare(&mut Run::new(&machine, &[], EngineKind::Interp).unwrap(), &mut faulty, limits)
    }

    #[test]
    fn a_faulty_engine_is_caught_at_its_first_wrong_step() {
        for at in [1, 2, 777, 12_345, 100_000] {
            let found = against_fault_at(at, &Limits::default().max_steps(100_000));
            assert_eq!((found.agree, found.steps.to_u64()), (false, Some(at as u64)));
            let [sound, faulty] = found.results.map(|report| report.tapes[0].start.to_i64());
            assert_eq!((sound, faulty), (Some(0), Some(-500)));
        }
    }

    #[test]
    fn a_fault_beyond_the_limit_is_not_reached() {
        let found = against_fault_at(1001, &Limits::default().max_steps(1000));
        assert_eq!(
            (found.agree, found.steps.to_u64(), found.status),
            (true, Some(1000), Status::StepLimit)
        );
    }
}
