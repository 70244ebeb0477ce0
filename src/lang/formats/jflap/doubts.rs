//! What JFLAP allows and its users seldom mean.

use crate::ir::Symbol;
use crate::lang::table::{Action, Read, Table};
use crate::source::Diagnostic;

pub(super) fn of(table: &Table) -> Vec<Diagnostic> {
    let first = |wanted: &dyn Fn(&Action) -> bool| {
        let rules = table.states.values().flat_map(|state| &state.rules);
        rules.filter(|rule| rule.actions.iter().any(wanted)).map(|rule| rule.span).min()
    };
    let reading = |symbol: Symbol| first(&|action| action.read == Read::Is(symbol));
    let placing = |symbol: Symbol| {
        first(&|action| action.write == Some(symbol) && action.read != Read::Is(symbol))
    };
    let space = table.alphabet.find(" ").and_then(|space| reading(space).or(placing(space)));
    // An underscore is an ordinary mark in a machine that puts it down and also knows the blank.
    let underscore = table.alphabet.find("_").and_then(|underscore| {
        reading(underscore).filter(|_| placing(underscore).and(reading(0)).is_none())
    });
    let false_blank = |(span, name): (Option<_>, &str)| {
        let doubt = Diagnostic::warning(format!("{name} is an ordinary symbol, and not the blank"));
        Some(doubt.at(span?).help("for the blank, which JFLAP shows as □, leave the field empty"))
    };
    let mut doubts = Vec::from_iter(
        [(space, "a space"), (underscore, "`_`")].into_iter().filter_map(false_blank),
    );
    if !table.states.values().any(|state| state.accepting) {
        let doubt = Diagnostic::warning("the machine has no final state, so it accepts nothing");
        doubts.push(doubt.help("in JFLAP, right-click one to mark it"));
    }
    doubts
}
