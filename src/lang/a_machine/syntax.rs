//! Reads an array of rules, and an array of marks.

use super::lexer::{Lexer, Token, Value};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

const ACTIONS: [&str; 4] = ["ERASE", "PRINT", "LEFT", "RIGHT"];
pub(super) const ACTIONS_HELP: &str =
    "the actions are ERASE, PRINT, LEFT and RIGHT, without quotes, or their numbers 0 to 3";
pub(super) const RULE_HELP: &str =
    "a rule is [state, mark, next state, action], such as ['start', 0, 'halt', PRINT]";

pub(super) struct Quadruple {
    pub state: Field,
    pub mark: Field,
    pub next: Field,
    /// Always a number.
    pub action: Field,
    pub span: Span,
}

pub(super) struct Field {
    pub value: Value,
    pub span: Span,
}

/// The rules of the array that `lexer` is at, unless one of them is wrong.
pub(super) fn quadruples(
    lexer: &mut Lexer<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Quadruple>> {
    let (_, opening) = lexer.advance();
    let mut rules = Vec::new();
    while !lexer.eat(']') && !diagnostics.is_over() {
        if matches!(lexer.token, Token::End | Token::Mark(';')) {
            diagnostics.push(
                Diagnostic::error("the array of rules is never closed")
                    .at(lexer.span)
                    .label(opening, "it opens here")
                    .help("add `]`"),
            );
            return None;
        }
        let is_rule = lexer.token == Token::Mark('[');
        if let Some((fields, span)) = diagnostics.ok(fields(lexer)) {
            rules.extend(quadruple(fields, span, diagnostics));
            if !lexer.eat(',') && !matches!(lexer.token, Token::Mark(']' | ';') | Token::End) {
                diagnostics.push(unexpected(lexer, "`,` between rules"));
                (lexer.token == Token::Mark('[')).then_some(())?;
            }
        } else if !is_rule || !skip_to_next_rule(lexer) {
            return None;
        }
    }
    if rules.is_empty() {
        diagnostics.push_if_first(
            Diagnostic::error("the machine has no rules").at(opening).help(RULE_HELP),
        );
    }
    Some(rules).filter(|_| !diagnostics.has_errors())
}

/// Moves on from inside a rule to just after its `],`, and tells whether another starts there.
fn skip_to_next_rule(lexer: &mut Lexer<'_>) -> bool {
    while !matches!(lexer.token, Token::Mark('[' | ']') | Token::End) {
        lexer.advance();
    }
    lexer.eat(']') && lexer.eat(',') && lexer.token == Token::Mark('[')
}

/// The marks of `[1, 1, 0]` or `110`.
pub(super) fn marks(input: &str) -> Option<Vec<Value>> {
    let input = input.trim();
    if !input.starts_with('[') {
        return input
            .chars()
            .map(|digit| digit.is_ascii_digit().then(|| Value::Number(digit.to_string())))
            .collect();
    }
    let mut lexer = Lexer::new(input);
    let (fields, _) = fields(&mut lexer).ok().filter(|_| lexer.token == Token::End)?;
    fields
        .into_iter()
        .map(|(token, _)| if let Token::Value(value) = token { Some(value) } else { None })
        .collect()
}

/// The items of a flat array, and its place.
pub(super) fn fields<'a>(
    lexer: &mut Lexer<'a>,
) -> Result<(Vec<(Token<'a>, Span)>, Span), Diagnostic> {
    let opening = lexer.span;
    expect(lexer, '[', "`[` to open a rule").map_err(|fault| fault.help(RULE_HELP))?;
    let mut fields = Vec::new();
    while lexer.token != Token::Mark(']') {
        if !matches!(lexer.token, Token::Value(_) | Token::Word(_)) {
            return Err(unexpected(lexer, "a string, a number or `]`").help(RULE_HELP));
        }
        fields.push(lexer.advance());
        if lexer.token != Token::Mark(']') {
            expect(lexer, ',', "`,` or `]`")?;
        }
    }
    Ok((fields, opening.to(lexer.advance().1)))
}

fn quadruple(
    fields: Vec<(Token<'_>, Span)>,
    span: Span,
    diagnostics: &mut Diagnostics,
) -> Option<Quadruple> {
    let miscounted = |fields: Vec<_>| {
        Diagnostic::error(format!("a rule has 4 fields, and this has {}", fields.len()))
            .at(span)
            .help(RULE_HELP)
    };
    let [state, mark, next, action] =
        diagnostics.ok(<[_; 4]>::try_from(fields).map_err(miscounted))?;
    let [state, mark, next] = [state, mark, next].map(|(token, span)| match token {
        Token::Value(value) => Some(Field { value, span }),
        _ => diagnostics.ok(Err(Diagnostic::error("this is neither a string nor a number")
            .at(span)
            .help("put quotes around a state's name"))),
    });
    let value = match action.0 {
        Token::Value(number @ Value::Number(_)) => Ok(number),
        Token::Word(word) => action_number(word)
            .map(|number| Value::Number(number.to_string()))
            .ok_or_else(|| quoted(word)),
        _ => Err("a string".to_owned()),
    };
    let value = diagnostics.ok(value.map_err(|found| {
        Diagnostic::error(format!("{found} is not an action")).at(action.1).help(ACTIONS_HELP)
    }));
    Some(Quadruple {
        state: state?,
        mark: mark?,
        next: next?,
        action: Field { value: value?, span: action.1 },
        span,
    })
}

pub(super) fn action_number(word: &str) -> Option<usize> {
    ACTIONS.iter().position(|action| action.eq_ignore_ascii_case(word))
}

pub(super) fn expect(lexer: &mut Lexer<'_>, mark: char, what: &str) -> Result<(), Diagnostic> {
    if lexer.eat(mark) { Ok(()) } else { Err(unexpected(lexer, what)) }
}

pub(super) fn unexpected(lexer: &Lexer<'_>, wanted: &str) -> Diagnostic {
    match lexer.token {
        Token::Unclosed(what) => {
            Diagnostic::error(format!("this {what} is never closed")).at(lexer.span)
        }
        _ => Diagnostic::error(format!("expected {wanted}")).at(lexer.span),
    }
}
