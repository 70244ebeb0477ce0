//! Builds a [`Program`] whose blocks refer to each other in any order.

use cranelift_entity::PrimaryMap;

use super::{
    Bit, Block, BlockData, Inst, Insts, Program, QueueDecl, QueueId, StateDecl, StateId, Stop,
    TapeDecl, TapeId, Terminator,
};
use crate::source::Span;

/// A program under construction. A new block stops as `improper` until it is filled.
#[derive(Default)]
pub(crate) struct Builder {
    tapes: PrimaryMap<TapeId, TapeDecl>,
    queues: PrimaryMap<QueueId, QueueDecl>,
    bits: u32,
    states: PrimaryMap<StateId, StateDecl>,
    blocks: PrimaryMap<Block, BlockData>,
}

impl Builder {
    pub fn tape(&mut self, tape: TapeDecl) -> TapeId {
        self.tapes.push(tape)
    }

    pub fn queue(&mut self, queue: QueueDecl) -> QueueId {
        self.queues.push(queue)
    }

    pub fn bit(&mut self) -> Bit {
        self.bits += 1;
        Bit::from_u32(self.bits - 1)
    }

    /// Declares a state together with its first block.
    pub fn state(&mut self, name: &str, span: Span) -> StateId {
        let entry = self.blocks.next_key();
        let state = self.states.push(StateDecl { name: name.into(), entry });
        self.block(state, span);
        state
    }

    /// The first block of `state`.
    pub fn entry(&self, state: StateId) -> Block {
        self.states[state].entry
    }

    /// Declares a further block of `state`.
    pub fn block(&mut self, state: StateId, span: Span) -> Block {
        let terminator = Terminator::Stop(Stop::Improper);
        self.blocks.push(BlockData { state, span, insts: Insts::new(), terminator })
    }

    /// Gives `block` its contents.
    pub fn fill(
        &mut self,
        block: Block,
        insts: impl IntoIterator<Item = Inst>,
        terminator: Terminator,
    ) {
        let data = &mut self.blocks[block];
        data.insts = insts.into_iter().collect();
        data.terminator = terminator;
    }

    /// Declares a further block of `state` and fills it.
    pub fn add(
        &mut self,
        state: StateId,
        span: Span,
        insts: impl IntoIterator<Item = Inst>,
        terminator: Terminator,
    ) -> Block {
        let block = self.block(state, span);
        self.fill(block, insts, terminator);
        block
    }

    /// The program, not yet verified.
    pub fn finish(self, entry: Block) -> Program {
        let Self { tapes, queues, bits, states, blocks } = self;
        Program { tapes, queues, bits, states, blocks, entry }
    }
}
