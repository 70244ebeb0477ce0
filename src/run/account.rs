//! What there is to say of a run besides its result: where it skipped, and which of the doubts about
//! its machine bear on it.

use dashu_int::UBig;

use super::{Limits, Report, Run, Status};
use crate::engine::EngineKind;
use crate::lang::Machine;
use crate::lang::table::{Course, Finish, lint_run};
use crate::source::Diagnostics;
use crate::state::{Count, Snapshot};

/// How many steps are searched for a skip. They are taken twice.
const SEARCHED_STEPS: u64 = 10_000_000;

/// What is known of a run from before its first step. The default is for one that was resumed.
#[derive(Default)]
pub(crate) struct Account {
    is_from_start: bool,
    /// The step of the first skip, and the skip in words.
    skip: Option<(UBig, String)>,
}

impl Account {
    pub fn open(machine: &Machine, start: &Snapshot<'_>, limits: &Limits) -> Self {
        Self {
            is_from_start: start.block == machine.program.entry,
            skip: first_skip(machine, start, limits),
        }
    }

    /// The report of `run`, whose reason tells of any skip, and the warnings that bear on it.
    pub fn close(&self, run: &Run) -> (Report, Diagnostics) {
        let (mut report, mut warnings) = (run.report(), Diagnostics::default());
        if let Some((step, words)) = self.skip.as_ref().filter(|(step, _)| *step <= report.steps.0)
        {
            report.reason += &format!("; at step {} it {words}", Count(step.clone()).readable());
        }
        let (machine, snapshot) = (run.machine(), run.snapshot());
        if let Some(table) = machine.frontend.table() {
            let finish = match report.status {
                // The snapshot is not where it stopped.
                _ if report.huge.is_some() => Finish::CutShort,
                Status::Halted | Status::Improper => Finish::Stopped {
                    state: machine.program.blocks[snapshot.block].state,
                    is_on_blank: snapshot.tapes.iter().any(|tape| tape.read() == 0),
                },
                status if status.is_answer() => Finish::Endless,
                _ => Finish::CutShort,
            };
            let course = Course { is_from_start: self.is_from_start, finish };
            lint_run(table, machine.edge(), &course, &mut warnings);
        }
        (report, warnings)
    }
}

/// A machine first skips where the same machine without skips would stop.
fn first_skip(machine: &Machine, start: &Snapshot<'_>, limits: &Limits) -> Option<(UBig, String)> {
    let table = machine.frontend.table().filter(|table| table.can_skip())?;
    let strict = machine.with_table(table.without_skips()).ok()?;
    let block = strict.program.states[machine.program.blocks[start.block].state].entry;
    let mut run =
        Run::at(&strict, &Snapshot { block, ..start.clone() }, EngineKind::Auto, limits).ok()?;
    let most = UBig::from(SEARCHED_STEPS);
    let until = limits.max_steps.as_ref().map_or(&most, |limit| (&limit.0).min(&most));
    (run.advance_to(until, limits) == Status::Halted).then_some(())?;
    let stop = run.snapshot();
    let words = table.skip(strict.program.blocks[stop.block].state, stop.tapes[0].read())?;
    Some((stop.steps, words))
}
