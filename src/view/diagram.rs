//! The state diagram, in Graphviz's DOT language.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::stores::{Place, Store};
use crate::ir::{Block, Direction, Inst, Program, StateId, Symbol, Terminator};
use crate::lang::Machine;
use crate::lang::table::{Action, Alphabet, Read, Table};
use crate::source::printable;

/// The labels of the transitions from one state to another, which are drawn as one edge.
type Edges = BTreeMap<(StateId, StateId), Vec<String>>;

/// The states of `machine` and the transitions between them, with an arrow at the state of `start`.
pub(crate) fn state_diagram(machine: &Machine, start: Block) -> String {
    let (program, table) = (&*machine.program, machine.frontend.table());
    let edges = table.map_or_else(|| branches(machine), |table| rules(table, program));
    // Lowering may add states that nothing joins to the others. A table's are all the user's own.
    let ends = edges.keys().filter(|(from, to)| from != to).flat_map(|&(from, to)| [from, to]);
    let joined: BTreeSet<StateId> = ends.chain([program.blocks[start].state]).collect();
    let is_shown = |state: StateId| table.is_some() || joined.contains(&state);
    let states = || program.states.iter().filter(|&(id, _)| is_shown(id));
    let is_short = states().all(|(_, state)| state.name.chars().count() <= 3);
    let shape = if is_short { "circle" } else { "ellipse" };
    let mut dot = format!(
        "digraph machine {{
    graph [rankdir=LR, nodesep=0.5]
    node [shape={shape}, fontname=Helvetica]
    edge [fontname=Helvetica, fontsize=11, arrowsize=0.8]
    start [shape=none, label=\"\", width=0, height=0]
"
    );
    for (id, state) in states() {
        let accepts = table.is_some_and(|table| table.states[id].accepting);
        let stops = matches!(program.blocks[state.entry].terminator, Terminator::Stop(_));
        let _ = writeln!(
            dot,
            "    {id} [label=\"{}\"{}{}]",
            escaped(&state.name),
            if accepts { ", peripheries=2" } else { "" },
            if stops { ", style=filled, fillcolor=gray88" } else { "" },
        );
    }
    let _ = writeln!(dot, "    start -> {}", program.blocks[start].state);
    for ((from, to), labels) in edges.iter().filter(|&(&(from, _), _)| is_shown(from)) {
        let lines: Vec<String> = labels.iter().map(|label| escaped(label)).collect();
        let _ = writeln!(dot, "    {from} -> {to} [label=\"{}\"]", lines.join("\\n"));
    }
    dot + "}\n"
}

/// A Turing machine's rules, written `read → write, move`.
fn rules(table: &Table, program: &Program) -> Edges {
    let mut edges = Edges::new();
    for (id, state) in &table.states {
        for rule in &state.rules {
            let tapes: Vec<_> =
                rule.actions.iter().map(|&on| action(on, &table.alphabet)).collect();
            edges.entry((id, rule.next)).or_default().push(tapes.join(" | "));
        }
        if let Some(next) = state.fallback.filter(|&next| skips(program, id, next)) {
            edges.entry((id, next)).or_default().push("otherwise".to_owned());
        }
    }
    edges
}

fn action(action: Action, alphabet: &Alphabet) -> String {
    let visible = |symbol: Symbol| match alphabet.text(symbol) {
        // An underscore would be lost in the edge that it stands on.
        "_" if symbol == 0 => "□",
        " " if symbol != 0 => "␣",
        text if text.trim().is_empty() => "□",
        text => text,
    };
    let read = match action.read {
        Read::Any | Read::Mark => "*",
        Read::Is(symbol) => visible(symbol),
    };
    match (action.write.map(visible), action.direction.map(letter)) {
        (Some(write), Some(direction)) => format!("{read} → {write}, {direction}"),
        (Some(effect), None) | (None, Some(effect)) => format!("{read} → {effect}"),
        (None, None) => read.to_owned(),
    }
}

/// Whether some symbol leaves `from` without a rule, so that it passes on to `to`.
fn skips(program: &Program, from: StateId, to: StateId) -> bool {
    let passes = |block: Block| {
        let data = &program.blocks[block];
        !data.takes_step() && data.terminator == Terminator::Jump(program.states[to].entry)
    };
    let entry = program.states[from].entry;
    passes(entry) || program.blocks[entry].terminator.successors().any(passes)
}

/// The ways from state to state of a machine that has no table, written `condition → effects`.
fn branches(machine: &Machine) -> Edges {
    let program = &machine.program;
    let queues = (0..program.queues.len()).map(|index| Store::at(machine, Place::Queue(index)));
    let queues: Vec<Store> = queues.collect();
    // What leads to each block from within its state, and the ways out of each state.
    let (mut leads, mut exits) = (SecondaryMap::<Block, Vec<String>>::new(), Vec::new());
    for (block, data) in &program.blocks {
        for (index, target) in data.terminator.successors().enumerate() {
            let (to, test) =
                (program.blocks[target].state, condition(&data.terminator, index, &queues));
            if to == data.state && target != program.states[to].entry {
                leads[target].extend(test);
            } else {
                exits.push((block, to, test));
            }
        }
    }
    let mut edges = Edges::new();
    for (block, to, test) in exits {
        let data = &program.blocks[block];
        let effects: Vec<_> = data.insts.iter().filter_map(|&inst| effect(inst, &queues)).collect();
        let parts = [test.unwrap_or_else(|| leads[block].join(" or ")), effects.join(", ")];
        let label = parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .reduce(|test, effects| format!("{test} → {effects}"));
        let labels = edges.entry((data.state, to)).or_default();
        labels.extend(label.filter(|label| !labels.contains(label)));
    }
    edges
}

/// What `terminator` has read when it goes to its successor number `index`.
fn condition(terminator: &Terminator, index: usize, queues: &[Store]) -> Option<String> {
    match terminator {
        Terminator::Switch { .. } => Some(index.to_string()),
        Terminator::Pop { queue, targets, .. } => {
            let queue = &queues[queue.index()];
            let found = if index < targets.len() { queue.text(index) } else { "empty".to_owned() };
            Some(format!("{}: {found}", queue.label))
        }
        Terminator::Jump(_) | Terminator::Branch { .. } | Terminator::Stop(_) => None,
    }
}

fn effect(inst: Inst, queues: &[Store]) -> Option<String> {
    match inst {
        Inst::Write { symbol, .. } => Some(symbol.to_string()),
        Inst::Move { direction, .. } => Some(letter(direction).to_owned()),
        Inst::Push { queue, symbol } => {
            let queue = &queues[queue.index()];
            Some(format!("{} += {}", queue.label, queue.text(symbol.into())))
        }
        Inst::Step | Inst::Gate(_) => None,
    }
}

fn letter(direction: Direction) -> &'static str {
    match direction {
        Direction::Left => "L",
        Direction::Right => "R",
    }
}

/// `text` for use between double quotes, where Graphviz also reads escapes and entities.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
