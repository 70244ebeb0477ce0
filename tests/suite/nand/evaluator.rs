//! Runs a generated program as the manual describes it, with real jumps and real calls.

use std::collections::{HashMap, HashSet};
use std::slice::from_ref;

use super::Outcome;
use super::generator::{Expr, PARAMETERS, Place, Program, STRINGS, Scope, Statement};

/// The outcome within `limit` steps, and how many of those were backward jumps.
pub fn evaluate(program: &Program, input: &str, limit: u64) -> (Outcome, u64) {
    let mut run = Run { program, ones: HashSet::new(), i: 0, steps: 0, limit, backward: 0 };
    for (index, bit) in input.char_indices() {
        run.ones.insert(("X_nonblank", index));
        run.ones.extend((bit == '1').then_some(("X", index)));
    }
    let output = run.passes().map(|()| {
        let indices = (0..).take_while(|&index| run.ones.contains(&("Y_nonblank", index)));
        indices.map(|index| if run.ones.contains(&("Y", index)) { '1' } else { '0' }).collect()
    });
    (Outcome { steps: run.steps, output }, run.backward)
}

enum Op<'a> {
    /// Evaluates all the values, and then assigns them to as many places as there are.
    Evaluate(&'a [Place], &'a [Expr]),
    Give(&'static str),
    Return(&'a Expr),
    /// Goes to the target if the condition has the given value, or if there is no condition.
    Jump(Option<(&'a Expr, bool)>, usize),
}

/// A routine with its loops unrolled and its blocks turned into jumps.
#[derive(Default)]
struct Flat<'a> {
    /// Each with the innermost loop's counter.
    ops: Vec<(Op<'a>, usize)>,
    /// The position of each target.
    targets: Vec<usize>,
    /// The target that each label stands for now.
    labels: HashMap<usize, usize>,
}

impl<'a> Flat<'a> {
    fn of(scope: &'a Scope) -> Self {
        let mut flat = Self::default();
        flat.scope(scope, 0);
        flat
    }

    fn scope(&mut self, scope: &'a Scope, j: usize) {
        for &label in &scope.labels {
            let target = self.target();
            self.labels.insert(label, target);
        }
        self.block(&scope.body, j);
    }

    fn block(&mut self, body: &'a [Statement], j: usize) {
        for statement in body {
            match statement {
                Statement::Assign(place, value) => {
                    self.ops.push((Op::Evaluate(from_ref(place), from_ref(value)), j))
                }
                Statement::Unpack(places, values) => {
                    self.ops.push((Op::Evaluate(places, values), j))
                }
                Statement::Give(string) => self.ops.push((Op::Give(string), j)),
                Statement::Do(body, until) => {
                    let head = self.target();
                    self.block(body, j);
                    self.ops.push((Op::Jump(Some((until, false)), head), j));
                }
                Statement::Call(call) => self.ops.push((Op::Evaluate(&[], from_ref(call)), j)),
                Statement::Return(value) => self.ops.push((Op::Return(value), j)),
                Statement::If(arms, otherwise) => {
                    let end = self.target();
                    arms.iter().for_each(|(condition, body)| self.arm(condition, body, end, j));
                    self.block(otherwise, j);
                    self.targets[end] = self.ops.len();
                }
                Statement::While(condition, body) => {
                    let head = self.target();
                    self.arm(condition, body, head, j);
                }
                Statement::For(rounds, scope) => (0..*rounds).for_each(|j| self.scope(scope, j)),
                Statement::Label(label) => self.targets[self.labels[label]] = self.ops.len(),
                Statement::Goto(label, condition) => {
                    let condition = condition.as_ref().map(|condition| (condition, true));
                    self.ops.push((Op::Jump(condition, self.labels[label]), j));
                }
            }
        }
    }

    /// If `condition` holds, runs `body` and goes to `then`.
    fn arm(&mut self, condition: &'a Expr, body: &'a [Statement], then: usize, j: usize) {
        let skip = self.target();
        self.ops.push((Op::Jump(Some((condition, false)), skip), j));
        self.block(body, j);
        self.ops.push((Op::Jump(None, then), j));
        self.targets[skip] = self.ops.len();
    }

    /// A new target, here until it is moved.
    fn target(&mut self) -> usize {
        self.targets.push(self.ops.len());
        self.targets.len() - 1
    }
}

/// By name, and for `pc` by each string that it could hold.
type Scalars = HashMap<(&'static str, &'static str), bool>;

/// Its methods give `None` at the step limit.
struct Run<'a> {
    program: &'a Program,
    /// The cells that are 1.
    ones: HashSet<(&'static str, usize)>,
    i: usize,
    steps: u64,
    limit: u64,
    backward: u64,
}

impl Run<'_> {
    fn passes(&mut self) -> Option<()> {
        let (Program { main, jump, .. }, mut scalars) = (self.program, Scalars::new());
        loop {
            self.step()?;
            self.routine(main, &mut scalars)?;
            match (self.value(&jump[0], &scalars, 0)?, self.value(&jump[1], &scalars, 0)?) {
                (true, true) => self.i += 1,
                (false, true) => self.i = self.i.saturating_sub(1),
                (true, false) => {}
                (false, false) => return Some(()),
            }
        }
    }

    fn step(&mut self) -> Option<()> {
        (self.steps < self.limit).then(|| self.steps += 1)
    }

    fn routine(&mut self, scope: &Scope, scalars: &mut Scalars) -> Option<bool> {
        let (flat, mut next) = (Flat::of(scope), 0);
        while let Some(&(ref op, j)) = flat.ops.get(next) {
            next += 1;
            match *op {
                Op::Evaluate(places, values) => {
                    let values = values.iter().map(|value| self.value(value, scalars, j));
                    for (&place, value) in places.iter().zip(values.collect::<Option<Vec<_>>>()?) {
                        match self.cell(place, j) {
                            Err(name) => _ = scalars.insert((name, ""), value),
                            Ok(cell) if value => _ = self.ones.insert(cell),
                            Ok(cell) => _ = self.ones.remove(&cell),
                        }
                    }
                }
                Op::Give(given) => scalars.extend(STRINGS.map(|it| (("pc", it), it == given))),
                Op::Return(value) => return self.value(value, scalars, j),
                Op::Jump(condition, target) => {
                    if let Some((condition, wanted)) = condition
                        && self.value(condition, scalars, j)? != wanted
                    {
                        continue;
                    }
                    if flat.targets[target] < next {
                        self.step()?;
                        self.backward += 1;
                    }
                    next = flat.targets[target];
                }
            }
        }
        Some(false)
    }

    fn value(&mut self, expression: &Expr, scalars: &Scalars, j: usize) -> Option<bool> {
        let mut values = |arguments: &[Expr]| -> Option<Vec<bool>> {
            arguments.iter().map(|argument| self.value(argument, scalars, j)).collect()
        };
        Some(match expression {
            Expr::Constant(bit) => *bit,
            Expr::Read(place) => match self.cell(*place, j) {
                Ok(cell) => self.ones.contains(&cell),
                Err(name) => scalars.get(&(name, "")) == Some(&true),
            },
            Expr::Builtin(name, arguments) => match (*name, &values(arguments)?[..]) {
                ("NAND", &[a, b]) => !(a && b),
                ("NOT", &[a]) => !a,
                ("COPY", &[a]) => a,
                ("AND", &[a, b]) => a && b,
                ("OR", &[a, b]) => a || b,
                ("XOR", &[a, b]) => a != b,
                ("MAJ", all) => all.iter().filter(|&&bit| bit).count() > 1,
                ("IF", &[condition, a, b]) => [b, a][usize::from(condition)],
                (name, _) => name == "one",
            },
            Expr::Holds(string) => scalars.get(&("pc", *string)) == Some(&true),
            Expr::Not(operand) => !self.value(operand, scalars, j)?,
            Expr::Junction(all, operands) => {
                for operand in operands {
                    if self.value(operand, scalars, j)? != *all {
                        return Some(!all);
                    }
                }
                *all
            }
            Expr::Chain(operands) => {
                let mut last = self.value(&operands[0].1, scalars, j)?;
                for (equal, operand) in &operands[1..] {
                    let next = self.value(operand, scalars, j)?;
                    if (std::mem::replace(&mut last, next) == next) != *equal {
                        return Some(false);
                    }
                }
                true
            }
            Expr::Function(number, arguments) => {
                let mut locals =
                    PARAMETERS.map(|name| (name, "")).into_iter().zip(values(arguments)?).collect();
                self.routine(&self.program.functions[*number], &mut locals)?
            }
        })
    }

    /// The cell that `place` names, or else its name as a scalar.
    fn cell(&self, place: Place, j: usize) -> Result<(&'static str, usize), &'static str> {
        match place {
            Place::Scalar(name) => Err(name),
            Place::AtI(array) => Ok((array, self.i)),
            Place::At(array, index) => Ok((array, index)),
            Place::AtCounter(array, offset) => Ok((array, j + offset)),
        }
    }
}
