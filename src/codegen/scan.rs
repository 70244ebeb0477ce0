//! Compiles a scan: as a call, or as a loop of its own if it is short and the call would be slow to
//! start.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::FunctionBuilder;
use tapejit_runtime::{Cursor, Formula, Frame, Head, Round, Scan, Source};

use super::bulk::{affordable, call, times};
use super::registers::{IN_BOUNDS, Registers};
use crate::opt::Length;

/// The rounds that an inline loop takes at once.
const WIDTH: i64 = 16;
/// A scan that gets this far inline, or in the plain kernel, goes on in the kernel that takes any.
/// Scans lengthen as a tape grows, so the profile may be out of date.
const INLINE_ROUNDS: i64 = 256;
const PLAIN_ROUNDS: i64 = 4096;

/// Returns the number of the state that the scan ends in, if it has several. `shuffles` says
/// whether the processor can shuffle bytes.
pub(super) fn scan(
    builder: &mut FunctionBuilder<'_>,
    registers: &mut Registers<'_>,
    scan: &Scan,
    length: Length,
    shuffles: bool,
) -> Option<Value> {
    let (round, mut state) = (scan.round(), None);
    let heads: Vec<Value> =
        round.heads.iter().map(|head| registers.cursor(builder, Cursor::Head(head.tape))).collect();
    // Under a guard that fails, the scan gets no fuel.
    let mut fuel = registers.fuel;
    for &(tape, symbol) in &round.guards {
        let cell = registers.cursor(builder, Cursor::Head(tape));
        let (found, none) =
            (builder.ins().load(I8, IN_BOUNDS, cell, 0), builder.ins().iconst(I64, 0));
        let holds = builder.ins().icmp_imm_u(IntCC::Equal, found, i64::from(symbol));
        fuel = builder.ins().select(holds, fuel, none);
    }
    let rounds = match scan.plain_callee() {
        Some(plain) if length != Length::Long => quick_then_general(
            builder,
            registers,
            scan,
            &heads,
            fuel,
            PLAIN_ROUNDS,
            |builder, most| call(builder, plain, &[heads[0], most]),
        ),
        _ if length == Length::Short && shuffles && round.fits_a_vector() => quick_then_general(
            builder,
            registers,
            scan,
            &heads,
            fuel,
            INLINE_ROUNDS,
            |builder, most| inline(builder, round, &heads, most),
        ),
        _ => {
            let rounds;
            (rounds, state) = general(builder, registers, scan, &heads, fuel);
            rounds
        }
    };
    for head in &round.heads {
        let distance = times(builder, rounds, head.stride() as i64);
        registers.advance(builder, Cursor::Head(head.tape), distance);
    }
    let steps = times(builder, rounds, round.steps as i64);
    registers.spend_in_kernel(builder, steps);
    state
}

/// Calls the kernel that takes any scan, and returns the rounds and the state.
fn general(
    builder: &mut FunctionBuilder<'_>,
    registers: &Registers<'_>,
    scan: &Scan,
    heads: &[Value],
    fuel: Value,
) -> (Value, Option<Value>) {
    let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 8 * heads.len() as u32, 3);
    let slot = builder.create_sized_stack_slot(slot);
    let array = builder.ins().stack_addr(I64, slot, 0);
    for (offset, &head) in (0..).step_by(8).zip(heads) {
        builder.ins().store(IN_BOUNDS, head, array, offset);
    }
    let tapes = registers.slot(builder, Frame::TAPES);
    let outcome = call(builder, scan.callee(), &[array, fuel, tapes]);
    let state = scan.round().has_several_exits().then(|| {
        let low = builder.ins().ireduce(I32, outcome);
        builder.ins().band_imm_u(low, (1 << Scan::STATE_BITS) - 1)
    });
    (builder.ins().ushr_imm_u(outcome, i64::from(Scan::STATE_BITS)), state)
}

/// Lets `quick` take up to `first` rounds, and calls [`general`] for the rest if it takes them all.
fn quick_then_general(
    builder: &mut FunctionBuilder<'_>,
    registers: &Registers<'_>,
    scan: &Scan,
    heads: &[Value],
    fuel: Value,
    first: i64,
    quick: impl FnOnce(&mut FunctionBuilder<'_>, Value) -> Value,
) -> Value {
    let round = scan.round();
    let first = first - first % round.period as i64;
    let (affordable, most) =
        (affordable(builder, fuel, round.steps), builder.ins().iconst(I64, first));
    let most = builder.ins().umin(affordable, most);
    let rounds = quick(builder, most);

    let (long, done) = (builder.create_block(), builder.create_block());
    let is_long = builder.ins().icmp_imm_u(IntCC::Equal, rounds, first);
    builder.ins().brif(is_long, long, &[], done, &[rounds.into()]);
    builder.switch_to_block(long);
    builder.set_cold_block(long);
    let moved = heads.iter().zip(&round.heads);
    let heads: Vec<Value> = moved
        .map(|(&cell, head)| builder.ins().iadd_imm_s(cell, first * head.stride() as i64))
        .collect();
    let fuel = builder.ins().iadd_imm_s(fuel, -first * round.steps as i64);
    let (more, _) = general(builder, registers, scan, &heads, fuel);
    let rounds = builder.ins().iadd_imm_s(more, first);
    builder.ins().jump(done, &[rounds.into()]);
    builder.switch_to_block(done);
    builder.append_block_param(done, I64)
}

/// Takes [`WIDTH`] rounds at a time while that makes at most `most`, and returns the rounds. The
/// rule must [fit a vector](Round::fits_a_vector).
fn inline(builder: &mut FunctionBuilder<'_>, round: &Round, heads: &[Value], most: Value) -> Value {
    let [top, body, done] = [(); 3].map(|()| builder.create_block());
    let zero = builder.ins().iconst(I64, 0);
    let last_start = builder.ins().iadd_imm_s(most, -WIDTH);
    builder.ins().jump(top, &[zero.into()]);
    builder.switch_to_block(top);
    let before = builder.append_block_param(top, I64);
    let is_starved = builder.ins().icmp(IntCC::SignedGreaterThan, before, last_start);
    builder.ins().brif(is_starved, done, &[before.into()], body, &[]);

    builder.switch_to_block(body);
    let mut lines = Lines { builder, round, cells: Vec::new() };
    let places: Vec<_> = round
        .heads
        .iter()
        .zip(heads)
        .map(|(head, &start)| lines.load(head, start, before))
        .collect();
    let passed = lines.passing();
    for (index, formula) in &round.writes {
        lines.store(*index, places[*index], formula, passed);
    }
    // With a constant here, the next vector need not wait for this one.
    let (full, after) =
        (builder.ins().iadd_imm_s(before, WIDTH), builder.ins().iadd(before, passed));
    let is_stopped = builder.ins().icmp_imm_u(IntCC::NotEqual, passed, WIDTH);
    builder.ins().brif(is_stopped, done, &[after.into()], top, &[full.into()]);
    builder.switch_to_block(done);
    builder.append_block_param(done, I64)
}

/// A vector of rounds, in the order of travel.
struct Lines<'a, 'b> {
    builder: &'a mut FunctionBuilder<'b>,
    round: &'a Round,
    /// What each head reads.
    cells: Vec<Value>,
}

impl Lines<'_, '_> {
    /// Reads the cells of `head` from `rounds` past `start`, and returns where they are.
    fn load(&mut self, head: &Head, start: Value, rounds: Value) -> (Value, i32) {
        let (address, offset) = match head.rightward {
            true => (self.builder.ins().iadd(start, rounds), 0),
            false => (self.builder.ins().isub(start, rounds), 1 - WIDTH as i32),
        };
        let cells = self.builder.ins().load(I8X16, IN_BOUNDS, address, offset);
        let cells = self.turn(head, cells);
        self.cells.push(cells);
        (address, offset)
    }

    /// How many of the rounds pass, in whole periods.
    fn passing(&mut self) -> Value {
        let Round { heads, period, stop, .. } = self.round;
        let mut stops = Vec::new();
        for (index, head) in heads.iter().enumerate() {
            let mut phases = self.look_up(&head.stops, self.cells[index]);
            if *period > 1 {
                let own = self.constant(|lane| 1 << (lane % period));
                phases = self.builder.ins().band(phases, own);
            }
            stops.push(phases);
        }
        stops.extend(stop.as_ref().map(|stop| self.value(stop)));
        let zero = self.constant(|_| 0);
        let builder = &mut *self.builder;
        let any =
            stops.into_iter().reduce(|left, right| builder.ins().bor(left, right)).unwrap_or(zero);
        let passes = builder.ins().icmp(IntCC::Equal, any, zero);
        let passes = builder.ins().vhigh_bits(I32, passes);
        let stops = builder.ins().bnot(passes);
        let first = builder.ins().ctz(stops);
        let whole =
            if *period > 1 { builder.ins().band_imm_s(first, -(*period as i64)) } else { first };
        builder.ins().uextend(I64, whole)
    }

    /// Writes `formula` in the first `rounds` cells of the head at `index`.
    fn store(
        &mut self,
        index: usize,
        (address, offset): (Value, i32),
        formula: &Formula,
        rounds: Value,
    ) {
        let (value, lanes) = (self.value(formula), self.constant(|lane| lane as u8));
        let rounds = self.builder.ins().ireduce(I8, rounds);
        let rounds = self.builder.ins().splat(I8X16, rounds);
        let is_written = self.builder.ins().icmp(IntCC::SignedGreaterThan, rounds, lanes);
        let cells = self.builder.ins().bitselect(is_written, value, self.cells[index]);
        let cells = self.turn(&self.round.heads[index], cells);
        self.builder.ins().store(IN_BOUNDS, cells, address, offset);
    }

    fn value(&mut self, formula: &Formula) -> Value {
        let mut sum = None;
        for (source, digits) in &formula.inputs {
            let digit = match *source {
                Source::Phase => self.constant(|lane| digits[lane % digits.len()]),
                Source::Cell { head, .. } => self.look_up(digits, self.cells[head]),
            };
            sum = Some(sum.map_or(digit, |sum| self.builder.ins().iadd(sum, digit)));
        }
        match sum {
            Some(sum) => self.look_up(&formula.values, sum),
            None => self.constant(|_| formula.values[0]),
        }
    }

    fn look_up(&mut self, table: &[u8], indices: Value) -> Value {
        let table = self.constant(|lane| table.get(lane).copied().unwrap_or(0));
        self.builder.ins().swizzle(table, indices)
    }

    /// Turns the order of memory into that of travel, or back.
    fn turn(&mut self, head: &Head, cells: Value) -> Value {
        if head.rightward {
            return cells;
        }
        let backwards: Vec<u8> = (0..WIDTH as u8).rev().collect();
        let backwards = self.builder.func.dfg.immediates.push(backwards.into());
        self.builder.ins().shuffle(cells, cells, backwards)
    }

    fn constant(&mut self, lane: impl Fn(usize) -> u8) -> Value {
        let bytes: Vec<u8> = (0..WIDTH as usize).map(lane).collect();
        let constant = self.builder.func.dfg.constants.insert(bytes.into());
        self.builder.ins().vconst(I8X16, constant)
    }
}
