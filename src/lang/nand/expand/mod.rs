//! Expands the sugar.
//!
//! A plain program runs every line in every pass, so control flow becomes data. A *guard* is the
//! value that tells whether control is at the statement being expanded, and an assignment keeps the
//! old value where its guard is 0. A `GOTO` clears the guard and sets its label's bit of the
//! program counter, which the label turns back into the guard. After a backward jump the label is
//! met only in the next pass, so the pass ends in 10 and the next begins with the guard clear.

mod call;
mod frame;
mod operator;

use cranelift_entity::SecondaryMap;

use self::frame::{Frame, Scalars};
use super::builtin::NAND;
use super::check::Checked;
use super::gates::{Gates, ONE, Value, ZERO};
use super::plain::{Array, Plain, Role, Var};
use super::syntax::{Call, Expr, Module, Name, Place, Statement};
use crate::source::{Diagnostic, Span, limits};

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
        body.iter().try_for_each(|statement| self.statement(statement))
    }

    /// The lines that steer a program were not measured beforehand, and may take it over the limit.
    fn within_limit(&self, span: Span) -> Expanded {
        limits::RULES.check(self.gates.lines()).map_err(|fault| fault.at(span))
    }

    fn statement(&mut self, statement: &Statement) -> Expanded {
        match statement {
            Statement::Assign { target, value } => {
                if self.plain_line(*target, value).is_none() {
                    let bit = self.expression(value)?;
                    self.give(*target, Some(value), bit);
                }
                self.within_limit(target.word.span)?;
            }
            Statement::Unpack { targets, values } => {
                for (index, bit) in self.tuple(values)?.into_iter().enumerate() {
                    self.give(targets[index], values.get(index), bit);
                }
                self.within_limit(targets[0].word.span)?;
            }
            Statement::Call(call) => _ = self.call(call)?,
            Statement::Return { values, .. } => {
                let values = self.tuple(values)?;
                self.frame.results.resize(values.len(), ZERO);
                for (index, value) in values.into_iter().enumerate() {
                    self.frame.results[index] = self.overlay(value, self.frame.results[index]);
                }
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
            Statement::Do { body, until, .. } => {
                let head = self.gates.made(Role::Counter);
                self.guard = self.gates.or(self.guard, Value::Of(head));
                self.block(body)?;
                let again = self.narrow(until)?;
                self.gates.store(head, again);
            }
            Statement::For { header, range, body } => {
                for counter in range.clone() {
                    let outside = self.frame.passed.len();
                    self.frame.counters.push(counter);
                    self.block(body)?;
                    self.within_limit(*header)?;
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
        let bare = self.guard == ONE && self.frame.is_main();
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
}
