//! A batch as an iterator.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use crate::engine::EngineKind;
use crate::lang::Options;
use crate::run::batch::{Batch, Form, List, Pool};
use crate::run::{Limits, threads};
use crate::source::Error;

/// Runs the machines of a `list`, which has one a line, on `jobs` threads or on all cores.
///
/// Each item is one or more lines of `tapejit batch --json`, as soon as they are known. An
/// interruption is an error after which the iterator can go on, and dropping it stops the threads.
///
/// # Errors
///
/// A thread cannot be started.
pub fn batch(
    list: Vec<u8>,
    options: Options,
    engine: EngineKind,
    limits: &Limits,
    jobs: Option<NonZeroUsize>,
) -> Result<impl Iterator<Item = Result<String, Error>> + Send + use<>, Error> {
    let stop = Arc::new(AtomicBool::new(false));
    let own = Limits { interrupt: Some(stop.clone()), interrupter: None, ..limits.clone() };
    let jobs = jobs.unwrap_or_else(threads::cores);
    let pool = Pool { jobs, limits: own };
    let batch = Batch { options, engine: engine.into(), form: Form::Json, certifies: false, pool };
    let (sender, receiver) = sync_channel(1);
    let work = move || {
        let end = batch.run(List::of_bytes(list), |rows| {
            let text = String::from_utf8_lossy(&rows.bytes).into_owned();
            sender.send(Ok(text)).map_err(|_| Error::interrupted())
        });
        // Nobody may be listening any more.
        let _ = end.map_err(|error| sender.send(Err(error)));
    };
    thread::Builder::new().spawn(work).map_err(threads::unstarted)?;
    Ok(Rows { receiver, limits: limits.clone(), stop })
}

struct Rows {
    /// It is sent rows several times a second, even when there are none.
    receiver: Receiver<Result<String, Error>>,
    limits: Limits,
    stop: Arc<AtomicBool>,
}

impl Iterator for Rows {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.limits.is_interrupted() {
            match self.receiver.recv().ok()? {
                Ok(rows) if rows.is_empty() => {}
                rows => return Some(rows),
            }
        }
        Some(Err(Error::interrupted()))
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}
