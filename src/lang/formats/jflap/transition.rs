//! Reads transitions, and settles which of a state's may stand together.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::xml::Element;
use crate::ir::{Direction, Symbol};
use crate::lang::formats::Moves;
use crate::lang::table::{Action, Alphabet, Read, Table};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};

pub(super) const MOVES: Moves = Moves { left: "L", right: "R", stay: Some("S") };

const OTHERWISE_IN_JFLAP: &str = "JFLAP 7.1 decides otherwise: it takes the machine for \
    nondeterministic, and then `~` and `!` are ordinary symbols and building blocks are not \
    entered, so its result may differ; give each symbol one transition";

pub(super) struct Transition {
    pub actions: SmallVec<[Action; 1]>,
    /// The x of a read `!x`, which `actions` has as reading anything.
    pub except: Option<Symbol>,
    /// The index of a state of the same automaton.
    pub to: usize,
    pub span: Span,
}

impl Transition {
    fn reads(&self) -> impl Iterator<Item = Read> {
        self.actions.iter().map(|action| action.read)
    }

    /// Whether it has no `~` or `!`, and is not a building block's.
    pub fn is_plain(&self) -> bool {
        self.actions.iter().all(|action| action.read != Read::Any && action.write.is_some())
    }

    /// Whether some symbols match both.
    fn overlaps(&self, other: &Self) -> bool {
        self.reads().zip(other.reads()).all(|pair| match pair {
            (Read::Is(symbol), read) => read.matches(symbol) && other.except != Some(symbol),
            (_, Read::Is(symbol)) => self.except != Some(symbol),
            _ => true,
        })
    }
}

/// A transition and the index of the state that it leaves. `indices` has each id's.
pub(super) fn read(
    element: Element<'_>,
    indices: &FxHashMap<i64, usize>,
    table: &mut Table,
    diagnostics: &mut Diagnostics,
) -> Option<(usize, Transition)> {
    let [from, to] = ["from", "to"].map(|name| {
        diagnostics.ok(element.required(name).and_then(|end| {
            let id = end.text();
            id.trim().parse().ok().and_then(|id| indices.get(&id).copied()).ok_or_else(|| {
                Diagnostic::error(format!("no state has the id {}", quoted(&id))).at(end.span())
            })
        }))
    });
    let only_reads = element.attribute("block") == Some("true");
    let missing = Action {
        read: Read::Is(0),
        write: (!only_reads).then_some(0),
        direction: (!only_reads).then_some(Direction::Right),
    };
    let actions = smallvec![missing; table.tapes];
    let mut transition = Transition { actions, except: None, to: 0, span: element.span() };
    let mut is_whole = true;
    for child in element.children() {
        if child.name() == "read" || (matches!(child.name(), "write" | "move") && !only_reads) {
            is_whole &= diagnostics.ok(fill(&mut transition, child, &mut table.alphabet)).is_some();
        }
    }
    is_whole.then_some((from?, Transition { to: to?, ..transition }))
}

/// Puts one `read`, `write` or `move` into the action for its tape.
fn fill(
    transition: &mut Transition,
    part: Element<'_>,
    alphabet: &mut Alphabet,
) -> Result<(), Diagnostic> {
    let Transition { actions, except, .. } = transition;
    let (tapes, text, span) = (actions.len(), part.text(), part.span());
    let tape = part.attribute("tape").unwrap_or("1");
    let index = tape.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    let action = index.and_then(|index| actions.get_mut(index)).ok_or_else(|| {
        let (tape, tapes) = (quoted(tape), counted(tapes, "tape"));
        Diagnostic::error(format!("there is no tape {tape} in a machine with {tapes}")).at(span)
    })?;
    let mut symbol =
        |text: &str| if text.is_empty() { Ok(0) } else { alphabet.character(text, span) };
    match (part.name(), &*text) {
        ("move", _) => action.direction = MOVES.read(text.trim(), span)?,
        ("write", "~") => action.write = None,
        ("write", _) => action.write = Some(symbol(&text)?),
        (_, "~") => (action.read, *except) = (Read::Any, None),
        _ if text.len() > 1 && text.contains('}') => {
            let problem = format!("{} sets a variable, which is not supported", quoted(&text));
            let fault = Diagnostic::error(problem).at(span);
            return Err(fault.help("give each symbol a transition and a state of its own"));
        }
        _ if text.starts_with('!') && tapes > 1 => {
            return Err(Diagnostic::error("`!` works only in a machine with one tape").at(span));
        }
        _ => match text.strip_prefix('!') {
            Some(rest) => {
                action.read = Read::Any;
                *except = Some(symbol(&rest[..rest.ceil_char_boundary(1)])?);
            }
            None => (action.read, *except) = (Read::Is(symbol(&text)?), None),
        },
    }
    Ok(())
}

/// Drops the transitions that repeat an earlier one, or in a building block its reads, and warns of
/// those that overlap. It gives the places of the first two that are a choice.
pub(super) fn settle(
    transitions: &mut Vec<Transition>,
    state: &str,
    is_outermost: bool,
    diagnostics: &mut Diagnostics,
) -> Option<[Span; 2]> {
    /// Comparing every pair would be quadratic, and no real state has more of these.
    const MOST_WILDCARDS: usize = 32;
    let by_order = |first: &Transition, second: &Transition| {
        let problem = format!("two transitions from {} can match the same symbol", quoted(state));
        let warning = Diagnostic::warning(problem).at(second.span);
        warning.label(first.span, "this one is earlier in the file, and wins")
    };
    let mut kept: Vec<Transition> = Vec::with_capacity(transitions.len());
    let mut places: FxHashMap<(SmallVec<[Read; 4]>, Option<Symbol>), usize> = FxHashMap::default();
    let mut choice = None;
    for transition in transitions.drain(..) {
        match places.entry((transition.reads().collect(), transition.except)) {
            Entry::Vacant(place) => {
                place.insert(kept.len());
                kept.push(transition);
            }
            Entry::Occupied(place) => match &kept[*place.get()] {
                first if (&first.actions, first.to) == (&transition.actions, transition.to) => {}
                first if !is_outermost => diagnostics.push(by_order(first, &transition)),
                first => {
                    choice.get_or_insert([first.span, transition.span]);
                    kept.push(transition);
                }
            },
        }
    }
    let is_wild = |index: &usize| kept[*index].reads().any(|read| read == Read::Any);
    let overlap = (0..kept.len()).filter(is_wild).take(MOST_WILDCARDS).find_map(|wild| {
        let overlaps = |&other: &usize| other != wild && kept[wild].overlaps(&kept[other]);
        (0..kept.len()).find(overlaps).map(|other| (wild.min(other), wild.max(other)))
    });
    if let Some((first, second)) = overlap.filter(|_| choice.is_none()) {
        let warning = by_order(&kept[first], &kept[second]);
        // JFLAP looks for overlaps only in the outermost machine.
        diagnostics.push(if is_outermost { warning.help(OTHERWISE_IN_JFLAP) } else { warning });
    }
    *transitions = kept;
    choice
}
