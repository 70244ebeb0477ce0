//! What differs between Turing-machine formats once the table is read: inputs and outputs.

use super::{Alphabet, TableState};
use crate::ir::Symbol;
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Remedy, quoted};
use crate::state::TapeImage;

/// How a format writes inputs and reads outputs. The defaults take one input for each tape, with a
/// character for each cell, and give the first tape as the output.
pub(crate) trait Dialect: Send + Sync {
    /// The tapes that `inputs` describe; none at all means the source's own. Tapes that are left
    /// out start blank. Symbols that `alphabet` lacks are added to it.
    fn inputs(
        &self,
        inputs: &[String],
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Layout>, Diagnostic> {
        let own = self.own_input().filter(|_| inputs.is_empty());
        let inputs = inputs.iter().map(String::as_str).chain(own);
        inputs.map(|input| self.cells(input, alphabet)).collect()
    }

    /// The input that the source holds.
    fn own_input(&self) -> Option<&str> {
        None
    }

    /// One tape, given cell by cell.
    fn cells(&self, cells: &str, alphabet: &mut Alphabet) -> Result<Layout, Diagnostic> {
        self.symbols(cells, alphabet).map(Layout::from)
    }

    /// The symbols that `run` spells, which marks no head.
    fn symbols(&self, run: &str, alphabet: &mut Alphabet) -> Result<Vec<Symbol>, Diagnostic> {
        run.chars().map(|cell| alphabet.intern_char(cell)).collect()
    }

    /// Whether a letter on a tape names a state.
    fn has_state_letters(&self) -> bool {
        false
    }

    /// The output of a machine that has halted with `tape` as its first tape, or why there is
    /// none. `None` means that the format defines no output.
    fn output(
        &self,
        _tape: &TapeImage<'_>,
        _alphabet: &Alphabet,
    ) -> Option<Result<String, String>> {
        None
    }

    /// Names what the methods above do. A dialect that spells tapes in its own way changes this.
    fn spelling(&self) -> Spelling {
        Spelling::Characters
    }

    /// The only symbols that [`Self::inputs`] takes for the first tape, if the source lists them.
    fn input_symbols(&self) -> Option<&str> {
        None
    }

    /// Whether stopping in `state` is a verdict, in a table that has verdicts.
    fn is_verdict(&self, _state: &TableState) -> bool {
        true
    }
}

/// The defaults, for formats that add nothing to them.
pub(crate) struct Characters;

impl Dialect for Characters {}

/// A character a cell, in a format that lists the symbols that the first tape's input may have.
pub(crate) struct Restricted {
    pub symbols: String,
    /// What the format calls the list.
    pub list: &'static str,
}

impl Dialect for Restricted {
    fn input_symbols(&self) -> Option<&str> {
        Some(&self.symbols)
    }

    fn inputs(
        &self,
        inputs: &[String],
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Layout>, Diagnostic> {
        let first = inputs.first().map_or("", String::as_str);
        let Some(stray) = first.matches(|cell| !self.symbols.contains(cell)).next() else {
            return Characters.inputs(inputs, alphabet);
        };
        let why = match stray == alphabet.text(0) {
            true => "the blank".to_owned(),
            false => format!("not in {}", self.list),
        };
        Err(Diagnostic::error(format!("the input has {}, which is {why}", quoted(stray)))
            .help(format!("an input may have these: {}", self.symbols))
            .remedy(Remedy::GiveTape))
    }
}

/// A tape before the first step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// From position 0.
    pub cells: Vec<Symbol>,
    pub head: usize,
}

impl From<Vec<Symbol>> for Layout {
    fn from(cells: Vec<Symbol>) -> Self {
        Self { cells, ..Self::default() }
    }
}
