//! Turns machines into rows: short runs in bulk, and the others one at a time.

use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use super::list::Line;
use super::queue::Queue;
use super::quick::{Stepper, Stop};
use super::{Batch, Rows};
use crate::engine::EngineKind;
use crate::ir::Edge;
use crate::lang::{Machine, Start, intake, is_inline, standard};
use crate::run::{Certifier, Limits, Report, Run};
use crate::source::{Error, limits};

/// Up to this step limit, stepping a table all the way is quicker than compiling.
const TABLE_STEPS: usize = 1 << 17;
/// Beyond it, a machine has this many steps in which to halt before it starts again as a [`Run`].
const TRIAL_STEPS: usize = 1 << 12;
/// Under this memory limit, a [`Run`] might not reach [`TABLE_STEPS`].
const TABLE_MEMORY: usize = 16 << 20;
/// The most steps and machines taken on at once. It keeps rows flowing and all the jobs busy.
const BULK_STEPS: usize = 1 << 24;
const BULK_MACHINES: usize = 512;

pub(super) struct Worker<'a> {
    batch: &'a Batch,
    limits: &'a Limits,
    /// `None` if every machine needs a [`Run`].
    stepper: Option<Stepper>,
    /// Whether a machine that outlasts the stepper has reached the step limit.
    steps_to_limit: bool,
    bulk: usize,
}

impl<'a> Worker<'a> {
    pub fn new(batch: &'a Batch, limits: &'a Limits) -> Self {
        let Batch { options, engine, certifies, .. } = batch;
        let is_plain = matches!(engine.kind, EngineKind::Auto | EngineKind::Interp)
            && !certifies
            && options.left_edge == Edge::Open
            && options.language.is_none_or(|language| language.name == standard::STANDARD.name);
        let limit = limits.max_steps.as_ref().and_then(|steps| usize::try_from(&steps.0).ok());
        let limit = limit.unwrap_or(usize::MAX);
        let steps_to_limit =
            limit <= TABLE_STEPS && !limits.prove && limits.memory() >= TABLE_MEMORY;
        let steps = if steps_to_limit { limit } else { limit.min(TRIAL_STEPS) };
        Self {
            batch,
            limits,
            stepper: is_plain.then(|| Stepper::new(steps)),
            steps_to_limit,
            bulk: (BULK_STEPS / steps.max(1)).min(BULK_MACHINES),
        }
    }

    /// Works until the queue is closed or the batch interrupted.
    pub fn serve(&mut self, queue: &Queue) {
        while let Some(mut work) = queue.take(self.bulk) {
            let mut rows = Rows::default();
            let done = work.lines().take_while(|&line| self.step(line, &mut rows)).count();
            queue.finish(work.first, rows);

            // The next machine may take days, so others must be free to run those behind it.
            let Some(mut slow) = work.split_off(done) else { continue };
            if let Some(rest) = slow.split_off(1) {
                queue.give_back(rest);
            }
            let Some(row) = slow.lines().next().and_then(|line| self.run(line)) else { return };
            queue.finish(slow.first, row);
        }
    }

    /// Adds the row for `line` if the table stepper can tell it.
    fn step(&mut self, line: Line<'_>, rows: &mut Rows) -> bool {
        let began = Instant::now();
        let stepped = self.stepper.as_mut().and_then(|stepper| stepper.run(line.text));
        stepped
            .filter(|stepped| self.steps_to_limit || stepped.stop != Stop::OutOfSteps)
            .map(|stepped| rows.push_stepped(self.batch.form, line, &stepped, began))
            .is_some()
    }

    /// The row for `line`, unless the run was interrupted.
    fn run(&self, line: Line<'_>) -> Option<Rows> {
        let (mut rows, mut certifier) = (Rows::default(), Certifier::none());
        let report = contained(|| self.report(line, &mut rows, &mut certifier));
        if self.batch.certifies {
            let report = report.as_ref().ok();
            rows.uncertified +=
                u64::from(certifier.write(report, self.limits, &mut rows.certificates));
        }
        match report {
            _ if self.limits.is_interrupted() => return None,
            Ok(report) => rows.push_report(self.batch.form, line, &report),
            Err(error) => rows.push_error(self.batch.form, line, &error.summary()),
        }
        Some(rows)
    }

    /// Does what `tapejit run` does with `line`, and notes its warnings in `rows`.
    fn report(
        &self,
        line: Line<'_>,
        rows: &mut Rows,
        certifier: &mut Certifier,
    ) -> Result<Report, Error> {
        let (Batch { options, engine, certifies, .. }, limits) = (self.batch, self.limits);
        limits::SOURCE_BYTES.check(line.text.len())?;
        if options.language.is_none() && !is_inline(&intake::plain(line.text)) {
            return Err(Error::new("this is not a machine in standard text, a link or a 1# word"));
        }
        let machine = Machine::load("list", line.text.as_bytes(), *options)?;
        // Some lists have a stray letter on every line, so the summary counts those.
        for warning in machine.warnings.iter().filter(|it| !standard::is_about_stray_letter(it)) {
            rows.notes.push(format!("warning: line {}: {}", line.number, warning.message));
        }
        let started = machine.start(&Start::default())?;
        let mut run = Run::at(&started.machine, &started.snapshot, engine.clone(), limits)?;
        if *certifies {
            *certifier = Certifier::new(&started.machine, &started.snapshot);
        }
        run.advance(limits);
        Ok(run.report())
    }
}

/// Turns a panic in one machine's run into an error, so that it costs that row alone. Nothing that
/// the run was changing is used again.
fn contained<T>(run: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        Err(Error::new(format!("a fault in tapejit, and not in the machine: {cause}")))
    })
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::super::{End, Form, List, Pool, Shard};
    use super::*;
    use crate::engine::tests::meddling;
    use crate::lang::Options;

    #[test]
    fn a_fault_in_one_machine_costs_that_row_alone() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "0RB---_0LA---\n1RA1RA\n1LA1LA\n").unwrap();
        let batch = Batch {
            options: Options::default(),
            engine: meddling(|it| assert!(it.stores.tapes[0].head() < 9, "planted")),
            form: Form::Text,
            certifies: false,
            pool: Pool {
                jobs: NonZeroUsize::MIN,
                limits: Limits::default().max_steps(100).max_memory(1 << 20),
            },
        };
        let (list, mut rows) = (List::open(file.path(), Shard::default()).unwrap(), Vec::new());
        let end = batch.run(list, |more| {
            rows.extend(&more.bytes);
            Ok::<_, Error>(())
        });
        assert_eq!(end.unwrap(), End::Finished);
        assert_eq!(
            String::from_utf8(rows).unwrap(),
            "0RB---_0LA--- StepLimit 100 0\n\
             1RA1RA Error line 2: a fault in tapejit, and not in the machine: planted\n\
             1LA1LA StepLimit 100 100\n"
        );
    }
}
