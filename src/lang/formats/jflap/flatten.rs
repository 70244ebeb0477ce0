//! Makes one table of a machine and its building blocks, with a copy of a body for each use.
//!
//! Entering and leaving a block are not steps. So a state's rules are those of the initial states
//! below it, innermost first, then its own, then those of the blocks around it.

use super::automaton::Automaton;
use super::transition::Transition;
use crate::ir::StateId;
use crate::lang::table::{Read, Rule, StateKind, Table};
use crate::source::{Diagnostic, limits};

/// Fills `table` from `automata`, of which the last is the outermost.
pub(super) fn flatten(automata: &[Automaton], table: &mut Table) -> Result<(), Diagnostic> {
    let Some(outermost) = automata.last() else { return Ok(()) };
    check_size(automata, table.alphabet.len())?;
    Flattener { automata, table }.copy(outermost, None, &[])?;
    table.start = StateId::from_u32(outermost.initial as u32);
    for (state, source) in table.states.values_mut().zip(&outermost.states) {
        if source.is_final {
            (state.kind, state.accepting) = (StateKind::Halting, true);
        }
    }
    Ok(())
}

/// Works out how large the table would be, without making it.
fn check_size(automata: &[Automaton], symbols: usize) -> Result<(), Diagnostic> {
    #[derive(Clone, Copy, Default)]
    struct Size {
        states: usize,
        rules: usize,
        /// The rules that a block has from this body.
        on_entry: usize,
    }
    let mut sizes: Vec<Size> = Vec::new();
    for automaton in automata {
        let mut size = Size::default();
        for (index, state) in automaton.states.iter().enumerate() {
            let inside = state.body.map(|body| sizes[body]).unwrap_or_default();
            let rules = |transition: &Transition| transition.except.map_or(1, |_| symbols);
            let own: usize = state.transitions.iter().map(rules).sum();
            size.states += 1 + inside.states;
            size.rules += inside.on_entry + inside.rules;
            size.rules = size.rules.saturating_add(own.saturating_mul(1 + inside.states));
            if index == automaton.initial {
                size.on_entry = inside.on_entry + own;
            }
            (limits::STATES.check(size.states).and_then(|()| limits::RULES.check(size.rules)))
                .map_err(|fault| {
                    fault.label(state.span, "counting a copy of a block for each use")
                })?;
        }
        sizes.push(size);
    }
    Ok(())
}

struct Flattener<'a> {
    automata: &'a [Automaton],
    table: &'a mut Table,
}

/// A transition, and its target in one copy.
type Way<'a> = (&'a Transition, StateId);

impl<'a> Flattener<'a> {
    /// Adds a copy of `automaton` as the body of `block`, with `exits` for when it is stuck.
    /// Returns the ways with which it starts, exits apart.
    fn copy(
        &mut self,
        automaton: &'a Automaton,
        block: Option<&str>,
        exits: &[Way<'a>],
    ) -> Result<Vec<Way<'a>>, Diagnostic> {
        let first = self.table.states.len();
        let id = |index: usize| StateId::from_u32((first + index) as u32);
        for state in &automaton.states {
            // Copies share no text, so their names are kept short.
            let name = block.map(|block| format!("{block:.40}/{:.40}", state.name));
            let name = name.unwrap_or_else(|| state.name.clone());
            self.table.add_state(name, state.span, StateKind::Working)?;
        }
        let mut on_entry = Vec::new();
        for (index, state) in automaton.states.iter().enumerate() {
            let own = state.transitions.iter().map(|transition| (transition, id(transition.to)));
            let mut ways: Vec<Way<'a>> = own.chain(exits.iter().copied()).collect();
            if let Some(body) = state.body {
                let inside = self.copy(&self.automata[body], Some(&state.name), &ways)?;
                ways.splice(..0, inside);
            }
            if index == automaton.initial {
                on_entry = ways[..ways.len() - exits.len()].to_vec();
            }
            self.give(id(index), &ways);
        }
        Ok(on_entry)
    }

    fn give(&mut self, id: StateId, ways: &[Way<'_>]) {
        let state = &mut self.table.states[id];
        state.rules.reserve_exact(ways.len());
        let mut is_first_wild = true;
        for &(transition, next) in ways {
            let rule = Rule { actions: transition.actions.clone(), next, span: transition.span };
            let takes_new = rule.actions[0].read == Read::Any && std::mem::take(&mut is_first_wild);
            let Some(except) = transition.except else {
                state.rules.push(rule);
                continue;
            };
            let symbols = self.table.alphabet.symbols().filter(|&symbol| symbol != except);
            state.rules.extend(symbols.map(|symbol| rule.reading(symbol)));
            if takes_new {
                state.for_new_symbols = Some(Box::new(rule));
            }
        }
    }
}
