//! Traces, pictures, graphs, the stepper and the debugger. Views advance runs and read snapshots, and know
//! nothing of the engines' insides.

#[cfg(feature = "cli")]
mod debugger;
mod diagram;
mod picture;
mod row;
mod stepper;
mod stores;
mod trace;
mod tracing;
mod xml;

use dashu_int::UBig;

#[cfg(feature = "cli")]
pub(crate) use debugger::Debugger;
pub(crate) use diagram::Diagram;
pub use diagram::DiagramForm;
pub(crate) use picture::TimeScale;
pub use picture::{Drawing, Picture};
pub(crate) use row::row_text;
pub use stepper::{Arrival, Scene, Stepper, StoreView};
pub use trace::TraceLine;
pub use tracing::{Trace, Tracing};

use crate::source::Error;
use crate::state::Count;

/// Refuses to show the steps from `first` to `last` if there are none.
fn check_steps(first: &UBig, last: &UBig) -> Result<(), Error> {
    if first <= last {
        return Ok(());
    }
    let [first, last] = [first, last].map(|step| Count(step.clone()).readable());
    Err(Error::new(format!("the first step, {first}, is beyond the last, {last}")))
}
