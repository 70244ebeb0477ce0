//! A NAND program without sugar: what is lowered, counted and converted.

use std::fmt::Write;

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::id;
use crate::source::{Diagnostic, limits};

id!(Var, "v");
id!(Array, "a");

/// The arrays that every program has, in the order of their ids.
pub(super) const STANDARD_ARRAYS: [&str; 4] = ["X", "X_nonblank", "Y", "Y_nonblank"];

impl Array {
    pub const X: Self = Self(0);
    pub const X_NONBLANK: Self = Self(1);
    pub const Y: Self = Self(2);
    pub const Y_NONBLANK: Self = Self(3);
}

#[derive(Clone, Debug)]
pub(crate) struct Plain {
    pub variables: PrimaryMap<Var, Variable>,
    /// The name of each [`Variable::Scalar`].
    pub scalars: FxHashMap<Var, Box<str>>,
    pub arrays: PrimaryMap<Array, Box<str>>,
    pub lines: Vec<Line>,
    /// The operands of the jump, which a circuit lacks.
    pub jump: Option<[Var; 2]>,
}

/// `target = NAND(operands[0], operands[1])`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub target: Var,
    pub operands: [Var; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    /// A scalar that the source names.
    Scalar,
    /// A scalar that expansion made.
    Made(Role),
    /// The cell of an array at a number, or with `None` at `i`.
    Cell(Array, Option<u32>),
}

/// Why expansion made a scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// Assigned by one line, and read only after it.
    Temporary,
    /// Holds the constant 1.
    One,
    /// Set while a jump to some label is under way.
    Counter,
    /// Holds a value while a function loops.
    Local,
}

impl Role {
    /// How the names of such scalars begin.
    pub fn stem(self) -> &'static str {
        match self {
            Self::Temporary => "temp",
            Self::One => "one",
            Self::Counter => "pc",
            Self::Local => "local",
        }
    }
}

impl Plain {
    /// The lines that one pass executes, the jump included.
    pub fn length(&self) -> usize {
        self.lines.len() + usize::from(self.jump.is_some())
    }

    /// Each cell that the program names: its variable, array and index.
    pub fn cells(&self) -> impl Iterator<Item = (Var, Array, Option<u32>)> {
        self.variables.iter().filter_map(|(var, variable)| match *variable {
            Variable::Cell(array, index) => Some((var, array, index)),
            _ => None,
        })
    }

    /// One more than the largest number that indexes `array`.
    pub fn width(&self, array: Array) -> usize {
        let indices = self.cells().filter_map(|(_, of, index)| index.filter(|_| of == array));
        indices.max().map_or(0, |last| last as usize + 1)
    }

    /// The scalars that a pass reads before it assigns them. No other outlives a pass.
    pub fn carried(&self) -> Vec<Var> {
        let (mut met, mut carried) = (EntitySet::new(), Vec::new());
        let lines = self.lines.iter().map(|line| (line.operands, Some(line.target)));
        for (operands, target) in lines.chain(self.jump.map(|operands| (operands, None))) {
            carried.extend(operands.into_iter().filter(|&var| met.insert(var)));
            met.extend(target);
        }
        carried.retain(|&var| !matches!(self.variables[var], Variable::Cell(..)));
        carried
    }

    /// Spells variables. Those that expansion made get names that the source does not use.
    pub fn speller(&self) -> impl Fn(Var) -> String {
        let taken: FxHashSet<&str> = self.scalars.values().map(|name| &**name).collect();
        move |var| match self.variables[var] {
            Variable::Scalar => self.scalars[&var].to_string(),
            Variable::Cell(array, None) => format!("{}[i]", self.arrays[array]),
            Variable::Cell(array, Some(index)) => format!("{}[{index}]", self.arrays[array]),
            Variable::Made(role) => {
                let mut name = format!("{}_{}", role.stem(), var.as_u32());
                while taken.contains(name.as_str()) {
                    name.push('_');
                }
                name
            }
        }
    }

    /// The program's text, unless that is too long to be read back.
    pub fn text(&self) -> Result<String, Diagnostic> {
        let (spell, mut text) = (self.speller(), String::new());
        for line in &self.lines {
            let [left, right] = line.operands.map(&spell);
            let _ = writeln!(text, "{} = NAND({left},{right})", spell(line.target));
            limits::SOURCE_BYTES.check(text.len()).map_err(|fault| {
                Diagnostic::error(format!("the plain program would be {}", fault.message))
            })?;
        }
        if let Some([left, right]) = self.jump.map(|operands| operands.map(&spell)) {
            let _ = writeln!(text, "MODANDJUMP({left},{right})");
        }
        Ok(text)
    }
}
