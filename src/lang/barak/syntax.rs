//! Reads rules, as five words a line or in the notation of books.

use super::{BLANKS, START};
use crate::ir::Direction;
use crate::lang::delta::{self, Declaration, Description, Role, Written};
use crate::lang::{Fit, Likeness, detect};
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

pub(super) fn fit(text: &str) -> Fit {
    let [in_lines, in_notation] = fits(text);
    std::cmp::max_by_key(in_notation, in_lines, |fit| fit.rank())
}

/// How much of `text` is rules of five words, and how much is in the notation of books.
fn fits(text: &str) -> [Fit; 2] {
    let mut has_marker = false;
    let likeness = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().take(6).collect();
        let is_symbol = |index: usize| words.get(index).is_some_and(|it| it.chars().count() == 1);
        let has_move = words.get(4).is_some_and(|word| movement(word).is_some());
        let is_rule = words.len() == 5 && is_symbol(1) && is_symbol(3) && has_move;
        let reads_marker = words.get(1) == Some(&"▷") || (is_rule && words[1] == ">");
        has_marker |= reads_marker;
        Likeness::of(is_rule, reads_marker || (has_move && (is_symbol(1) || is_symbol(3))))
    };
    let in_lines: Fit = code(text).map(likeness).collect();
    let (description, in_notation) =
        if text.contains(START) { Description::fitted(text) } else { Default::default() };
    let reads_marker = description.rules.iter().any(|rule| rule.read == START);
    [
        in_lines.at_most(Likeness::of(has_marker, true)),
        in_notation.at_most(Likeness::of(reads_marker, false)),
    ]
}

/// Every rule that is well formed, in the order of the file, and any start state that is declared.
pub(super) fn machine<'a>(
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> (Vec<Line<'a>>, Option<&'a str>) {
    let [in_lines, in_notation] = fits(&detect::sample(text));
    if in_notation.rank() > in_lines.rank() {
        return described(text, diagnostics);
    }
    let rules = code(text)
        .map_while(|line| (!diagnostics.is_over()).then(|| rule(line, text, diagnostics)));
    (rules.flatten().collect(), None)
}

fn described<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> (Vec<Line<'a>>, Option<&'a str>) {
    let description = Description::of(text, diagnostics);
    let is_foreign = |declared: &&Declaration<'_>| match declared.role {
        Role::Start => false,
        Role::Blank => !declared.symbol(text).is_ok_and(|symbol| BLANKS.contains(&symbol)),
        Role::Accept | Role::Reject => true,
    };
    if let Some(declared) = description.declarations.iter().find(is_foreign) {
        let problem = "a machine that reads `▷` is Barak's, whose blank is `∅` and which halts by \
                       the move H, with no verdict";
        diagnostics.push(Diagnostic::error(problem).at(Span::of(declared.value, text)));
    }
    let start = diagnostics.ok(description.only(Role::Start, text)).flatten().map(|it| it.value);
    let line = |Written { state, read, next, write, movement, span, .. }| {
        let movement = diagnostics.ok(known_movement(movement, text))?;
        Some(Line { state, read, next, write, movement, span })
    };
    (description.rules.into_iter().filter_map(line).collect(), start)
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
    let mut symbol = |field: &str| {
        let long = |_| fault(field, "is not a symbol, which is one character").help(SHAPE);
        diagnostics.ok(field.parse().map_err(long))
    };
    let (read, write) = (symbol(read)?, symbol(write)?);
    let movement = diagnostics.ok(known_movement(last, text))?;
    Some(Line { state, read, next, write, movement, span })
}

fn known_movement(field: &str, text: &str) -> Result<Move, Diagnostic> {
    movement(field).ok_or_else(|| {
        Diagnostic::error(format!("{} is not a move", quoted(field)))
            .at(Span::of(field, text))
            .help("the moves are L, R, S (stay) and H (halt)")
    })
}

fn movement(field: &str) -> Option<Move> {
    let halts = field.eq_ignore_ascii_case("H") || field.eq_ignore_ascii_case("halt");
    let goes = delta::movement(field).map(|direction| direction.map_or(Move::Stay, Move::Go));
    goes.or(halts.then_some(Move::Halt))
}
