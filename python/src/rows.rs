//! Iterators whose items are JSON.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use tapejit::Error;

use crate::errors::Outcome;
use crate::limits::{Given, Signals};
use crate::machine::Reading;

/// Each item is some rows, a line each, so that a quick source does not wait for the GIL at each.
#[pyclass(module = "tapejit._core")]
pub struct Rows {
    /// The lock is only there because Python's objects must be `Sync`.
    rows: Mutex<Box<dyn Iterator<Item = Result<String, Error>> + Send>>,
    signals: Arc<Signals>,
}

impl Rows {
    pub fn new(
        rows: impl Iterator<Item = Result<String, Error>> + Send + 'static,
        signals: Arc<Signals>,
    ) -> Self {
        Self { rows: Mutex::new(Box::new(rows)), signals }
    }
}

#[pymethods]
impl Rows {
    fn __iter__(rows: PyRef<'_, Self>) -> PyRef<'_, Self> {
        rows
    }

    fn __next__(&mut self, py: Python<'_>) -> Outcome<Option<String>> {
        let rows = self.rows.get_mut().unwrap_or_else(PoisonError::into_inner);
        Ok(self.signals.detach(py, || rows.next())?.transpose()?)
    }
}

#[pyfunction]
pub fn batch(
    list: &[u8],
    reading: Reading,
    engine: &str,
    limits: Given,
    jobs: Option<NonZeroUsize>,
) -> Outcome<Rows> {
    let (limits, signals) = limits.limits()?;
    let rows =
        tapejit::json::batch(list.to_vec(), reading.options()?, engine.parse()?, &limits, jobs)?;
    Ok(Rows::new(rows, signals))
}

#[pyfunction]
pub fn search(size: &str, limits: Given) -> Outcome<Rows> {
    let (limits, signals) = limits.limits()?;
    Ok(Rows::new(tapejit::json::search(size, &limits)?, signals))
}
