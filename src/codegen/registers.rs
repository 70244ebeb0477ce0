//! The values that flow from block to block: the fuel and the cursors.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;
use smallvec::SmallVec;
use tapejit_runtime::{Cursor, Frame};

use super::layout::Layout;

/// Only the hottest cursors are kept in registers, and the rest stay in the frame: passing each to
/// every block would cost more in compile time and spills than the loads do.
const MOST_IN_REGISTERS: usize = 4;

/// Stores and frames are in bounds by construction, and cells have no alignment.
pub(super) const IN_BOUNDS: MemFlagsData = MemFlagsData::new().with_notrap();

/// The state of a run at one place in the code. They are passed as block parameters, because
/// Cranelift's own SSA construction takes memory in proportion to variables times blocks.
#[derive(Clone)]
pub(super) struct Registers<'a> {
    layout: &'a Layout,
    frame: Value,
    pub fuel: Value,
    /// The first of the layout's.
    cursors: SmallVec<[Value; MOST_IN_REGISTERS]>,
}

impl<'a> Registers<'a> {
    /// Loads them from `frame`.
    pub fn load(builder: &mut FunctionBuilder<'_>, layout: &'a Layout, frame: Value) -> Self {
        let held = layout.cursors.len().min(MOST_IN_REGISTERS);
        let mut load = |slot: usize| builder.ins().load(I64, IN_BOUNDS, frame, offset(slot));
        Self {
            layout,
            frame,
            fuel: load(Frame::FUEL),
            cursors: (0..held).map(|index| load(Frame::CURSORS + index)).collect(),
        }
    }

    /// Stores them back.
    pub fn store(&self, builder: &mut FunctionBuilder<'_>) {
        for (slot, &value) in
            (Frame::CURSORS..).zip(&self.cursors).chain([(Frame::FUEL, &self.fuel)])
        {
            builder.ins().store(IN_BOUNDS, value, self.frame, offset(slot));
        }
    }

    /// Makes them parameters of `block`, and returns those.
    pub fn parameters(&self, builder: &mut FunctionBuilder<'_>, block: Block) -> Self {
        let mut parameter = || builder.append_block_param(block, I64);
        Self {
            fuel: parameter(),
            cursors: self.cursors.iter().map(|_| parameter()).collect(),
            ..*self
        }
    }

    /// What to pass to a block that has them as parameters.
    pub fn arguments(&self) -> SmallVec<[BlockArg; MOST_IN_REGISTERS + 1]> {
        [&self.fuel].into_iter().chain(&self.cursors).map(|&value| value.into()).collect()
    }

    pub fn cursor(&self, builder: &mut FunctionBuilder<'_>, cursor: Cursor) -> Value {
        let index = self.layout.index(cursor);
        self.cursors
            .get(index)
            .copied()
            .unwrap_or_else(|| self.slot(builder, Frame::CURSORS + index))
    }

    fn set_cursor(&mut self, builder: &mut FunctionBuilder<'_>, cursor: Cursor, value: Value) {
        let index = self.layout.index(cursor);
        match self.cursors.get_mut(index) {
            Some(held) => *held = value,
            None => {
                _ = builder.ins().store(
                    IN_BOUNDS,
                    value,
                    self.frame,
                    offset(Frame::CURSORS + index),
                )
            }
        }
    }

    /// Moves `cursor` by `distance` bytes.
    pub fn advance(&mut self, builder: &mut FunctionBuilder<'_>, cursor: Cursor, distance: Value) {
        let old = self.cursor(builder, cursor);
        let new = builder.ins().iadd(old, distance);
        self.set_cursor(builder, cursor, new);
    }

    /// Takes the steps of a kernel from the fuel, and counts them.
    pub fn spend_in_kernel(&mut self, builder: &mut FunctionBuilder<'_>, steps: Value) {
        self.fuel = builder.ins().isub(self.fuel, steps);
        self.count(builder, Frame::KERNEL_STEPS, steps);
    }

    /// The word in one of the frame's slots.
    pub fn slot(&self, builder: &mut FunctionBuilder<'_>, slot: usize) -> Value {
        builder.ins().load(I64, IN_BOUNDS, self.frame, offset(slot))
    }

    /// Adds `amount` to the counter in `slot`.
    pub fn count(&self, builder: &mut FunctionBuilder<'_>, slot: usize, amount: Value) {
        let before = self.slot(builder, slot);
        let after = builder.ins().iadd(before, amount);
        builder.ins().store(IN_BOUNDS, after, self.frame, offset(slot));
    }
}

fn offset(slot: usize) -> i32 {
    (slot * size_of::<usize>()) as i32
}
