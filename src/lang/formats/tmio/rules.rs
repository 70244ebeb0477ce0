//! Reads `table` and `synonyms`.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::script::{self, Entry};
use super::yaml::Node;
use crate::ir::{Direction, StateId, Symbol};
use crate::lang::table::{Action, Draft, Overrides, Read, Rule};
use crate::source::{Diagnostic, Diagnostics, quoted};

const INSTRUCTION_HELP: &str =
    "an instruction is `L`, `R`, a synonym, or a mapping such as `{write: x, R: next}`";

/// Adds the states of `table` to `draft`.
pub(super) fn read(
    draft: &mut Draft,
    table: Node<'_>,
    synonyms: Option<Node<'_>>,
    diagnostics: &mut Diagnostics,
) -> Option<()> {
    let mut reader = Reader { draft, synonyms: FxHashMap::default(), diagnostics };
    let states = reader.mapping(table, "`table` should map each state to its rules")?;
    if let Some(pair) =
        states.windows(2).find(|pair| pair[0].value.is_null() && is_instruction(pair[1].value))
    {
        let problem =
            format!("this rule is not indented under its state, {}", quoted(&pair[0].name));
        let fault = Diagnostic::error(problem).at(pair[1].key.span.to(pair[1].value.span));
        return reader.diagnostics.ok(Err(fault.help("indent the rules further than their state")));
    }
    let ids = states.iter().map(|state| reader.draft.define(&state.name, state.key.span));
    let ids: Result<Vec<_>, _> = ids.collect();
    let ids = reader.diagnostics.ok(ids)?;
    let synonyms = synonyms
        .and_then(|node| reader.mapping(node, "`synonyms` should map names to instructions"));
    reader.synonyms = (synonyms.unwrap_or_default().into_iter())
        .map(|entry| (entry.name, reader.instruction(entry.value)))
        .collect();
    for (id, state) in ids.into_iter().zip(states).filter(|(_, state)| !state.value.is_null()) {
        reader.state(id, state.value);
        if reader.diagnostics.is_over() {
            return None;
        }
    }
    Some(())
}

/// The text of a scalar that stands for `what`, or of a list, which JavaScript joins with commas.
pub(super) fn word<'a>(node: Node<'a>, what: &str) -> Result<Cow<'a, str>, Diagnostic> {
    let joined = || node.items().and_then(|_| script::key_text(node).ok());
    script::text(node).or_else(joined).ok_or_else(|| {
        let found = if node.is_null() { "nothing" } else { "a mapping" };
        Diagnostic::error(format!("YAML reads this as {found}, which cannot be {what}"))
            .at(node.span)
            .help("put quotes around it")
    })
}

/// Whether `node` can only be an instruction, and not a state's rules for the symbols L and R.
fn is_instruction(node: Node<'_>) -> bool {
    let is_move =
        |node: Node<'_>| script::text(node).is_some_and(|text| direction(&text).is_some());
    let Some(mut entries) = node.entries() else { return is_move(node) };
    let is_part = |(key, value): (Node<'_>, Node<'_>)| match key.scalar() {
        Some(("write", _)) => {
            value.scalar().is_some_and(|(text, _)| text.chars().count() == 1) && !is_move(value)
        }
        _ => is_move(key) && value.is_null(),
    };
    entries.any(is_part)
}

#[derive(Clone, Copy)]
struct Instruction {
    write: Option<Symbol>,
    direction: Direction,
    /// `None` keeps the state.
    next: Option<StateId>,
}

struct Reader<'a, 'b> {
    draft: &'b mut Draft,
    /// `None` for one whose error has been reported.
    synonyms: FxHashMap<Cow<'a, str>, Option<Instruction>>,
    diagnostics: &'b mut Diagnostics,
}

impl<'a> Reader<'a, '_> {
    fn mapping(&mut self, node: Node<'a>, otherwise: &str) -> Option<Vec<Entry<'a>>> {
        let entries = script::object(node, self.diagnostics);
        self.diagnostics.ok(entries.ok_or_else(|| Diagnostic::error(otherwise).at(node.span)))
    }

    fn state(&mut self, id: StateId, node: Node<'a>) {
        let wanted = "a state should map symbols to instructions, as in `a: {write: b, R}`";
        let entries = script::array(node).or_else(|| self.mapping(node, wanted));
        let mut entries = entries.unwrap_or_default();
        entries.sort_by_key(|entry| script::index(&entry.name).map_or(u64::MAX, u64::from));
        let (mut rules, mut seen) = (Vec::with_capacity(entries.len()), Overrides::default());
        for Entry { name, key, value } in entries {
            let Some(Instruction { write, direction, next }) = self.instruction(value) else {
                continue;
            };
            // What an alias refers to may be anywhere, so a rule's place is its own two nodes'.
            let span = key.span.to(value.span);
            for symbol in symbols(&name) {
                if symbol.is_empty() && !name.is_empty() {
                    continue;
                } else if symbol.chars().count() != 1 {
                    let (symbol, problem) =
                        (quoted(symbol), "is not one character, so it never matches");
                    self.diagnostics
                        .push(Diagnostic::warning(format!("{symbol} {problem}")).at(key.span));
                    continue;
                }
                let read = self.draft.table.alphabet.character(symbol, key.span);
                let Some(read) = self.diagnostics.ok(read).map(Read::Is) else { return };
                let action = Action { read, write, direction: Some(direction) };
                let rule = Rule::single(action, next.unwrap_or(id), span);
                self.diagnostics.ok(seen.add(None, &mut rules, rule));
            }
        }
        self.draft.table.states[id].rules = rules;
    }

    fn instruction(&mut self, node: Node<'a>) -> Option<Instruction> {
        let fault = |problem: String| Diagnostic::error(problem).help(INSTRUCTION_HELP);
        let Some(entries) = script::object(node, self.diagnostics) else {
            let text = script::text(node);
            if let Some(direction) = text.as_deref().and_then(direction) {
                return Some(Instruction { write: None, direction, next: None });
            } else if let Some(&synonym) = text.as_ref().and_then(|text| self.synonyms.get(text)) {
                return synonym;
            }
            let problem = text.map_or("an instruction is missing here".to_owned(), |text| {
                format!("{} is not an instruction", quoted(&text))
            });
            self.diagnostics.push(fault(problem).at(node.span));
            return None;
        };
        let (mut write, mut moves, mut is_whole) = (None, Vec::new(), true);
        for Entry { name, key, value } in entries {
            if let Some(direction) = direction(&name) {
                moves.push((direction, value));
            } else if name == "write" {
                let symbol = word(value, "a symbol")
                    .and_then(|text| self.draft.table.alphabet.character(&text, value.span));
                write = self.diagnostics.ok(symbol);
                is_whole &= write.is_some();
            } else {
                let stray = fault(format!("{} has no meaning in an instruction", quoted(&name)));
                let stray =
                    if name.contains(':') { stray.help("put a space after `:`") } else { stray };
                self.diagnostics.push(stray.at(key.span));
                is_whole = false;
            }
        }
        let [(direction, next)] = moves[..] else {
            if is_whole {
                let problem = "an instruction has exactly one of `L` and `R`".to_owned();
                self.diagnostics.push(fault(problem).at(node.span));
            }
            return None;
        };
        let next = (!next.is_null())
            .then(|| word(next, "a state").and_then(|name| self.draft.mention(&name, next.span)));
        Some(Instruction { write, direction, next: self.diagnostics.ok(next.transpose())? })
    }
}

fn direction(word: &str) -> Option<Direction> {
    match word {
        "L" => Some(Direction::Left),
        "R" => Some(Direction::Right),
        _ => None,
    }
}

/// The symbols of a key: its pieces between commas, where two empty pieces are the comma itself.
fn symbols(key: &str) -> impl Iterator<Item = &str> {
    let mut pieces = key.split(',').peekable();
    std::iter::from_fn(move || {
        let piece = pieces.next()?;
        Some(if piece.is_empty() && pieces.next_if_eq(&"").is_some() { "," } else { piece })
    })
}
