//! The little of JavaScript's lexical syntax that an array of rules and the code around it need.

use crate::source::Span;

/// A string or a number. As with JavaScript's `===`, `'1'` and `1` differ, and `1.0` and `1` do
/// not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    String(String),
    /// The number as it prints.
    Number(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Value(Value),
    Word(&'a str),
    Mark(char),
    /// A string or a comment, as named, that is never closed.
    Unclosed(&'static str),
    End,
}

impl Value {
    pub fn number(&self) -> Option<&str> {
        match self {
            Self::Number(number) => Some(number),
            Self::String(_) => None,
        }
    }
}

/// A cursor over tokens.
pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    pub token: Token<'a>,
    pub span: Span,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, rest: text, token: Token::End, span: Span::default() };
        lexer.advance();
        lexer
    }

    /// Moves to the next token if the current one is `mark`.
    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.token == Token::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    /// The token after the current one.
    pub fn peek(&self) -> Token<'a> {
        token(skip_comments(self.rest)).0
    }

    /// Moves to the next token and returns the one it leaves.
    pub fn advance(&mut self) -> (Token<'a>, Span) {
        let rest = skip_comments(self.rest);
        let (token, length) = token(rest);
        // The end is placed just after the last token, where whatever is missing belongs.
        let span = Span::of(
            if token == Token::End { &self.rest[..0] } else { &rest[..length] },
            self.text,
        );
        self.rest = &rest[length..];
        (std::mem::replace(&mut self.token, token), std::mem::replace(&mut self.span, span))
    }
}

fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if text.starts_with("//") {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        } else if let Some((_, after)) =
            text.strip_prefix("/*").and_then(|comment| comment.split_once("*/"))
        {
            text = after;
        } else {
            return text;
        }
    }
}

/// The token that `text` starts with, and its length.
fn token(text: &str) -> (Token<'_>, usize) {
    let span =
        |belongs: fn(char) -> bool| &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())];
    match text.chars().next() {
        None => (Token::End, 0),
        Some('/') if text.starts_with("/*") => (Token::Unclosed("comment"), text.len()),
        Some(quote @ ('\'' | '"' | '`')) => string(text, &[quote]),
        Some('‘' | '’') => string(text, &['‘', '’', '\'']),
        Some('“' | '”' | '„') => string(text, &['“', '”', '"']),
        Some('0'..='9' | '-') => {
            let word = span(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '.'));
            // Adding zero turns -0 into 0.
            let number = word
                .parse::<f64>()
                .map(|number| Token::Value(Value::Number((number + 0.0).to_string())));
            (number.unwrap_or(Token::Word(word)), word.len())
        }
        Some(first) if first.is_alphabetic() || matches!(first, '_' | '$') => {
            let word = span(|c| c.is_alphanumeric() || matches!(c, '_' | '$'));
            (Token::Word(word), word.len())
        }
        Some(other) => (Token::Mark(other), other.len_utf8()),
    }
}

/// The string that `text` opens with its first character and that one of `closers` ends.
fn string(text: &str, closers: &[char]) -> (Token<'static>, usize) {
    let mut value = String::new();
    let mut characters =
        text.char_indices().skip(1).take_while(|&(_, character)| character != '\n');
    while let Some((index, character)) = characters.next() {
        if closers.contains(&character) {
            return (Token::Value(Value::String(value)), index + character.len_utf8());
        }
        if character != '\\' {
            value.push(character);
            continue;
        }
        value.extend(characters.next().map(|(_, escaped)| match escaped {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            'u' | 'x' => coded(&text[index + 1..]).map_or(escaped, |(character, length)| {
                characters.nth(length - 1);
                character
            }),
            other => other,
        }));
    }
    (Token::Unclosed("string"), text.find('\n').unwrap_or(text.len()))
}

/// The character that `escape` starts by naming, as `x41`, `u0041` and `u{41}` do, and how many
/// characters after the first that takes.
fn coded(escape: &str) -> Option<(char, usize)> {
    let (digits, braces) = match escape.strip_prefix("u{") {
        Some(rest) => (&rest[..rest.bytes().take(9).position(|byte| byte == b'}')?], 2),
        None => (escape.get(1..if escape.starts_with('x') { 3 } else { 5 })?, 0),
    };
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + braces))
}
