//! Refusals as `tapejit.Error`.

use pyo3::prelude::*;

use crate::json;

pyo3::import_exception!(tapejit._errors, Error);

/// What `?` turns the library's errors and Python's into.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl From<tapejit::Error> for Failure {
    fn from(error: tapejit::Error) -> Self {
        Self(Error::new_err(json(&error.messages())))
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        error
    }
}
