//! Compiles gates as they stand, for programs that are not specialised.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;
use tapejit_runtime::Cursor;

use super::layout::cursor_of;
use super::registers::{IN_BOUNDS, Registers};
use crate::ir::{Bit, Gate, Track};

/// Each bit is loaded at most once and stored once, by the last gate that sets it. Tracks go to
/// memory in order, because a fixed cell may be the one under the head.
pub(super) fn gates(builder: &mut FunctionBuilder<'_>, registers: &Registers<'_>, gates: &[Gate]) {
    let base = registers.cursor(builder, Cursor::Bits);
    let last_set: BTreeMap<Bit, usize> = gates
        .iter()
        .enumerate()
        .filter_map(|(index, gate)| Some((result(*gate)?, index)))
        .collect();
    let mut values: FxHashMap<Bit, Value> = FxHashMap::default();
    for (index, &gate) in gates.iter().enumerate() {
        let mut read = |builder: &mut FunctionBuilder<'_>, bit: Bit| {
            *values
                .entry(bit)
                .or_insert_with(|| builder.ins().uload8(I32, IN_BOUNDS, base, bit.as_u32() as i32))
        };
        let (bit, value) = match gate {
            Gate::Set { bit, value } => (bit, builder.ins().iconst(I32, i64::from(value))),
            Gate::Nand { bit, left, right } => {
                let (left, right) = (read(builder, left), read(builder, right));
                let both = if left == right { left } else { builder.ins().band(left, right) };
                (bit, builder.ins().bxor_imm_u(both, 1))
            }
            Gate::Load { bit, track } => {
                let (_, _, symbol) = cell(builder, registers, track);
                let shifted = builder.ins().ushr_imm_u(symbol, i64::from(track.digit));
                (bit, builder.ins().band_imm_u(shifted, 1))
            }
            Gate::Store { track, bit } => {
                let value = read(builder, bit);
                let (cursor, offset, symbol) = cell(builder, registers, track);
                let (others, digit) = (
                    builder.ins().band_imm_u(symbol, i64::from(!(1u8 << track.digit))),
                    builder.ins().ishl_imm_u(value, i64::from(track.digit)),
                );
                let symbol = builder.ins().bor(others, digit);
                builder.ins().istore8(IN_BOUNDS, symbol, cursor, offset);
                continue;
            }
        };
        values.insert(bit, value);
        if last_set[&bit] == index {
            builder.ins().istore8(IN_BOUNDS, value, base, bit.as_u32() as i32);
        }
    }
}

fn result(gate: Gate) -> Option<Bit> {
    match gate {
        Gate::Set { bit, .. } | Gate::Nand { bit, .. } | Gate::Load { bit, .. } => Some(bit),
        Gate::Store { .. } => None,
    }
}

/// The cursor and offset of `track`'s cell, and the symbol in it.
fn cell(
    builder: &mut FunctionBuilder<'_>,
    registers: &Registers<'_>,
    track: Track,
) -> (Value, i32, Value) {
    let (cursor, offset) =
        (registers.cursor(builder, cursor_of(track)), track.cell.unwrap_or(0) as i32);
    (cursor, offset, builder.ins().uload8(I32, IN_BOUNDS, cursor, offset))
}
