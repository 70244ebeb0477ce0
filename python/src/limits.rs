//! Limits, integers of any size, and Ctrl-C.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use dashu_int::UBig;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use tapejit::{Count, Limits};

use crate::errors::Outcome;

/// How long work goes on between looks for a signal, each of which takes the GIL.
const PATIENCE: Duration = Duration::from_millis(100);

/// The steps, seconds and bytes that are allowed, and whether a proof may come before the steps.
#[derive(FromPyObject)]
pub struct Given(Option<String>, Option<f64>, Option<usize>, bool);

impl Given {
    /// The limits, which a signal also ends if its handler raises an exception.
    pub fn limits(self) -> Outcome<(Limits, Arc<Signals>)> {
        let Self(steps, seconds, bytes, prove) = self;
        let signals = Arc::new(Signals::new());
        let watched = signals.clone();
        let mut limits = Limits::default().prove(prove).interrupt_when(move || watched.poll());
        if let Some(steps) = steps {
            limits = limits.max_steps(steps.parse::<Count>()?);
        }
        if let Some(seconds) = seconds.filter(|&seconds| seconds != f64::INFINITY) {
            let timeout = Duration::try_from_secs_f64(seconds);
            let refusal = |_| PyValueError::new_err(format!("{seconds} is no timeout in seconds"));
            limits = limits.timeout(timeout.map_err(refusal)?);
        }
        Ok((bytes.into_iter().fold(limits, Limits::max_memory), signals))
    }

    /// Does `work` within the limits and without the GIL.
    pub fn detach<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Limits) -> Result<T, tapejit::Error> + Send,
    ) -> Outcome<T> {
        let (limits, signals) = self.limits()?;
        signals.detach(py, || work(&limits))?.map_err(Into::into)
    }
}

/// Runs Python's signal handlers while work goes on without the GIL, and keeps what they raise.
pub struct Signals(Mutex<Watch>);

struct Watch {
    /// The thread that Python called in on. No other may take the GIL.
    thread: ThreadId,
    polled: Instant,
    raised: Option<PyErr>,
}

impl Signals {
    fn new() -> Self {
        Self(Mutex::new(Watch {
            thread: thread::current().id(),
            polled: Instant::now(),
            raised: None,
        }))
    }

    /// Does `work` without the GIL, unless a handler raises an exception meanwhile.
    pub fn detach<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        self.with(|watch| watch.thread = thread::current().id());
        let done = py.detach(work);
        self.with(|watch| watch.raised.take()).map_or(Ok(done), Err)
    }

    /// Whether a handler has raised an exception.
    fn poll(&self) -> bool {
        let is_due = self.with(|watch| {
            watch.raised.is_none()
                && watch.polled.elapsed() >= PATIENCE
                && watch.thread == thread::current().id()
        });
        if is_due {
            let raised = Python::attach(|py| py.check_signals()).err();
            self.with(|watch| (watch.polled, watch.raised) = (Instant::now(), raised));
        }
        self.with(|watch| watch.raised.is_some())
    }

    fn with<T>(&self, action: impl FnOnce(&mut Watch) -> T) -> T {
        action(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The natural number that `digits` spell, however many they are.
#[pyfunction]
pub fn integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    let number: UBig = digits.parse().map_err(|_| PyValueError::new_err("these are not digits"))?;
    let bytes = PyBytes::new(py, &number.to_le_bytes());
    py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
}

/// The digits of a natural number, whose bytes start from the lowest.
#[pyfunction]
pub fn digits(number: &[u8]) -> String {
    UBig::from_le_bytes(number).to_string()
}
