//! A source that has been read, lowered and verified.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;

use super::table::Table;
use super::{Frontend, Language, Start, detect, intake};
use crate::ir::{self, Block, Edge, Program};
use crate::source::{Diagnostic, Diagnostics, Error, Source, quoted};
use crate::state::Snapshot;

/// A machine in any of the supported languages, ready to run. Cloning it is cheap.
#[derive(Clone)]
pub struct Machine {
    pub(crate) source: Arc<Source>,
    pub(crate) language: &'static Language,
    pub(crate) left_edge: Edge,
    pub(crate) frontend: Arc<dyn Frontend>,
    pub(crate) program: Arc<Program>,
    pub(crate) warnings: Arc<Diagnostics>,
}

/// How to read a source.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// `None` detects the language from the content.
    pub language: Option<&'static Language>,
    /// The edge given to every two-way tape.
    pub left_edge: Edge,
}

/// A machine and its configuration before the first step.
pub(crate) struct Started {
    /// The machine, over a larger alphabet if the input needed one.
    pub machine: Machine,
    pub snapshot: Snapshot<'static>,
    /// What is doubtful about the input. None of these has a place in the source.
    pub warnings: Diagnostics,
}

impl Machine {
    /// Reads a machine from text or a file's bytes, telling its language from its content.
    ///
    /// # Errors
    ///
    /// Every mistake in the source, each with its place.
    pub fn parse(source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::load("machine", source.as_ref(), Options::default())
    }

    /// Reads a machine in the language that `tapejit --lang` knows as `language`.
    ///
    /// # Errors
    ///
    /// An unknown language, or every mistake in the source.
    pub fn parse_as(source: impl AsRef<[u8]>, language: &str) -> Result<Self, Error> {
        Self::load(
            "machine",
            source.as_ref(),
            Options { language: Some(Language::named(language)?), ..Options::default() },
        )
    }

    /// The name of the machine's language.
    #[must_use]
    pub fn language(&self) -> &'static str {
        self.language.name
    }

    /// Reads `bytes`, which messages call `name`.
    pub(crate) fn load(name: &str, bytes: &[u8], options: Options) -> Result<Self, Error> {
        let mut diagnostics = Diagnostics::default();
        let text = intake::machine_text(bytes, &mut diagnostics)?;
        let source = Arc::new(Source { name: name.to_owned(), text });
        let language = options.language.map_or_else(|| detect::language(&source.text), Ok)?;
        let detected = options.language.is_none().then_some(language.name);
        diagnostics.set_detected(detected);
        let frontend =
            (language.parse)(&source.text, &mut diagnostics).filter(|_| !diagnostics.has_errors());
        match frontend.and_then(|frontend| {
            Some((lower(&*frontend, options.left_edge, &mut diagnostics)?, frontend))
        }) {
            Some((program, frontend)) => Ok(Self {
                source,
                language,
                left_edge: options.left_edge,
                frontend: frontend.into(),
                program,
                warnings: Arc::new(diagnostics),
            }),
            None => Err(Error::in_source(diagnostics, source)),
        }
    }

    /// This machine, lowered again over a larger alphabet if `start` needs one.
    pub(crate) fn admitting(&self, start: &Start) -> Result<Self, Error> {
        self.with(self.frontend.widen(&plain(start))?)
    }

    /// This Turing machine, with `symbols` added to its alphabet.
    pub(crate) fn with_symbols(&self, symbols: &[String]) -> Result<Self, Error> {
        let Some(table) = self.frontend.table().filter(|_| !symbols.is_empty()) else {
            return Ok(self.clone());
        };
        let mut alphabet = table.alphabet.clone();
        symbols.iter().try_for_each(|symbol| alphabet.intern(symbol).map(drop))?;
        self.with_table(table.widened(alphabet)?)
    }

    /// This Turing machine, with `table` in place of its own.
    pub(crate) fn with_table(&self, table: Table) -> Result<Self, Error> {
        self.with(self.frontend.with_table(table))
    }

    fn with(&self, frontend: Option<Box<dyn Frontend>>) -> Result<Self, Error> {
        let Some(frontend) = frontend else { return Ok(self.clone()) };
        let mut diagnostics = Diagnostics::default();
        match lower(&*frontend, self.left_edge, &mut diagnostics) {
            Some(program) => Ok(Self { frontend: frontend.into(), program, ..self.clone() }),
            None => Err(Error::in_source(diagnostics, self.source.clone())),
        }
    }

    /// The left edge of its tapes, whether its language or an option gave them one.
    pub(crate) fn edge(&self) -> Edge {
        self.program.tapes.values().next().map_or(Edge::Open, |tape| tape.edge)
    }

    /// Puts the input on the stores.
    pub(crate) fn start(&self, start: &Start) -> Result<Started, Error> {
        let machine = self.admitting(start)?;
        let mut warnings = Diagnostics::default();
        let mut snapshot =
            machine.frontend.encode(&machine.program, &plain(start), &mut warnings)?;
        if let Some(name) = start.state.as_deref().map(intake::plain) {
            snapshot.block = entry(&machine.program, &name)?;
        }
        let has_edge = machine.program.tapes.values().any(|tape| tape.edge != Edge::Open);
        if has_edge && snapshot.tapes.iter().any(|tape| tape.head < IBig::ZERO) {
            return Err(Error::new("the head would start beyond the left edge of the tape"));
        }
        Ok(Started { machine, snapshot, warnings })
    }
}

/// The first block of the state called `name`.
fn entry(program: &Program, name: &str) -> Result<Block, Diagnostic> {
    let states = || program.states.values();
    states().find(|state| *state.name == *name).map(|state| state.entry).ok_or_else(|| {
        let fault = Diagnostic::error(format!("the machine has no state called {}", quoted(name)));
        match states().find(|state| state.name.eq_ignore_ascii_case(name)) {
            Some(state) => fault.help(format!("did you mean {}?", quoted(&state.name))),
            None => fault,
        }
    })
}

/// `start` with its text spelt as a source's is.
fn plain(start: &Start) -> Start {
    let mut start = start.clone();
    for text in start.inputs.iter_mut().chain(&mut start.tape) {
        if let Cow::Owned(plain) = intake::plain(text) {
            *text = plain;
        }
    }
    start
}

fn lower(
    frontend: &dyn Frontend,
    left_edge: Edge,
    diagnostics: &mut Diagnostics,
) -> Option<Arc<Program>> {
    let mut program = diagnostics.ok(frontend.lower())?;
    if left_edge != Edge::Open {
        if program.tapes.is_empty() || program.tapes.values().any(|tape| tape.edge != Edge::Open) {
            diagnostics.push(Diagnostic::error(
                "a left edge is for machines with two-way tapes, and this is not one",
            ));
        }
        program.tapes.values_mut().for_each(|tape| tape.edge = left_edge);
    }
    ir::verify(&program).into_iter().for_each(|fault| diagnostics.push(fault));
    (!diagnostics.has_errors()).then(|| Arc::new(program))
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("name", &self.source.name)
            .field("language", &self.language.name)
            .finish_non_exhaustive()
    }
}
