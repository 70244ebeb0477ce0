//! Suber's T, and the quadruples of Boolos and Jeffrey, which differ in one rule: where no command
//! applies, T skips to the next name and quadruples halt.

mod boolos;
mod name;
mod syntax;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use self::name::Name;
use self::syntax::{Command, Manner};
use super::Language;
use super::table::{Alphabet, Dialect, Layout, Rule, StateKind, Table, count_states};
use crate::ir::StateId;
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Diagnostics, Remedy, limits, quoted};
use crate::state::TapeImage;

pub(super) static T: Language = Language {
    name: "t",
    aliases: &[],
    inline: false,
    write: None,
    example: "C1,1,R,C1\nC1,0,1,C2",
    fit: |text| syntax::fit(text, Manner::Suber),
    parse: |text, diagnostics| {
        let mut table = table(text, diagnostics)?;
        let order: Vec<StateId> = table
            .states
            .iter()
            .filter(|(_, state)| !state.rules.is_empty())
            .map(|(id, _)| id)
            .collect();
        for pair in order.windows(2) {
            table.states[pair[0]].fallback = Some(pair[1]);
        }
        Some(table.into_frontend(Unary))
    },
    parse_branching: None,
};

pub(super) static QUADRUPLES: Language = Language {
    name: "quadruples",
    aliases: &[],
    inline: false,
    write: None,
    example: "q1 S1 R q1\nq1 S0 S1 q2",
    fit: |text| syntax::fit(text, Manner::Boolos),
    parse: |text, diagnostics| Some(table(text, diagnostics)?.into_frontend(Unary)),
    parse_branching: None,
};

/// The table, whose first states are the names that have commands, in the language's order.
fn table(text: &str, diagnostics: &mut Diagnostics) -> Option<Table> {
    let commands = syntax::commands(text, diagnostics);
    if commands.is_empty() {
        let fault = Diagnostic::error("the program has no commands");
        diagnostics.push_if_first(fault.help("a command looks like C1,0,1,C2"));
        return None;
    }
    diagnostics.ok(count_states(text, commands.iter().map(|command| command.name.key())))?;
    let mut names: Vec<&Name<'_>> = commands.iter().map(|command| &command.name).collect();
    if names.iter().all(|name| name.number().is_some()) {
        names.sort_by_key(|name| name.number());
    }

    let mut program =
        Program { table: Table::new(Alphabet::digits(2)), states: FxHashMap::default() };
    for name in names {
        diagnostics.ok(program.state(name))?;
    }
    let defined = program.table.states.next_key();
    for command in &commands {
        let next = match program.meant_by(&command.next, defined) {
            Some(meant) => {
                let (call, name) = (quoted(command.next.text), &program.table.states[meant].name);
                let slip = Diagnostic::warning(format!(
                    "there is no command {call}, so this goes to {name}"
                ));
                diagnostics.push(slip.at(command.next.span).help(format!("write {name}")));
                meant
            }
            None => diagnostics.ok(program.state(&command.next))?,
        };
        diagnostics.ok(program.add(command, next));
    }
    Some(program.table)
}

struct Program {
    table: Table,
    states: FxHashMap<String, StateId>,
}

impl Program {
    fn state(&mut self, name: &Name<'_>) -> Result<StateId, Diagnostic> {
        let key = name.key();
        if let Some(&id) = self.states.get(&key) {
            return Ok(id);
        }
        let id = self.table.add_state(name.text, name.span, StateKind::Working)?;
        self.states.insert(key, id);
        Ok(id)
    }

    /// `C7`, if `call` is a bare `7` that has no command and `C7` has one. The states with commands
    /// are those before `defined`.
    fn meant_by(&self, call: &Name<'_>, defined: StateId) -> Option<StateId> {
        let find = |key: String| self.states.get(&key).copied().filter(|&id| id < defined);
        find(call.as_command_key()?).filter(|_| find(call.key()).is_none())
    }

    fn add(&mut self, command: &Command<'_>, next: StateId) -> Result<(), Diagnostic> {
        let id = self.state(&command.name)?;
        let rules = &mut self.table.states[id].rules;
        match rules.iter().find(|rule| rule.actions[0].read == command.action.read) {
            None => rules.push(Rule::single(command.action, next, command.span)),
            Some(first) if (first.actions[0], first.next) == (command.action, next) => {}
            Some(first) => {
                return Err(Diagnostic::error(format!(
                    "{} has two different commands for the same symbol",
                    quoted(command.name.text)
                ))
                .label(command.span, "this one")
                .label(first.span, "contradicts this one")
                .help("remove one, or make one read 0 and the other 1"));
            }
        }
        Ok(())
    }
}

/// Natural numbers as runs of ones.
struct Unary;

impl Dialect for Unary {
    fn spelling(&self) -> Spelling {
        Spelling::Unary
    }

    fn inputs(&self, inputs: &[String], _: &mut Alphabet) -> Result<Vec<Layout>, Diagnostic> {
        let mut cells = Vec::new();
        // A lone empty input is no input; among others it would shift them.
        for input in inputs.iter().filter(|input| inputs.len() > 1 || !input.trim().is_empty()) {
            let digits = input.trim();
            if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                let fault = Diagnostic::error(format!(
                    "the input {} is not a natural number",
                    quoted(input)
                ));
                return Err(fault
                    .help("give each number as an input of its own")
                    .remedy(Remedy::GiveTape));
            }
            let length = cells.len().saturating_add(digits.parse().unwrap_or(usize::MAX));
            limits::INPUT_CELLS.check(length)?;
            cells.resize(length, 1);
            cells.push(0);
        }
        Ok(vec![cells.into()])
    }

    fn output(&self, tape: &TapeImage<'_>, _: &Alphabet) -> Option<Result<String, String>> {
        let not_canonical =
            |place: &str| Err(format!("the halt is not canonical: the head is {place}"));
        Some(match tape.window(&(&tape.head - IBig::ONE), 2)[..] {
            [1, 1] => not_canonical("inside a run of ones, not on its leftmost cell"),
            [_, 1] => Ok(tape.run_length(&tape.head, |symbol| symbol == 1).to_string()),
            _ if tape.extent(|symbol| symbol != 0).is_none() => Ok("0".to_owned()),
            _ => not_canonical("not on a 1"),
        })
    }
}
