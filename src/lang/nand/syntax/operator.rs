//! Reads `or`, `and`, `not`, `==` and `!=`, which bind ever more tightly in that order.
//!
//! Plain programs reserve no words, so each is an operator only where a name could not stand.

use super::cursor::{Cursor, Parsed};
use super::expression::Scope;
use super::{Expr, Place};
use crate::source::limits;

impl<'a> Scope<'a> {
    /// An expression inside `depth` others.
    pub fn expression(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Expr> {
        self.joined("or", Expr::Any, cursor, |scope, cursor| {
            scope.joined("and", Expr::All, cursor, |scope, cursor| scope.negation(cursor, depth))
        })
    }

    /// Expressions with commas between, in brackets or not.
    pub fn tuple(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Vec<Expr>> {
        let mut inside = *cursor;
        if { inside }.eat('(')
            && let Ok(values) = inside.list(|cursor| self.expression(cursor, 1))
            && values.len() > 1
        {
            *cursor = inside;
            return Ok(values);
        }
        let mut values = vec![self.expression(cursor, 0)?];
        while cursor.eat(',') {
            values.push(self.expression(cursor, 0)?);
        }
        Ok(values)
    }

    fn joined(
        &mut self,
        operator: &str,
        join: fn(Box<[Expr]>) -> Expr,
        cursor: &mut Cursor<'a>,
        operand: impl Fn(&mut Self, &mut Cursor<'a>) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let first = operand(self, cursor)?;
        if cursor.peek() != operator {
            return Ok(first);
        }
        let mut operands = vec![first];
        while cursor.eat_word(operator) {
            operands.push(operand(self, cursor)?);
        }
        Ok(join(operands.into()))
    }

    fn negation(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Expr> {
        let mut after = *cursor;
        let is_operator = after.eat_word("not")
            && (!after.peek().is_empty() || after.at_string() || { after }.eat('(')
                && !self.defines_not);
        if !is_operator {
            return self.comparison(cursor, depth);
        }
        *cursor = after;
        limits::NESTING.check(depth + 1).map_err(|fault| fault.at(cursor.taken))?;
        Ok(Expr::Not(self.negation(cursor, depth + 1)?.into()))
    }

    fn comparison(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Expr> {
        let first = self.operand(cursor, depth)?;
        let Some(is_equal) = cursor.comparison() else { return Ok(first) };
        let (mut operands, mut relations) =
            (vec![first, self.operand(cursor, depth)?], vec![is_equal]);
        while let Some(is_equal) = cursor.comparison() {
            relations.push(is_equal);
            operands.push(self.operand(cursor, depth)?);
        }
        Ok(match operands[..] {
            [Expr::Place(Place { word, index: None }), Expr::String(string, _)]
            | [Expr::String(string, _), Expr::Place(Place { word, index: None })] => {
                let holds = Expr::Holds(word, string);
                if is_equal { holds } else { Expr::Not(holds.into()) }
            }
            _ => Expr::Compare((operands, relations).into()),
        })
    }
}
