//! Lowers a plain program to the IR.
//!
//! A pass is one step: a block of gates, then a branch on each operand of the jump. Scalars that do
//! not outlive the pass share a few scratch bits, which are cleared before the next, so that two
//! configurations that mean the same are the same.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::layout::{Layout, Location};
use super::plain::{Line, Plain, Var};
use crate::ir::{Bit, Builder, Direction, Gate, Inst, Program, Stop, TapeId, Terminator};
use crate::source::Span;

/// `span` is where the program stands in its source.
pub(super) fn lower(plain: &Plain, layout: &Layout, span: Span) -> Program {
    let mut builder = Builder::default();
    let tapes: Vec<TapeId> = layout.tapes.iter().map(|&tape| builder.tape(tape)).collect();
    (0..layout.bits).for_each(|_| _ = builder.bit());
    let (running, halted) = (builder.state("start", span), builder.state("halt", span));
    let (start, halt) = (builder.entry(running), builder.entry(halted));
    builder.fill(halt, [], Terminator::Stop(Stop::Halt));

    let mut body = Body {
        plain,
        layout,
        builder,
        reversed: Vec::new(),
        held: SecondaryMap::new(),
        scratch: Vec::new(),
        free: Vec::new(),
    };
    let jump = plain.jump.map(|operands| body.operands(operands));
    plain.jump.into_iter().for_each(|operands| body.load(operands));
    plain.lines.iter().rev().for_each(|line| body.line(line));
    let Body { mut builder, reversed, scratch, .. } = body;

    let clear = |bit: &Bit| Inst::Gate(Gate::Set { bit: *bit, value: false });
    let (late, early): (Vec<Bit>, Vec<Bit>) =
        scratch.iter().partition(|bit| jump.is_some_and(|bits| bits.contains(bit)));
    let terminator = jump.map_or(Terminator::Jump(halt), |[first, second]| {
        let mut exit = |direction: Option<Direction>, next| {
            let moves =
                tapes.iter().filter_map(|&tape| Some(Inst::Move { tape, direction: direction? }));
            builder.add(running, span, late.iter().map(clear).chain(moves), Terminator::Jump(next))
        };
        let [set, clear] = [
            (exit(Some(Direction::Right), start), exit(None, start)),
            (exit(Some(Direction::Left), start), exit(None, halt)),
        ]
        .map(|(set, clear)| {
            builder.add(running, span, [], Terminator::Branch { bit: second, set, clear })
        });
        Terminator::Branch { bit: first, set, clear }
    });
    let gates = reversed.into_iter().rev().map(Inst::Gate);
    builder.fill(
        start,
        [Inst::Step].into_iter().chain(gates).chain(early.iter().map(clear)),
        terminator,
    );
    builder.finish(start)
}

/// The gates of a pass, made from the last to the first, so that a scalar takes a scratch bit at
/// its last use and gives it up where it is assigned.
struct Body<'a> {
    plain: &'a Plain,
    layout: &'a Layout,
    builder: Builder,
    reversed: Vec<Gate>,
    /// The scratch bit of each variable that a later gate reads.
    held: SecondaryMap<Var, PackedOption<Bit>>,
    scratch: Vec<Bit>,
    free: Vec<Bit>,
}

impl Body<'_> {
    fn line(&mut self, line: &Line) {
        let bit = match self.layout.locate(self.plain, line.target) {
            Location::Bit(bit) => bit,
            Location::Track(track) => {
                let bit = self.take();
                self.reversed.push(Gate::Store { track, bit });
                self.free.push(bit);
                bit
            }
            Location::Transient => {
                let Some(bit) = self.held[line.target].take() else { return };
                self.free.push(bit);
                bit
            }
        };
        let [left, right] = self.operands(line.operands);
        self.reversed.push(Gate::Nand { bit, left, right });
        self.load(line.operands);
    }

    /// The bits in which the next gate is to find `operands`.
    fn operands(&mut self, operands: [Var; 2]) -> [Bit; 2] {
        operands.map(|var| match self.layout.locate(self.plain, var) {
            Location::Bit(bit) => bit,
            Location::Track(_) | Location::Transient => {
                let bit = self.held[var].expand().unwrap_or_else(|| self.take());
                self.held[var] = bit.into();
                bit
            }
        })
    }

    /// Fetches those of `operands` that are on a tape, just before the gate that reads them.
    fn load(&mut self, operands: [Var; 2]) {
        for var in operands {
            if let Location::Track(track) = self.layout.locate(self.plain, var)
                && let Some(bit) = self.held[var].take()
            {
                self.reversed.push(Gate::Load { bit, track });
                self.free.push(bit);
            }
        }
    }

    fn take(&mut self) -> Bit {
        self.free.pop().unwrap_or_else(|| *self.scratch.push_mut(self.builder.bit()))
    }
}
