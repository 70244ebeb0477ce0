//! Random NAND-TM programs, as trees and as text.

use std::fmt::{self, Display, Formatter};

use fastrand::Rng;

const ARRAYS: [&str; 10] = ["Y", "X", "Foo", "Y_nonblank", "X_nonblank", "A", "B", "C", "D", "E"];
/// One is also a function, and two are names that expansion likes.
const SCALARS: [&str; 4] = ["a", "one", "temp_3", "pc_0"];
const BUILTINS: [(&str, usize); 10] = [
    ("NAND", 2),
    ("NOT", 1),
    ("COPY", 1),
    ("AND", 2),
    ("OR", 2),
    ("XOR", 2),
    ("MAJ", 3),
    ("IF", 3),
    ("one", 1),
    ("zero", 1),
];

pub struct Program {
    /// Function `Fk` takes the first two scalars as its parameters.
    pub functions: Vec<Scope>,
    pub main: Scope,
    pub jump: [Expr; 2],
}

/// Statements, and the labels that belong to them.
pub struct Scope {
    pub labels: Vec<usize>,
    pub body: Vec<Statement>,
}

pub enum Statement {
    Assign(Place, Expr),
    Unpack(Vec<Place>, Vec<Expr>),
    /// Gives the scalar `pc` one of [`STRINGS`].
    Give(&'static str),
    Call(Expr),
    Return(Expr),
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Do(Vec<Statement>, Expr),
    For(usize, Scope),
    Label(usize),
    Goto(usize, Option<Expr>),
}

pub enum Expr {
    Constant(bool),
    Read(Place),
    Builtin(&'static str, Vec<Expr>),
    Function(usize, Vec<Expr>),
    Not(Box<Expr>),
    /// Operands with `and` between them, or `or`.
    Junction(bool, Vec<Expr>),
    /// Operands with `==` before each but the first, or `!=`.
    Chain(Vec<(bool, Expr)>),
    /// Whether `pc` holds this string.
    Holds(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Scalar(&'static str),
    AtI(&'static str),
    At(&'static str, usize),
    /// At the innermost loop's counter plus an offset.
    AtCounter(&'static str, usize),
}

pub const STRINGS: [&str; 4] = ["one", "a b", "#", ""];
pub const PARAMETERS: [&str; 2] = [SCALARS[0], SCALARS[1]];

#[derive(Clone, Copy)]
pub struct Style {
    pub sugar: bool,
    /// Whether numbers may index arrays.
    pub numbers: bool,
    pub arrays: usize,
}

pub fn program(random: &mut Rng, style: Style) -> Program {
    let mut maker = Maker {
        random,
        style,
        functions: 0,
        labels: 0,
        visible: vec![],
        counting: false,
        returns: true,
    };
    let mut functions = Vec::new();
    for _ in 0..if style.sugar { maker.random.usize(0..3) } else { 0 } {
        let mut function = maker.scope(2);
        function.body.push(Statement::Return(maker.expression(1)));
        functions.push(function);
        maker.functions += 1;
    }
    maker.returns = false;
    let mut main = maker.scope(2);

    // Leave a trace of every scalar in the output, and mostly run to the end of the input.
    let (y, more) = (Place::AtI("Y"), || Expr::Read(Place::AtI("X_nonblank")));
    for name in SCALARS {
        let operands = vec![Expr::Read(y), Expr::Read(Place::Scalar(name))];
        let gate = if style.sugar { "XOR" } else { "NAND" };
        main.body.push(Statement::Assign(y, Expr::Builtin(gate, operands)));
    }
    if maker.random.u8(0..8) > 0 {
        let never = || Expr::Read(Place::Scalar("never"));
        let one = Expr::Builtin("NAND", vec![never(), never()]);
        main.body.push(Statement::Assign(Place::AtI("Y_nonblank"), one));
    }
    let depth = usize::from(style.sugar);
    let jump =
        [(); 2].map(|()| if maker.random.u8(0..3) > 0 { more() } else { maker.expression(depth) });
    Program { functions, main, jump }
}

struct Maker<'a> {
    random: &'a mut Rng,
    style: Style,
    /// How many functions may be called.
    functions: usize,
    /// How many labels have been named, and those that a `GOTO` may name here.
    labels: usize,
    visible: Vec<usize>,
    counting: bool,
    returns: bool,
}

impl Maker<'_> {
    fn scope(&mut self, depth: usize) -> Scope {
        let count = if self.style.sugar { self.random.usize(0..5).saturating_sub(2) } else { 0 };
        let labels: Vec<usize> = (self.labels..self.labels + count).collect();
        self.labels += count;
        self.visible.extend(&labels);
        let mut unplaced = labels.clone();
        let mut body = self.block(depth, &mut unplaced);
        for label in unplaced {
            body.insert(self.random.usize(0..=body.len()), Statement::Label(label));
        }
        self.visible.truncate(self.visible.len() - count);
        Scope { labels, body }
    }

    fn block(&mut self, depth: usize, unplaced: &mut Vec<usize>) -> Vec<Statement> {
        let length = self.random.usize(1..if self.style.sugar { 3 + depth } else { 16 });
        (0..length).map(|_| self.statement(depth, unplaced)).collect()
    }

    fn statement(&mut self, depth: usize, unplaced: &mut Vec<usize>) -> Statement {
        if !self.style.sugar {
            let operands = vec![self.expression(0), self.expression(0)];
            return Statement::Assign(self.place(), Expr::Builtin("NAND", operands));
        }
        match self.random.u8(0..16) {
            0..3 if depth > 0 => {
                let arms = (0..self.random.usize(1..3))
                    .map(|_| (self.expression(1), self.block(depth - 1, unplaced)))
                    .collect();
                let has_else = self.random.bool();
                Statement::If(arms, if has_else { self.block(depth - 1, unplaced) } else { vec![] })
            }
            3 | 4 if depth > 0 => {
                // Flipping the condition makes most loops end.
                let (flag, mut body) = (self.place(), self.block(depth - 1, unplaced));
                body.push(Statement::Assign(flag, Expr::Builtin("NOT", vec![Expr::Read(flag)])));
                let gate = self.random.choice(["AND", "XOR"]).unwrap();
                Statement::While(
                    Expr::Builtin(gate, vec![Expr::Read(flag), self.expression(1)]),
                    body,
                )
            }
            5 if depth > 0 => {
                let outer = std::mem::replace(&mut self.counting, true);
                let scope = self.scope(depth - 1);
                self.counting = outer;
                Statement::For(self.random.usize(0..4), scope)
            }
            6 | 7 if !self.visible.is_empty() => {
                let label = *self.random.choice(&self.visible).unwrap();
                Statement::Goto(label, (self.random.u8(0..5) > 0).then(|| self.expression(1)))
            }
            8 if !unplaced.is_empty() => Statement::Label(unplaced.remove(0)),
            9 if self.returns => Statement::Return(self.expression(1)),
            10 if self.functions > 0 => Statement::Call(self.call(1)),
            11 => match self.random.u8(0..3) {
                0 if depth > 0 => {
                    let (flag, mut body) = (self.place(), self.block(depth - 1, unplaced));
                    body.push(Statement::Assign(flag, Expr::Not(Expr::Read(flag).into())));
                    Statement::Do(
                        body,
                        Expr::Junction(false, vec![self.expression(1), Expr::Read(flag)]),
                    )
                }
                _ => Statement::Give(self.random.choice(STRINGS).unwrap()),
            },
            12 => {
                let pairs =
                    (0..self.random.usize(2..4)).map(|_| (self.place(), self.expression(1)));
                let (places, values) = pairs.unzip();
                Statement::Unpack(places, values)
            }
            _ => Statement::Assign(self.place(), self.expression(2)),
        }
    }

    fn expression(&mut self, depth: usize) -> Expr {
        match self.random.u8(0..12) {
            0 if self.style.sugar => Expr::Constant(self.random.bool()),
            1..3 if depth > 0 && self.functions > 0 => self.call(depth),
            3..5 if depth > 0 => self.operation(depth),
            8 if depth > 0 => Expr::Holds(self.random.choice(STRINGS).unwrap()),
            1..8 if depth > 0 => {
                let (name, arity) = self.random.choice(BUILTINS).unwrap();
                Expr::Builtin(name, (0..arity).map(|_| self.expression(depth - 1)).collect())
            }
            _ => Expr::Read(self.place()),
        }
    }

    fn operation(&mut self, depth: usize) -> Expr {
        let (kind, count) = (self.random.u8(0..4), self.random.usize(2..4));
        let mut operands = (0..count).map(|_| {
            let depth = depth - self.random.usize(0..4).min(1);
            (self.random.bool(), self.expression(depth))
        });
        match kind {
            0 => Expr::Not(operands.next().unwrap().1.into()),
            1 => Expr::Chain(operands.collect()),
            _ => Expr::Junction(kind == 2, operands.map(|(_, operand)| operand).collect()),
        }
    }

    fn call(&mut self, depth: usize) -> Expr {
        let arguments = PARAMETERS.map(|_| self.expression(depth - 1));
        Expr::Function(self.random.usize(0..self.functions), arguments.into())
    }

    fn place(&mut self) -> Place {
        let array = ARRAYS[self.random.usize(0..self.style.arrays)];
        match self.random.u8(0..8) {
            0 if self.style.numbers && self.counting => {
                Place::AtCounter(array, self.random.usize(0..2))
            }
            0 if self.style.numbers => Place::At(array, self.random.usize(0..3)),
            0..4 => Place::AtI(array),
            _ => Place::Scalar(self.random.choice(SCALARS).unwrap()),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (number, function) in self.functions.iter().enumerate() {
            writeln!(f, "def F{number}({}):", PARAMETERS.join(", "))?;
            write_block(f, &function.body, 1)?;
        }
        write_block(f, &self.main.body, 0)?;
        writeln!(f, "MODANDJUMP({},{})", self.jump[0], self.jump[1])
    }
}

fn write_block(f: &mut Formatter<'_>, body: &[Statement], depth: usize) -> fmt::Result {
    let mut part = |line: String, inner: &[Statement]| {
        writeln!(f, "{}{line}", "    ".repeat(depth))?;
        write_block(f, inner, depth + 1)
    };
    body.iter().try_for_each(|statement| match statement {
        Statement::Assign(place, value) => part(format!("{place} = {value}"), &[]),
        Statement::Unpack(places, values) => {
            part(format!("{} = {}", list(places), list(values)), &[])
        }
        Statement::Give(string) => part(format!("pc = '{string}'"), &[]),
        Statement::Do(body, until) => {
            part("do:".into(), body).and_then(|()| part(format!("until {until}"), &[]))
        }
        Statement::Call(call) => part(call.to_string(), &[]),
        Statement::Return(value) => part(format!("return {value}"), &[]),
        Statement::If(arms, otherwise) => {
            for (index, (condition, body)) in arms.iter().enumerate() {
                part(format!("{} {condition}:", if index == 0 { "if" } else { "elif" }), body)?;
            }
            if otherwise.is_empty() { Ok(()) } else { part("else:".into(), otherwise) }
        }
        Statement::While(condition, body) => part(format!("while {condition}:"), body),
        Statement::For(rounds, scope) => part(format!("for j in range({rounds}):"), &scope.body),
        Statement::Label(label) if label % 2 == 0 => part(format!("LABEL(\"l{label}\")"), &[]),
        Statement::Label(label) => part(format!("\"l{label}\":"), &[]),
        Statement::Goto(label, Some(on)) => part(format!("GOTO(\"l{label}\", {on})"), &[]),
        Statement::Goto(label, None) => part(format!("GOTO(\"l{label}\")"), &[]),
    })
}

fn list(all: &[impl Display]) -> String {
    all.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}

impl Expr {
    /// Its text inside `outer`, with brackets only where Python needs them.
    fn inside(&self, outer: &Self) -> String {
        let tightness = |expression: &Self| match expression {
            Self::Junction(all, _) => u8::from(*all),
            Self::Not(_) => 2,
            Self::Chain(_) | Self::Holds(_) => 3,
            _ => 4,
        };
        let is_bare =
            tightness(self) > tightness(outer) || tightness(self) == 2 && tightness(outer) == 2;
        if is_bare { self.to_string() } else { format!("({self})") }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(bit) => u8::from(*bit).fmt(f),
            Self::Read(place) => place.fmt(f),
            Self::Not(operand) => write!(f, "not {}", operand.inside(self)),
            Self::Junction(all, operands) => {
                let operands: Vec<String> = operands.iter().map(|it| it.inside(self)).collect();
                operands.join(if *all { " and " } else { " or " }).fmt(f)
            }
            Self::Chain(operands) => {
                let text = |(equal, it): &(bool, Self)| {
                    [" != ", " == "][usize::from(*equal)].to_owned() + &it.inside(self)
                };
                operands.iter().map(text).collect::<String>()[4..].fmt(f)
            }
            Self::Holds(string) => write!(f, "pc==\"{string}\""),
            Self::Builtin(name, arguments) => write!(f, "{name}({})", list(arguments)),
            Self::Function(number, arguments) => write!(f, "F{number}({})", list(arguments)),
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(name) => name.fmt(f),
            Self::AtI(array) => write!(f, "{array}[i]"),
            Self::At(array, index) => write!(f, "{array}[{index}]"),
            Self::AtCounter(array, 0) => write!(f, "{array}[j]"),
            Self::AtCounter(array, offset) => write!(f, "{array}[j+{offset}]"),
        }
    }
}
