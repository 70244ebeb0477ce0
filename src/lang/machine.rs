//! A source that has been read, lowered and verified.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use dashu_int::IBig;

use super::table::{Table, lint};
use super::{Frontend, LANGUAGES, Language, Start, Writer, detect, intake};
use crate::ir::{self, Block, Choice, Edge, Program};
use crate::source::{Diagnostic, Diagnostics, Error, Message, Source, quoted};
use crate::state::Snapshot;

/// A machine in any of the supported languages, ready to run. Cloning it is cheap.
#[derive(Clone)]
pub struct Machine {
    pub(crate) source: Arc<Source>,
    pub(crate) language: &'static Language,
    pub(crate) left_edge: Edge,
    pub(crate) frontend: Arc<dyn Frontend>,
    pub(crate) program: Arc<Program>,
    pub(crate) choices: Choices,
    /// Whether it has been given verdicts that its source does not have.
    pub(crate) has_given_verdicts: bool,
    pub(crate) warnings: Arc<Diagnostics>,
}

/// What a run does at a machine's choices.
#[derive(Clone)]
pub(crate) enum Choices {
    /// The machine is deterministic.
    None,
    /// It takes every way, in search of a branch that accepts.
    Searched,
    /// It is one branch, whose program reads its way from a queue. These blocks are the ways.
    Followed(Arc<SecondaryMap<Block, Option<Choice>>>),
}

/// How to read a source. By default its language is told from its content.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) language: Option<&'static Language>,
    pub(crate) left_edge: Edge,
    pub(crate) is_nondeterministic: bool,
}

impl Options {
    /// Reads it in the language that `tapejit --lang` knows by this `name`.
    ///
    /// # Errors
    ///
    /// There is no such language.
    pub fn language(self, name: &str) -> Result<Self, Error> {
        Ok(Self { language: Some(Language::named(name)?), ..self })
    }

    /// Gives this edge to every two-way tape.
    pub fn left_edge(self, left_edge: Edge) -> Self {
        Self { left_edge, ..self }
    }

    /// Takes rules that compete for choices, in a language that does not say so itself.
    pub fn nondeterministic(self, is_nondeterministic: bool) -> Self {
        Self { is_nondeterministic, ..self }
    }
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
        Self::load("machine", source.as_ref(), Options::default().language(language)?)
    }

    /// The name of the machine's language.
    #[must_use]
    pub fn language(&self) -> &'static str {
        self.language.name
    }

    /// The names of all the languages that can be read.
    pub fn languages() -> impl Iterator<Item = &'static str> {
        LANGUAGES.iter().map(|language| language.name)
    }

    /// The names of the languages that [`Self::convert`] can write.
    pub fn targets() -> impl Iterator<Item = &'static str> {
        LANGUAGES.iter().filter(|language| language.write.is_some()).map(|language| language.name)
    }

    /// What was doubtful in its source as that was read.
    #[must_use]
    pub fn warnings(&self) -> Vec<Message> {
        self.warnings.messages(Some(&self.source))
    }

    /// Its [warnings](Self::warnings), and then those that `tapejit check` finds by a closer look,
    /// such as states that can never be reached.
    ///
    /// # Errors
    ///
    /// The machine cannot take the input that its source holds.
    pub fn check(&self) -> Result<Vec<Message>, Error> {
        Ok([self.warnings(), self.doubts()?.messages(Some(&self.source))].concat())
    }

    /// What is legal in it and probably not meant. Only a table's states are the user's own.
    pub(crate) fn doubts(&self) -> Result<Diagnostics, Error> {
        let Some(table) = self.frontend.table() else { return Ok(Diagnostics::default()) };
        // The source's own input is part of the source.
        let mut doubts = self.start(&Start::default())?.warnings;
        lint(table, self.edge(), &mut doubts);
        Ok(doubts)
    }

    /// The text of a machine that does the same in `language`, and what that leaves out.
    ///
    /// # Errors
    ///
    /// That language cannot be written, or cannot say what this machine does.
    pub fn convert(&self, language: &str) -> Result<(String, Vec<Message>), Error> {
        let mut warnings = Diagnostics::default();
        let text = self.written(Language::named(language)?.writer()?, &mut warnings)?;
        Ok((text, warnings.messages(Some(&self.source))))
    }

    /// What `write` makes of it, with a line break at the end.
    pub(crate) fn written(
        &self,
        write: Writer,
        warnings: &mut Diagnostics,
    ) -> Result<String, Error> {
        let text =
            write(self, warnings).map_err(|fault| Error::in_source(fault, self.source.clone()))?;
        Ok(if text.ends_with('\n') { text } else { text + "\n" })
    }

    /// Reads a machine from a file's `bytes`. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// Every mistake in the source, each with its place.
    pub fn load(name: &str, bytes: &[u8], options: Options) -> Result<Self, Error> {
        let mut diagnostics = Diagnostics::default();
        let text = intake::machine_text(bytes, &mut diagnostics)?;
        let source = Arc::new(Source { name: name.to_owned(), text });
        let language = options.language.map_or_else(|| detect::language(&source.text), Ok)?;
        let detected = options.language.is_none().then_some(language.name);
        diagnostics.set_detected(detected);
        let parse = language.parser(options.is_nondeterministic)?;
        let frontend = parse(&source.text, &mut diagnostics).filter(|_| !diagnostics.has_errors());
        match frontend.and_then(|frontend| {
            Some((lower(&*frontend, options.left_edge, &mut diagnostics)?, frontend))
        }) {
            Some((program, frontend)) => Ok(Self {
                source,
                language,
                left_edge: options.left_edge,
                choices: match frontend.table() {
                    Some(table) if table.is_nondeterministic => Choices::Searched,
                    None if program.is_nondeterministic() => Choices::Searched,
                    _ => Choices::None,
                },
                has_given_verdicts: false,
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

    /// Whether a run of it is a search through its choices.
    pub(crate) fn is_searched(&self) -> bool {
        matches!(self.choices, Choices::Searched)
    }

    /// Refuses a nondeterministic machine, which cannot do `what` is asked.
    pub(crate) fn refuse_choices(&self, what: &str) -> Result<(), Diagnostic> {
        let refusal = || Diagnostic::error(format!("a nondeterministic machine cannot {what}"));
        if self.is_searched() { Err(refusal()) } else { Ok(()) }
    }

    /// The choice that a followed branch has made, if it is about to take that way at `block`.
    pub(crate) fn choice_at(&self, block: Block) -> Option<Choice> {
        let Choices::Followed(chosen) = &self.choices else { return None };
        chosen[block]
    }

    /// The left edge of its tapes, whether its language or an option gave them one.
    pub(crate) fn edge(&self) -> Edge {
        self.program.tapes.values().next().map_or(Edge::Open, |tape| tape.edge)
    }

    /// Puts the input on the stores.
    pub(crate) fn start(&self, start: &Start) -> Result<Started, Error> {
        if start.tape.is_some() && !start.inputs.is_empty() {
            return Err(Error::new("a run takes inputs or the cells of a tape, and not both"));
        }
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
        let meant = states().find(|state| state.name.eq_ignore_ascii_case(name));
        no_such_state(name).suggest(meant.map(|state| &state.name))
    })
}

/// The error for a request that names a state which the machine lacks.
pub(crate) fn no_such_state(name: &str) -> Diagnostic {
    Diagnostic::error(format!("the machine has no state called {}", quoted(name)))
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
