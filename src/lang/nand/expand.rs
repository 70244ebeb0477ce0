//! Expands the sugar.
//!
//! A plain program runs every line in every pass, so control flow becomes data. A *guard* is the
//! value that tells whether control is at the statement being expanded, and an assignment keeps the
//! old value where its guard is 0. A `GOTO` clears the guard and sets its label's bit of the program
//! counter, which the label turns back into the guard. After a backward jump the label is met only
//! in the next pass, so the pass ends in 10 and the next begins with the guard clear.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::builtin::NAND;
use super::check::{Callee, Checked};
use super::gates::{Gates, ONE, Value, ZERO};
use super::plain::{Array, Plain, Role, Var, Variable};
use super::syntax::{Call, Expr, Index, Module, Name, Place, Statement};
use crate::source::{Diagnostic, limits};

type Expanded<T = ()> = Result<T, Diagnostic>;

pub(super) fn expand(module: &Module<'_>, checked: &Checked) -> Expanded<Plain> {
    let mut gates = Gates::new();
    let resuming = checked.loops.then(|| gates.made(Role::Counter));
    let guard = gates.not(resuming.map_or(ZERO, Value::Of));
    let frame = Frame::new(Scalars::Named, guard);
    let mut expander =
        Expander { module, checked, gates, arrays: SecondaryMap::new(), guard, frame };
    expander.block(&module.body)?;
    let Some(operands) = &module.jump else { return Ok(circuit(expander.gates)) };
    let operands = expander.arguments(operands)?;
    let (Expander { mut gates, guard, .. }, mut jump) = (expander, [operands[0], operands[1]]);
    if let Some(resuming) = resuming {
        let away = gates.not(guard);
        gates.store(resuming, away);
        jump = [gates.or(jump[0], away), gates.and(jump[1], guard)];
    }
    Ok(gates.finish(Some(jump)))
}

/// Finishes a circuit. Its last input and output tell their number, so each stays in some line
/// even where it has no effect.
fn circuit(gates: Gates) -> Plain {
    let mut gates = Gates::after(gates.finish(None));
    for array in [Array::X, Array::Y] {
        let Some(last) = gates.plain().width(array).checked_sub(1) else { continue };
        let cell = gates.cell(array, Some(last as u32));
        let lines = &gates.plain().lines;
        if !lines.iter().any(|line| line.target == cell || line.operands.contains(&cell)) {
            let unused = gates.made(Role::Local);
            gates.line(unused, [cell; 2]);
        }
    }
    gates.finish(None)
}

/// Where a frame keeps its scalars.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scalars {
    /// The main program's are variables with their own names.
    Named,
    /// Those of a function that loops outlive a pass, so each call has variables for them.
    Private,
    /// Those of any other function are only names for values.
    Values,
}

/// The main program, or one call of a function.
struct Frame {
    storage: Scalars,
    scalars: BTreeMap<Name, Value>,
    /// The bit of the program counter for each label.
    labels: FxHashMap<Name, Var>,
    /// The labels that have been passed, in order.
    passed: Vec<Name>,
    /// The counter of each open `for`.
    counters: Vec<u32>,
    /// The guard on entry.
    entry: Value,
    /// Whether a `return` has been executed, and its value.
    returned: Value,
    result: Value,
}

impl Frame {
    fn new(storage: Scalars, entry: Value) -> Self {
        Self {
            storage,
            scalars: BTreeMap::new(),
            labels: FxHashMap::default(),
            passed: Vec::new(),
            counters: Vec::new(),
            entry,
            returned: ZERO,
            result: ZERO,
        }
    }
}

struct Expander<'a> {
    module: &'a Module<'a>,
    checked: &'a Checked,
    gates: Gates,
    arrays: SecondaryMap<Name, Option<Array>>,
    guard: Value,
    frame: Frame,
}

impl Expander<'_> {
    fn block(&mut self, body: &[Statement]) -> Expanded {
        body.iter().try_for_each(|statement| {
            self.statement(statement)?;
            limits::RULES.check(self.gates.plain().lines.len())
        })
    }

    fn statement(&mut self, statement: &Statement) -> Expanded {
        match statement {
            Statement::Assign { target, value } => {
                if self.plain_line(*target, value).is_none() {
                    let value = self.expression(value)?;
                    self.assign(*target, value);
                }
            }
            Statement::Call(call) => _ = self.call(call)?,
            Statement::Return(value) => {
                let value = self.expression(value)?;
                self.frame.result = self.overlay(value, self.frame.result);
                self.frame.returned = self.gates.or(self.frame.returned, self.guard);
                self.guard = ZERO;
            }
            Statement::If { arms, otherwise } => self.conditional(arms, otherwise)?,
            Statement::While { condition, body, .. } => {
                let head = self.gates.made(Role::Counter);
                self.guard = self.gates.or(self.guard, Value::Of(head));
                let exit = self.narrow(condition)?;
                self.block(body)?;
                self.gates.store(head, self.guard);
                self.guard = exit;
            }
            Statement::For { range, body, .. } => {
                for counter in range.clone() {
                    let outside = self.frame.passed.len();
                    self.frame.counters.push(counter);
                    self.block(body)?;
                    let Frame { counters, labels, passed, .. } = &mut self.frame;
                    counters.pop();
                    passed.drain(outside..).for_each(|label| _ = labels.remove(&label));
                }
            }
            Statement::Label(label) => {
                let bit = self.label(label.name);
                self.frame.passed.push(label.name);
                self.guard = self.gates.or(self.guard, Value::Of(bit));
                self.gates.store(bit, ZERO);
            }
            Statement::Goto { label, condition } => {
                let (onward, bit) = (self.narrow(condition)?, self.label(label.name));
                let under_way = self.gates.or(Value::Of(bit), self.guard);
                self.gates.store(bit, under_way);
                self.guard = onward;
            }
        }
        Ok(())
    }

    /// Keeps an assignment that has no sugar in it or around it as the one line that it is.
    fn plain_line(&mut self, target: Place, value: &Expr) -> Option<()> {
        let Expr::Call(Call { function, arguments }) = value else { return None };
        let [Expr::Place(left), Expr::Place(right)] = **arguments else { return None };
        let bare = self.guard == ONE && self.frame.storage == Scalars::Named;
        if !bare || self.module.names[function.name] != NAND {
            return None;
        }
        let (operands, target) =
            ([self.variable(left)?, self.variable(right)?], self.variable(target)?);
        self.gates.line(target, operands);
        Some(())
    }

    fn conditional(
        &mut self,
        arms: &[(Expr, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Expanded {
        let (entry, mut exits) = (self.guard, Vec::new());
        // Whether control leaves the statement just when it entered it.
        let mut straight = true;
        for (condition, body) in arms {
            straight &= !self.loops(condition);
            let onward = self.narrow(condition)?;
            straight &= self.keeps_guard(body)?;
            exits.push(std::mem::replace(&mut self.guard, onward));
        }
        straight &= self.keeps_guard(otherwise)?;
        exits.push(self.guard);
        self.guard = if straight { entry } else { self.gates.any(exits) };
        Ok(())
    }

    /// Expands `body`, and tells whether it ended under the guard that it began with.
    fn keeps_guard(&mut self, body: &[Statement]) -> Expanded<bool> {
        let before = self.guard;
        self.block(body).map(|()| self.guard == before)
    }

    /// Narrows the guard to where `condition` holds, and gives the guard for where it does not.
    fn narrow(&mut self, condition: &Expr) -> Expanded<Value> {
        let condition = self.expression(condition)?;
        let otherwise = self.gates.without(self.guard, condition);
        self.guard = self.gates.and(self.guard, condition);
        Ok(otherwise)
    }

    fn label(&mut self, name: Name) -> Var {
        *self.frame.labels.entry(name).or_insert_with(|| self.gates.made(Role::Counter))
    }

    fn assign(&mut self, target: Place, value: Value) {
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
    fn store(&mut self, var: Var, value: Value) {
        let value = match self.guard {
            ONE => value,
            guard => self.gates.choose(guard, value, Value::Of(var)),
        };
        self.gates.store(var, value);
    }

    /// `new` if control is here and else `old`, for a value that matters only if control entered
    /// the frame.
    fn overlay(&mut self, new: Value, old: Value) -> Value {
        if self.frame.storage == Scalars::Values && self.guard == self.frame.entry {
            return self.gates.copy(new);
        }
        self.gates.choose(self.guard, new, old)
    }

    fn read(&mut self, place: Place) -> Value {
        let named = self.variable(place).map(Value::Of);
        named.or_else(|| self.frame.scalars.get(&place.word.name).copied()).unwrap_or(ZERO)
    }

    /// The variable that `place` names, unless it is only a name for a value.
    fn variable(&mut self, Place { word, index }: Place) -> Option<Var> {
        let text = self.module.names[word.name];
        if let Some(index) = index {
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
        let value = match self.frame.storage {
            Scalars::Named => scalar.or_insert_with(|| Value::Of(self.gates.scalar(text))),
            Scalars::Private => scalar.or_insert_with(|| Value::Of(self.gates.made(Role::Local))),
            Scalars::Values => return None,
        };
        value.variable()
    }

    fn expression(&mut self, expression: &Expr) -> Expanded<Value> {
        Ok(match expression {
            Expr::Constant(bit) => Value::Constant(*bit),
            Expr::Place(place) => self.read(*place),
            Expr::Call(call) => self.call(call)?,
        })
    }

    /// Evaluates from left to right, keeping each value safe from the calls after it.
    fn arguments(&mut self, arguments: &[Expr]) -> Expanded<Vec<Value>> {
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

    fn loops(&self, expression: &Expr) -> bool {
        self.calls(expression, &|index| self.checked.function_loops[index])
    }

    /// Whether `expression` calls one of the module's functions that is `wanted`.
    fn calls(&self, expression: &Expr, wanted: &impl Fn(usize) -> bool) -> bool {
        let Expr::Call(call) = expression else { return false };
        matches!(self.checked.callee(call), Callee::Function(index) if wanted(index))
            || call.arguments.iter().any(|argument| self.calls(argument, wanted))
    }

    fn call(&mut self, call: &Call) -> Expanded<Value> {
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
        Ok(callee.result)
    }
}
