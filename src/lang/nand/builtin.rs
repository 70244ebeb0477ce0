//! The functions that every program has.

use super::gates::{Gates, ONE, Value, ZERO};
use super::syntax::{JUMPS, Module, Name};

pub(super) struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// The lines that it takes when no argument is a constant.
    pub lines: usize,
    pub apply: fn(&mut Gates, &[Value]) -> Value,
}

pub(super) const NAND: &str = "NAND";
const RESERVED: [&str; 5] = [NAND, "GOTO", "LABEL", JUMPS[0], JUMPS[1]];

static BUILTINS: [Builtin; 10] = [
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

/// Whether a program is barred from defining `name`. It may replace any other built-in function.
pub(super) fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name)
}

/// What to do about a call of `name`, which is no function.
pub(super) fn advice(module: &Module<'_>, name: Name) -> String {
    /// Bounds both the number of names compared and their length.
    const MOST: usize = 64;
    let text = module.names[name];
    if is_reserved(text) {
        return "it is a statement, and stands alone on its line".to_owned();
    }
    let builtins = BUILTINS.each_ref().map(|builtin| builtin.name);
    let defined = module.functions.iter().take(MOST).map(|it| module.names[it.name.name]);
    let alike = |known: &&str| {
        let comparable = text.len() < MOST && known.len().abs_diff(text.len()) < 2;
        known.eq_ignore_ascii_case(text) || comparable && strsim::osa_distance(known, text) < 2
    };
    match builtins.into_iter().chain(RESERVED).chain(defined).find(alike) {
        Some(known) => format!("did you mean {known}?"),
        None => format!("define it with `def`, or use {}", builtins.join(", ")),
    }
}

fn majority(gates: &mut Gates, of: &[Value]) -> Value {
    let either = gates.or(of[1], of[2]);
    let (first, others) = (gates.nand(of[0], either), gates.nand(of[1], of[2]));
    gates.nand(first, others)
}
