//! Expands expressions, and each call to a copy of its function.

use smallvec::smallvec;

use super::frame::{Frame, Scalars, Values};
use super::{Expanded, Expander};
use crate::lang::nand::check::Callee;
use crate::lang::nand::gates::{Value, ZERO};
use crate::lang::nand::plain::{Role, Variable};
use crate::lang::nand::syntax::{Call, Expr, Place};

impl Expander<'_> {
    pub fn expression(&mut self, expression: &Expr) -> Expanded<Value> {
        Ok(match expression {
            Expr::Constant(bit) => Value::Constant(*bit),
            Expr::Place(place) => self.read(*place),
            Expr::Call(call) => self.call(call)?[0],
            Expr::Not(operand) => {
                let value = self.expression(operand)?;
                self.gates.not(value)
            }
            Expr::All(_) => self.junction(expression, true)?,
            Expr::Any(_) => self.junction(expression, false)?,
            Expr::Compare(chain) => self.comparison(expression, &chain.1)?,
            Expr::Holds(scalar, string) => self.holds(*scalar, *string),
            // Only an assignment can have a string, and `give` stores that without this value.
            Expr::String(..) => ZERO,
        })
    }

    /// The values of a tuple, for which a lone call may stand. No later store changes them.
    pub fn tuple(&mut self, values: &[Expr]) -> Expanded<Values> {
        match values {
            [Expr::Call(call)] => self.call(call),
            [value] => Ok(smallvec![self.expression(value)?]),
            _ => Ok(self.arguments(values)?.into_iter().map(|it| self.gates.copy(it)).collect()),
        }
    }

    /// Evaluates from left to right, keeping each value safe from the calls after it.
    pub fn arguments(&mut self, arguments: &[Expr]) -> Expanded<Vec<Value>> {
        let last_call = arguments.iter().rposition(|argument| self.calls(argument, &|_| true));
        let last_loop = arguments.iter().rposition(|argument| self.loops(argument));
        let mut values = Vec::with_capacity(arguments.len());
        for (index, argument) in arguments.iter().enumerate() {
            let mut value = self.expression(argument)?;
            if Some(index) < last_loop {
                value = self.kept(value);
            } else if Some(index) < last_call {
                value = self.detached(value);
            }
            values.push(value);
        }
        Ok(values)
    }

    /// `value`, in a variable that outlives the pass.
    pub fn kept(&mut self, value: Value) -> Value {
        let kept = self.gates.made(Role::Local);
        self.store(kept, value);
        Value::Of(kept)
    }

    /// `value`, copied if a function could change it.
    pub fn detached(&mut self, value: Value) -> Value {
        match value.variable().map(|var| self.gates.plain().variables[var]) {
            Some(Variable::Cell(..)) => self.gates.copy(value),
            _ => value,
        }
    }

    pub fn loops(&self, expression: &Expr) -> bool {
        self.calls(expression, &|index| self.checked.function_loops[index])
    }

    /// Whether `expression` calls one of the module's functions that is `wanted`.
    fn calls(&self, expression: &Expr, wanted: &impl Fn(usize) -> bool) -> bool {
        let is_wanted =
            |call| matches!(self.checked.callee(call), Callee::Function(index) if wanted(index));
        matches!(expression, Expr::Call(call) if is_wanted(call))
            || expression.operands().iter().any(|operand| self.calls(operand, wanted))
    }

    pub fn call(&mut self, call: &Call) -> Expanded<Values> {
        let arguments = self.arguments(&call.arguments)?;
        let index = match self.checked.callee(call) {
            Callee::Builtin(builtin) => {
                return Ok(smallvec![(builtin.apply)(&mut self.gates, &arguments)]);
            }
            Callee::Function(index) => index,
        };
        let (function, loops) = (&self.module.functions[index], self.checked.function_loops[index]);
        let storage = if loops { Scalars::Private } else { Scalars::Values };
        let caller = std::mem::replace(&mut self.frame, Frame::new(storage, self.guard));
        for (&word, value) in function.parameters.iter().zip(arguments) {
            self.assign(Place { word, index: None }, value);
        }
        self.block(&function.body)?;
        let mut callee = std::mem::replace(&mut self.frame, caller);
        // A `return` in a `for` of no rounds gave nothing.
        callee.results.resize(self.checked.function_values[index], ZERO);
        if loops {
            self.guard = self.gates.or(self.guard, callee.returned);
            // The next call finds its locals at 0.
            for local in callee.scalars.into_values().filter_map(Value::variable) {
                self.store(local, ZERO);
            }
        } else {
            self.guard = callee.entry;
        }
        self.within_limit(call.function.span).map(|()| callee.results)
    }
}
