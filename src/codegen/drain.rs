//! Compiles a drain. Most registers are short, so a copy of up to two vectors is done inline.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I32, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use tapejit_runtime::{Cursor, Drain, END, Queue};

use super::bulk::{affordable, call, times};
use super::registers::{IN_BOUNDS, Registers};

/// The offsets of the vectors that an inline copy moves, and the symbols that they hold.
const VECTORS: [i32; 2] = [0, 16];
const INLINE_SYMBOLS: usize = 32;

/// The addresses that a drain starts from, and how many rounds it takes.
struct Ends {
    front: Value,
    backs: Vec<Value>,
    rounds: Value,
}

/// A way to drain. It returns how far each back moves, and then the steps.
type Way = fn(&mut FunctionBuilder<'_>, &Drain, &Ends) -> Vec<Value>;

pub(super) fn drain(
    builder: &mut FunctionBuilder<'_>,
    registers: &mut Registers<'_>,
    drain: &Drain,
) {
    let [front, back] = [Cursor::Front(drain.source), Cursor::Back(drain.source)]
        .map(|cursor| registers.cursor(builder, cursor));
    let (length, most) =
        (builder.ins().isub(back, front), affordable(builder, registers.fuel, drain.most_steps()));
    let backs = drain
        .sinks
        .iter()
        .map(|sink| registers.cursor(builder, Cursor::Back(sink.queue)))
        .collect();
    let ends = Ends { front, backs, rounds: builder.ins().umin(length, most) };

    let mut outcome = if drain.is_simple() {
        let [short, long, done] = [(); 3].map(|()| builder.create_block());
        let is_long = builder.ins().icmp_imm_u(
            IntCC::UnsignedGreaterThan,
            ends.rounds,
            INLINE_SYMBOLS as i64,
        );
        builder.ins().brif(is_long, long, &[], short, &[]);
        for (block, way) in [(short, inline as Way), (long, by_kernels)] {
            builder.switch_to_block(block);
            let outcome: Vec<BlockArg> =
                way(builder, drain, &ends).into_iter().map(BlockArg::from).collect();
            builder.ins().jump(done, &outcome);
        }
        builder.switch_to_block(done);
        (0..=drain.sinks.len()).map(|_| builder.append_block_param(done, I64)).collect()
    } else {
        by_kernels(builder, drain, &ends)
    };
    let steps = outcome.pop().expect("the steps come last");
    for (sink, pushed) in drain.sinks.iter().zip(outcome) {
        registers.advance(builder, Cursor::Back(sink.queue), pushed);
    }
    registers.advance(builder, Cursor::Front(drain.source), ends.rounds);
    registers.spend_in_kernel(builder, steps);
}

fn by_kernels(builder: &mut FunctionBuilder<'_>, drain: &Drain, ends: &Ends) -> Vec<Value> {
    let sinks = drain.sinks.iter().zip(&ends.backs);
    let mut outcome: Vec<Value> = sinks
        .map(|(sink, &back)| call(builder, sink.callee(), &[ends.front, ends.rounds, back]))
        .collect();
    outcome.push(if drain.steps[0] == drain.steps[1] {
        times(builder, ends.rounds, drain.steps[0] as i64)
    } else {
        call(builder, drain.callee(), &[ends.front, ends.rounds])
    });
    outcome
}

/// Reads and writes whole vectors, whatever lies beyond the symbols.
fn inline(builder: &mut FunctionBuilder<'_>, drain: &Drain, ends: &Ends) -> Vec<Value> {
    const { assert!(INLINE_SYMBOLS <= Queue::SLACK) };
    let popped = VECTORS.map(|offset| builder.ins().load(I8X16, IN_BOUNDS, ends.front, offset));
    let ones = count_ones(builder, popped, ends.rounds);
    let total = |builder: &mut FunctionBuilder<'_>, [zero, one]: [usize; 2]| {
        let as_zeros = times(builder, ends.rounds, zero as i64);
        if zero == one {
            return as_zeros;
        }
        let extra = times(builder, ones, one as i64 - zero as i64);
        builder.ins().iadd(as_zeros, extra)
    };
    let mut outcome = Vec::new();
    for (sink, &back) in drain.sinks.iter().zip(&ends.backs) {
        let vectors = sink.only_symbol().map_or(popped, |symbol| {
            let symbol = builder.ins().iconst(I8, i64::from(symbol));
            [builder.ins().splat(I8X16, symbol); 2]
        });
        for (vector, offset) in vectors.into_iter().zip(VECTORS) {
            builder.ins().store(IN_BOUNDS, vector, back, offset);
        }
        let pushed = total(builder, sink.words.each_ref().map(Vec::len));
        let (mark, end) =
            (builder.ins().iconst(I8, i64::from(END)), builder.ins().iadd(back, pushed));
        builder.ins().store(IN_BOUNDS, mark, end, 0);
        outcome.push(pushed);
    }
    outcome.push(total(builder, drain.steps));
    outcome
}

/// How many of the first `length` symbols of `vectors` are 1, the rest being 0.
fn count_ones(builder: &mut FunctionBuilder<'_>, vectors: [Value; 2], length: Value) -> Value {
    let [low, high] = vectors.map(|vector| {
        let negated = builder.ins().ineg(vector);
        let ones = builder.ins().vhigh_bits(I32, negated);
        builder.ins().uextend(I64, ones)
    });
    let high = builder.ins().ishl_imm_u(high, 16);
    let (all, unit) = (builder.ins().bor(low, high), builder.ins().iconst(I64, 1));
    let bound = builder.ins().ishl(unit, length);
    let within = builder.ins().iadd_imm_s(bound, -1);
    let ones = builder.ins().band(all, within);
    builder.ins().popcnt(ones)
}
