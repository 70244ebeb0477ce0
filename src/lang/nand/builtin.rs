//! The functions that every program has.

use super::gates::{Gates, ONE, Value, ZERO};

pub(super) struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// The lines that it takes when no argument is a constant.
    pub lines: usize,
    pub apply: fn(&mut Gates, &[Value]) -> Value,
}

/// The one function that a program cannot define for itself.
pub(super) const NAND: &str = "NAND";

pub(super) static BUILTINS: [Builtin; 10] = [
    Builtin { name: NAND, arity: 2, lines: 1, apply: |gates, of| gates.nand(of[0], of[1]) },
    Builtin { name: "NOT", arity: 1, lines: 1, apply: |gates, of| gates.not(of[0]) },
    Builtin { name: "COPY", arity: 1, lines: 2, apply: |gates, of| gates.copy(of[0]) },
    Builtin { name: "AND", arity: 2, lines: 2, apply: |gates, of| gates.and(of[0], of[1]) },
    Builtin { name: "OR", arity: 2, lines: 3, apply: |gates, of| gates.or(of[0], of[1]) },
    Builtin { name: "XOR", arity: 2, lines: 4, apply: |gates, of| gates.xor(of[0], of[1]) },
    Builtin { name: "MAJ", arity: 3, lines: 6, apply: majority },
    Builtin {
        name: "IF",
        arity: 3,
        lines: 4,
        apply: |gates, of| gates.choose(of[0], of[1], of[2]),
    },
    Builtin { name: "one", arity: 1, lines: 1, apply: |_, _| ONE },
    Builtin { name: "zero", arity: 1, lines: 1, apply: |_, _| ZERO },
];

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    /// Whether its result does not depend on its argument.
    pub fn is_constant(&self) -> bool {
        matches!(self.name, "one" | "zero")
    }
}

fn majority(gates: &mut Gates, of: &[Value]) -> Value {
    let either = gates.or(of[1], of[2]);
    let (first, others) = (gates.nand(of[0], either), gates.nand(of[1], of[2]));
    gates.nand(first, others)
}
