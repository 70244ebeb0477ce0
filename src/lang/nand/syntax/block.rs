//! Reads lines, the blocks that their indentation forms, and the statements that open those.

use std::ops::Range;
use std::str::Lines;

use super::cursor::{Cursor, Parsed};
use super::expression::{Scope, number};
use super::{Expr, Function, Module, Statement, Word};
use crate::lang::nand::Kind;
use crate::source::{Diagnostic, Diagnostics, Span, limits};

pub(in crate::lang::nand) fn parse<'a>(
    text: &'a str,
    kind: Kind,
    diagnostics: &mut Diagnostics,
) -> Module<'a> {
    let mut parser = Parser {
        text,
        lines: text.lines(),
        ahead: None,
        scope: Scope::new(kind),
        module: Module::default(),
        depth: 0,
        function: None,
        jump: None,
        quiet: 0,
        diagnostics,
    };
    parser.scope.defines_not = text.lines().any(|line| {
        let mut cursor = Cursor::new(line, text);
        cursor.eat_word("def") && cursor.eat_word("not")
    });
    parser.advance();
    let body = parser.top_level();
    let strings = parser.scope.strings.len() as u32;
    Module { names: parser.scope.names, body, strings, ..parser.module }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    /// In columns, with tab stops every eight.
    indent: usize,
    /// Whether this is only what follows the colon of a block on the same line.
    is_inline: bool,
    cursor: Cursor<'a>,
}

impl Line<'_> {
    /// Whether it belongs to the statement before it.
    fn continues(&self) -> bool {
        matches!(self.cursor.peek(), "elif" | "else" | "until")
    }
}

pub(super) struct Parser<'a, 'd> {
    text: &'a str,
    lines: Lines<'a>,
    /// The next line that holds any code.
    ahead: Option<Line<'a>>,
    pub scope: Scope<'a>,
    pub module: Module<'a>,
    /// How many blocks are open.
    pub depth: usize,
    /// The name of the function being read.
    pub function: Option<Word>,
    /// Where the jump is, once it has been met.
    pub jump: Option<Span>,
    /// After a mistake has spoilt a block, no other is reported until this many further statements
    /// have begun at the margin.
    quiet: u8,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Parser<'a, '_> {
    /// The statements outside any block, which may be indented in any way.
    fn top_level(&mut self) -> Vec<Statement> {
        let (mut body, mut last, mut overran) = (Vec::new(), None, false);
        let mut last_is_wrong = false;
        while let Some(line) = self.advance().filter(|_| !self.diagnostics.is_over()) {
            if line.indent == 0 && !line.continues() {
                self.quiet = self.quiet.saturating_sub(1);
            }
            let start = *last.insert(first_token(line.cursor));
            if let Some(jump) = self.jump.filter(|_| !overran) {
                overran = true;
                let fault = Diagnostic::error("the jump must be the last statement");
                self.diagnostics
                    .push(fault.label(start, "this comes after").label(jump, "the jump"));
            }
            let errors = self.diagnostics.error_count();
            self.line(line, &mut body);
            last_is_wrong = self.diagnostics.error_count() > errors;
            if last_is_wrong
                && self.ahead.is_some_and(|next| next.indent > line.indent || next.continues())
            {
                self.spoil(1);
            }
        }
        // A last line that is wrong, or calls what is not there, may be the jump misspelt.
        let is_defined = |name| self.module.functions.iter().any(|it| it.name.name == name);
        last_is_wrong |=
            matches!(body.last(), Some(Statement::Call(call)) if !is_defined(call.function.name));
        if self.scope.kind == Kind::Machine
            && self.jump.is_none()
            && !last_is_wrong
            && self.quiet == 0
        {
            self.diagnostics.push(
                Diagnostic::error("the program does not end with a jump")
                    .at(last.unwrap_or_default())
                    .help("add a last line such as MODANDJUMP(X_nonblank[i],X_nonblank[i])"),
            );
        } else if last.is_none() {
            self.diagnostics.push(Diagnostic::error("the circuit has no lines"));
        }
        body
    }

    /// Adds what `line` says to `body`, along with any block that it opens.
    fn line(&mut self, mut line: Line<'a>, body: &mut Vec<Statement>) {
        while line.cursor.at_string() {
            let label = self.scope.label(&mut line.cursor);
            let label = label.and_then(|label| line.cursor.expect(':').map(|()| label));
            let Some(label) = self.ok(label) else { return };
            body.push(Statement::Label(label));
        }
        if line.cursor.at_end() {
            return;
        }
        let mut after = line;
        let keyword = after.cursor.word();
        // Plain programs reserve no words.
        let assigned = { after.cursor }.eat('=') || { after.cursor }.eat(',');
        body.extend(match if assigned { "" } else { keyword } {
            "if" => Some(self.conditional(after)),
            "while" => {
                let (condition, body) = self.guarded(after);
                Some(Statement::While { keyword: after.cursor.taken, condition, body })
            }
            "do" if { after.cursor }.eat(':') => Some(self.do_until(after)),
            "until" if !after.cursor.peek().is_empty() => {
                self.report(
                    Diagnostic::error("this `until` lines up with no `do`").at(after.cursor.taken),
                );
                None
            }
            "for" => Some(self.repetition(after)),
            "def" => return self.definition(after),
            "else" | "elif" => {
                let fault = Diagnostic::error(format!("this `{keyword}` lines up with no `if`"));
                self.block(after, Err(fault.at(after.cursor.taken)));
                None
            }
            keyword => {
                let cursor = &mut line.cursor;
                let statement = self.simple(keyword, cursor);
                self.ok(statement.and_then(|done| cursor.expect_end().map(|()| done))).flatten()
            }
        });
    }

    fn conditional(&mut self, line: Line<'a>) -> Statement {
        let mut arms = vec![self.guarded(line)];
        while let Some(arm) = self.continuation(line, "elif") {
            arms.push(self.guarded(arm));
        }
        let otherwise = self.continuation(line, "else").map(|arm| self.block(arm, Ok(())));
        Statement::If { arms, otherwise: otherwise.unwrap_or_default() }
    }

    /// The rest of the next line, if that lines up with `header` and starts with `keyword`.
    fn continuation(&mut self, header: Line<'a>, keyword: &str) -> Option<Line<'a>> {
        let mut line =
            self.ahead.filter(|line| line.indent == header.indent && !header.is_inline)?;
        let continues = line.cursor.eat_word(keyword) && !{ line.cursor }.eat('=');
        continues.then(|| self.advance()).map(|_| line)
    }

    /// A condition and its block.
    fn guarded(&mut self, mut line: Line<'a>) -> (Expr, Vec<Statement>) {
        match self.scope.expression(&mut line.cursor, 0) {
            Ok(condition) => (condition, self.block(line, Ok(()))),
            Err(fault) => (Expr::Constant(true), self.block(line, Err(fault))),
        }
    }

    fn do_until(&mut self, line: Line<'a>) -> Statement {
        let (keyword, body) = (line.cursor.taken, self.block(line, Ok(())));
        let until = match self.continuation(line, "until") {
            Some(Line { mut cursor, .. }) => (self.scope.expression(&mut cursor, 0))
                .and_then(|condition| cursor.expect_end().map(|()| condition)),
            None => Err(Diagnostic::error("this `do` has no `until`")
                .at(keyword)
                .help("end the block with a line `until c`, indented as the `do` is")),
        };
        Statement::Do { keyword, body, until: self.ok(until).unwrap_or(Expr::Constant(true)) }
    }

    fn repetition(&mut self, mut line: Line<'a>) -> Statement {
        let (keyword, counter) = (line.cursor.taken, line.cursor.peek());
        let parsed = self.counting(&mut line.cursor);
        let (header, range) = (keyword.to(line.cursor.taken), parsed.clone().unwrap_or_default());
        self.scope.counters.push((counter, range.clone()));
        let body = self.block(line, parsed.map(drop));
        self.scope.counters.pop();
        Statement::For { header, range, body }
    }

    /// `j in range(8)` or `j in range(2, 8)`.
    fn counting(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Range<u32>> {
        let counter = self.scope.name(cursor, "the name of a counter")?;
        if self.scope.names[counter.name] == "i" && self.scope.kind == Kind::Machine {
            let fault = Diagnostic::error("`i` cannot count a loop; only the jump changes it");
            return Err(fault.at(counter.span).help("call the counter j"));
        }
        if !(cursor.eat_word("in") && cursor.eat_word("range")) {
            return Err(cursor.expected("`in range(…)`"));
        }
        let start = cursor.taken;
        let bounds = cursor.list(|cursor| number(cursor, "a number"))?;
        let span = start.to(cursor.taken);
        let range = match bounds[..] {
            [end] => 0..end,
            [start, end] => start..end,
            _ => return Err(Diagnostic::error("`range` takes one number or two").at(span)),
        };
        limits::RULES.check(range.end as usize).map_err(|fault| fault.at(span))?;
        Ok(range)
    }

    fn definition(&mut self, mut line: Line<'a>) {
        let keyword = line.cursor.taken;
        let name = self.scope.name(&mut line.cursor, "the name of a function");
        let inner = name.as_ref().ok().copied();
        let outer = std::mem::replace(&mut self.function, inner);
        let parameters = name.and_then(|_| {
            if self.depth > 0 {
                return Err(Diagnostic::error("`def` cannot be inside a block").at(keyword));
            }
            line.cursor.list(|cursor| {
                self.scope.name(cursor, "a parameter").and_then(|word| self.scope.scalar(word))
            })
        });
        let body = self.block(line, parameters.as_ref().map(drop).map_err(Clone::clone));
        self.function = outer;
        if let (Some(name), Ok(parameters)) = (inner, parameters) {
            self.module.functions.push(Function { name, parameters, body });
        }
    }

    /// The block that follows `header`, which has been read up to its colon with result `read`.
    fn block(&mut self, mut header: Line<'a>, read: Parsed<()>) -> Vec<Statement> {
        self.depth += 1;
        let sound = self.ok(read.and_then(|()| header.cursor.expect(':'))).is_some();
        let colon = header.cursor.taken;
        let inside = |line: &Line<'_>| line.indent > header.indent;
        let mut body = Vec::new();
        if self.ok(limits::NESTING.check(self.depth).map_err(|fault| fault.at(colon))).is_none() {
            while self.ahead.is_some_and(|line| inside(&line)) {
                self.advance();
            }
        } else if sound && !header.cursor.at_end() {
            self.line(Line { is_inline: true, ..header }, &mut body);
            if let Some(line) = self.ahead.filter(inside) {
                self.misaligned(line);
            }
        } else if let Some(first) = self.ahead.filter(inside) {
            while let Some(line) = self.ahead.filter(inside) {
                self.advance();
                if line.indent != first.indent {
                    self.misaligned(line);
                }
                self.line(line, &mut body);
            }
        } else if sound {
            self.report(Diagnostic::error("expected an indented block after this").at(colon));
            self.spoil(2);
        }
        self.depth -= 1;
        body
    }

    fn misaligned(&mut self, line: Line<'a>) {
        self.report(
            Diagnostic::error("this line does not line up with the rest of its block")
                .at(first_token(line.cursor))
                .help("indent the lines of a block alike; a tab reaches the next multiple of 8"),
        );
    }

    /// Takes the line ahead.
    fn advance(&mut self) -> Option<Line<'a>> {
        let lines = self.lines.by_ref().map(|line| {
            let margin = line.chars().take_while(|c| c.is_whitespace());
            let indent = margin.fold(0, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
            Line { indent, is_inline: false, cursor: Cursor::new(line, self.text) }
        });
        let next = { lines }.find(|line| !line.cursor.at_end());
        std::mem::replace(&mut self.ahead, next)
    }

    fn ok<T>(&mut self, parsed: Parsed<T>) -> Option<T> {
        parsed.map_err(|fault| self.report(fault)).ok()
    }

    fn report(&mut self, fault: Diagnostic) {
        if self.quiet == 0 {
            self.diagnostics.push(fault);
        }
        if self.depth > 0 || self.function.is_some() {
            self.spoil(1);
        }
    }

    fn spoil(&mut self, quiet: u8) {
        (self.module.is_damaged, self.quiet) = (true, self.quiet.max(quiet));
    }
}

fn first_token(mut cursor: Cursor<'_>) -> Span {
    if cursor.string().is_err() {
        cursor.word();
    }
    cursor.taken
}
