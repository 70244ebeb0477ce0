//! Saves a run now and then.

use std::time::{Duration, Instant};

use super::Saver;
use crate::run::Run;
use crate::source::Diagnostic;

/// The interval starts when a save ends, so a slow disk cannot stall the run.
pub(crate) struct Periodic {
    pub saver: Saver,
    interval: Duration,
    last: Instant,
    failing: bool,
}

impl Periodic {
    pub fn new(saver: Saver, interval: Duration) -> Self {
        Self { saver, interval, last: Instant::now(), failing: false }
    }

    /// Saves if that is due. It gives the result if it is the first failure of a series, or the
    /// success that ends one.
    pub fn watch(&mut self, run: &Run) -> Option<Result<(), Diagnostic>> {
        if self.last.elapsed() < self.interval {
            return None;
        }
        let saved = self.saver.save(&run.snapshot());
        self.last = Instant::now();
        (std::mem::replace(&mut self.failing, saved.is_err()) != saved.is_err()).then_some(saved)
    }
}
