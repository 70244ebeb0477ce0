//! The state diagram, in Graphviz's DOT language.

use std::collections::BTreeMap;
use std::fmt::Write;

use cranelift_entity::EntityRef;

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
    let is_short = program.states.values().all(|state| state.name.chars().count() <= 3);
    let shape = if is_short { "circle" } else { "ellipse" };
    let mut dot = format!(
        "digraph machine {{
    graph [rankdir=LR, nodesep=0.5]
    node [shape={shape}, fontname=Helvetica]
    edge [fontname=Helvetica, fontsize=11, arrowsize=0.8]
    start [shape=none, label=\"\", width=0, height=0]
"
    );
    for (id, state) in &program.states {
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
    let edges = table.map_or_else(|| branches(machine), |table| rules(table, program));
    for ((from, to), labels) in edges {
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
    let visible = |symbol: Symbol| {
        Some(alphabet.text(symbol)).filter(|text| !text.trim().is_empty()).unwrap_or("□")
    };
    let read = match action.read {
        Read::Any => "any",
        Read::Is(symbol) => visible(symbol),
    };
    let direction = action.direction.map(|direction| match direction {
        Direction::Left => "L",
        Direction::Right => "R",
    });
    match (action.write.map(visible), direction) {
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

/// The ways from state to state of a machine that has no table.
fn branches(machine: &Machine) -> Edges {
    let program = &machine.program;
    let queues = (0..program.queues.len()).map(|index| Store::at(machine, Place::Queue(index)));
    let queues: Vec<Store> = queues.collect();
    let mut edges = Edges::new();
    for data in program.blocks.values() {
        for (index, target) in data.terminator.successors().enumerate() {
            let to = program.blocks[target].state;
            if to == data.state && target != program.states[to].entry {
                continue;
            }
            let label = match &data.terminator {
                Terminator::Pop { queue, .. } => {
                    let Store { label, symbols } = &queues[queue.index()];
                    Some(format!("{label}: {}", symbols.get(index).map_or("empty", String::as_str)))
                }
                Terminator::Switch { .. } => Some(index.to_string()),
                _ => effects(&data.insts, &queues),
            };
            let labels = edges.entry((data.state, to)).or_default();
            labels.extend(label.filter(|label| !labels.contains(label)));
        }
    }
    edges
}

/// What `insts` add to queues, if anything.
fn effects(insts: &[Inst], queues: &[Store]) -> Option<String> {
    let push = |inst: &Inst| {
        let Inst::Push { queue, symbol } = *inst else { return None };
        let Store { label, symbols } = &queues[queue.index()];
        Some(format!("{label} += {}", symbols[usize::from(symbol)]))
    };
    insts.iter().filter_map(push).reduce(|all, next| format!("{all}, {next}"))
}

/// `text` for use between double quotes, where Graphviz also reads escapes and entities.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
