//! Reads the statements that open no block.

use super::block::Parser;
use super::cursor::{Cursor, Parsed};
use super::{Expr, JUMPS, Statement};
use crate::lang::nand::Kind;
use crate::source::Diagnostic;

impl<'a> Parser<'a, '_> {
    /// The statement that starts with `keyword`. The jump and `pass` leave none.
    pub fn simple(&mut self, keyword: &str, cursor: &mut Cursor<'a>) -> Parsed<Option<Statement>> {
        if !["pass", "return", "LABEL", "GOTO"].contains(&keyword) && !JUMPS.contains(&keyword) {
            return self.assignment(cursor).map(Some);
        }
        cursor.word();
        let statement = match keyword {
            "pass" => return Ok(None),
            "return" if self.function.is_none() => {
                return Err(Diagnostic::error("`return` outside a function").at(cursor.taken));
            }
            "return" => Statement::Return {
                keyword: cursor.taken,
                values: match cursor.at_end() {
                    true => vec![Expr::Constant(false)],
                    false => self.scope.tuple(cursor)?,
                },
            },
            "LABEL" | "GOTO" => {
                cursor.expect('(')?;
                let label = self.scope.label(cursor)?;
                let statement = match keyword {
                    "LABEL" => Statement::Label(label),
                    _ if cursor.eat(',') => {
                        Statement::Goto { label, condition: self.scope.expression(cursor, 0)? }
                    }
                    _ => Statement::Goto { label, condition: Expr::Constant(true) },
                };
                cursor.expect(')')?;
                statement
            }
            _ => return self.jump(cursor).map(|()| None),
        };
        Ok(Some(statement))
    }

    fn assignment(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Statement> {
        let start = *cursor;
        let is_bracketed = cursor.eat('(');
        let first = match self.scope.operand(cursor, 0)? {
            Expr::Call(call) if !is_bracketed => return Ok(Statement::Call(call)),
            Expr::Place(target) => target,
            _ => return Err(start.expected("a variable to assign")),
        };
        let mut others = Vec::new();
        while cursor.eat(',') {
            let start = *cursor;
            let Expr::Place(target) = self.scope.operand(cursor, 0)? else {
                return Err(start.expected("a variable to assign"));
            };
            others.push(target);
        }
        if is_bracketed {
            cursor.expect(')')?;
        }
        cursor.expect('=')?;
        if others.is_empty() {
            return Ok(Statement::Assign {
                target: first,
                value: self.scope.expression(cursor, 0)?,
            });
        }
        others.insert(0, first);
        Ok(Statement::Unpack { targets: others, values: self.scope.tuple(cursor)? })
    }

    fn jump(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        let span = cursor.taken;
        let fault = |message: &str| Diagnostic::error(message).at(span);
        if self.scope.kind == Kind::Circuit {
            return Err(fault("NAND-CIRC has no jump").help("run the program as nand-tm"));
        }
        if self.depth > 0 {
            return Err(fault("the jump cannot be inside a block")
                .help("set two scalars here, and jump on them in the last line, unindented"));
        }
        self.jump = Some(span);
        let operands = cursor.list(|cursor| self.scope.expression(cursor, 0))?;
        let operands = operands.try_into().map_err(|_| fault("the jump takes 2 operands"))?;
        self.module.jump = Some(operands);
        Ok(())
    }
}
