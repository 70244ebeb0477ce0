//! Lowers a region to one Cranelift function, in which every transition is a direct jump.
//!
//! The function is a [`tapejit_runtime::NativeFn`]. Its entry number indexes [`Region::entries`], and
//! the exit number that it returns is the [`OpId`] of the exit.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Endianness, Function, InstBuilder, JumpTableData, Signature, Type,
    UserFuncName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use smallvec::SmallVec;
use tapejit_runtime::Frame;

use super::layout::{Layout, fuel_checks};
use super::registers::{IN_BOUNDS, Registers};
use super::{bulk, drain, gates, scan};
use crate::opt::{Bulk, Commit, Op, OpId, Region, Test};

pub(super) fn lower(region: &Region, layout: &Layout, isa: &dyn TargetIsa) -> Function {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.extend([I64, I32].map(AbiParam::new));
    signature.returns.push(AbiParam::new(I32));
    let mut function = Function::with_name_signature(UserFuncName::testcase("region"), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);

    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let (frame, entry) = (builder.block_params(start)[0], builder.block_params(start)[1]);
    let registers = Registers::load(&mut builder, layout, frame);

    let shuffles =
        isa.isa_flags().iter().all(|flag| flag.name != "has_ssse3" || flag.as_bool() == Some(true));
    let leave = builder.create_block();
    let mut lowering = Lowering {
        builder,
        region,
        ways_in: region.ways_in(&layout.order),
        blocks: SecondaryMap::new(),
        checks: fuel_checks(region, &layout.order),
        leave,
        shuffles,
    };
    lowering.dispatch(entry, region.entries.iter().map(|&(_, op)| op), &registers);
    let is_exit = |op: &&OpId| matches!(region.ops[**op], Op::Exit(_));
    let (exits, others): (Vec<&OpId>, Vec<_>) = layout.order.iter().partition(is_exit);
    others.into_iter().chain(exits).for_each(|&op| lowering.op(op));
    lowering.epilogue(&registers);
    lowering.builder.seal_all_blocks();
    lowering.builder.finalize(isa.frontend_config());
    function
}

struct Lowering<'a> {
    builder: FunctionBuilder<'a>,
    region: &'a Region,
    /// How many ways lead to each operation. With only one, its block needs no parameters.
    ways_in: SecondaryMap<OpId, u32>,
    /// The block of each operation that has been jumped to, and the registers on entering it.
    blocks: SecondaryMap<OpId, Option<(Block, Registers<'a>)>>,
    /// The steps that the fuel must cover on entering an operation, and where to go if it does not.
    checks: SecondaryMap<OpId, Option<(u32, OpId)>>,
    /// Where every exit goes, with the registers and its own number.
    leave: Block,
    /// Whether the processor can shuffle bytes, as all but the oldest can.
    shuffles: bool,
}

/// A block and its arguments.
type Edge = (Block, SmallVec<[BlockArg; 5]>);

impl<'a> Lowering<'a> {
    fn edge(&mut self, op: OpId, registers: &Registers<'a>) -> Edge {
        let joined = self.ways_in[op] > 1;
        let (block, _) = self.blocks[op].get_or_insert_with(|| {
            let block = self.builder.create_block();
            (
                block,
                if joined {
                    registers.parameters(&mut self.builder, block)
                } else {
                    registers.clone()
                },
            )
        });
        (*block, if joined { registers.arguments() } else { SmallVec::new() })
    }

    fn jump(&mut self, op: OpId, registers: &Registers<'a>) {
        let (block, arguments) = self.edge(op, registers);
        self.builder.ins().jump(block, &arguments);
    }

    /// Goes to `taken` if `condition` holds. Cranelift lays out the other edge to fall through.
    fn branch(&mut self, condition: Value, taken: &Edge, other: &Edge) {
        self.builder.ins().brif(condition, taken.0, &taken.1, other.0, &other.1);
    }

    /// Goes to the operation that `number` picks among `ops`.
    fn dispatch(
        &mut self,
        number: Value,
        ops: impl Iterator<Item = OpId>,
        registers: &Registers<'a>,
    ) {
        let mut targets = Vec::new();
        for op in ops {
            let (block, arguments) = self.edge(op, registers);
            targets.push(self.builder.func.dfg.block_call(block, &arguments));
        }
        let default = targets.pop().expect("there is somewhere to go");
        let table = self.builder.create_jump_table(JumpTableData::new(default, &targets));
        self.builder.ins().br_table(number, table);
    }

    fn epilogue(&mut self, registers: &Registers<'a>) {
        let registers = registers.parameters(&mut self.builder, self.leave);
        let exit = self.builder.append_block_param(self.leave, I32);
        self.builder.switch_to_block(self.leave);
        self.builder.set_cold_block(self.leave);
        registers.store(&mut self.builder);
        self.builder.ins().return_(&[exit]);
    }

    fn op(&mut self, id: OpId) {
        // An operation comes after one that leads to it. Only an exit for want of fuel may be unused.
        let Some((block, registers)) = self.blocks[id].clone() else { return };
        self.builder.switch_to_block(block);
        if let Some((steps, starved)) = self.checks[id] {
            let (starved, fed) = (self.edge(starved, &registers), self.builder.create_block());
            let short = self.builder.ins().icmp_imm_s(
                IntCC::SignedLessThan,
                registers.fuel,
                i64::from(steps),
            );
            self.branch(short, &starved, &(fed, SmallVec::new()));
            self.builder.switch_to_block(fed);
        }
        match &self.region.ops[id] {
            Op::Test(test) => self.test(test, &registers),
            Op::Commit(commit) => {
                if commit.is_fallback {
                    self.builder.set_cold_block(block);
                }
                self.commit(commit, registers);
            }
            Op::Exit(_) => {
                self.builder.set_cold_block(block);
                let exit = self.builder.ins().iconst(I32, i64::from(id.as_u32()));
                let mut arguments = registers.arguments();
                arguments.push(exit.into());
                self.builder.ins().jump(self.leave, &arguments);
            }
        }
    }

    /// A chain of comparisons, the most frequent case first. Alphabets are small and outcomes
    /// lopsided, so this beats a jump table.
    fn test(&mut self, test: &Test, registers: &Registers<'a>) {
        let (last, cases) = match (test.otherwise, test.cases.split_last()) {
            (None, Some((&(_, last), cases))) => (last, cases),
            (otherwise, _) => (otherwise.expect("a test has a target"), &test.cases[..]),
        };
        if cases.is_empty() {
            return self.jump(last, registers);
        }
        let cursor = registers.cursor(&mut self.builder, test.place.cursor);
        let found = self.builder.ins().load(
            integer(test.width.into()),
            IN_BOUNDS.with_endianness(Endianness::Little),
            cursor,
            test.place.offset,
        );
        for (index, (values, target)) in cases.iter().enumerate() {
            let differs = self.is_none_of(found, values);
            let is_last = index + 1 == cases.len();
            let rest = if is_last {
                self.edge(last, registers)
            } else {
                (self.builder.create_block(), SmallVec::new())
            };
            let matched = self.edge(*target, registers);
            self.branch(differs, &rest, &matched);
            if !is_last {
                self.builder.switch_to_block(rest.0);
            }
        }
    }

    /// Whether `found` is none of `values`, which are sorted. It does not branch, because a machine
    /// that treats symbols alike often meets them in no order.
    fn is_none_of(&mut self, found: Value, values: &[u64]) -> Value {
        let builder = &mut self.builder;
        let ranges: Vec<&[u64]> = values.chunk_by(|&low, &high| low + 1 == high).collect();
        if ranges.len() > 2 && values.iter().all(|&value| value < 64) {
            let (mask, wide) = (
                builder.ins().iconst(I64, values.iter().fold(0, |mask, value| mask | 1 << value)),
                builder.ins().uextend(I64, found),
            );
            let shifted = builder.ins().ushr(mask, wide);
            let inside = builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, wide, 64);
            let low = builder.ins().ireduce(integer(1), shifted);
            let member = builder.ins().band(low, inside);
            return builder.ins().icmp_imm_u(IntCC::Equal, member, 0);
        }
        let mut none = None;
        for range in ranges {
            let low = range[0].cast_signed();
            let outside = if range.len() == 1 {
                builder.ins().icmp_imm_u(IntCC::NotEqual, found, low)
            } else {
                let above = if low == 0 { found } else { builder.ins().iadd_imm_s(found, -low) };
                builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, above, range.len() as i64 - 1)
            };
            none = Some(none.map_or(outside, |none| builder.ins().band(none, outside)));
        }
        none.expect("a case has a value")
    }

    fn commit(&mut self, commit: &Commit, mut registers: Registers<'a>) {
        if commit.effects.steps > 0 {
            registers.fuel =
                self.builder.ins().iadd_imm_s(registers.fuel, -i64::from(commit.effects.steps));
        }
        if commit.is_fallback {
            let one = self.builder.ins().iconst(I64, 1);
            registers.count(&mut self.builder, Frame::FALLBACKS, one);
        }
        for (place, bytes) in &commit.effects.writes {
            let cursor = registers.cursor(&mut self.builder, place.cursor);
            self.write(cursor, place.offset, bytes);
        }
        for &(cursor, offset) in &commit.effects.moves {
            let distance = self.builder.ins().iconst(I64, i64::from(offset));
            registers.advance(&mut self.builder, cursor, distance);
        }
        match &commit.bulk {
            None => {}
            Some(Bulk::Sweep { tape, sweep, steps }) => {
                bulk::sweep(&mut self.builder, &mut registers, *tape, sweep, *steps)
            }
            Some(Bulk::Scan(found)) => {
                let state = scan::scan(
                    &mut self.builder,
                    &mut registers,
                    &found.scan,
                    commit.length,
                    self.shuffles,
                );
                if let Some(state) = state {
                    return self.dispatch(state, commit.next.iter().copied(), &registers);
                }
            }
            Some(Bulk::Drain(rule)) => drain::drain(&mut self.builder, &mut registers, rule),
            Some(Bulk::Gates(list)) => gates::gates(&mut self.builder, &registers, list),
        }
        self.jump(commit.next[0], &registers);
    }

    /// Stores `bytes` with the widest stores that fit; the last may overlap the one before.
    fn write(&mut self, cursor: Value, offset: i32, bytes: &[u8]) {
        let width = 1 << bytes.len().min(8).ilog2();
        for start in (0..bytes.len()).step_by(width).map(|start| start.min(bytes.len() - width)) {
            let value = bytes[start..start + width]
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | i64::from(byte));
            let value = self.builder.ins().iconst(integer(width), value);
            self.builder.ins().store(
                IN_BOUNDS.with_endianness(Endianness::Little),
                value,
                cursor,
                offset + start as i32,
            );
        }
    }
}

fn integer(bytes: usize) -> Type {
    Type::int_with_byte_size(bytes as u16).expect("the width is 1, 2, 4 or 8")
}
