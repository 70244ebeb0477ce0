//! Where a run is to pause.

use std::collections::BTreeSet;
use std::sync::Arc;

use cranelift_entity::EntitySet;

use super::listing::Listing;
use crate::ir::{Block, BlockData, StateId, Stop, Terminator};
use crate::lang::Machine;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Breakpoint {
    /// Before each step taken in this state.
    State(StateId),
    /// Before each rule or instruction that starts on this line, counted from 0.
    Line(usize),
    /// After the rule on this line, as its source asks.
    After(usize),
}

/// The breakpoints that are set, and the blocks that they fall on.
pub(crate) struct Breakpoints {
    pub set: BTreeSet<Breakpoint>,
    /// Whether the machine runs as its [stopping](Self::stopping) copy does, up to a breakpoint.
    pub can_stop: bool,
    before: EntitySet<Block>,
    after: EntitySet<Block>,
}

impl Breakpoints {
    pub fn new(set: BTreeSet<Breakpoint>, machine: &Machine, listing: &Listing) -> Self {
        let (mut before, mut after) = (EntitySet::new(), EntitySet::new());
        // Engines forget the bits that no path reads again, and a stop would cut paths short.
        let can_stop = machine.program.bits == 0 && machine.frontend.rewriter().is_none();
        // A machine that rewrites itself may rest at any block of its state.
        for (block, data) in
            machine.program.blocks.iter().filter(|(_, data)| data.takes_step() || !can_stop)
        {
            let line = listing.line_of(data.span);
            if set.contains(&Breakpoint::State(data.state)) || set.contains(&Breakpoint::Line(line))
            {
                before.insert(block);
            }
            if set.contains(&Breakpoint::After(line)) {
                after.insert(block);
            }
        }
        Self { set, can_stop, before, after }
    }

    pub fn pauses_before(&self, block: Block) -> bool {
        self.before.contains(block)
    }

    pub fn pauses_after(&self, block: Block) -> bool {
        self.after.contains(block)
    }

    pub fn is_on(&self, block: Block) -> bool {
        self.pauses_before(block) || self.pauses_after(block)
    }

    /// `machine` with each block that has a breakpoint replaced by a stop, so that any engine finds
    /// the next one at full speed.
    pub fn stopping(&self, machine: &Machine) -> Machine {
        let mut program = (*machine.program).clone();
        for (_, data) in program.blocks.iter_mut().filter(|&(block, _)| self.is_on(block)) {
            let BlockData { insts, terminator, .. } = data;
            insts.clear();
            *terminator = Terminator::Stop(Stop::Halt);
        }
        Machine { program: Arc::new(program), ..machine.clone() }
    }
}
