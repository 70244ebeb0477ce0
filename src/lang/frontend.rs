//! What a parsed machine offers, whatever its language.

use std::any::Any;

use super::table::Table;
use super::{Reading, Row};
use crate::ir::Program;
use crate::source::{Diagnostic, Diagnostics};
use crate::state::Snapshot;

/// A parsed machine.
pub(crate) trait Frontend: Any + Send + Sync {
    /// The machine in the IR.
    fn lower(&self) -> Result<Program, Diagnostic>;

    /// The same machine over a larger alphabet, if `start` has symbols that this one lacks.
    fn widen(&self, _start: &Start) -> Result<Option<Box<dyn Frontend>>, Diagnostic> {
        Ok(None)
    }

    /// The configuration before the first step, once [`Self::widen`] has admitted `start`.
    /// The caller applies `start.state`.
    fn encode(
        &self,
        program: &Program,
        start: &Start,
        warnings: &mut Diagnostics,
    ) -> Result<Snapshot<'static>, Diagnostic>;

    /// What `snapshot` means in the language's terms.
    fn decode(&self, program: &Program, snapshot: &Snapshot<'_>) -> Reading;

    /// The stores for display, each cut to `radius` cells either side of its head.
    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row>;

    /// The transition table, if this is a Turing machine.
    fn table(&self) -> Option<&Table> {
        None
    }
}

/// How the user wants a run to begin.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    /// Inputs in the language's own notation. None at all leaves the source's own in force.
    pub inputs: Vec<String>,
    /// The cells of the first tape, in place of inputs.
    pub tape: Option<String>,
    /// The name of the state to start in.
    pub state: Option<String>,
}
