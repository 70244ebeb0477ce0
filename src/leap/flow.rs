//! Proofs that follow from a program's control flow alone, whatever its stores.

use cranelift_entity::EntitySet;

use crate::ir::{Block, Direction, Edge, Inst, Program, Terminator};
use crate::state::Proof;

/// A proof, if no path from `from` reaches a stop or a move that might cross an edge that halts.
pub(crate) fn no_halt_reachable(program: &Program, from: Block) -> Option<Proof> {
    let may_fall_off = |inst: &Inst| match *inst {
        Inst::Move { tape, direction: Direction::Left } => program.tapes[tape].edge == Edge::Halt,
        _ => false,
    };
    let mut seen = EntitySet::with_capacity(program.blocks.len());
    let mut pending = vec![from];
    while let Some(block) = pending.pop() {
        let data = &program.blocks[block];
        if matches!(data.terminator, Terminator::Stop(_)) || data.insts.iter().any(may_fall_off) {
            return None;
        }
        pending.extend(data.terminator.successors().filter(|&next| seen.insert(next)));
    }
    Some(Proof::NoHaltReachable)
}

/// A proof, if `from` is on a loop of blocks that only count a step and jump.
pub(crate) fn jump_loop(program: &Program, from: Block) -> Option<Proof> {
    let (mut block, mut period) = (from, 0);
    for _ in program.blocks.keys() {
        let data = &program.blocks[block];
        let ([] | [Inst::Step], &Terminator::Jump(next)) = (&data.insts[..], &data.terminator)
        else {
            break;
        };
        period += u64::from(data.takes_step());
        if next == from {
            return Some(Proof::Cycle { period: period.into() });
        }
        block = next;
    }
    None
}
