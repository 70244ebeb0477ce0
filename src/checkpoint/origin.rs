//! What it takes to make a run's machine again.

use serde::{Deserialize, Serialize};

use crate::ir::Edge;
use crate::lang::{Language, Machine, Options, Start, standard};
use crate::source::Error;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Origin {
    language: String,
    left_edge: Option<LeftEdge>,
    /// The symbols that the input had and the source has not.
    added_symbols: Vec<String>,
    /// The inputs, where they became part of the program.
    inputs: Vec<String>,
    source: String,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LeftEdge {
    Stay,
    Halt,
}

impl Origin {
    /// The origin of `machine`, once it has been seen to give that machine back.
    pub fn of(machine: &Machine) -> Result<Self, Error> {
        let mut origin = Self {
            language: machine.language().to_owned(),
            left_edge: match machine.left_edge {
                Edge::Open => None,
                Edge::Stay => Some(LeftEdge::Stay),
                Edge::Halt => Some(LeftEdge::Halt),
            },
            added_symbols: Vec::new(),
            inputs: machine.frontend.shaping_inputs().to_vec(),
            source: machine.source.text.clone(),
        };
        let bare = origin.load(&machine.source.name)?;
        origin.added_symbols =
            symbols(machine).skip(symbols(&bare).count()).map(str::to_owned).collect();
        let again = origin.widen(bare)?;
        if again.source.text != origin.source || !symbols(&again).eq(symbols(machine)) {
            return Err(Error::new("a checkpoint cannot hold this machine's text unchanged"));
        }
        Ok(origin)
    }

    /// Respells a source that would now be read as another machine than the one that was stored,
    /// whose tape has so many `symbols`.
    pub fn migrate(&mut self, symbols: usize) {
        let own = symbols.saturating_sub(self.added_symbols.len());
        if self.language == standard::STANDARD.name
            && let Some(source) = standard::unparted::as_one_row(&self.source, own)
        {
            self.source = source;
        }
    }

    /// The machine, which messages are to call `name`.
    pub fn rebuild(&self, name: &str) -> Result<Machine, Error> {
        self.widen(self.load(name)?)
    }

    fn load(&self, name: &str) -> Result<Machine, Error> {
        let left_edge = match self.left_edge {
            None => Edge::Open,
            Some(LeftEdge::Stay) => Edge::Stay,
            Some(LeftEdge::Halt) => Edge::Halt,
        };
        let language = Some(Language::named(&self.language)?);
        Machine::load(
            name,
            self.source.as_bytes(),
            Options { language, left_edge, ..Options::default() },
        )
    }

    fn widen(&self, bare: Machine) -> Result<Machine, Error> {
        if !self.inputs.is_empty() {
            return bare.admitting(&Start { inputs: self.inputs.clone(), ..Start::default() });
        }
        bare.with_symbols(&self.added_symbols)
    }
}

/// The texts of a Turing machine's symbols.
fn symbols(machine: &Machine) -> impl Iterator<Item = &str> {
    let alphabet = machine.frontend.table().map(|table| &table.alphabet);
    alphabet.into_iter().flat_map(|texts| texts.symbols().map(|symbol| texts.text(symbol)))
}
