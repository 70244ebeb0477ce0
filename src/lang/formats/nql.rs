//! The output of the NQL compiler: a state a line, `name = write move next write move next`.

use smallvec::SmallVec;

use super::{Moves, lines};
use crate::lang::table::{
    Action, Alphabet, Characters, Draft, Read, Rule, StateKind, count_states,
};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

pub(in crate::lang) static NQL: Language = Language {
    name: "nql",
    aliases: &[],
    inline: false,
    write: None,
    example: "!ENTRY = 1 R back 1 L back\nback = 1 L !ENTRY 1 R HALT",
    fit,
    parse,
    parse_branching: None,
};

const MOVES: Moves = Moves { left: "L", right: "R", stay: None };
const START: &str = "!ENTRY";
const HALT: &str = "HALT";

fn fit(text: &str) -> Fit {
    let likeness = |line: &str| {
        let words = words(line);
        let is_rule = |pair: &&[&str]| matches!(pair, ["0" | "1", "L" | "R" | "l" | "r"]);
        let rules = words.windows(2).filter(is_rule).count();
        let is_state = words.get(1) == Some(&"=") && rules > 0;
        Likeness::of(is_state && words.len() == 8, is_state || line.starts_with(START))
    };
    lines(text).map(likeness).collect()
}

/// The words of a line, or enough of them to tell that there are too many.
fn words(line: &str) -> SmallVec<[&str; 9]> {
    line.split_whitespace().take(9).collect()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    diagnostics.ok(count_states(text, lines(text).map(|line| line.split_whitespace().next())))?;
    let mut draft = Draft::over(Alphabet::digits(2));
    let mut is_whole = true;
    for line in lines(text) {
        let read = state(&mut draft, line, text, diagnostics);
        is_whole &= diagnostics.ok(read).is_some();
        if diagnostics.is_over() {
            return None;
        }
    }
    // A line that could not be read may define a state that seems to be missing.
    is_whole.then_some(())?;
    if let Some(halt) = draft.find(HALT) {
        draft.table.states[halt].kind = StateKind::Halting;
    }
    draft.undefined().for_each(|fault| diagnostics.push(fault));
    let missing = || Diagnostic::error(format!("there is no start state, `{START}`"));
    draft.table.start = diagnostics.ok(draft.find(START).ok_or_else(missing))?;
    Some(draft.table.into_frontend(Characters))
}

fn state(
    draft: &mut Draft,
    line: &str,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let span = |part| Span::of(part, text);
    let words = words(line);
    let name = words[0];
    if let Some(first) = draft.find(name).filter(|&id| draft.is_defined(id)) {
        let fault = Diagnostic::error(format!("{} is defined twice", quoted(name)));
        return Err(fault.at(span(name)).label(draft.table.states[first].span, "first here"));
    }
    let id = draft.define(name, span(name))?;
    if words.len() != 8 || words[1] != "=" {
        return Err(Diagnostic::error("expected a name, `=` and two rules of three words each")
            .at(span(line))
            .help("a line is `name = write move next write move next`, for reading 0 and 1"));
    }
    draft.table.states[id].rules.reserve_exact(2);
    for (read, rule) in (0..).zip(words[2..].chunks_exact(3)) {
        let write = diagnostics.ok(draft.table.alphabet.find(rule[0]).ok_or_else(|| {
            Diagnostic::error(format!("{} is neither 0 nor 1", quoted(rule[0]))).at(span(rule[0]))
        }));
        let direction = diagnostics.ok(MOVES.read(rule[1], span(rule[1]))).flatten();
        let next = draft.mention(rule[2], span(rule[2]))?;
        let action = Action { read: Read::Is(read), write, direction };
        let span = span(rule[0]).to(span(rule[2]));
        draft.table.states[id].rules.push(Rule::single(action, next, span));
    }
    Ok(())
}
