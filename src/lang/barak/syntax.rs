//! Reads rules, one a line.

use crate::ir::Direction;
use crate::lang::Likeness;
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

pub(super) const SHAPE: &str =
    "a rule is `state symbol next-state new-symbol move`, such as `start ▷ scan ▷ R`";

pub(super) struct Line<'a> {
    pub state: &'a str,
    pub read: char,
    pub next: &'a str,
    pub write: char,
    pub movement: Move,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Go(Direction),
    Stay,
    Halt,
}

pub(super) fn detect(text: &str) -> Likeness {
    let (mut rules, mut all) = (0, 0);
    for line in code(text) {
        let mut fields = line.split_whitespace();
        let (read, write, last) = (fields.nth(1), fields.nth(1), fields.next().and_then(movement));
        // Morphett's rules have five fields too, and the move is their fourth.
        let marker = read == Some("▷") || read == Some(">") && last.is_some();
        if marker && !matches!(write, Some("l" | "L" | "r" | "R" | "*")) {
            return Likeness::Certain;
        }
        rules += usize::from(last.is_some());
        all += 1;
    }
    if rules * 2 > all { Likeness::Resembles } else { Likeness::Unlike }
}

/// Every rule that is well formed, in the order of the file.
pub(super) fn lines<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Vec<Line<'a>> {
    code(text).filter_map(|line| rule(line, text, diagnostics)).collect()
}

fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn rule<'a>(line: &'a str, text: &'a str, diagnostics: &mut Diagnostics) -> Option<Line<'a>> {
    let span = Span::of(line, text);
    let fields: Vec<&str> = line.split_whitespace().take(6).collect();
    let [state, read, next, write, last] = fields[..] else {
        let count = line.split_whitespace().count();
        let fault = Diagnostic::error(format!("a rule has 5 fields, and this line has {count}"));
        let commented = fields.get(5).is_some_and(|field| field.starts_with('#'));
        let help = if commented { "a comment needs a line of its own" } else { SHAPE };
        return diagnostics.ok(Err(fault.at(span).help(help)));
    };
    let fault = |field: &str, predicate: &str| {
        Diagnostic::error(format!("{} {predicate}", quoted(field))).at(Span::of(field, text))
    };
    let [read, write] = [read, write].map(|field| {
        let long = |_| fault(field, "is not a symbol, which is one character").help(SHAPE);
        diagnostics.ok(field.parse().map_err(long))
    });
    let unknown = || fault(last, "is not a move").help("the moves are L, R, S (stay) and H (halt)");
    let movement = diagnostics.ok(movement(last).ok_or_else(unknown))?;
    Some(Line { state, read: read?, next, write: write?, movement, span })
}

fn movement(field: &str) -> Option<Move> {
    match field {
        "L" | "l" => Some(Move::Go(Direction::Left)),
        "R" | "r" => Some(Move::Go(Direction::Right)),
        "S" | "s" => Some(Move::Stay),
        "H" | "h" => Some(Move::Halt),
        _ => None,
    }
}
