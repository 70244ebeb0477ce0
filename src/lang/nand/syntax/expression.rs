//! Reads names, and the operands of expressions.

use std::ops::Range;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Parsed};
use super::{Call, Expr, Index, Name, Place, Word};
use crate::ir::MAX_FIXED_CELL;
use crate::lang::nand::Kind;
use crate::source::{Diagnostic, grouped, limits, quoted};

/// What it takes to read an expression.
pub(super) struct Scope<'a> {
    pub kind: Kind,
    pub names: PrimaryMap<Name, &'a str>,
    ids: FxHashMap<&'a str, Name>,
    /// The counter and range of each enclosing `for`, from the outermost.
    pub counters: Vec<(&'a str, Range<u32>)>,
    /// The number of each string that is a value.
    pub strings: FxHashMap<&'a str, u32>,
    /// Whether the program has a function of its own called `not`.
    pub defines_not: bool,
}

impl<'a> Scope<'a> {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            names: PrimaryMap::new(),
            ids: FxHashMap::default(),
            counters: Vec::new(),
            strings: FxHashMap::default(),
            defines_not: false,
        }
    }

    /// What an operator joins, inside `depth` other expressions.
    pub fn operand(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Expr> {
        if cursor.eat('(') {
            limits::NESTING.check(depth + 1).map_err(|fault| fault.at(cursor.taken))?;
            let inside = self.expression(cursor, depth + 1)?;
            return cursor.expect(')').map(|()| inside);
        } else if cursor.at_string() {
            let next = self.strings.len() as u32 + 1;
            return Ok(Expr::String(
                *self.strings.entry(cursor.string()?).or_insert(next),
                cursor.taken,
            ));
        }
        if let digit @ ("0" | "1") = cursor.peek() {
            cursor.word();
            return Ok(Expr::Constant(digit == "1"));
        }
        let word = self.name(cursor, "a variable, a call, 0 or 1")?;
        if !{ *cursor }.eat('(') {
            return self.place(word, cursor).map(Expr::Place);
        }
        limits::NESTING.check(depth + 1).map_err(|fault| fault.at(word.span))?;
        let arguments = cursor.list(|cursor| self.expression(cursor, depth + 1))?;
        Ok(Expr::Call(Call { function: word, arguments: arguments.into() }))
    }

    pub fn name(&mut self, cursor: &mut Cursor<'a>, wanted: &str) -> Parsed<Word> {
        if !cursor.peek().starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(cursor.expected(wanted));
        }
        Ok(Word { name: self.intern(cursor.word()), span: cursor.taken })
    }

    pub fn label(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Word> {
        Ok(Word { name: self.intern(cursor.string()?), span: cursor.taken })
    }

    /// Refuses a `word` that cannot be the name of a scalar.
    pub fn scalar(&self, word: Word) -> Parsed<Word> {
        let text = self.names[word.name];
        let fault = if text == "i" {
            Diagnostic::error("`i` is an index, and cannot be read or assigned")
                .help("use it as in X[i]; only MODANDJUMP changes it")
        } else if self.counter(text).is_some() {
            Diagnostic::error(format!("{} counts a loop, so it is only an index", quoted(text)))
        } else if text.starts_with(char::is_uppercase) {
            Diagnostic::error(format!("{} is an array, and has no index here", quoted(text)))
                .help("arrays start in upper case, as in Foo[0], and scalars in lower case")
        } else {
            return Ok(word);
        };
        Err(fault.at(word.span))
    }

    fn place(&mut self, word: Word, cursor: &mut Cursor<'a>) -> Parsed<Place> {
        if !cursor.eat('[') {
            return Ok(Place { word: self.scalar(word)?, index: None });
        }
        let text = self.names[word.name];
        if !text.starts_with(char::is_uppercase) {
            return Err(Diagnostic::error(format!(
                "{} is a scalar, and takes no index",
                quoted(text)
            ))
            .at(word.span)
            .help("the name of an array starts in upper case"));
        }
        let index = self.index(cursor)?;
        cursor.expect(']')?;
        Ok(Place { word, index: Some(index) })
    }

    fn index(&self, cursor: &mut Cursor<'a>) -> Parsed<Index> {
        if let Some(level) = self.counter(cursor.peek()) {
            return self.offset_counter(level, cursor);
        }
        if !cursor.eat_word("i") {
            let index = number(cursor, "an index (`i`, a number or the counter of a `for`)")?;
            return within_reach(index.into(), cursor).map(|()| Index::Number(index));
        }
        let span = cursor.taken;
        if self.kind == Kind::Circuit {
            return Err(Diagnostic::error("NAND-CIRC has no `i`")
                .at(span)
                .help("index with a number, or run the program as nand-tm"));
        }
        if cursor.eat('+') || cursor.eat('-') {
            return Err(Diagnostic::error("an index cannot compute with `i`")
                .at(span.to(cursor.taken))
                .help("carry a neighbouring cell from one pass to the next in a scalar"));
        }
        Ok(Index::I)
    }

    /// `j`, `j+1` or `j-1`.
    fn offset_counter(&self, level: usize, cursor: &mut Cursor<'a>) -> Parsed<Index> {
        cursor.word();
        let sign = if cursor.eat('-') { -1 } else { i64::from(cursor.eat('+')) };
        let offset = if sign == 0 { 0 } else { sign * i64::from(number(cursor, "a number")?) };
        let range = &self.counters[level].1;
        for extreme in [range.clone().min(), range.clone().max()].into_iter().flatten() {
            within_reach(i64::from(extreme) + offset, cursor)?;
        }
        Ok(Index::Counter { level: level as u8, offset: offset as i32 })
    }

    fn counter(&self, text: &str) -> Option<usize> {
        self.counters.iter().rposition(|&(counter, _)| counter == text)
    }

    fn intern(&mut self, text: &'a str) -> Name {
        *self.ids.entry(text).or_insert_with(|| self.names.push(text))
    }
}

/// A natural number. One too large to hold becomes the largest, which is beyond every limit.
pub(super) fn number(cursor: &mut Cursor<'_>, wanted: &str) -> Parsed<u32> {
    let digits = cursor.peek();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(cursor.expected(wanted));
    }
    Ok(cursor.word().parse().unwrap_or(u32::MAX))
}

fn within_reach(index: i64, cursor: &Cursor<'_>) -> Parsed<()> {
    let message = if index < 0 {
        format!("this makes the index {index}, and arrays start at 0")
    } else if index > MAX_FIXED_CELL.into() {
        format!("over the limit of {} for an index", grouped(MAX_FIXED_CELL))
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(message).at(cursor.taken))
}
