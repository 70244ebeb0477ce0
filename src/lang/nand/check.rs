//! Finds the mistakes that span lines, and measures the expansion before anything is expanded.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Kind;
use super::builtin::{Builtin, advice, is_reserved};
use super::syntax::{Call, Expr, Function, Module, Name, Place, Statement, Word};
use crate::source::{Diagnostic, Diagnostics, Span, counted, limits, quoted};

/// What expansion needs to know of a module.
pub(super) struct Checked {
    callees: SecondaryMap<Name, Option<Callee>>,
    /// For each function, whether a call of it may jump backward.
    pub function_loops: Vec<bool>,
    /// For each function, how many values it returns.
    pub function_values: Vec<usize>,
    /// Whether the program may jump backward.
    pub loops: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Builtin(&'static Builtin),
    /// By its place in [`Module::functions`].
    Function(usize),
}

impl Checked {
    pub fn callee(&self, call: &Call) -> Callee {
        self.callees[call.function.name].expect("a module without errors calls only what exists")
    }
}

pub(super) fn check(module: &Module<'_>, kind: Kind, diagnostics: &mut Diagnostics) -> Checked {
    let mut checker = Checker {
        module,
        kind,
        callees: SecondaryMap::new(),
        marks: vec![Mark::New; module.functions.len()],
        over_limit: false,
        diagnostics,
    };
    checker.declare();
    let functions = (0..module.functions.len()).map(|index| checker.function(index, 0));
    let summaries = functions.map(Option::unwrap_or_default);
    let (function_loops, function_values) =
        summaries.map(|it| (it.loops, it.returns.unwrap_or(0))).unzip();
    let loops =
        checker.routine(&[], &module.body, module.jump.as_ref().map_or(&[], |it| it), 0).loops;
    Checked { callees: checker.callees, function_loops, function_values, loops }
}

/// What is known of a function or the main program.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// The lines that it expands to, leaving out the ones that steer it.
    lines: usize,
    /// How deep its blocks and calls nest.
    depth: usize,
    loops: bool,
    /// How many values it returns.
    returns: Option<usize>,
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open,
    Done(Summary),
}

/// A function or the main program while it is walked.
#[derive(Default)]
struct Routine {
    summary: Summary,
    /// The depth at which it was entered.
    base: usize,
    /// The header of the innermost `for` that is open.
    open: Option<Span>,
    /// The `GOTO`s in each `for`, by its header.
    enclosed: FxHashMap<Span, Range<usize>>,
    /// Each label, and the innermost `for` around it.
    labels: FxHashMap<Name, (Span, Option<Span>)>,
    gotos: Vec<Word>,
    /// Whether each scalar is first used with a string.
    scalars: FxHashMap<Name, bool>,
}

struct Checker<'a> {
    module: &'a Module<'a>,
    kind: Kind,
    callees: SecondaryMap<Name, Option<Callee>>,
    marks: Vec<Mark>,
    /// Whether a limit has been reported. Everything around the culprit exceeds it too.
    over_limit: bool,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn declare(&mut self) {
        for (name, text) in &self.module.names {
            self.callees[name] = Builtin::named(text).map(Callee::Builtin);
        }
        for (index, Function { name, parameters, .. }) in self.module.functions.iter().enumerate() {
            if is_reserved(self.module.names[name.name]) {
                self.diagnostics.push(self.fault(*name, "is part of the language"));
            } else if let Some(Callee::Function(first)) = self.callees[name.name] {
                let first = self.module.functions[first].name.span;
                self.diagnostics.push(self.fault(*name, "is defined twice").label(first, "first"));
            } else {
                self.callees[name.name] = Some(Callee::Function(index));
            }
            let mut seen = FxHashSet::default();
            for &repeated in parameters.iter().filter(|word| !seen.insert(word.name)) {
                self.diagnostics.push(self.fault(repeated, "is a parameter twice"));
            }
        }
    }

    /// The summary of a function entered at `depth`, or `None` if it is being walked already.
    fn function(&mut self, index: usize, depth: usize) -> Option<Summary> {
        match self.marks[index] {
            Mark::Done(summary) => Some(summary),
            Mark::Open => None,
            Mark::New => {
                self.marks[index] = Mark::Open;
                let Function { parameters, body, .. } = &self.module.functions[index];
                let summary = self.routine(parameters, body, &[], depth);
                self.marks[index] = Mark::Done(summary);
                Some(summary)
            }
        }
    }

    fn routine(
        &mut self,
        parameters: &[Word],
        body: &[Statement],
        jump: &[Expr],
        base: usize,
    ) -> Summary {
        let mut routine = Routine { base, ..Routine::default() };
        parameters.iter().for_each(|&word| self.scalar(word, false, &mut routine));
        self.block(body, &mut routine, base);
        jump.iter().for_each(|operand| self.expression(operand, &mut routine, base));
        for (index, label) in routine.gotos.iter().enumerate() {
            let fault = match routine.labels.get(&label.name) {
                None => self.fault(*label, "is not a label here").help(
                    "mark a line with LABEL(\"name\"); a GOTO neither enters nor leaves a function",
                ),
                Some(&(_, Some(header))) if !routine.enclosed[&header].contains(&index) => self
                    .fault(*label, "cannot be reached from outside its `for`")
                    .label(header, "this loop makes a copy of the label for each round"),
                Some(_) => continue,
            };
            self.diagnostics.push(fault);
        }
        routine.summary
    }

    fn block(&mut self, body: &[Statement], routine: &mut Routine, depth: usize) {
        for statement in body {
            let before = routine.summary.lines;
            self.statement(statement, routine, depth);
            routine.summary.lines = routine.summary.lines.max(before.saturating_add(1));
        }
    }

    fn statement(&mut self, statement: &Statement, routine: &mut Routine, depth: usize) {
        routine.summary.depth = routine.summary.depth.max(depth - routine.base);
        match statement {
            Statement::Assign { target, value } => self.assignment(*target, value, routine, depth),
            Statement::Unpack { targets, values } if targets.len() == values.len() => {
                routine.summary.lines = routine.summary.lines.saturating_add(targets.len());
                for (target, value) in targets.iter().zip(values) {
                    self.assignment(*target, value, routine, depth);
                }
            }
            Statement::Unpack { targets, values } => {
                targets.iter().for_each(|&target| self.place(target, routine));
                let given = self.tuple(values, routine, depth).filter(|&it| it != targets.len());
                if let Some(given) = given {
                    let (wanted, given) =
                        (counted(targets.len(), "variable"), counted(given, "value"));
                    let span = targets[0].word.span.to(targets[targets.len() - 1].word.span);
                    self.diagnostics
                        .push(Diagnostic::error(format!("{wanted} cannot take {given}")).at(span));
                }
            }
            Statement::Call(call) => _ = self.call(call, false, routine, depth),
            Statement::Return { keyword, values } => {
                let given =
                    self.tuple(values, routine, depth).or(routine.summary.returns).unwrap_or(1);
                let first = *routine.summary.returns.get_or_insert(given);
                if first != given {
                    let given = counted(given, "value");
                    let problem = format!("this returns {given}, and an earlier `return` {first}");
                    self.diagnostics.push(Diagnostic::error(problem).at(*keyword));
                }
            }
            Statement::If { arms, otherwise } => {
                for (condition, body) in arms {
                    routine.summary.lines = routine.summary.lines.saturating_add(1);
                    self.expression(condition, routine, depth);
                    self.block(body, routine, depth + 1);
                }
                self.block(otherwise, routine, depth + 1);
            }
            Statement::While { keyword, condition, body }
            | Statement::Do { keyword, until: condition, body } => {
                self.goes_back(*keyword, routine);
                self.expression(condition, routine, depth);
                self.block(body, routine, depth + 1);
            }
            Statement::For { header, range, body } => {
                let before = std::mem::take(&mut routine.summary.lines);
                let (outer, first) = (routine.open.replace(*header), routine.gotos.len());
                self.block(body, routine, depth + 1);
                routine.open = outer;
                routine.enclosed.insert(*header, first..routine.gotos.len());
                let round = std::mem::replace(&mut routine.summary.lines, before).max(1);
                self.grow(routine, round.saturating_mul(range.len()), *header);
            }
            Statement::Label(label) => {
                let place = (label.span, routine.open);
                if let Some((first, _)) = routine.labels.insert(label.name, place) {
                    let fault = self.fault(*label, "labels two places");
                    self.diagnostics.push(fault.label(first, "the other"));
                }
            }
            Statement::Goto { label, condition } => {
                if routine.labels.contains_key(&label.name) {
                    self.goes_back(label.span, routine);
                }
                routine.gotos.push(*label);
                self.expression(condition, routine, depth);
            }
        }
    }

    fn goes_back(&mut self, span: Span, routine: &mut Routine) {
        routine.summary.loops = true;
        if self.kind == Kind::Circuit {
            let fault = Diagnostic::error("NAND-CIRC runs once, so it cannot jump backward");
            self.diagnostics.push(fault.at(span).help("unroll with `for`, or write NAND-TM"));
        }
    }

    fn assignment(&mut self, target: Place, value: &Expr, routine: &mut Routine, depth: usize) {
        if let (None, Expr::String(..)) = (target.index, value) {
            return self.scalar(target.word, true, routine);
        }
        self.expression(value, routine, depth);
        self.place(target, routine);
    }

    /// How many values there are in `values`, if that can be told. A lone call may give several.
    fn tuple(&mut self, values: &[Expr], routine: &mut Routine, depth: usize) -> Option<usize> {
        if let [Expr::Call(call)] = values {
            let count = self.call(call, true, routine, depth);
            self.grow(routine, count.map_or(0, |count| count - 1), call.function.span);
            return count;
        }
        values.iter().for_each(|value| self.expression(value, routine, depth));
        routine.summary.lines = routine.summary.lines.saturating_add(values.len() - 1);
        Some(values.len())
    }

    /// Checks an expression that must give one bit.
    fn expression(&mut self, expression: &Expr, routine: &mut Routine, depth: usize) {
        match expression {
            Expr::Place(place) => self.place(*place, routine),
            Expr::Holds(word, _) => self.scalar(*word, true, routine),
            Expr::String(_, span) => self.diagnostics.push(
                Diagnostic::error("a string can only be given to a scalar or compared with one")
                    .at(*span),
            ),
            Expr::Call(call) => {
                if let Some(count @ 2..) = self.call(call, true, routine, depth) {
                    let problem = format!("returns {count} values, where one is needed");
                    self.diagnostics.push(self.fault(call.function, &problem));
                }
            }
            _ => {
                let operands = expression.operands();
                routine.summary.lines = routine.summary.lines.saturating_add(operands.len());
                operands.iter().for_each(|operand| self.expression(operand, routine, depth + 1));
            }
        }
    }

    fn place(&mut self, place: Place, routine: &mut Routine) {
        if place.index.is_none() {
            self.scalar(place.word, false, routine);
        }
    }

    /// Notes a use of a scalar, which holds either strings or bits.
    fn scalar(&mut self, word: Word, is_string: bool, routine: &mut Routine) {
        if self.module.strings == 0 {
            return;
        }
        if *routine.scalars.entry(word.name).or_insert(is_string) != is_string {
            let fault = self.fault(word, "is used both for strings and as a bit");
            self.diagnostics.push(fault.help("compare it with a string, as in pc == \"end\""));
        }
    }

    /// How many values a call gives, if that is known. `used` tells whether anything takes them.
    fn call(
        &mut self,
        call: &Call,
        used: bool,
        routine: &mut Routine,
        depth: usize,
    ) -> Option<usize> {
        let (word, depth) = (call.function, depth + 1);
        if !self.within(limits::NESTING.check(depth), word.span) {
            return None;
        }
        let errors = self.diagnostics.error_count();
        call.arguments.iter().for_each(|argument| self.expression(argument, routine, depth));
        // A lost comma makes one wrong argument of two.
        let is_sound = self.diagnostics.error_count() == errors;
        let (arity, callee) = match self.callees[word.name] {
            None => {
                let fault = self.fault(word, "is not a function");
                return self.diagnostics.ok(Err(fault.help(advice(self.module, word.name))));
            }
            Some(Callee::Builtin(Builtin { arity, lines, .. })) => {
                if !used {
                    self.diagnostics.push(self.fault(word, "gives a value that nothing takes"));
                }
                (*arity, Summary { lines: *lines, returns: Some(1), ..Summary::default() })
            }
            Some(Callee::Function(index)) => {
                let Some(summary) = self.function(index, depth) else {
                    let fault = self.fault(word, "calls itself, so expanding it would never end");
                    return self
                        .diagnostics
                        .ok(Err(fault.help("recursion is not allowed; use a loop")));
                };
                let arity = self.module.functions[index].parameters.len();
                (arity, Summary { lines: summary.lines.saturating_add(arity.max(1)), ..summary })
            }
        };
        if call.arguments.len() != arity && is_sound {
            let (wanted, given) = (counted(arity, "argument"), call.arguments.len());
            self.diagnostics.push(self.fault(word, &format!("takes {wanted}, not {given}")));
        }
        if used && callee.returns.is_none() {
            self.diagnostics.push(self.fault(word, "has no `return`, so it gives no value"));
        }
        self.within(limits::NESTING.check(depth + callee.depth), word.span);
        routine.summary.depth = routine.summary.depth.max(depth - routine.base + callee.depth);
        routine.summary.loops |= callee.loops;
        self.grow(routine, callee.lines, word.span);
        callee.returns
    }

    fn grow(&mut self, routine: &mut Routine, lines: usize, span: Span) {
        routine.summary.lines = routine.summary.lines.saturating_add(lines);
        self.within(limits::RULES.check(routine.summary.lines), span);
    }

    fn within(&mut self, limit: Result<(), Diagnostic>, span: Span) -> bool {
        let Err(fault) = limit else { return true };
        if !std::mem::replace(&mut self.over_limit, true) {
            self.diagnostics.push(fault.at(span));
        }
        false
    }

    fn fault(&self, word: Word, predicate: &str) -> Diagnostic {
        let subject = quoted(self.module.names[word.name]);
        Diagnostic::error(format!("{subject} {predicate}")).at(word.span)
    }
}
