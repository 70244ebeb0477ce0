//! Calls to the runtime's kernels.
//!
//! The code holds the addresses of the kernels' descriptions, so it must not outlive its region.

use std::ptr;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_frontend::FunctionBuilder;
use tapejit_runtime::{Cursor, Drain, Sink, Sweep};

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
    let periods = call(builder, sweep.kernel_address(), sweep, &[head, most]);
    let distance = builder.ins().imul_imm_s(periods, sweep.stride() as i64);
    registers.advance(builder, Cursor::Head(tape), distance);
    let steps = builder.ins().imul_imm_s(periods, i64::from(steps));
    registers.spend_in_kernel(builder, steps);
}

pub(super) fn drain(
    builder: &mut FunctionBuilder<'_>,
    registers: &mut Registers<'_>,
    drain: &Drain,
) {
    let [front, back] = [Cursor::Front(drain.source), Cursor::Back(drain.source)]
        .map(|cursor| registers.cursor(builder, cursor));
    let (length, most) =
        (builder.ins().isub(back, front), affordable(builder, registers.fuel, drain.most_steps()));
    let rounds = builder.ins().umin(length, most);
    for sink in &drain.sinks {
        let back = registers.cursor(builder, Cursor::Back(sink.queue));
        let pushed =
            call(builder, Sink::pour_at as *const () as usize, sink, &[front, rounds, back]);
        registers.advance(builder, Cursor::Back(sink.queue), pushed);
    }
    let steps = if drain.steps[0] == drain.steps[1] {
        builder.ins().imul_imm_s(rounds, drain.steps[0] as i64)
    } else {
        call(builder, Drain::cost_at as *const () as usize, drain, &[front, rounds])
    };
    registers.advance(builder, Cursor::Front(drain.source), rounds);
    registers.spend_in_kernel(builder, steps);
}

/// `fuel / steps` or one less, without dividing.
fn affordable(builder: &mut FunctionBuilder<'_>, fuel: Value, steps: usize) -> Value {
    let reciprocal = builder.ins().iconst(I64, (u64::MAX / steps as u64).cast_signed());
    builder.ins().umulhi(fuel, reciprocal)
}

/// Calls an `extern "C"` method of `receiver` whose other arguments and result are words.
fn call<T>(
    builder: &mut FunctionBuilder<'_>,
    method: usize,
    receiver: &T,
    arguments: &[Value],
) -> Value {
    let mut signature = Signature::new(builder.func.signature.call_conv);
    signature.params.resize(arguments.len() + 1, AbiParam::new(I64));
    signature.returns.push(AbiParam::new(I64));
    let signature = builder.import_signature(signature);
    let [method, receiver] = [method, ptr::from_ref(receiver).expose_provenance()]
        .map(|address| builder.ins().iconst(I64, address as i64));
    let call = builder.ins().call_indirect(signature, method, &[&[receiver], arguments].concat());
    builder.inst_results(call)[0]
}
