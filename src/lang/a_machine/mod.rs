//! Braithwaite's a-machines: a JavaScript array of rules `[state, mark, next, action]`.

mod lexer;
mod script;
mod syntax;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use self::lexer::Value;
use self::script::Script;
use self::syntax::{Field, Quadruple};
use super::table::{Action, Alphabet, Dialect, Layout, Read, Rule, StateKind, Table, count_states};
use super::{Frontend, Language};
use crate::ir::{Direction, Edge, StateId, Symbol};
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Diagnostics, Span, grouped, limits, quoted};
use crate::state::TapeImage;

pub(super) static A_MACHINE: Language = Language {
    name: "a-machine",
    aliases: &[],
    inline: false,
    write: None,
    example: "const description = [\n  ['start', 0, 'halt', PRINT]\n];",
    fit: script::fit,
    parse,
    parse_branching: None,
};

// The output runs to the furthest cell given or visited, so the tape tells a 0 that is part of the
// array from one beyond it. Every rule leaves `ZERO` or `ONE` behind.
const BEYOND: Symbol = 0;
const ONE: Symbol = 1;
const ZERO: Symbol = 2;

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let Script { quadruples, tape } = Script::read(text, diagnostics)?;
    diagnostics.ok(count_states(text, quadruples.iter().map(|rule| &rule.state.value)))?;
    let mut machine = Description {
        table: Table { edge: Edge::Halt, ..Table::new(Alphabet::of(["0", "1", "0"])) },
        states: FxHashMap::default(),
        taken: FxHashMap::default(),
    };
    for quadruple in &quadruples {
        diagnostics.ok(machine.state(&quadruple.state))?;
    }
    for quadruple in &quadruples {
        let (state, next) = (
            diagnostics.ok(machine.state(&quadruple.state))?,
            diagnostics.ok(machine.state(&quadruple.next))?,
        );
        if let Err(warning) = machine.add(state, quadruple, next) {
            diagnostics.push(warning);
        }
    }
    Some(machine.table.into_frontend(Array { own: tape.map(str::to_owned) }))
}

struct Description {
    table: Table,
    states: FxHashMap<Value, StateId>,
    /// The first rule for each state and mark.
    taken: FxHashMap<(StateId, Symbol), Span>,
}

impl Description {
    fn state(&mut self, name: &Field) -> Result<StateId, Diagnostic> {
        if let Some(&id) = self.states.get(&name.value) {
            return Ok(id);
        }
        let (Value::String(text) | Value::Number(text)) = &name.value;
        let id = self.table.add_state(text, name.span, StateKind::Working)?;
        self.states.insert(name.value.clone(), id);
        Ok(id)
    }

    /// Adds a rule, or warns that it can never take a step.
    fn add(&mut self, state: StateId, rule: &Quadruple, next: StateId) -> Result<(), Diagnostic> {
        let (mark, reads): (Symbol, &[Symbol]) = match rule.mark.value.number() {
            Some("0") => (ZERO, &[BEYOND, ZERO]),
            Some("1") => (ONE, &[ONE]),
            _ => {
                let warning = Diagnostic::warning(
                    "this rule never applies, because the machine halts on this mark",
                );
                return Err(warning
                    .at(rule.mark.span)
                    .help("the marks are the numbers 0 and 1, without quotes"));
            }
        };
        if let Some(&first) = self.taken.get(&(state, mark)) {
            let warning = Diagnostic::warning(
                "this rule never applies, because an earlier one has the same state and mark",
            );
            return Err(warning.at(rule.span).label(first, "this one wins"));
        }
        self.taken.insert((state, mark), rule.span);
        let (write, direction) = match rule.action.value.number() {
            Some("0") => (ZERO, None),
            Some("1") => (ONE, None),
            Some("2") => (mark, Some(Direction::Left)),
            Some("3") => (mark, Some(Direction::Right)),
            _ => {
                let warning = Diagnostic::warning(
                    "this is no action, so the machine halts here as if there were no rule",
                );
                return Err(warning.at(rule.action.span).help(syntax::ACTIONS_HELP));
            }
        };
        let rules = reads.iter().map(|&read| {
            Rule::single(
                Action { read: Read::Is(read), write: Some(write), direction },
                next,
                rule.span,
            )
        });
        self.table.states[state].rules.extend(rules);
        Ok(())
    }
}

/// Tapes as JavaScript arrays.
struct Array {
    own: Option<String>,
}

impl Dialect for Array {
    fn spelling(&self) -> Spelling {
        Spelling::Array
    }

    fn own_input(&self) -> Option<&str> {
        self.own.as_deref()
    }

    fn cells(&self, cells: &str, alphabet: &mut Alphabet) -> Result<Layout, Diagnostic> {
        let marks = syntax::marks(cells).ok_or_else(|| {
            Diagnostic::error(format!("the input {} is not a tape", quoted(cells)))
                .help("write it as [1, 1, 0] or as 110")
        })?;
        if marks.is_empty() {
            // The first cell is `undefined`, a mark that halts the machine and prints as nothing.
            return Ok(vec![alphabet.intern("")?].into());
        }
        let symbols = marks.iter().map(|mark| match mark {
            Value::Number(number) if number == "0" => Ok(ZERO),
            Value::Number(number) => alphabet.intern(number),
            Value::String(text) => {
                alphabet.intern(&serde_json::Value::from(text.as_str()).to_string())
            }
        });
        Ok(symbols.collect::<Result<Vec<_>, _>>()?.into())
    }

    fn symbols(&self, run: &str, alphabet: &mut Alphabet) -> Result<Vec<Symbol>, Diagnostic> {
        Ok(if run.is_empty() { Vec::new() } else { self.cells(run, alphabet)?.cells })
    }

    fn output(&self, tape: &TapeImage<'_>, alphabet: &Alphabet) -> Option<Result<String, String>> {
        let given = tape.extent(|symbol| symbol != BEYOND).unwrap_or_default().end;
        let most = limits::INPUT_CELLS.most;
        let Some(length) =
            usize::try_from(given.max(&tape.head + 1u8)).ok().filter(|&length| length <= most)
        else {
            return Some(Err(format!("the array has more than {} cells", grouped(most))));
        };
        let mut output = String::from("[");
        for (index, symbol) in tape.window(&IBig::ZERO, length).into_iter().enumerate() {
            output.extend([if index == 0 { "" } else { "," }, alphabet.text(symbol)]);
        }
        Some(Ok(output + "]"))
    }
}
