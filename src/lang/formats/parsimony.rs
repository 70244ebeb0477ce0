//! The `.tm2` and `.tm4` files of the parsimony project: a line for each state, and under it a line
//! `read -> next; move; write` for each rule.

use super::{Moves, after, lines};
use crate::ir::{StateId, Symbol};
use crate::lang::table::{
    Action, Alphabet, Dialect, Draft, Overrides, Read, Rule, StateKind, TableState, count_states,
};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

pub(in crate::lang) static PARSIMONY: Language = Language {
    name: "parsimony",
    aliases: &[],
    inline: false,
    write: None,
    example: "States: 1\nSTART first:\n    a -> HALT; R; b",
    fit,
    parse,
    parse_branching: None,
};

const MOVES: Moves = Moves { left: "L", right: "R", stay: Some("-") };
const TWO_SYMBOLS: &[&str] = &["a", "b"];
const FOUR_SYMBOLS: &[&str] = &["_", "1", "H", "E"];
const BUILT_IN: [&str; 5] = ["HALT", "ACCEPT", "REJECT", "ERROR", "OUT"];

fn fit(text: &str) -> Fit {
    let is_rule = |line: &str| fields(line).is_some_and(|[read, ..]| read.len() == 1);
    let is_sure = |line: &str| is_rule(line) || is_header(line);
    let likeness =
        |line: &str| Likeness::of(is_sure(line) || line.ends_with(':'), line.contains("->"));
    lines(text)
        .map(likeness)
        .collect::<Fit>()
        .at_most(Likeness::of(lines(text).any(is_sure), false))
}

fn is_header(line: &str) -> bool {
    after("States:", line).is_some_and(|count| count.trim().parse::<u64>().is_ok())
}

/// What a rule reads, its next state, its move and what it writes.
fn fields(line: &str) -> Option<[&str; 4]> {
    let (read, rest) = line.split_once("->")?;
    let (next, rest) = rest.split_once(';')?;
    let (direction, write) = rest.split_once(';')?;
    Some([read, next, direction, write].map(str::trim))
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let labels = lines(text).skip(1).filter(|line| line.ends_with(':'));
    diagnostics.ok(count_states(text, labels))?;
    let mut lines = lines(text).peekable();
    if lines.next_if(|line| after("States:", line).is_some()).is_none() {
        let fault = Diagnostic::error("the first line should be `States:` and their number");
        return diagnostics.ok(Err(fault.at(Span::of(lines.peek().unwrap_or(&text), text))));
    }
    let first_read = super::lines(text).find_map(fields).map(|[read, ..]| read);
    let is_wide = first_read.is_some_and(|read| FOUR_SYMBOLS.contains(&read));
    let symbols = if is_wide { FOUR_SYMBOLS } else { TWO_SYMBOLS };
    let draft = Draft::over(Alphabet::of(symbols.iter().copied()));
    let mut reader =
        Reader { text, symbols, draft, seen: Overrides::default(), state: None, start: None };
    for line in lines {
        let read = if line.contains("->") || !line.contains(':') {
            reader.rule(line, diagnostics)
        } else {
            reader.state(line, diagnostics)
        };
        diagnostics.ok(read);
        if diagnostics.is_over() {
            return None;
        }
    }
    reader.finish(diagnostics)
}

struct Reader<'a> {
    text: &'a str,
    symbols: &'static [&'static str],
    draft: Draft,
    seen: Overrides,
    /// The state whose rules are being read.
    state: Option<StateId>,
    start: Option<StateId>,
}

impl Reader<'_> {
    fn state(&mut self, line: &str, warnings: &mut Diagnostics) -> Result<(), Diagnostic> {
        let label = line.split_once(':').map_or(line, |(label, _)| label).trim_end();
        let marked = after("START", label).filter(|name| name.starts_with(char::is_whitespace));
        let name = marked.unwrap_or(label).trim_start();
        let span = Span::of(name, self.text);
        if let Some(first) = self.draft.find(name).filter(|&id| self.draft.is_defined(id)) {
            let warning = Diagnostic::warning(format!("{} is opened twice", quoted(name)));
            warnings
                .push(warning.at(span).label(self.draft.table.states[first].span, "first here"));
        }
        self.state = Some(self.draft.define(name, span)?);
        if marked.is_some()
            && let Some(earlier) = std::mem::replace(&mut self.start, self.state)
        {
            let warning = Diagnostic::warning("this start state is overridden by a later one");
            let earlier = self.draft.table.states[earlier].span;
            warnings.push(warning.at(earlier).label(span, "this one starts"));
        }
        Ok(())
    }

    fn rule(&mut self, line: &str, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        let text = self.text;
        let span = |part| Span::of(part, text);
        let [read, next, direction, write] = fields(line).ok_or_else(|| {
            Diagnostic::error("this is neither a state nor a rule")
                .at(span(line))
                .help("a state is `name:`, and a rule is `read -> next; move; write`")
                // If it was a state, the rules after it and the calls of it would all seem wrong.
                .fatal()
        })?;
        let state = self
            .state
            .ok_or_else(|| Diagnostic::error("this rule has no state above it").at(span(line)))?;
        let [read, write] = [read, write].map(|symbol| diagnostics.ok(self.symbol(symbol)));
        let direction = diagnostics.ok(MOVES.read(direction, span(direction))).flatten();
        let next = self.draft.mention(next, span(next))?;
        let Some(read) = read.map(Read::Is) else { return Ok(()) };
        let rule = Rule::single(Action { read, write, direction }, next, span(line));
        self.seen.add(Some(state), &mut self.draft.table.states[state].rules, rule)
    }

    fn symbol(&self, word: &str) -> Result<Symbol, Diagnostic> {
        self.draft.table.alphabet.find(word).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a symbol of this machine", quoted(word)))
                .at(Span::of(word, self.text))
                .help(format!("going by its first rule, they are {}", self.symbols.join(" ")))
        })
    }

    fn finish(mut self, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
        for name in BUILT_IN {
            let Some(id) = self.draft.find(name) else { continue };
            let table = &mut self.draft.table;
            let state = &mut table.states[id];
            (state.kind, state.accepting) = (StateKind::Halting, name == "ACCEPT");
            table.has_verdict |= BuiltIn.is_verdict(state);
        }
        self.draft.undefined().for_each(|fault| diagnostics.push(fault));
        let mut table = self.draft.table;
        let Some(start) = self.start else {
            let fault = Diagnostic::error("there is no start state");
            diagnostics.push_if_first(fault.help("mark one, as in `START first:`"));
            return None;
        };
        table.start = start;
        let is_partial = |state: &TableState| {
            state.kind == StateKind::Working && state.rules.len() < self.symbols.len()
        };
        if let Some(span) = table.states.values().find(|state| is_partial(state)).map(|s| s.span) {
            let error = diagnostics.ok(table.add_state("ERROR", span, StateKind::Undefined))?;
            for state in table.states.values_mut().filter(|state| is_partial(state)) {
                state.fallback = Some(error);
            }
        }
        Some(table.into_frontend(BuiltIn))
    }
}

/// Only two of the built-in states give a verdict.
struct BuiltIn;

impl Dialect for BuiltIn {
    fn is_verdict(&self, state: &TableState) -> bool {
        state.accepting || matches!(&*state.name, "ACCEPT" | "REJECT")
    }
}
