//! A one-tape machine in the plainest terms, for the writers of `convert`.
//!
//! Skips, precedence and wildcards are resolved here, so that a writer sees at most one step for
//! each state and symbol, apart from the other ways of a choice. A writer keeps the run step for
//! step, or refuses.

mod spelling;

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::table::{Alphabet, Read, Rule, StateKind, Table, TableState, Verdicts};
use super::{Machine, Start};
use crate::ir::{Direction, Edge, StateId, Symbol};
use crate::source::{Diagnostic, Diagnostics, Span, counted, limits, quoted};
use crate::state::TapeImage;

pub(super) struct Export {
    /// The language being written, for messages.
    target: &'static str,
    pub alphabet: Alphabet,
    /// The first one starts.
    pub states: Vec<ExportedState>,
    pub has_verdict: bool,
    pub is_nondeterministic: bool,
    /// The source's own input from cell 0, unless it is all blank.
    input: Option<Input>,
}

pub(super) struct Input {
    pub cells: Vec<Symbol>,
    pub head: usize,
}

pub(super) struct ExportedState {
    pub name: String,
    pub span: Span,
    pub kind: StateKind,
    /// Whether a stop here accepts, by the format's rules or by custom.
    pub accepts: bool,
    /// One for each symbol, or none at all if the machine stops here whatever it reads.
    pub steps: Vec<Option<Step>>,
    /// The other ways of each choice, whose first is in `steps`.
    pub alternatives: Vec<(Symbol, Step)>,
    /// The step for a symbol outside the alphabet.
    pub otherwise: Option<Step>,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// `None` keeps the symbol.
    pub write: Option<Symbol>,
    pub direction: Option<Direction>,
    /// An index into [`Export::states`].
    pub next: usize,
    pub span: Span,
}

impl Export {
    /// For a target that has no choices.
    pub fn of(machine: &Machine, target: &'static str) -> Result<Self, Diagnostic> {
        let refusal = machine.refuse_choices(&format!("be converted to {target}"));
        refusal.map_err(|fault| fault.help("jflap and morphett have choices"))?;
        Self::with_choices(machine, target)
    }

    pub fn with_choices(machine: &Machine, target: &'static str) -> Result<Self, Diagnostic> {
        let refusal = |why: String| Diagnostic::error(format!("cannot convert to {target}: {why}"));
        let no_table = || refusal(format!("{} is not a Turing-machine table", machine.language()));
        machine.frontend.table().ok_or_else(no_table)?;
        // The source's own input may have symbols that only wildcards match.
        let widened = machine.frontend.widen(&Start::default())?;
        let frontend = widened.as_deref().unwrap_or(&*machine.frontend);
        let table = frontend.table().ok_or_else(no_table)?;
        if table.tapes > 1 {
            return Err(refusal(format!("the machine has {}", counted(table.tapes, "tape"))));
        } else if table.edge != Edge::Open || machine.left_edge != Edge::Open {
            return Err(refusal(
                "the machine's tape has a left edge, and the target's has none".into(),
            ));
        }
        let ways = |state: &TableState| state.choices().map(<[_]>::len).max().unwrap_or(1);
        let ways: usize = table.states.values().map(ways).sum();
        limits::RULES.check(ways.saturating_mul(table.alphabet.len()))?;
        let start =
            frontend.encode(&machine.program, &Start::default(), &mut Diagnostics::default())?;
        Ok(Self {
            target,
            alphabet: table.alphabet.clone(),
            states: states(table),
            has_verdict: table.has_verdict,
            is_nondeterministic: table.is_nondeterministic,
            input: Input::on(&start.tapes[0]),
        })
    }

    /// A refusal that says what does not fit.
    pub fn misfit(&self, why: impl AsRef<str>) -> Diagnostic {
        Diagnostic::error(format!("cannot convert to {}: {}", self.target, why.as_ref()))
    }

    /// The move of `step`, for a target that must move.
    pub fn direction(&self, step: Step) -> Result<Direction, Diagnostic> {
        step.direction.ok_or_else(|| {
            self.misfit("this rule leaves the head where it is, and the target always moves it")
                .at(step.span)
                .help("morphett and jflap have a move that stays")
        })
    }

    /// Warns that `states`, whose wildcards have been spelt out, no longer take new symbols.
    pub fn warn_of_wildcards<'a>(
        &self,
        mut states: impl Iterator<Item = &'a ExportedState>,
        warnings: &mut Diagnostics,
    ) {
        if let Some(step) = states.find_map(|state| state.otherwise) {
            let warning =
                "wildcards such as this become a rule for each symbol that the file names";
            let help = "an input with any other symbol will run differently";
            warnings.push(Diagnostic::warning(warning).at(step.span).help(help));
        }
    }

    pub fn input(&self) -> Option<&Input> {
        self.input.as_ref()
    }

    /// Warns that the source's own input, if it has one, is not in what is written.
    pub fn warn_of_lost_input(&self, symbols: &[char], warnings: &mut Diagnostics) {
        let Some(input) = &self.input else { return };
        let (target, cells) = (self.target, quoted(&input.spell(symbols)));
        let head = if input.head > 0 {
            format!(" with the head on cell {}", input.head)
        } else {
            String::new()
        };
        let warning = format!("{target} cannot hold the file's own input, {cells}{head}");
        warnings.push(Diagnostic::warning(warning).help("give it when you run the machine"));
    }
}

impl Input {
    fn on(tape: &TapeImage<'_>) -> Option<Self> {
        let end = tape.extent(|symbol| symbol != 0)?.end.max(tape.head.clone());
        let cells = tape.window(&IBig::ZERO, usize::try_from(end).ok()?);
        Some(Self { cells, head: usize::try_from(&tape.head).ok()? })
    }

    pub fn spell(&self, symbols: &[char]) -> String {
        self.cells.iter().map(|&cell| symbols[usize::from(cell)]).collect()
    }
}

impl ExportedState {
    pub fn is_end(&self) -> bool {
        self.steps.is_empty()
    }

    /// Each step with its symbol.
    pub fn rules(&self) -> impl Iterator<Item = (Symbol, Step)> {
        let firsts = (0..=Symbol::MAX).zip(&self.steps);
        let firsts = firsts.filter_map(|(symbol, step)| Some((symbol, (*step)?)));
        firsts.chain(self.alternatives.iter().copied())
    }
}

impl Step {
    /// Whether the two do the same on reading `symbol`.
    pub fn acts_like(self, other: Self, symbol: Symbol) -> bool {
        let effect = |step: Self| (step.write.unwrap_or(symbol), step.direction, step.next);
        effect(self) == effect(other)
    }
}

/// The start state, and then the others in the order of the source.
fn states(table: &Table) -> Vec<ExportedState> {
    let mut order: Vec<StateId> = table.states.keys().collect();
    order.sort_by_key(|&id| (id != table.start, table.states[id].is_end(), table.states[id].span));
    let mut indices = SecondaryMap::new();
    for (index, &id) in order.iter().enumerate() {
        indices[id] = index;
    }
    let accepting = Verdicts::finals(table);
    let mut states: Vec<ExportedState> =
        order.iter().map(|&id| own_steps(table, id, &indices, &accepting)).collect();

    // A state takes its fallback's steps once that has taken its own fallback's.
    let mut skips: FxHashMap<StateId, StateId> =
        table.states.iter().filter_map(|(id, state)| Some((id, state.fallback?))).collect();
    for &first in &order {
        let chain =
            std::iter::successors(skips.remove_entry(&first), |(_, to)| skips.remove_entry(to));
        for (from, to) in chain.collect::<Vec<_>>().into_iter().rev() {
            let Ok([from, to]) = states.get_disjoint_mut([indices[from], indices[to]]) else {
                continue;
            };
            from.steps.resize(from.steps.len().max(to.steps.len()), None);
            from.steps.iter_mut().zip(&to.steps).for_each(|(own, other)| *own = own.or(*other));
            from.otherwise = from.otherwise.or(to.otherwise);
        }
    }
    states
}

fn own_steps(
    table: &Table,
    id: StateId,
    indices: &SecondaryMap<StateId, usize>,
    accepting: &BTreeSet<StateId>,
) -> ExportedState {
    let source = &table.states[id];
    let step = |rule: &Rule| Step {
        write: rule.actions[0].write,
        direction: rule.actions[0].direction,
        next: indices[rule.next],
        span: rule.span,
    };
    let (mut steps, mut alternatives, mut otherwise) = (Vec::new(), Vec::new(), None);
    if !source.is_end() {
        steps = vec![None; table.alphabet.len()];
        for rule in source.rules.iter().rev() {
            match rule.actions[0].read {
                Read::Is(symbol) => steps[usize::from(symbol)] = Some(step(rule)),
                wild => {
                    otherwise = Some(step(rule));
                    steps[usize::from(!wild.matches(0))..].fill(otherwise);
                }
            }
        }
        otherwise = source.for_new_symbols.as_deref().map(step).or(otherwise);
        for symbol in table.alphabet.symbols().filter(|_| source.has_choices) {
            let ways = source.choices().find(|ways| ways[0].actions[0].read.matches(symbol));
            let others = ways.into_iter().flatten().skip(1);
            alternatives.extend(others.map(|rule| (symbol, step(rule))));
        }
    }
    let (name, accepts) = (source.name.clone(), accepting.contains(&id));
    ExportedState {
        name,
        span: source.span,
        kind: source.kind,
        accepts,
        steps,
        alternatives,
        otherwise,
    }
}
