//! `tapejit._core`: the public Rust interface, in the shapes that Python can take.
//!
//! Results cross as the JSON that the commands print, and the Python package gives them their
//! types. Whatever may take long runs without the GIL.

mod errors;
mod fields;
mod limits;
mod machine;
mod rows;
mod run;

use pyo3::prelude::*;
use serde::Serialize;

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a result has only strings as keys")
}

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::fields::scalar;
    #[pymodule_export]
    use crate::limits::{digits, integer};
    #[pymodule_export]
    use crate::machine::{Machine, test};
    #[pymodule_export]
    use crate::rows::{Rows, batch, search};
    #[pymodule_export]
    use crate::run::Run;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `tapejit` command, which `program` starts, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tapejit::main_with(program, arguments))
    }
}
