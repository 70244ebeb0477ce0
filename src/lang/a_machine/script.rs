//! The JavaScript around the rules: the actions' constants, the function, and calls of it.
//!
//! Nothing is evaluated. Whatever could change the rules or the tape, other than by naming an
//! array, is refused.

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token, Value};
use super::syntax::{self, Quadruple, action_number, expect, unexpected};
use crate::lang::{Fit, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, limits, quoted};

const FUNCTION: &str = "aMachine";
const DECLARERS: [&str; 5] = ["const", "let", "var", "export", "default"];

pub(super) struct Script<'a> {
    pub quadruples: Vec<Quadruple>,
    /// The array that the first call gives as the tape.
    pub tape: Option<&'a str>,
}

pub(super) fn fit(text: &str) -> Fit {
    let mut lexer = Lexer::new(text);
    let is_declaration = matches!(lexer.token, Token::Word("const" | "let" | "var" | "function"));
    let opens = match (&lexer.token, lexer.peek()) {
        (Token::Mark('['), _) => true,
        (Token::Word(_), Token::Mark('=')) => text.contains('['),
        (Token::Word(word), _) => [FUNCTION, "export", "console"].contains(word),
        _ => false,
    };
    let is_array = lexer.token == Token::Mark('[');
    let mut has_rules = false;
    while (opens || is_declaration) && !has_rules && lexer.token != Token::End {
        let is_outer = lexer.advance().0 == Token::Mark('[');
        has_rules = is_outer && lexer.token == Token::Mark('[');
    }
    Likeness::of(has_rules, is_declaration || is_array).into()
}

impl<'a> Script<'a> {
    pub fn read(text: &'a str, diagnostics: &mut Diagnostics) -> Option<Self> {
        diagnostics.ok(measure(text))?;
        let lexer = Lexer::new(text);
        let mut reader =
            Reader { text, lexer, rules: None, arrays: FxHashMap::default(), tape: None };
        while reader.lexer.token != Token::End {
            let read = reader.statement(diagnostics);
            diagnostics.ok(read).filter(|()| !diagnostics.has_errors())?;
        }
        let (quadruples, _) = diagnostics.ok(reader.rules.ok_or_else(|| {
            Diagnostic::error("there is no array of rules").help(syntax::RULE_HELP)
        }))?;
        Some(Self { quadruples, tape: reader.tape.flatten() })
    }
}

/// Refuses a text that opens with more brackets than may be nested.
fn measure(text: &str) -> Result<(), Diagnostic> {
    let mut lexer = Lexer::new(text);
    let depth = (0..=limits::NESTING.most).take_while(|_| lexer.eat('[')).count();
    limits::NESTING.check(depth).map_err(|fault| fault.at(lexer.span))
}

struct Reader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// The rules, and where they open.
    rules: Option<(Vec<Quadruple>, Span)>,
    /// The text of each flat array that has a name.
    arrays: FxHashMap<&'a str, &'a str>,
    /// What the first call gives, once there has been one.
    tape: Option<Option<&'a str>>,
}

impl<'a> Reader<'a> {
    fn statement(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        match (self.lexer.token.clone(), self.lexer.peek()) {
            (Token::Word(name), Token::Mark('=')) => {
                self.lexer.advance();
                self.lexer.advance();
                self.definition(name, diagnostics)
            }
            (Token::Word("function" | FUNCTION | "console"), _) => self.code(diagnostics),
            (Token::Word(word), _) if DECLARERS.contains(&word) => Ok(_ = self.lexer.advance()),
            (Token::Mark(';' | ','), _) => Ok(_ = self.lexer.advance()),
            (Token::Mark('['), _) => self.description(diagnostics),
            _ => Err(unexpected(&self.lexer, "the rules, a constant, or a call of aMachine")
                .help("nothing else is run, so the rules and the tape must be written out")),
        }
    }

    /// What follows `name =`.
    fn definition(
        &mut self,
        name: &'a str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        match (&self.lexer.token, self.lexer.peek(), action_number(name)) {
            (Token::Mark('['), Token::Mark('['), _) => self.description(diagnostics),
            (Token::Mark('['), ..) if name == "description" => self.description(diagnostics),
            (Token::Mark('['), ..) => self.array().map(|array| _ = self.arrays.insert(name, array)),
            (token, _, Some(number))
                if *token == Token::Value(Value::Number(number.to_string())) =>
            {
                Ok(_ = self.lexer.advance())
            }
            (.., Some(number)) => {
                Err(unexpected(&self.lexer, &format!("{number}, the fixed number of {name}")))
            }
            (Token::Word("function" | FUNCTION) | Token::Mark('('), ..) => self.code(diagnostics),
            _ => Err(unexpected(&self.lexer, "`[` to open an array")),
        }
    }

    fn description(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        let opening = self.lexer.span;
        if let Some((_, first)) = self.rules {
            return Err(Diagnostic::error("there is a second array of rules")
                .at(opening)
                .label(first, "the first")
                .help("keep one machine in a file"));
        }
        self.rules = syntax::quadruples(&mut self.lexer, diagnostics).map(|rules| (rules, opening));
        Ok(())
    }

    /// The text of a flat array.
    fn array(&mut self) -> Result<&'a str, Diagnostic> {
        let (fields, span) = syntax::fields(&mut self.lexer)?;
        match fields.iter().find(|(token, _)| !matches!(token, Token::Value(_))) {
            Some((_, word)) => Err(Diagnostic::error("a mark is a number or a string").at(*word)),
            None => Ok(&self.text[span.range()]),
        }
    }

    /// Passes over a function or a call, up to its last closing bracket or the end of its statement.
    fn code(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        let is_function = !matches!(self.lexer.token, Token::Word(FUNCTION | "console"));
        let mut open: Vec<Span> = Vec::new();
        while !diagnostics.has_errors() {
            match self.lexer.advance() {
                // An arrow function may have no braces. `statement` would skip these tokens too.
                (Token::Mark(';') | Token::Word("const" | "let" | "var"), _) if open.is_empty() => {
                    break;
                }
                (Token::Word(FUNCTION), _) if !is_function => {
                    open.push(self.lexer.span);
                    expect(&mut self.lexer, '(', "`(`")?;
                    self.arguments(diagnostics)?;
                }
                (Token::Mark('(' | '[' | '{'), span) => {
                    open.push(span);
                    limits::NESTING.check(open.len()).map_err(|fault| fault.at(span))?;
                }
                (Token::Mark(mark @ (')' | ']' | '}')), span) => {
                    open.pop().ok_or_else(|| Diagnostic::error("this closes nothing").at(span))?;
                    if open.is_empty() && (mark == '}' || !is_function) {
                        break;
                    }
                }
                (Token::End | Token::Unclosed(_), span) => {
                    let span = open.last().copied().unwrap_or(span);
                    return Err(Diagnostic::error("this code is never closed").at(span));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `{ description, tape: […] }`.
    fn arguments(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        expect(&mut self.lexer, '{', "`{`, as in aMachine({ description, tape: [1] })")?;
        let mut tape = None;
        while !self.lexer.eat('}') && !diagnostics.has_errors() {
            let Token::Word(key @ ("description" | "tape")) = self.lexer.token else {
                return Err(unexpected(&self.lexer, "`description` or `tape`"));
            };
            if self.lexer.peek() == Token::Mark(':') {
                self.lexer.advance();
                self.lexer.advance();
            }
            match (key, &self.lexer.token) {
                ("tape", &Token::Word(name)) => {
                    let unknown = Diagnostic::error(format!("{} names no array", quoted(name)));
                    tape = Some(*self.arrays.get(name).ok_or(unknown.at(self.lexer.advance().1))?);
                }
                (_, Token::Word(_)) => _ = self.lexer.advance(),
                ("tape", Token::Mark('[')) => tape = Some(self.array()?),
                (_, Token::Mark('[')) => self.description(diagnostics)?,
                _ => return Err(unexpected(&self.lexer, "an array or its name")),
            }
            if self.lexer.token != Token::Mark('}') && !diagnostics.has_errors() {
                expect(&mut self.lexer, ',', "`,` or `}`")?;
            }
        }
        self.tape.get_or_insert(tape);
        Ok(())
    }
}
