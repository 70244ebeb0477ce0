//! Expands operators, and the scalars that hold strings.
//!
//! As in Python, an operand that cannot change the result is not evaluated, which matters when it
//! calls a function that writes to an array.

use cranelift_entity::EntityRef;

use super::{Expanded, Expander};
use crate::lang::nand::gates::{ONE, Value, ZERO};
use crate::lang::nand::syntax::{Expr, Name, Place, Word};

impl Expander<'_> {
    /// The operands of `whole` joined by `and` if `all`, and else by `or`.
    pub fn junction(&mut self, whole: &Expr, all: bool) -> Expanded<Value> {
        let operands = whole.operands();
        let reaches_end = self.while_true(whole, operands.len(), |expander, index| {
            let value = expander.expression(&operands[index])?;
            Ok(if all { value } else { expander.gates.not(value) })
        })?;
        Ok(if all { reaches_end } else { self.gates.not(reaches_end) })
    }

    /// Whether each operand of `whole` is equal to the next, or not, as `relations` ask.
    pub fn comparison(&mut self, whole: &Expr, relations: &[bool]) -> Expanded<Value> {
        let operands = whole.operands();
        let mut last = self.expression(&operands[0])?;
        self.while_true(whole, relations.len(), |expander, index| {
            let right = &operands[index + 1];
            let left =
                if expander.loops(right) { expander.kept(last) } else { expander.detached(last) };
            last = expander.expression(right)?;
            let differ = expander.gates.xor(left, last);
            Ok(if relations[index] { expander.gates.not(differ) } else { differ })
        })
    }

    /// Whether so many tests, which make up `whole`, all hold. Each is made only if control is here
    /// and those before it held.
    fn while_true(
        &mut self,
        whole: &Expr,
        tests: usize,
        mut test: impl FnMut(&mut Self, usize) -> Expanded<Value>,
    ) -> Expanded<Value> {
        let (entry, mut failed) = (self.guard, ZERO);
        for index in 0..tests {
            let holds = test(self, index)?;
            let fails = self.gates.without(self.guard, holds);
            (failed, self.guard) =
                (self.gates.or(failed, fails), self.gates.and(self.guard, holds));
        }
        let passed = self.guard;
        self.guard = if self.loops(whole) { self.gates.or(failed, passed) } else { entry };
        Ok(passed)
    }

    /// Assigns `value`, which is that of `written` unless that is a string.
    pub fn give(&mut self, target: Place, written: Option<&Expr>, value: Value) {
        let Some(&Expr::String(string, _)) = written else { return self.assign(target, value) };
        for (digit, bit) in self.digits(target.word, string) {
            self.assign(digit, Value::Constant(bit));
        }
    }

    pub fn holds(&mut self, scalar: Word, string: u32) -> Value {
        self.digits(scalar, string).fold(ONE, |all, (digit, bit)| {
            let found = self.read(digit);
            if bit { self.gates.and(all, found) } else { self.gates.without(all, found) }
        })
    }

    /// The scalars that hold the number of `scalar`'s string in binary, each with its bit of
    /// `string`. Their names come after all those of the source.
    fn digits(&self, scalar: Word, string: u32) -> impl Iterator<Item = (Place, bool)> + use<> {
        let width = self.module.strings.ilog2() as usize + 1;
        let first = self.module.names.len() + width * scalar.name.index();
        (0..width).map(move |digit| {
            let word = Word { name: Name::new(first + digit), ..scalar };
            (Place { word, index: None }, string >> digit & 1 == 1)
        })
    }
}
