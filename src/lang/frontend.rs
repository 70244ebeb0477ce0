//! What a parsed machine offers, whatever its language.

use std::any::Any;

use super::notation::Notation;
use super::table::Table;
use super::{Reading, Rewriter, Row};
use crate::ir::{Block, Program};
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

    /// What [`Self::encode`] and [`Self::decode`] do, for a program that must do it alone.
    fn notation(&self) -> Notation<'_>;

    /// The stores for display, each cut to `radius` cells either side of its head.
    fn rows(&self, snapshot: &Snapshot<'_>, radius: usize) -> Vec<Row>;

    /// For a machine that keeps its program in its memory, the names and values of what decides its
    /// next step. With `is_full`, the rest of the program follows.
    fn fields(&self, _snapshot: &Snapshot<'_>, _is_full: bool) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The transition table, if this is a Turing machine.
    fn table(&self) -> Option<&Table> {
        None
    }

    /// A Turing machine with the inputs and outputs of this one, and another `table`.
    fn with_table(&self, _table: Table) -> Option<Box<dyn Frontend>> {
        None
    }

    /// For a machine whose program changes as it runs, what runs it, to be given a configuration.
    /// [`Self::lower`] then gives only the first program, which no engine can run on its own.
    fn rewriter(&self) -> Option<Box<dyn Rewriter>> {
        None
    }

    /// What the source calls the stores of a snapshot that has so many `queues`. Checkpoints hold
    /// these names, so they are kept for good. The default suits tables and the IR's own text.
    fn names(&self, program: &Program, _queues: usize) -> Names {
        let text = |symbol: u16| match self.table() {
            Some(table) => table.alphabet.text(symbol as u8).to_owned(),
            None => symbol.to_string(),
        };
        let texts = |symbols: u16| (0..symbols).map(text).collect();
        let queues = program.queues.iter();
        Names {
            tapes: program.tapes.values().map(|tape| texts(tape.symbols)).collect(),
            queues: queues.map(|(id, queue)| (id.to_string(), texts(queue.symbols))).collect(),
            bits: (0..program.bits).map(|bit| format!("b{bit}")).collect(),
            one_head: false,
        }
    }

    /// What tells `block` from the others of its state, for a machine that rests there and would
    /// not on entering the state. It is kept for good too. The default is its label in `source`.
    fn place(&self, program: &Program, source: &str, block: Block) -> Option<String> {
        source.get(program.blocks[block].span.range()).map(str::to_owned)
    }

    /// The inputs that [`Self::widen`] needs to make this machine again, if they did more than add
    /// symbols to a table's alphabet.
    fn shaping_inputs(&self) -> &[String] {
        &[]
    }
}

/// The stores of a program, in the terms of its source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    /// The text of each symbol of each tape.
    pub tapes: Vec<Vec<String>>,
    /// The name of each queue, and the text of each of its symbols.
    pub queues: Vec<(String, Vec<String>)>,
    /// The name of each bit. Any further ones are clear between steps.
    pub bits: Vec<String>,
    /// Whether the heads of all the tapes are always at one position.
    pub one_head: bool,
}

/// How a run is to begin. By default it is as the machine's source says.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Start {
    pub(crate) inputs: Vec<String>,
    pub(crate) tape: Option<String>,
    pub(crate) state: Option<String>,
}

impl Start {
    /// Gives inputs in the language's own notation. None at all leaves the source's own in force.
    pub fn inputs(self, inputs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { inputs: inputs.into_iter().map(Into::into).collect(), ..self }
    }

    /// Gives the cells of the first tape in place of inputs. They may have powers and a head, as in
    /// `1^12 [0] (01)^3`.
    pub fn tape(self, cells: impl Into<String>) -> Self {
        Self { tape: Some(cells.into()), ..self }
    }

    /// Starts in the state of this name.
    pub fn state(self, name: impl Into<String>) -> Self {
        Self { state: Some(name.into()), ..self }
    }
}
