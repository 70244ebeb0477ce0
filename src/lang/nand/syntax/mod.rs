//! A NAND program as it is written, sugar and all.

mod block;
mod cursor;
mod expression;
mod operator;
mod simple;

use std::ops::Range;

use cranelift_entity::PrimaryMap;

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
    /// Whether a mistake has spoilt a block, so that calls and labels cannot be judged.
    pub is_damaged: bool,
    pub body: Vec<Statement>,
    /// How many different strings are given to scalars or compared with them.
    pub strings: u32,
    /// The operands of the jump, which a circuit lacks.
    pub jump: Option<[Expr; 2]>,
}

pub(super) struct Function {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Vec<Statement>,
}

pub(super) enum Statement {
    Assign {
        target: Place,
        value: Expr,
    },
    /// Several targets, with a value for each or one call that gives them all.
    Unpack {
        targets: Vec<Place>,
        values: Vec<Expr>,
    },
    Call(Call),
    Return {
        keyword: Span,
        values: Vec<Expr>,
    },
    If {
        arms: Vec<(Expr, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    While {
        keyword: Span,
        condition: Expr,
        body: Vec<Statement>,
    },
    Do {
        keyword: Span,
        body: Vec<Statement>,
        until: Expr,
    },
    For {
        header: Span,
        range: Range<u32>,
        body: Vec<Statement>,
    },
    Label(Word),
    Goto {
        label: Word,
        condition: Expr,
    },
}

pub(super) enum Expr {
    Constant(bool),
    Place(Place),
    Call(Call),
    Not(Box<Expr>),
    /// Operands joined by `and`.
    All(Box<[Expr]>),
    /// Operands joined by `or`.
    Any(Box<[Expr]>),
    /// Two or more operands, and for each neighbouring pair whether it is to be equal.
    Compare(Box<(Vec<Expr>, Vec<bool>)>),
    /// A string, by its number from 1.
    String(u32, Span),
    /// Whether a scalar was last given the string of that number.
    Holds(Word, u32),
}

impl Expr {
    /// The expressions directly inside it.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Place(_) | Self::String(..) | Self::Holds(..) => &[],
            Self::Call(call) => &call.arguments,
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::All(operands) | Self::Any(operands) => operands,
            Self::Compare(chain) => &chain.0,
        }
    }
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
