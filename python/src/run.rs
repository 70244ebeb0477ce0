//! A run that is advanced, looked at and saved.

use std::collections::HashMap;
use std::path::{PathBuf, absolute};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use tapejit::CheckpointFile;

use crate::errors::Outcome;
use crate::json;
use crate::limits::Given;
use crate::machine::{Beginning, Machine};

#[pyclass(module = "tapejit._core")]
pub struct Run {
    /// The lock is only there because Python's objects must be `Sync`. Python itself refuses a
    /// second thread while one is in a method.
    run: Mutex<tapejit::Run>,
    /// The files that it has been saved to or resumed from.
    files: HashMap<PathBuf, CheckpointFile>,
}

#[pymethods]
impl Run {
    #[new]
    fn new(py: Python<'_>, machine: &Machine, start: Beginning, engine: &str) -> Outcome<Self> {
        let run =
            py.detach(|| tapejit::Run::start(&machine.machine, &start.start(), engine.parse()?))?;
        Ok(Self { run: run.into(), files: HashMap::new() })
    }

    #[staticmethod]
    fn resume(py: Python<'_>, path: PathBuf, engine: &str) -> Outcome<Self> {
        let path = absolute(path).map_err(PyErr::from)?;
        let mut file = CheckpointFile::new(&path);
        let run = py.detach(|| file.resume(engine.parse()?))?;
        Ok(Self { run: run.into(), files: HashMap::from([(path, file)]) })
    }

    fn save(&mut self, py: Python<'_>, path: PathBuf) -> Outcome<()> {
        let path = absolute(path).map_err(PyErr::from)?;
        let file = self.files.entry(path).or_insert_with_key(|path| CheckpointFile::new(path));
        let run = self.run.get_mut().unwrap_or_else(PoisonError::into_inner);
        Ok(py.detach(move || file.save(run))?)
    }

    fn advance(&mut self, py: Python<'_>, limits: Given) -> Outcome<String> {
        let run = self.run();
        limits.detach(py, |limits| Ok(run.advance(limits).to_string()))
    }

    fn steps(&mut self) -> String {
        self.run().steps().to_string()
    }

    fn report(&mut self, py: Python<'_>) -> String {
        let run = self.run();
        py.detach(move || json(&run.report()))
    }

    fn warnings(&mut self) -> String {
        json(&self.run().warnings())
    }

    /// The position of the first cell, the cells, and the text of each symbol.
    fn cells(&mut self, tape: usize) -> Outcome<(String, Vec<u8>, Vec<String>)> {
        let cells = self.run().cells(tape)?;
        Ok((cells.start.to_string(), cells.symbols, cells.alphabet))
    }
}

impl Run {
    fn run(&mut self) -> &mut tapejit::Run {
        self.run.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
