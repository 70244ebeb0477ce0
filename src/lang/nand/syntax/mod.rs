//! A NAND program as it is written, sugar and all.

mod block;
mod cursor;
mod expression;
mod simple;

use std::ops::Range;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

pub(super) use block::parse;

use crate::ir::id;
use crate::source::Span;

/// The spellings of the jump.
pub(super) const JUMPS: [&str; 2] = ["MODANDJUMP", "MODANDJMP"];

id!(Name, "name");

/// Everything in a source that was well formed.
#[derive(Default)]
pub(super) struct Module<'a> {
    pub names: PrimaryMap<Name, &'a str>,
    pub functions: Vec<Function>,
    /// The functions with a mistake in them, whose calls therefore cannot be judged.
    pub damaged: FxHashSet<Name>,
    pub body: Vec<Statement>,
    /// The operands of the jump, which a circuit lacks.
    pub jump: Option<[Expr; 2]>,
}

pub(super) struct Function {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Vec<Statement>,
}

pub(super) enum Statement {
    Assign { target: Place, value: Expr },
    Call(Call),
    Return(Expr),
    If { arms: Vec<(Expr, Vec<Statement>)>, otherwise: Vec<Statement> },
    While { keyword: Span, condition: Expr, body: Vec<Statement> },
    For { header: Span, range: Range<u32>, body: Vec<Statement> },
    Label(Word),
    Goto { label: Word, condition: Expr },
}

pub(super) enum Expr {
    Constant(bool),
    Place(Place),
    Call(Call),
}

pub(super) struct Call {
    pub function: Word,
    pub arguments: Box<[Expr]>,
}

/// A scalar, or with an index a cell of an array.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub word: Word,
    pub index: Option<Index>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Index {
    I,
    Number(u32),
    /// The counter of an enclosing `for`, the outermost being level 0, plus `offset`.
    Counter {
        level: u8,
        offset: i32,
    },
}

/// One mention of a name.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub name: Name,
    pub span: Span,
}
