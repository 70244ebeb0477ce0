//! A machine's states, and the transitions between them with their labels.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{EntityRef, SecondaryMap};

use super::fits;
use crate::ir::{Block, Direction, Inst, Program, StateId, Symbol, Terminator};
use crate::lang::Machine;
use crate::lang::table::{Action, Alphabet, Read, Table};
use crate::source::Diagnostic;
use crate::view::stores::{Place, Store};

/// The labels of the transitions from one state to another, which are drawn as one edge.
type Edges = BTreeMap<(StateId, StateId), Vec<String>>;

pub(super) struct States {
    pub states: Vec<State>,
    /// Here and in the edges, a state is known by its place in `states`.
    pub start: usize,
    pub edges: Vec<Edge>,
}

pub(super) struct State {
    pub id: StateId,
    pub name: String,
    pub accepts: bool,
    /// Whether the machine stops here whatever it reads.
    pub stops: bool,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub labels: Vec<String>,
}

impl States {
    /// Refuses a diagram that is too large to be laid out here.
    pub fn check_size(&self) -> Result<(), Diagnostic> {
        const MOST_STATES: usize = 80;
        const MOST_LABELS: usize = 1000;
        fits(self.states.len(), MOST_STATES, "states")?;
        fits(
            self.edges.iter().map(|edge| edge.labels.len().max(1)).sum(),
            MOST_LABELS,
            "transitions",
        )
    }

    /// The states of `machine`, which starts at the block `start`.
    pub fn of(machine: &Machine, start: Block) -> Self {
        let (program, table) = (&*machine.program, machine.frontend.table());
        let edges = table.map_or_else(|| branches(machine), |table| rules(table, program));
        let start = program.blocks[start].state;
        // Lowering may add states that nothing joins to the others. A table's are all the user's own.
        let ends = edges.keys().filter(|(from, to)| from != to).flat_map(|&(from, to)| [from, to]);
        let joined: BTreeSet<StateId> = ends.chain([start]).collect();
        let shown = program.states.iter().filter(|(id, _)| table.is_some() || joined.contains(id));
        let states = Vec::from_iter(shown.map(|(id, state)| State {
            id,
            name: state.name.to_string(),
            accepts: table.is_some_and(|table| table.states[id].accepting),
            stops: matches!(program.blocks[state.entry].terminator, Terminator::Stop(_)),
        }));
        let place = |id: StateId| states.binary_search_by_key(&id, |state| state.id).ok();
        let edge = |((from, to), labels)| Some(Edge { from: place(from)?, to: place(to)?, labels });
        let edges = edges.into_iter().filter_map(edge).collect();
        Self { start: place(start).unwrap_or(0), states, edges }
    }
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
        Terminator::Jump(_)
        | Terminator::Branch { .. }
        | Terminator::Choose(_)
        | Terminator::Stop(_) => None,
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
