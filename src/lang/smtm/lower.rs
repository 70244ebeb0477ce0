//! Lowers a table to the IR, as an ordinary machine on one tape.
//!
//! The program is right for as long as the pointer stays clear of the description and does not wrap
//! round. A third symbol fences off the memory where that holds, and reading it stops the program.

use cranelift_entity::EntityRef;

use super::layout::{Entry, FLAGS};
use crate::ir::{
    Block, Builder, Direction, Edge, Inst, Program, StateId, Stop, Symbol, TapeDecl, Terminator,
};
use crate::source::Span;

pub(super) const FENCE: Symbol = 2;

/// The widest state whose table is lowered. A few bits can announce any size at all.
pub(super) const WIDEST_STATE: u64 = 16;

/// The states that follow the table's own. No transition leads to them.
const UNLISTED: &str = "outside the first table";
const HALTED: &str = "halt";

/// The program for `code`: the bits of a table, or none for a table that is too large.
pub(super) fn lower(code: &[u8]) -> Program {
    let width =
        (1..=WIDEST_STATE).find(|width| (FLAGS + width) << (width + 1) == code.len() as u64);
    let (states, entry_bits) = width.map_or((0, 0), |width| (1 << width, (FLAGS + width) as usize));
    let span = Span::default();
    let mut builder = Builder::default();
    let tape = builder.tape(TapeDecl { symbols: u16::from(FENCE) + 1, edge: Edge::Open });
    for state in 0..states {
        builder.state(&state.to_string(), span);
    }
    for state in (0..states).map(StateId::new) {
        let [zero, one] = [0, 1].map(|bit: Symbol| {
            let bits = &code[(2 * state.index() + usize::from(bit)) * entry_bits..][..entry_bits];
            let Entry { flip, up, next } = Entry::read(bits.iter().copied());
            let write = flip.then_some(Inst::Write { tape, symbol: 1 - bit });
            let direction = up.map(|up| if up { Direction::Right } else { Direction::Left });
            let shift = direction.map(|direction| Inst::Move { tape, direction });
            let next = Terminator::Jump(builder.entry(StateId::new(next as usize)));
            builder.add(state, span, [Inst::Step].into_iter().chain(write).chain(shift), next)
        });
        let fenced = builder.add(state, span, [], Terminator::Stop(Stop::Stuck));
        let targets = [zero, one, fenced].into_iter().collect();
        builder.fill(builder.entry(state), [], Terminator::Switch { tape, targets });
    }
    let [unlisted, halted] = [UNLISTED, HALTED].map(|name| {
        let state = builder.state(name, span);
        builder.entry(state)
    });
    builder.fill(unlisted, [Inst::Step], Terminator::Jump(unlisted));
    builder.fill(halted, [], Terminator::Stop(Stop::Halt));
    let first = builder.entry(StateId::new(0));
    builder.finish(first)
}

/// The block that stands for a machine that has not halted and is in `state`.
pub(super) fn running(program: &Program, state: Option<u64>) -> Block {
    let unlisted = program.states.len() - 2;
    let index = state.and_then(|state| usize::try_from(state).ok()).unwrap_or(unlisted);
    program.states[StateId::new(index.min(unlisted))].entry
}

/// The block that stands for a machine that has halted.
pub(super) fn halted(program: &Program) -> Block {
    program.states[StateId::new(program.states.len() - 1)].entry
}
