//! The commands whose results are too rich for a small set of types, with the JSON that they print.
//!
//! That JSON is kept compatible from release to release, as the rest of this interface is.

#[cfg(feature = "cli")]
mod batch;
mod marking;
mod search;

#[cfg(feature = "cli")]
pub use self::batch::batch;
pub use self::marking::{Against, test};
pub use self::search::search;
use crate::lang::{Machine, Start};
use crate::run::Limits;
pub use crate::run::marking::Terms;
use crate::source::Error;

/// What `tapejit explain --json` prints for the run of `machine` from `start`. Without a time limit
/// it looks for six seconds.
///
/// # Errors
///
/// The run cannot start, or is not of a deterministic Turing machine with one tape.
pub fn explain(machine: &Machine, start: &Start, limits: &Limits) -> Result<String, Error> {
    let started = machine.start(start)?;
    let explanation = crate::explain::explain(&started.machine, &started.snapshot, limits)?;
    Ok(serde_json::to_string(&explanation).expect("its keys are strings"))
}
