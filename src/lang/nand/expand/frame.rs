//! What a name stands for in the main program or in one call, and how it is read and assigned.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Expander;
use crate::lang::nand::gates::{ONE, Value, ZERO};
use crate::lang::nand::plain::{Role, Var};
use crate::lang::nand::syntax::{Index, Name, Place};

/// What a call gives.
pub(super) type Values = SmallVec<[Value; 1]>;

/// Where a frame keeps its scalars.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalars {
    /// The main program's are variables with their own names.
    Named,
    /// Those of a function that loops outlive a pass, so each call has variables for them.
    Private,
    /// Those of any other function are only names for values.
    Values,
}

/// The main program, or one call of a function.
pub(super) struct Frame {
    storage: Scalars,
    pub scalars: BTreeMap<Name, Value>,
    /// The bit of the program counter for each label.
    pub labels: FxHashMap<Name, Var>,
    /// The labels that have been passed, in order.
    pub passed: Vec<Name>,
    /// The counter of each open `for`.
    pub counters: Vec<u32>,
    /// The guard on entry.
    pub entry: Value,
    /// Whether a `return` has been executed, and its values.
    pub returned: Value,
    pub results: Values,
}

impl Frame {
    pub fn new(storage: Scalars, entry: Value) -> Self {
        Self {
            storage,
            scalars: BTreeMap::new(),
            labels: FxHashMap::default(),
            passed: Vec::new(),
            counters: Vec::new(),
            entry,
            returned: ZERO,
            results: Values::new(),
        }
    }

    pub fn is_main(&self) -> bool {
        self.storage == Scalars::Named
    }
}

impl Expander<'_> {
    pub fn assign(&mut self, target: Place, value: Value) {
        match self.variable(target) {
            Some(var) => self.store(var, value),
            None => {
                let old = self.read(target);
                let new = self.overlay(value, old);
                self.frame.scalars.insert(target.word.name, new);
            }
        }
    }

    /// Stores `value` if control is here.
    pub fn store(&mut self, var: Var, value: Value) {
        let value = match self.guard {
            ONE => value,
            guard => self.gates.choose(guard, value, Value::Of(var)),
        };
        self.gates.store(var, value);
    }

    /// `new` if control is here and else `old`, for a value that matters only if control entered
    /// the frame.
    pub fn overlay(&mut self, new: Value, old: Value) -> Value {
        if self.frame.storage == Scalars::Values && self.guard == self.frame.entry {
            return self.gates.copy(new);
        }
        self.gates.choose(self.guard, new, old)
    }

    pub fn read(&mut self, place: Place) -> Value {
        let named = self.variable(place).map(Value::Of);
        named.or_else(|| self.frame.scalars.get(&place.word.name).copied()).unwrap_or(ZERO)
    }

    /// The variable that `place` names, unless it is only a name for a value.
    pub fn variable(&mut self, Place { word, index }: Place) -> Option<Var> {
        let text = self.module.names.get(word.name);
        if let Some((text, index)) = text.zip(index) {
            let array = *self.arrays[word.name].get_or_insert_with(|| self.gates.array(text));
            let index = match index {
                Index::I => None,
                Index::Number(number) => Some(number),
                Index::Counter { level, offset } => {
                    Some(self.frame.counters[usize::from(level)].wrapping_add_signed(offset))
                }
            };
            return Some(self.gates.cell(array, index));
        }
        let scalar = self.frame.scalars.entry(word.name);
        let value = match (self.frame.storage, text) {
            (Scalars::Values, _) => return None,
            (Scalars::Named, Some(text)) => {
                scalar.or_insert_with(|| Value::Of(self.gates.scalar(text)))
            }
            _ => scalar.or_insert_with(|| Value::Of(self.gates.made(Role::Local))),
        };
        value.variable()
    }
}
