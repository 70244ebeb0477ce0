//! Where in its program a machine stands, in the source's terms.

use std::io;

use cranelift_entity::EntityRef;
use serde::{Deserialize, Serialize};

use super::Fault;
use crate::ir::{Block, Program, StateId, Terminator};
use crate::lang::Machine;
use crate::lang::table::StateKind;
use crate::source::quoted;
use crate::state::{Ending, Snapshot};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Point {
    name: String,
    /// Whether it is a state of a Turing machine that halts on being entered.
    halting: bool,
    /// How many states before this one agree with it in both.
    namesakes: usize,
    /// Where the machine is, if entering the state afresh would not put it there.
    place: Option<String>,
}

impl Point {
    /// A point whose [`Self::block`] comes to rest just where `snapshot` is.
    pub fn of(machine: &Machine, snapshot: &Snapshot<'_>) -> io::Result<Self> {
        let program = &machine.program;
        let state = program.blocks[snapshot.block].state;
        let (name, halting) = (&*program.states[state].name, is_halting(machine, state));
        let namesakes = called(machine, name, halting).take_while(|&other| other != state).count();
        let mut point = Self { name: name.to_owned(), halting, namesakes, place: None };
        if !leads_to_rest(program, program.states[state].entry, snapshot) {
            point.place = place(machine, snapshot.block);
            if point.block(machine).ok() != Some(snapshot.block) {
                return Err(io::Error::other("the machine is at a place that has no name"));
            }
        }
        Ok(point)
    }

    /// The block to enter.
    pub fn block(&self, machine: &Machine) -> Result<Block, Fault> {
        let lacking = |what: &str, name: &str| {
            Fault::damaged(format!("its machine has no {what} {}", quoted(name)))
        };
        let state = called(machine, &self.name, self.halting).nth(self.namesakes);
        let state = state.ok_or_else(|| lacking("state", &self.name))?;
        let Some(wanted) = &self.place else { return Ok(machine.program.states[state].entry) };
        let mut blocks = machine.program.blocks.iter().filter(|(_, data)| data.state == state);
        let found = blocks.find(|&(block, _)| place(machine, block).as_ref() == Some(wanted));
        found.map(|(block, _)| block).ok_or_else(|| lacking("place", wanted))
    }
}

fn called(machine: &Machine, name: &str, halting: bool) -> impl Iterator<Item = StateId> {
    let states = &machine.program.states;
    states.keys().filter(move |&id| *states[id].name == *name && is_halting(machine, id) == halting)
}

fn is_halting(machine: &Machine, state: StateId) -> bool {
    machine.frontend.table().is_some_and(|table| table.states[state].kind != StateKind::Working)
}

fn place(machine: &Machine, block: Block) -> Option<String> {
    machine.frontend.place(&machine.program, &machine.source.text, block)
}

/// Whether a run that enters `block` on the stores of `snapshot` reaches the snapshot's own block
/// without changing any of them.
fn leads_to_rest(program: &Program, mut block: Block, snapshot: &Snapshot<'_>) -> bool {
    let is_off_edge = snapshot.ending(program) == Some(Ending::OffEdge);
    while block != snapshot.block {
        let data = &program.blocks[block];
        block = match &data.terminator {
            _ if is_off_edge || !data.insts.is_empty() => return false,
            Terminator::Jump(target) => *target,
            Terminator::Switch { tape, targets } => {
                targets[usize::from(snapshot.tapes[tape.index()].read())]
            }
            Terminator::Pop { .. }
            | Terminator::Branch { .. }
            | Terminator::Choose(_)
            | Terminator::Stop(_) => {
                return false;
            }
        };
    }
    true
}
