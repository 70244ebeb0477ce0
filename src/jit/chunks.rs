//! Runs a one-tape program a chunk at a time, from tables that are learned as it goes.

use cranelift_entity::EntityRef;
use tapejit_runtime::{ChunkTables, END, Rule, Rules, Shape};

use super::{Advance, Pace, Stepper, Tuning, Turn};
use crate::ir::{Block, Edge, Inst, Program, TapeId, Terminator};
use crate::opt::MARGIN;
use crate::state::Configuration;

pub(super) struct Chunks {
    tables: ChunkTables,
    /// The look-ups to make before returning.
    work: u64,
}

impl Chunks {
    pub fn new(shape: Shape, tuning: &Tuning) -> Self {
        Self { tables: ChunkTables::new(shape, tuning.chunk_period), work: 6 * tuning.chunk_period }
    }

    /// Whether `program` has one tape and nothing else, and ends a block wherever it moves. A
    /// crossing can then end between blocks.
    pub fn suit(program: &Program) -> bool {
        let moves_last = |insts: &[Inst], terminator: &Terminator| {
            let moved = insts.iter().position(|inst| matches!(inst, Inst::Move { .. }));
            moved.is_none_or(|index| {
                index + 1 == insts.len() && matches!(terminator, Terminator::Jump(_))
            })
        };
        (program.tapes.len(), program.queues.len(), program.bits) == (1, 0, 0)
            && program.blocks.values().all(|data| moves_last(&data.insts, &data.terminator))
    }

    /// Takes up to `fuel` steps, on a tape that has [`ChunkTables::MARGIN`] and its fence. Returns how
    /// many, and whether only the interpreter can go further. The run is left between blocks.
    fn run(
        &mut self,
        program: &Program,
        configuration: &mut Configuration,
        fuel: u64,
    ) -> (u64, bool) {
        let (tape, mut state) = (&mut configuration.stores.tapes[0], configuration.block.as_u32());
        let rules = Blocks { program, edge: program.tapes[TapeId::new(0)].edge };
        let ran = self.tables.run(&rules, tape, &mut state, fuel, self.work);
        if rules.edge == Edge::Stay && tape.head() < 0 {
            tape.shift(1);
        }
        configuration.block = Block::from_u32(state);
        ran
    }
}

impl Stepper for Chunks {
    fn step(&mut self, configuration: &mut Configuration, turn: &mut Turn<'_>) -> (Advance, bool) {
        let (bounds, mut taken) = (turn.bounds, 0);
        loop {
            // Tables keep to the tape's memory themselves, so the room does not limit their fuel.
            const { assert!(ChunkTables::MARGIN <= MARGIN) };
            bounds.prepare(&mut configuration.stores, 0);
            let (steps, stuck) = self.run(&bounds.program, configuration, turn.fuel - taken);
            bounds.remove_fences(&mut configuration.stores);
            turn.statistics.in_chunks += steps;
            taken += steps;
            if stuck || (taken > 0 && turn.is_over(&configuration.stores)) {
                let pace = if self.tables.is_choosing() { Pace::Warming } else { Pace::Full };
                return (Advance { steps: taken, pace }, stuck);
            }
        }
    }
}

/// A program that [`Chunks::suit`]s, read as a machine whose states are its blocks. A head that
/// moves onto the fence of an edge where it should stay bounces back, in no steps.
struct Blocks<'a> {
    program: &'a Program,
    edge: Edge,
}

impl Rules for Blocks<'_> {
    #[inline]
    fn rule(&self, state: u32, symbol: u8) -> Option<Rule> {
        let mut rule = Rule { write: symbol, shift: 0, steps: 0, next: state };
        match (self.edge, symbol) {
            (Edge::Stay, END) => return Some(Rule { shift: 1, ..rule }),
            (Edge::Halt, END) => return None,
            _ => {}
        }
        while (rule.shift, rule.steps) == (0, 0) {
            let data = &self.program.blocks[Block::from_u32(rule.next)];
            for inst in &data.insts {
                match *inst {
                    Inst::Step => rule.steps = 1,
                    Inst::Write { symbol, .. } => rule.write = symbol,
                    Inst::Move { direction, .. } => rule.shift = direction.offset() as i8,
                    Inst::Push { .. } | Inst::Gate(_) => return None,
                }
            }
            rule.next = match &data.terminator {
                Terminator::Jump(next) => next.as_u32(),
                Terminator::Switch { targets, .. } => targets[usize::from(rule.write)].as_u32(),
                _ => return None,
            };
        }
        Some(rule)
    }
}
