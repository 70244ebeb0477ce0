//! The reference interpreter: the meaning of the IR, and the oracle for every other engine.
//!
//! It is written to be evidently right, and knows nothing of optimisation.

use cranelift_entity::EntityRef;
use tapejit_runtime::Stores;

use crate::ir::{Block, Direction, Edge, Gate, Inst, Point, Program, Terminator, Track};
use crate::state::Configuration;

/// Runs until the program ends or would take more than `fuel` steps. Returns the steps taken.
pub(crate) fn run(program: &Program, configuration: &mut Configuration, fuel: u64) -> u64 {
    let mut steps = 0;
    while configuration.ending(program).is_none() {
        if program.blocks[configuration.block].takes_step() {
            if steps == fuel {
                break;
            }
            steps += 1;
        }
        configuration.block =
            finish_block(program, &mut configuration.stores, Point::start_of(configuration.block));
    }
    steps
}

/// Executes a block from `point` to its end and returns the next block. A block that stops is its
/// own next block.
#[inline]
pub(crate) fn finish_block(program: &Program, stores: &mut Stores, point: Point) -> Block {
    let data = &program.blocks[point.block];
    for &inst in &data.insts[point.index as usize..] {
        execute(program, stores, inst);
    }
    match &data.terminator {
        Terminator::Jump(target) => *target,
        Terminator::Switch { tape, targets } => {
            targets[usize::from(stores.tapes[tape.index()].read())]
        }
        Terminator::Pop { queue, targets, empty } => match stores.queues[queue.index()].pop() {
            Some(symbol) => targets[usize::from(symbol)],
            None => *empty,
        },
        Terminator::Branch { bit, set, clear } => match stores.bits[bit.index()] {
            0 => *clear,
            _ => *set,
        },
        Terminator::Stop(_) => point.block,
    }
}

/// Executes one instruction. Counting steps is the caller's business.
#[inline]
pub(crate) fn execute(program: &Program, stores: &mut Stores, inst: Inst) {
    let Stores { tapes, queues, bits } = stores;
    match inst {
        Inst::Step => {}
        Inst::Write { tape, symbol } => tapes[tape.index()].write(symbol),
        Inst::Move { tape: id, direction } => {
            let tape = &mut tapes[id.index()];
            let held = program.tapes[id].edge == Edge::Stay
                && direction == Direction::Left
                && tape.head() == 0;
            if !held {
                tape.shift(direction.offset().into());
            }
        }
        Inst::Push { queue, symbol } => queues[queue.index()].push(symbol),
        Inst::Gate(Gate::Set { bit, value }) => bits[bit.index()] = value.into(),
        Inst::Gate(Gate::Nand { bit, left, right }) => {
            bits[bit.index()] = 1 - (bits[left.index()] & bits[right.index()])
        }
        Inst::Gate(Gate::Load { bit, track: Track { tape, cell, digit } }) => {
            let tape = &tapes[tape.index()];
            let position = cell.map_or(tape.head(), i64::from);
            bits[bit.index()] = tape.get(position) >> digit & 1;
        }
        Inst::Gate(Gate::Store { track: Track { tape, cell, digit }, bit }) => {
            let tape = &mut tapes[tape.index()];
            let position = cell.map_or(tape.head(), i64::from);
            tape.set(position, tape.get(position) & !(1 << digit) | bits[bit.index()] << digit);
        }
    }
}
