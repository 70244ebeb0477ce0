//! Calls to the runtime's kernels.
//!
//! The code holds the addresses of the kernels' descriptions, so it must not outlive its region.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_frontend::FunctionBuilder;
use tapejit_runtime::{Callee, Cursor, Sweep};

use super::registers::Registers;

pub(super) fn sweep(
    builder: &mut FunctionBuilder<'_>,
    registers: &mut Registers<'_>,
    tape: u32,
    sweep: &Sweep,
    steps: u32,
) {
    let head = registers.cursor(builder, Cursor::Head(tape));
    let most = affordable(builder, registers.fuel, steps as usize);
    let periods = call(builder, sweep.callee(), &[head, most]);
    let distance = times(builder, periods, sweep.stride() as i64);
    registers.advance(builder, Cursor::Head(tape), distance);
    let steps = times(builder, periods, i64::from(steps));
    registers.spend_in_kernel(builder, steps);
}

pub(super) fn times(builder: &mut FunctionBuilder<'_>, value: Value, factor: i64) -> Value {
    match factor {
        1 => value,
        -1 => builder.ins().ineg(value),
        _ => builder.ins().imul_imm_s(value, factor),
    }
}

/// `fuel / steps` or one less, without dividing.
pub(super) fn affordable(builder: &mut FunctionBuilder<'_>, fuel: Value, steps: usize) -> Value {
    if steps == 1 {
        return fuel;
    }
    let reciprocal = builder.ins().iconst(I64, (u64::MAX / steps as u64).cast_signed());
    builder.ins().umulhi(fuel, reciprocal)
}

pub(super) fn call(
    builder: &mut FunctionBuilder<'_>,
    callee: Callee,
    arguments: &[Value],
) -> Value {
    let mut signature = Signature::new(builder.func.signature.call_conv);
    signature.params.resize(arguments.len() + 1, AbiParam::new(I64));
    signature.returns.push(AbiParam::new(I64));
    let signature = builder.import_signature(signature);
    let [method, receiver] =
        [callee.method, callee.receiver].map(|address| builder.ins().iconst(I64, address as i64));
    let call = builder.ins().call_indirect(signature, method, &[&[receiver], arguments].concat());
    builder.inst_results(call)[0]
}
