//! What may end a run before the machine does.

#[cfg(feature = "jit")]
mod cgroup;

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use super::Status;
use crate::state::{Count, Order};

/// When to stop a run that has not ended. By default only memory is limited, to half the
/// computer's.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    pub(crate) max_steps: Option<Count>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<usize>,
    pub(crate) prove: bool,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    pub(crate) interrupter: Option<Interrupter>,
}

#[derive(Clone)]
pub(crate) struct Interrupter(Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for Interrupter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Interrupter")
    }
}

impl Limits {
    /// Stops at exactly this step.
    pub fn max_steps(self, steps: impl Into<Count>) -> Self {
        Self { max_steps: Some(steps.into()), ..self }
    }

    /// Stops after about this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Stops before tapes and caches outgrow this many bytes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Lets a proof of never halting end a run that has a step limit, as it does one without.
    pub fn prove(self, prove: bool) -> Self {
        Self { prove, ..self }
    }

    /// Stops soon after another thread or a signal handler sets `flag`.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Stops soon after `is_wanted` first says so. It is asked many times a second, by the threads
    /// that do the work, and should go on saying so until the call that it stops has returned.
    pub fn interrupt_when(
        self,
        is_wanted: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { interrupter: Some(Interrupter(Arc::new(is_wanted))), ..self }
    }

    pub(crate) fn memory(&self) -> usize {
        self.max_memory.unwrap_or_else(|| *HALF_OF_MEMORY)
    }

    /// What an engine is told, to take a run as far as these limits let it go.
    pub(crate) fn order(&self) -> Order<'_> {
        let until = self.max_steps.as_ref().map(|count| &count.0);
        Order { until, horizon: until, memory: self.memory(), prove: self.prove || until.is_none() }
    }

    /// Why no further stage of a run should begin, if none should.
    pub(crate) fn spent(&self) -> Option<Status> {
        let late = self.timeout.filter(Duration::is_zero).map(|_| Status::TimeLimit);
        self.is_interrupted().then_some(Status::Interrupted).or(late)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.interrupter.as_ref().is_some_and(|Interrupter(is_wanted)| is_wanted())
    }
}

/// Half the memory that this process may use. With 32-bit addresses it is at most 1 GiB, since a
/// store that doubles must stay under the 2 GiB that one allocation may have.
static HALF_OF_MEMORY: LazyLock<usize> = LazyLock::new(|| {
    const IF_UNKNOWN: u64 = 4 << 30;
    let half = usize::try_from(total_memory().unwrap_or(IF_UNKNOWN) / 2).unwrap_or(usize::MAX);
    half.min(usize::MAX / 4)
});

/// The computer's memory, or less if a container, a scheduler or a service manager sets a limit.
#[cfg(feature = "jit")]
fn total_memory() -> Option<u64> {
    let installed = sysinfo::System::new().ok().map(|mut system| {
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        system.total_memory()
    });
    let limit = cfg!(target_os = "linux").then(|| cgroup::memory_limit("/".as_ref())).flatten();
    installed.filter(|&bytes| bytes > 0).into_iter().chain(limit).min()
}

/// Asking would mean reading files.
#[cfg(not(feature = "jit"))]
fn total_memory() -> Option<u64> {
    None
}
