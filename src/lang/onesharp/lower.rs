//! Lowers 1# to the IR: a state and a block for each instruction, named by its number.
//!
//! One more state follows the last instruction, and halts. Each way of jumping anywhere else
//! outside the program is a block of its own, in the state of the instruction that jumps.

use cranelift_entity::EntityRef;

use super::registers::Registers;
use super::syntax::{Instruction, Operation};
use crate::ir::{Block, Builder, Inst, Program, QueueDecl, StateId, Stop, Terminator};
use crate::source::Span;

pub(super) fn lower(instructions: &[Instruction], registers: &Registers) -> Program {
    let mut builder = Builder::default();
    for _ in 0..registers.count() {
        builder.queue(QueueDecl { symbols: 2 });
    }
    let end = instructions.last().map_or(0, |last| last.span.range().end);
    let spans = instructions.iter().map(|instruction| instruction.span);
    let entries: Vec<Block> = (1usize..)
        .zip(spans.chain([Span::new(end..end)]))
        .map(|(number, span)| {
            let state = builder.state(&number.to_string(), span);
            builder.entry(state)
        })
        .collect();
    builder.fill(entries[instructions.len()], [], Terminator::Stop(Stop::Halt));

    for (index, instruction) in instructions.iter().enumerate() {
        let block = |target: isize| {
            let inside = usize::try_from(target - 1).ok().and_then(|index| entries.get(index));
            inside.copied().unwrap_or_else(|| {
                let stop = Terminator::Stop(Stop::Improper);
                builder.add(StateId::new(index), instruction.span, [], stop)
            })
        };
        let ways: Vec<Block> = instruction.targets(index + 1).into_iter().map(block).collect();
        let queue = || registers.queue(instruction.ones).expect("the program names the register");
        let (push, terminator) = match instruction.operation {
            Operation::Append(symbol) => {
                (Some(Inst::Push { queue: queue(), symbol }), Terminator::Jump(ways[0]))
            }
            Operation::Forward | Operation::Backward => (None, Terminator::Jump(ways[0])),
            Operation::Cases => (
                None,
                Terminator::Pop { queue: queue(), targets: ways[..2].into(), empty: ways[2] },
            ),
        };
        builder.fill(entries[index], [Inst::Step].into_iter().chain(push), terminator);
    }
    builder.finish(entries[0])
}
