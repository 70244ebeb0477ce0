//! The transition table that every Turing-machine format is read into.
//!
//! A format's reader fills a [`Table`] and names the [`Dialect`] in which its inputs and outputs
//! are written. Lowering, starting and reporting are then the same for all.

mod alphabet;
mod choices;
mod dialect;
mod draft;
mod frontend;
mod lint;
mod lower;
mod reach;
mod skips;
mod slips;
mod verdict;

use std::fmt::Display;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

pub(crate) use alphabet::Alphabet;
pub(crate) use dialect::{Characters, Dialect, Layout, Restricted};
pub(crate) use draft::{Draft, Overrides, count_states};
pub(crate) use lint::{Course, Finish, lint, lint_run};
pub(crate) use verdict::Verdicts;

use crate::ir::{Direction, Edge, Program, StateId, Stop, Symbol};
use crate::source::{Diagnostic, Span, limits, quoted};

/// A Turing machine with any number of tapes.
///
/// Lowering keeps the state ids, so they also index the program's states.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub tapes: usize,
    pub edge: Edge,
    /// Shared by all the tapes.
    pub alphabet: Alphabet,
    pub states: PrimaryMap<StateId, TableState>,
    pub start: StateId,
    /// How the machine stops when no rule applies.
    pub no_rule: Stop,
    /// Whether the format has accepting states, so that every stop is a verdict.
    pub has_verdict: bool,
    /// Whether a run is a search for a branch that accepts. Only then may a state have choices.
    pub is_nondeterministic: bool,
    /// The spans of the rules after which the source asks a debugger to pause.
    pub breakpoints: Vec<Span>,
    /// The warnings for [`lint()`] that only the format's reader can find.
    pub doubts: Vec<Diagnostic>,
    /// The states whose names the reader takes for slips, each with the name that was meant.
    pub misspelt: Vec<(StateId, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct TableState {
    pub name: String,
    /// Where it is defined, or else first mentioned.
    pub span: Span,
    pub kind: StateKind,
    pub accepting: bool,
    /// The first rule that matches is applied.
    pub rules: Vec<Rule>,
    /// Whether the rules next after that one and with the same reads apply too, each as a branch.
    pub has_choices: bool,
    /// The state to try, without taking a step, when no rule matches. These must form no cycle.
    pub fallback: Option<StateId>,
    /// The rule, before all others, for each symbol that an input adds to a one-tape alphabet. It
    /// is what remains of "anything but x" once `rules` has a copy for each symbol known so far.
    pub for_new_symbols: Option<Box<Rule>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StateKind {
    Working,
    /// Entering it halts the machine, whatever rules it has.
    Halting,
    /// Like `Halting`, for a transition that the source leaves undefined.
    Undefined,
}

/// One step: read, write, move, change state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    /// One for each tape.
    pub actions: SmallVec<[Action; 1]>,
    pub next: StateId,
    pub span: Span,
}

/// What a rule wants of one tape and does to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub read: Read,
    /// `None` keeps the symbol.
    pub write: Option<Symbol>,
    /// `None` stays.
    pub direction: Option<Direction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Read {
    Any,
    /// Anything but the blank.
    Mark,
    Is(Symbol),
}

impl Table {
    /// A table with one two-way tape and no states yet. The first state added starts.
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            tapes: 1,
            edge: Edge::Open,
            alphabet,
            states: PrimaryMap::new(),
            start: StateId::from_u32(0),
            no_rule: Stop::Stuck,
            has_verdict: false,
            is_nondeterministic: false,
            breakpoints: Vec::new(),
            doubts: Vec::new(),
            misspelt: Vec::new(),
        }
    }

    pub fn add_state(
        &mut self,
        name: impl Into<String>,
        span: Span,
        kind: StateKind,
    ) -> Result<StateId, Diagnostic> {
        limits::STATES.check(self.states.len() + 1).map_err(|fault| fault.at(span))?;
        Ok(self.states.push(TableState {
            name: name.into(),
            span,
            kind,
            accepting: false,
            rules: Vec::new(),
            has_choices: false,
            fallback: None,
            for_new_symbols: None,
        }))
    }

    /// The program over one more symbol, which stands for all that an input may add, since the
    /// rules cannot tell those apart. It is `None` if the limits leave no room for one.
    pub fn lower_with_spare_symbol(&self) -> Option<Program> {
        let texts = self.alphabet.symbols().map(|symbol| self.alphabet.text(symbol));
        let alphabet = Alphabet::of(texts.chain([""]));
        limits::SYMBOLS.check(alphabet.len()).ok()?;
        lower::lower(&self.widened(alphabet).ok()?).ok()
    }

    /// How many states do more than stop the machine. Copies of one count once.
    pub fn working_states(&self) -> usize {
        let working = self.states.values().filter(|state| !state.is_end());
        working.map(|state| (state.span, &state.name)).collect::<FxHashSet<_>>().len()
    }

    /// The same machine over `alphabet`, which starts with this one's.
    pub fn widened(&self, alphabet: Alphabet) -> Result<Self, Diagnostic> {
        let new = || alphabet.symbols().skip(self.alphabet.len());
        let open = self.states.values().filter(|state| state.for_new_symbols.is_some()).count();
        limits::RULES.check(open * alphabet.len())?;
        let mut table = self.clone();
        for state in table.states.values_mut() {
            if let Some(rule) = &state.for_new_symbols {
                state.rules.splice(..0, new().map(|symbol| rule.reading(symbol)));
            }
        }
        Ok(Self { alphabet, ..table })
    }
}

impl TableState {
    /// Adds `rule`, which reads `symbol`, in a format where two rules may not disagree.
    pub fn add(&mut self, rule: Rule, symbol: impl Display) -> Result<(), Diagnostic> {
        match self.rules.iter().find(|first| first.reads().eq(rule.reads())) {
            None => self.rules.push(rule),
            Some(first) if (&first.actions, first.next) == (&rule.actions, rule.next) => {}
            Some(first) => {
                let name = quoted(&self.name);
                let problem = format!("state {name} has two different rules for `{symbol}`");
                return Err(Diagnostic::error(problem)
                    .label(rule.span, "this one")
                    .label(first.span, "contradicts this one"));
            }
        }
        Ok(())
    }
}

impl Rule {
    /// A rule of a machine with one tape.
    pub fn single(action: Action, next: StateId, span: Span) -> Self {
        Self { actions: smallvec![action], next, span }
    }

    /// What it wants of each tape.
    pub fn reads(&self) -> impl Iterator<Item = Read> {
        self.actions.iter().map(|action| action.read)
    }

    /// This rule of a machine with one tape, for `symbol` only.
    pub fn reading(&self, symbol: Symbol) -> Self {
        Self::single(Action { read: Read::Is(symbol), ..self.actions[0] }, self.next, self.span)
    }
}

impl Read {
    pub fn matches(self, symbol: Symbol) -> bool {
        match self {
            Self::Any => true,
            Self::Mark => symbol != 0,
            Self::Is(wanted) => symbol == wanted,
        }
    }

    pub fn is_wild(self) -> bool {
        !matches!(self, Self::Is(_))
    }

    /// Whether it matches all that `other` does.
    fn covers(self, other: Self) -> bool {
        match other {
            Self::Is(symbol) => self.matches(symbol),
            wild => self == Self::Any || self == wild,
        }
    }
}

/// Whether `name` could be a slip for `known`: the other case, a letter for the digit that it
/// looks like, or a character or two away.
pub(crate) fn is_misspelling(name: &str, known: &str) -> bool {
    const LONGEST: usize = 64;
    if name.len().abs_diff(known.len()) > 4 || name.len() > LONGEST {
        return false;
    }
    let slips = match name.chars().count().max(known.chars().count()) {
        ..3 => 0,
        3..8 => 1,
        _ => 2,
    };
    let (name, known) = (name.to_lowercase(), known.to_lowercase());
    strsim::osa_distance(&name, &known) <= slips
        || name.replace('l', "1").replace('o', "0") == known
}
