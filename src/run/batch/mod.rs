//! Runs lists of machines, one a line, on several threads.
//!
//! One thread reads the [`List`] into the queue, workers turn its lines into [`Rows`], and the
//! caller's thread is handed those in the list's order. Every stage is bounded, so memory does not
//! grow with the list. [`Results`] keeps rows in a file that a later batch can continue.

pub(crate) mod exclusive;
mod list;
mod queue;
mod quick;
mod results;
mod row;
mod settings;
mod worker;

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;

pub(crate) use list::List;
use queue::Queue;
pub(crate) use results::Results;
pub(crate) use row::{Form, Rows, Totals};
pub(crate) use settings::{Settings, Shard};
use worker::Worker;

use super::Limits;
use crate::engine::Setup;
use crate::lang::Options;
use crate::source::Error;

/// How to run each machine of a list.
pub(crate) struct Batch {
    pub options: Options,
    pub engine: Setup,
    /// For each machine. Without a limit on memory, the jobs share the usual one equally.
    pub limits: Limits,
    pub form: Form,
    pub jobs: NonZeroUsize,
}

/// Why a batch stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Finished,
    /// No row was delivered for a machine that was cut short, nor for any after it.
    Interrupted,
}

impl Batch {
    /// Runs what is left of `list`. `deliver` is given the rows in order as soon as they are
    /// known, and is called several times a second even when there are none.
    pub fn run<E: From<Error>>(
        mut self,
        list: List,
        mut deliver: impl FnMut(&Rows) -> Result<(), E>,
    ) -> Result<End, E> {
        let share = self.limits.memory() / self.jobs;
        self.limits.max_memory.get_or_insert(share);
        let interrupt = self.limits.interrupt.get_or_insert_default().clone();
        let queue = Arc::new(Queue::new(self.jobs.get()));
        let no_thread = |error: io::Error| Error::new(format!("cannot start a thread: {error}"));

        // The reader is never joined, because it may be waiting on a pipe that stays open.
        let filled = queue.clone();
        thread::Builder::new().spawn(move || filled.fill(list)).map_err(no_thread)?;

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
                    Worker::new(&self).serve(&queue);
                };
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                builder.spawn_scoped(scope, work).map_err(no_thread)?;
            }
            loop {
                let ready = queue.collect()?;
                // The signal may also have ended the list's writer in the middle of a line, so
                // nothing that comes after it is trusted.
                if self.limits.is_interrupted() {
                    return Ok(End::Interrupted);
                }
                let Some(ready) = ready else { return Ok(End::Finished) };
                deliver(&ready)?;
            }
        })
    }
}

/// As much as the main thread has, so that a worker can run whatever `tapejit run` can.
const STACK_BYTES: usize = 8 << 20;

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
