//! Expands expressions, and each call to a copy of its function.

use super::frame::{Frame, Scalars};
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
            Expr::Call(call) => self.call(call)?,
        })
    }

    /// Evaluates from left to right, keeping each value safe from the calls after it.
    pub fn arguments(&mut self, arguments: &[Expr]) -> Expanded<Vec<Value>> {
        let last_call = arguments.iter().rposition(|argument| self.calls(argument, &|_| true));
        let last_loop = arguments.iter().rposition(|argument| self.loops(argument));
        let mut values = Vec::with_capacity(arguments.len());
        for (index, argument) in arguments.iter().enumerate() {
            let mut value = self.expression(argument)?;
            if Some(index) < last_loop {
                let kept = self.gates.made(Role::Local);
                self.store(kept, value);
                value = Value::Of(kept);
            } else if Some(index) < last_call {
                value = self.detached(value);
            }
            values.push(value);
        }
        Ok(values)
    }

    /// `value`, copied if a function could change it.
    fn detached(&mut self, value: Value) -> Value {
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
        let Expr::Call(call) = expression else { return false };
        matches!(self.checked.callee(call), Callee::Function(index) if wanted(index))
            || call.arguments.iter().any(|argument| self.calls(argument, wanted))
    }

    pub fn call(&mut self, call: &Call) -> Expanded<Value> {
        let arguments = self.arguments(&call.arguments)?;
        let index = match self.checked.callee(call) {
            Callee::Builtin(builtin) => return Ok((builtin.apply)(&mut self.gates, &arguments)),
            Callee::Function(index) => index,
        };
        let (function, loops) = (&self.module.functions[index], self.checked.function_loops[index]);
        let storage = if loops { Scalars::Private } else { Scalars::Values };
        let caller = std::mem::replace(&mut self.frame, Frame::new(storage, self.guard));
        for (&word, value) in function.parameters.iter().zip(arguments) {
            self.assign(Place { word, index: None }, value);
        }
        self.block(&function.body)?;
        let callee = std::mem::replace(&mut self.frame, caller);
        if loops {
            self.guard = self.gates.or(self.guard, callee.returned);
            // The next call finds its locals at 0.
            for local in callee.scalars.into_values().filter_map(Value::variable) {
                self.store(local, ZERO);
            }
        } else {
            self.guard = callee.entry;
        }
        self.within_limit(call.function.span).map(|()| callee.result)
    }
}
