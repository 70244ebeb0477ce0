//! The reference interpreter: the meaning of the IR, and the oracle for every other engine.
//!
//! It is written to be evidently right. It executes the IR as it stands, a step at a time, and
//! remembers nothing from one step to the next.

mod rules;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use tapejit_runtime::Stores;

use crate::ir::{
    Block, Direction, Edge, Gate, Inst, Point, Program, TapeDecl, TapeId, Terminator, Track,
};
use crate::state::Configuration;

/// Runs until the program ends, comes to a choice, or would take more than `fuel` steps. Returns the
/// steps taken.
pub(crate) fn run(program: &Program, configuration: &mut Configuration, fuel: u64) -> u64 {
    let Configuration { block, stores } = configuration;
    let halts = |(id, tape): (TapeId, &TapeDecl)| (tape.edge == Edge::Halt).then(|| id.index());
    let halting_edges: SmallVec<[usize; 4]> = program.tapes.iter().filter_map(halts).collect();
    let is_off_edge = |stores: &Stores| halting_edges.iter().any(|&id| stores.tapes[id].head() < 0);
    let (has_halting_edge, has_rules) = (!halting_edges.is_empty(), rules::may_apply(program));
    let (mut at, mut left) = (*block, fuel);
    while !(has_halting_edge && is_off_edge(stores)) {
        if has_rules {
            (at, left) = rules::apply(program, &mut stores.tapes[0], at, left);
        }
        let data = &program.blocks[at];
        let mut insts = &data.insts[..];
        if let [Inst::Step, rest @ ..] = insts {
            let Some(less) = left.checked_sub(1) else { break };
            (left, insts) = (less, rest);
        }
        for &inst in insts {
            execute(program, stores, inst);
        }
        let Some(next) = follow(stores, &data.terminator) else { break };
        at = next;
    }
    *block = at;
    fuel - left
}

/// Executes a block from `point` to its end and returns the next block. A block that stops is its
/// own next block.
pub(crate) fn finish_block(program: &Program, stores: &mut Stores, point: Point) -> Block {
    let data = &program.blocks[point.block];
    for &inst in &data.insts[point.index as usize..] {
        execute(program, stores, inst);
    }
    follow(stores, &data.terminator).unwrap_or(point.block)
}

/// Executes a terminator and returns the next block, unless it stops or chooses.
#[inline(always)]
fn follow(stores: &mut Stores, terminator: &Terminator) -> Option<Block> {
    Some(match terminator {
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
        Terminator::Choose(_) | Terminator::Stop(_) => return None,
    })
}

/// Executes one instruction. Counting steps is the caller's business.
#[inline(always)]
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
