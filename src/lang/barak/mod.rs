//! The Turing machines of Barak's book: one tape with a left end, a start marker, and a move that
//! halts.

mod from_nand;
mod syntax;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use self::syntax::{Line, Move};
use super::table::{Action, Alphabet, Dialect, Layout, Read, Rule, StateKind, Table};
use super::{Frontend, Language};
use crate::ir::{Edge, StateId, Stop, Symbol};
use crate::lang::notation::Spelling;
use crate::source::{Diagnostic, Diagnostics, Span, grouped, limits, quoted};
use crate::state::TapeImage;

pub(super) static BARAK: Language = Language {
    name: "barak",
    aliases: &[],
    inline: false,
    write: Some(from_nand::write),
    example: "start ▷ scan ▷ R\nscan 0 scan 1 R\nscan ∅ done ∅ H",
    fit: syntax::fit,
    parse,
    parse_branching: None,
};

const BLANK: char = '∅';
/// The ways of writing the blank.
const BLANKS: [char; 4] = [BLANK, 'Φ', '·', '_'];
const START: char = '▷';

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let (lines, start) = syntax::machine(text, diagnostics);
    if lines.is_empty() {
        diagnostics
            .push_if_first(Diagnostic::error("the machine has no rules").help(syntax::SHAPE));
    }
    let table = Table::new(Alphabet::of(["∅", "▷", "0", "1"]));
    let mut reader = Reader {
        text,
        table: Table { edge: Edge::Stay, no_rule: Stop::Improper, ..table },
        states: FxHashMap::default(),
    };
    // The states that have rules come first, so that a name finds them before a halting namesake.
    for line in &lines {
        diagnostics.ok(reader.state(line.state, false))?;
    }
    for line in &lines {
        let rule = diagnostics.ok(reader.rule(line))?;
        diagnostics.ok(reader.add(line, rule));
    }
    if diagnostics.has_errors() {
        return None;
    }
    if let Some(name) = start {
        let unknown = || {
            Diagnostic::error(format!("state {} has no rules", quoted(name)))
                .at(Span::of(name, text))
        };
        reader.table.start =
            *diagnostics.ok(reader.states.get(&(name, false)).ok_or_else(unknown))?;
    }
    let first = &reader.table.states[reader.table.start];
    let marker = reader.table.alphabet.find(&START.to_string()).map(Read::Is);
    if first.rules.iter().all(|rule| Some(rule.actions[0].read) != marker) {
        let name = quoted(&first.name);
        let problem = format!("the start state, {name}, has no rule for the start marker, `▷`");
        diagnostics.doubt(Diagnostic::error(problem).at(first.span).help(
            "Barak's machines start on that marker, so these rules may be for another simulator; \
             written as δ(state, read) = (next state, write, move), they need none",
        ));
    }
    for state in reader.table.states.values() {
        if state.kind == StateKind::Working && state.rules.is_empty() {
            let warning =
                Diagnostic::warning(format!("state {} has no rules", quoted(&state.name)));
            diagnostics.push(warning.at(state.span).help("only a rule whose move is H halts"));
        }
    }
    Some(reader.table.into_frontend(Marked))
}

struct Reader<'a> {
    text: &'a str,
    table: Table,
    /// By name, and by whether the move H enters it, which makes it a halting state.
    states: FxHashMap<(&'a str, bool), StateId>,
}

impl<'a> Reader<'a> {
    fn state(&mut self, name: &'a str, halting: bool) -> Result<StateId, Diagnostic> {
        if let Some(&id) = self.states.get(&(name, halting)) {
            return Ok(id);
        }
        let kind = if halting { StateKind::Halting } else { StateKind::Working };
        let id = self.table.add_state(name, Span::of(name, self.text), kind)?;
        self.states.insert((name, halting), id);
        Ok(id)
    }

    /// The rule on `line`, unless it takes the machine over a limit.
    fn rule(&mut self, line: &Line<'a>) -> Result<Rule, Diagnostic> {
        let mut symbol = |character| {
            intern(character, &mut self.table.alphabet).map_err(|fault| fault.at(line.span))
        };
        let (read, write) = (Read::Is(symbol(line.read)?), Some(symbol(line.write)?));
        let direction =
            if let Move::Go(direction) = line.movement { Some(direction) } else { None };
        let next = self.state(line.next, line.movement == Move::Halt)?;
        Ok(Rule::single(Action { read, write, direction }, next, line.span))
    }

    fn add(&mut self, line: &Line<'a>, rule: Rule) -> Result<(), Diagnostic> {
        let id = self.state(line.state, false)?;
        self.table.states[id].add(rule, line.read)
    }
}

/// The symbol that `character` spells.
fn intern(character: char, alphabet: &mut Alphabet) -> Result<Symbol, Diagnostic> {
    alphabet.intern_char(match character {
        '>' => START,
        _ if BLANKS.contains(&character) => BLANK,
        other => other,
    })
}

/// The input follows the start marker, and the output is the bits that follow it in the end.
struct Marked;

impl Dialect for Marked {
    fn spelling(&self) -> Spelling {
        Spelling::Marked
    }

    fn inputs(
        &self,
        inputs: &[String],
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Layout>, Diagnostic> {
        let inputs = inputs.iter().map(|input| input.trim()).chain(inputs.is_empty().then_some(""));
        inputs.map(|input| self.cells(&format!("{START}{input}"), alphabet)).collect()
    }

    fn symbols(&self, run: &str, alphabet: &mut Alphabet) -> Result<Vec<Symbol>, Diagnostic> {
        run.chars().map(|cell| intern(cell, alphabet)).collect()
    }

    fn output(&self, tape: &TapeImage<'_>, alphabet: &Alphabet) -> Option<Result<String, String>> {
        let length =
            tape.run_length(&IBig::ONE, |symbol| matches!(alphabet.text(symbol), "0" | "1"));
        Some(match usize::try_from(&length) {
            Ok(length) if length <= limits::INPUT_CELLS.most => {
                Ok(alphabet.spell(&tape.window(&IBig::ONE, length)))
            }
            _ => Err(format!("its {} bits are too many to spell out", grouped(length))),
        })
    }
}
