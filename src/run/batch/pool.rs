//! The threads that turn a list into rows.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;

use super::queue::Queue;
use super::{Line, List, Rows};
use crate::run::{Limits, threads};
use crate::source::Error;

/// Why a batch stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Finished,
    /// No row was delivered for a machine that was cut short, nor for any after it.
    Interrupted,
}

/// How many lines are worked on at once, and the limits for each machine. Without a limit on
/// memory, the jobs share the usual one equally.
pub(crate) struct Pool {
    pub jobs: NonZeroUsize,
    pub limits: Limits,
}

impl Pool {
    /// [`Self::run`] for lines that take long enough to be handed out singly. `row` gives `None`
    /// if it was interrupted.
    pub fn run_singly<E: From<Error>>(
        &self,
        list: List,
        row: impl Fn(Line<'_>, &Limits) -> Option<Rows> + Sync,
        deliver: impl FnMut(&Rows) -> Result<(), E>,
    ) -> Result<End, E> {
        let serve = |queue: &Queue, limits: &Limits| {
            while let Some(work) = queue.take(1)
                && let Some(rows) = work.lines().next().and_then(|line| row(line, limits))
            {
                queue.finish(work.first, rows);
            }
        };
        self.run(list, &serve, deliver)
    }

    /// Has each job `serve` what is left of `list`. `deliver` is given the rows in order as soon as
    /// they are known, and is called several times a second even when there are none.
    pub(super) fn run<E: From<Error>>(
        &self,
        list: List,
        serve: &(dyn Fn(&Queue, &Limits) + Sync),
        mut deliver: impl FnMut(&Rows) -> Result<(), E>,
    ) -> Result<End, E> {
        let mut limits = self.limits.clone();
        limits.max_memory.get_or_insert(self.limits.memory() / self.jobs);
        let interrupt = limits.interrupt.get_or_insert_default().clone();
        let queue = Arc::new(Queue::new(self.jobs.get()));

        // The reader is never joined, because it may be waiting on a pipe that stays open.
        let filled = queue.clone();
        thread::Builder::new().spawn(move || filled.fill(list)).map_err(threads::unstarted)?;

        // Whichever thread leaves first, by an error or a panic too, takes the others with it.
        let stop = || {
            interrupt.store(true, Ordering::Relaxed);
            queue.close();
        };
        thread::scope(|scope| {
            let _stop = OnDrop(stop);
            for _ in 0..self.jobs.get() {
                let work = || {
                    let _stop = OnDrop(stop);
                    serve(&queue, &limits);
                };
                threads::worker().spawn_scoped(scope, work).map_err(threads::unstarted)?;
            }
            loop {
                let ready = queue.collect()?;
                // The signal may also have ended the list's writer in the middle of a line, so
                // nothing that comes after it is trusted.
                if limits.is_interrupted() {
                    return Ok(End::Interrupted);
                }
                let Some(ready) = ready else { return Ok(End::Finished) };
                deliver(&ready)?;
            }
        })
    }
}

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
