//! Warns of what is legal and seldom meant.

use rustc_hash::FxHashSet;

use super::Kind;
use super::check::{Callee, Checked};
use super::syntax::{Call, Expr, Index, Module, Name, Place, Statement};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

pub(super) fn warn(module: &Module<'_>, checked: &Checked, kind: Kind, out: &mut Diagnostics) {
    let mut uses = Uses {
        checked,
        function: None,
        met: FxHashSet::default(),
        reads: Vec::new(),
        written: FxHashSet::default(),
        writes: Vec::new(),
        starts_afresh: kind == Kind::Circuit,
        has_called: false,
        early: Vec::new(),
    };
    uses.block(&module.body);
    module.jump.iter().flatten().for_each(|operand| uses.expression(operand));
    for function in &module.functions {
        (uses.function, uses.starts_afresh) = (Some(function.name.name), true);
        function.parameters.iter().for_each(|&word| uses.write(Place { word, index: None }));
        uses.block(&function.body);
    }

    uses.early.sort();
    for &(key, place) in &uses.reads {
        let text = module.names[place.word.name];
        if ["X", "X_nonblank"].contains(&text) {
            continue;
        } else if !uses.may_be_written(key) {
            out.push(never_written(key, text).at(place.word.span));
        } else if uses.early.binary_search(&place.word.span).is_ok() {
            out.push(read_early(key, text).at(place.word.span));
        }
    }
    let write_of = |name| uses.writes.iter().find(|place| module.names[place.word.name] == name);
    match (kind, write_of("Y")) {
        (Kind::Machine, Some(place)) if write_of("Y_nonblank").is_none() => out.push(
            Diagnostic::warning("`Y` is written and `Y_nonblank` never is, so the output is empty")
                .at(place.word.span)
                .help(
                    "the output is Y up to the first 0 in Y_nonblank, which only the program sets",
                ),
        ),
        (Kind::Circuit, None) => out.push(Diagnostic::warning("the circuit never writes `Y`")),
        _ => {}
    }
}

fn subject(key: Key, name: &str) -> String {
    match key {
        Key::Cell(_, Some(index)) => quoted(&format!("{name}[{index}]")),
        _ => quoted(name),
    }
}

fn read_early(key: Key, name: &str) -> Diagnostic {
    let subject = subject(key, name);
    Diagnostic::warning(format!("{subject} is read before it is set, so it is 0 at first")).help(
        match key {
            Key::Scalar(_, Some(_)) => "a function's scalars start at 0 in each call; set it first",
            _ => "a circuit runs once, from top to bottom; set it first",
        },
    )
}

fn never_written(key: Key, name: &str) -> Diagnostic {
    let subject = subject(key, name);
    let warning = Diagnostic::warning(format!("{subject} is read and never written, so it is 0"));
    match (key, name) {
        (_, "one") => warning.help("`one` is an ordinary variable; write 1, or `one = 1` first"),
        (Key::Scalar(_, Some(_)), _) => {
            warning.help("a function sees only its own scalars; pass this one as an argument")
        }
        _ => warning,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// With the function that it is private to.
    Scalar(Name, Option<Name>),
    /// The cell at a number, or with `None` at an index that varies.
    Cell(Name, Option<u32>),
    /// Any cell.
    Array(Name),
}

struct Uses<'a> {
    checked: &'a Checked,
    /// The function being walked.
    function: Option<Name>,
    /// The first read of each variable, and their keys.
    reads: Vec<(Key, Place)>,
    met: FxHashSet<Key>,
    /// The first write to each array.
    writes: Vec<Place>,
    written: FxHashSet<Key>,
    /// Whether only the lines walked so far can have set a scalar. In NAND-TM's main program, or
    /// after a label, a later line can.
    starts_afresh: bool,
    /// Whether a function, which may write to any array, has been called.
    has_called: bool,
    /// The first reads that come before any write.
    early: Vec<Span>,
}

impl Uses<'_> {
    fn may_be_written(&self, key: Key) -> bool {
        self.written.contains(&key)
            || match key {
                Key::Cell(name, Some(_)) => self.written.contains(&Key::Cell(name, None)),
                Key::Cell(name, None) => self.written.contains(&Key::Array(name)),
                _ => false,
            }
    }

    fn block(&mut self, body: &[Statement]) {
        for statement in body {
            match statement {
                Statement::Assign { target, value } => {
                    self.expression(value);
                    self.write(*target);
                }
                Statement::Unpack { targets, values } => {
                    values.iter().for_each(|value| self.expression(value));
                    targets.iter().for_each(|&target| self.write(target));
                }
                Statement::Call(call) => self.call(call),
                Statement::Return { values, .. } => {
                    values.iter().for_each(|it| self.expression(it))
                }
                Statement::Goto { condition, .. } => self.expression(condition),
                Statement::Do { body, until, .. } => {
                    self.block(body);
                    self.expression(until);
                }
                Statement::If { arms, otherwise } => {
                    for (condition, body) in arms {
                        self.expression(condition);
                        self.block(body);
                    }
                    self.block(otherwise);
                }
                Statement::While { condition, body, .. } => {
                    self.expression(condition);
                    self.block(body);
                }
                Statement::For { body, .. } => self.block(body),
                Statement::Label(_) => self.starts_afresh = false,
            }
        }
    }

    fn expression(&mut self, expression: &Expr) {
        match expression {
            Expr::Place(place) => self.read(*place),
            Expr::Holds(word, _) => self.read(Place { word: *word, index: None }),
            Expr::Call(call) => self.call(call),
            _ => expression.operands().iter().for_each(|operand| self.expression(operand)),
        }
    }

    fn read(&mut self, place: Place) {
        let key = self.key(place);
        if !self.met.insert(key) {
            return;
        }
        self.reads.push((key, place));
        let is_private = match key {
            Key::Cell(_, Some(_)) => self.function.is_none() && !self.has_called,
            _ => place.index.is_none(),
        };
        if self.starts_afresh && is_private && !self.may_be_written(key) {
            self.early.push(place.word.span);
        }
    }

    fn call(&mut self, call: &Call) {
        if !matches!(self.checked.callee(call), Callee::Builtin(builtin) if builtin.is_constant()) {
            call.arguments.iter().for_each(|argument| self.expression(argument));
        }
        self.has_called |= matches!(self.checked.callee(call), Callee::Function(_));
    }

    fn write(&mut self, place: Place) {
        self.written.insert(self.key(place));
        if place.index.is_some() && self.written.insert(Key::Array(place.word.name)) {
            self.writes.push(place);
        }
    }

    fn key(&self, Place { word, index }: Place) -> Key {
        match index {
            None => Key::Scalar(word.name, self.function),
            Some(Index::Number(index)) => Key::Cell(word.name, Some(index)),
            Some(_) => Key::Cell(word.name, None),
        }
    }
}
