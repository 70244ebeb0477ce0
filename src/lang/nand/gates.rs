//! Builds a [`Plain`] program out of Boolean operations.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::plain::{Array, Line, Plain, Role, STANDARD_ARRAYS, Var, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Constant(bool),
    /// Whatever the variable holds when the value is used.
    Of(Var),
}

pub(super) const ZERO: Value = Value::Constant(false);
pub(super) const ONE: Value = Value::Constant(true);

impl Value {
    pub fn variable(self) -> Option<Var> {
        match self {
            Self::Constant(_) => None,
            Self::Of(var) => Some(var),
        }
    }
}

/// A program under construction. Every operation gives a constant or a temporary, so no later
/// store changes its result.
pub(super) struct Gates {
    plain: Plain,
    cells: FxHashMap<(Array, Option<u32>), Var>,
    /// The pairs of temporaries that are known to be opposite.
    opposites: SecondaryMap<Var, PackedOption<Var>>,
    /// The variables that hold 0 and 1, once a line has needed them.
    constants: Option<[Var; 2]>,
    /// How many lines a store has computed again.
    repeated: usize,
}

impl Gates {
    pub fn new() -> Self {
        Self::after(Plain {
            variables: PrimaryMap::new(),
            scalars: FxHashMap::default(),
            arrays: STANDARD_ARRAYS.into_iter().map(Box::from).collect(),
            lines: Vec::new(),
            jump: None,
        })
    }

    /// Goes on after the last line of `plain`.
    pub fn after(plain: Plain) -> Self {
        let cells = plain.cells().map(|(var, array, index)| ((array, index), var)).collect();
        Self { plain, cells, opposites: SecondaryMap::new(), constants: None, repeated: 0 }
    }

    pub fn plain(&self) -> &Plain {
        &self.plain
    }

    /// About how many lines [`Self::finish`] would leave.
    pub fn lines(&self) -> usize {
        self.plain.lines.len() - self.repeated
    }

    /// Declares a scalar.
    pub fn scalar(&mut self, name: &str) -> Var {
        let var = self.plain.variables.push(Variable::Scalar);
        self.plain.scalars.insert(var, name.into());
        var
    }

    /// Declares a scalar that has no name in the source.
    pub fn made(&mut self, role: Role) -> Var {
        self.plain.variables.push(Variable::Made(role))
    }

    /// Declares an array, unless it is one of those that every program has.
    pub fn array(&mut self, name: &str) -> Array {
        match STANDARD_ARRAYS.iter().position(|&standard| standard == name) {
            Some(id) => Array::from_u32(id as u32),
            None => self.plain.arrays.push(name.into()),
        }
    }

    /// The cell of `array` at a number, or with `None` at `i`.
    pub fn cell(&mut self, array: Array, index: Option<u32>) -> Var {
        let declare = || self.plain.variables.push(Variable::Cell(array, index));
        *self.cells.entry((array, index)).or_insert_with(declare)
    }

    /// Adds exactly this line.
    pub fn line(&mut self, target: Var, operands: [Var; 2]) {
        self.plain.lines.push(Line { target, operands });
    }

    pub fn store(&mut self, target: Var, value: Value) {
        let operands = match self.plain.lines.last() {
            // Computing it again leaves the temporary unread, and `finish` drops it.
            Some(last) if value == Value::Of(last.target) && self.is_temporary(last.target) => {
                self.repeated += 1;
                last.operands
            }
            _ => {
                let opposite = self.not(value);
                [self.holder(opposite); 2]
            }
        };
        self.line(target, operands);
    }

    pub fn nand(&mut self, left: Value, right: Value) -> Value {
        match (left, right) {
            (ZERO, _) | (_, ZERO) => ONE,
            (ONE, other) | (other, ONE) => self.not(other),
            (Value::Of(left), Value::Of(right)) => Value::Of(self.temporary([left, right])),
        }
    }

    pub fn not(&mut self, value: Value) -> Value {
        let var = match value {
            Value::Constant(bit) => return Value::Constant(!bit),
            Value::Of(var) => var,
        };
        let opposite = self.opposites[var].expand().unwrap_or_else(|| self.temporary([var; 2]));
        if self.is_temporary(var) {
            (self.opposites[var], self.opposites[opposite]) = (opposite.into(), var.into());
        }
        Value::Of(opposite)
    }

    /// What `value` is now, whatever is stored later.
    pub fn copy(&mut self, value: Value) -> Value {
        self.and(value, ONE)
    }

    pub fn and(&mut self, left: Value, right: Value) -> Value {
        let nand = self.nand(left, right);
        self.not(nand)
    }

    /// `left` and not `right`.
    pub fn without(&mut self, left: Value, right: Value) -> Value {
        let right = self.not(right);
        self.and(left, right)
    }

    pub fn or(&mut self, left: Value, right: Value) -> Value {
        let (left, right) = (self.not(left), self.not(right));
        self.nand(left, right)
    }

    pub fn any(&mut self, values: impl IntoIterator<Item = Value>) -> Value {
        values.into_iter().fold(ZERO, |any, value| self.or(any, value))
    }

    pub fn xor(&mut self, left: Value, right: Value) -> Value {
        let nand = self.nand(left, right);
        let (left, right) = (self.nand(left, nand), self.nand(right, nand));
        self.nand(left, right)
    }

    pub fn choose(&mut self, condition: Value, set: Value, clear: Value) -> Value {
        let otherwise = self.not(condition);
        let (set, clear) = (self.nand(condition, set), self.nand(otherwise, clear));
        self.nand(set, clear)
    }

    /// The program, without the temporaries that nothing reads.
    pub fn finish(mut self, jump: Option<[Value; 2]>) -> Plain {
        self.plain.jump = jump.map(|operands| operands.map(|operand| self.holder(operand)));
        let mut read: EntitySet<Var> = EntitySet::new();
        read.extend(self.plain.jump.into_iter().flatten());
        let mut lines = std::mem::take(&mut self.plain.lines);
        lines.reverse();
        lines.retain(|line| {
            let needed = read.contains(line.target) || !self.is_temporary(line.target);
            read.extend(line.operands.into_iter().filter(|_| needed));
            needed
        });
        lines.reverse();
        Plain { lines, ..self.plain }
    }

    /// A variable that holds `value`.
    fn holder(&mut self, value: Value) -> Var {
        let bit = match value {
            Value::Of(var) => return var,
            Value::Constant(bit) => bit,
        };
        let constants = self.constants.unwrap_or_else(|| {
            let one = self.made(Role::One);
            let opposite = self.temporary([one; 2]);
            self.line(one, [one, opposite]);
            [self.temporary([one; 2]), one]
        });
        self.constants.insert(constants)[usize::from(bit)]
    }

    fn temporary(&mut self, operands: [Var; 2]) -> Var {
        let target = self.made(Role::Temporary);
        self.line(target, operands);
        target
    }

    fn is_temporary(&self, var: Var) -> bool {
        self.plain.variables[var] == Variable::Made(Role::Temporary)
    }
}
