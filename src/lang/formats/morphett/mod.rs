//! Morphett's simulator: a rule a line, `state read write move next`.

mod skipped;
mod write;

use cranelift_entity::packed_option::ReservedValue;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::skipped::{Skipped, Slip};
use super::{Moves, after, lines};
use crate::ir::{Direction, StateId};
use crate::lang::notation::Spelling;
use crate::lang::table::{
    Action, Alphabet, Dialect, Draft, Layout, Overrides, Read, Rule, StateKind, count_states,
    is_misspelling,
};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Remedy, Span, limits};

pub(in crate::lang) static MORPHETT: Language = Language {
    name: "morphett",
    aliases: &[],
    inline: false,
    write: Some(write::write),
    example: "0 a b r 0\n0 _ _ * halt",
    fit,
    parse,
    parse_branching: Some(parse_branching),
};

const MOVES: Moves = Moves { left: "l", right: "r", stay: Some("*") };
const START: &str = "0";
const BLANK: &str = "_";
/// Any state or symbol in what a rule matches, and no change in what it does.
const WILD: &str = "*";
const INITIAL_TAPE: &str = "$INITIAL_TAPE:";
const RULE_HELP: &str = "a rule is `state read write move next`, such as `0 a b r 1`";
/// Stands for a next state of `*` in the rules for every state, until they are shared out.
fn same_state() -> StateId {
    StateId::reserved_value()
}

fn fit(text: &str) -> Fit {
    let likeness = |line: &str| match Line::of(line) {
        Ok(_) => Some(Likeness::Explained),
        Err(_) => skipped::likeness(line),
    };
    code(text).filter_map(likeness).collect()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    read(text, Some(Overrides::strict()), diagnostics)
}

fn parse_branching(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    read(text, None, diagnostics)
}

fn read(
    text: &str,
    overrides: Option<Overrides>,
    diagnostics: &mut Diagnostics,
) -> Option<Box<dyn Frontend>> {
    let names = code(text).filter_map(|line| Some(Line::of(line).ok()?.state));
    diagnostics.ok(count_states(text, names.filter(|&name| name != WILD)))?;
    let mut program = Program { text, draft: Draft::new(BLANK), shared: Vec::new(), overrides };
    let start = diagnostics.ok(program.draft.mention(START, Span::default()))?;
    let (mut read, mut skipped) = (0, Skipped::default());
    for line in code(text) {
        match Line::of(line) {
            Ok(rule) => {
                let added = program.add(&rule, Span::of(line, text), diagnostics);
                diagnostics.ok(added)?;
                read += 1;
            }
            Err(slip) => skipped.add(line, slip),
        }
    }
    skipped.report(read, text, diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    diagnostics.ok(program.share_out())?;
    let undefined =
        program.draft.table.states.iter().filter(|(id, _)| !program.draft.is_defined(*id));
    let misspelt =
        undefined.filter_map(|(id, state)| Some((id, respelt_halt(&state.name)?))).collect();
    let mut table = program.draft.table;
    if program.overrides.is_none() {
        diagnostics.ok(table.make_nondeterministic())?;
        table.has_verdict = true;
        table.states.values_mut().for_each(|state| state.accepting = accepts(&state.name));
    }
    table.misspelt = misspelt;
    if table.states[start].rules.is_empty() {
        let warning = Diagnostic::warning("the start state, `0`, has no rules");
        diagnostics.push(warning.remedy(Remedy::StartInState));
    }
    table.breakpoints.sort();
    Some(table.into_frontend(Starred { own: own_input(text, diagnostics).map(str::to_owned) }))
}

fn code(text: &str) -> impl Iterator<Item = &str> {
    super::code(text, ";")
}

fn halts(name: &str) -> bool {
    after("halt", name).is_some()
}

/// Whether a branch of a nondeterministic run accepts in the state called `name`.
fn accepts(name: &str) -> bool {
    halts(name) && name.to_ascii_lowercase().contains("accept")
}

/// `name` with `halt` for its first word, if that is a slip away from it.
fn respelt_halt(name: &str) -> Option<String> {
    let (word, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    (!halts(name) && is_misspelling(word, "halt")).then(|| format!("halt{rest}"))
}

/// The sample input in a comment on the last line.
fn own_input<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Option<&'a str> {
    let input = |line: &'a str| Some(line.split_once(';')?.1.split_once(INITIAL_TAPE)?.1.trim());
    let own = input(text.trim_end().lines().next_back()?);
    if own.is_none()
        && let Some(stray) = lines(text).filter_map(input).find(|input| !input.is_empty())
    {
        let warning = Diagnostic::warning("this input is ignored, as it is not on the last line");
        diagnostics.push(warning.at(Span::of(stray, text)));
    }
    own
}

/// A line that is a rule.
struct Line<'a> {
    state: &'a str,
    read: &'a str,
    write: &'a str,
    direction: Option<Direction>,
    next: &'a str,
    is_breakpoint: bool,
}

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Result<Self, Slip<'a>> {
        let words: SmallVec<[&str; 7]> = line.split_whitespace().take(7).collect();
        let ([state, read, write, direction, next] | [state, read, write, direction, next, "!"]) =
            words[..]
        else {
            return Err(Slip::Fields);
        };
        if let Some(long) = [read, write].into_iter().find(|symbol| symbol.chars().count() > 1) {
            return Err(Slip::Symbol(long));
        }
        let direction = MOVES.find(direction).ok_or(Slip::Move(direction))?;
        Ok(Self { state, read, write, direction, next, is_breakpoint: words.len() == 6 })
    }
}

struct Program<'a> {
    text: &'a str,
    draft: Draft,
    /// The rules whose state is `*`.
    shared: Vec<Rule>,
    /// `None` if rules that compete are choices.
    overrides: Option<Overrides>,
}

impl Program<'_> {
    fn add(
        &mut self,
        line: &Line<'_>,
        span: Span,
        warnings: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let (text, draft) = (self.text, &mut self.draft);
        let tame = |word| Some(word).filter(|&word| word != WILD);
        let state = tame(line.state).map(|name| draft.define(name, Span::of(name, text)));
        let state = state.transpose()?;
        let next = tame(line.next).map(|name| draft.mention(name, Span::of(name, text)));
        let next = next.transpose()?.or(state).unwrap_or(same_state());
        let [read, write] = [line.read, line.write].map(|word| {
            tame(word).map(|word| draft.table.alphabet.character(word, Span::of(word, text)))
        });
        let action = Action {
            read: read.transpose()?.map_or(Read::Any, Read::Is),
            write: write.transpose()?,
            direction: line.direction,
        };
        draft.table.breakpoints.extend(line.is_breakpoint.then_some(span));
        let rules = state.map_or(&mut self.shared, |id| &mut draft.table.states[id].rules);
        let rule = Rule::single(action, next, span);
        match &mut self.overrides {
            Some(overrides) => {
                _ = warnings
                    .ok(overrides.add(state, rules, rule).map_err(|it| it.remedy(Remedy::Branch)))
            }
            None => rules.push(rule),
        }
        Ok(())
    }

    /// Gives every state its rules in order of precedence: its own before the shared ones, and
    /// among each an exact symbol before `*`.
    fn share_out(&mut self) -> Result<(), Diagnostic> {
        let states = &mut self.draft.table.states;
        if let Some(first) = self.shared.first() {
            let copies = states.len().saturating_mul(self.shared.len());
            limits::RULES.check(copies).map_err(|fault| fault.at(first.span))?;
        }
        let is_wild = |rule: &Rule| rule.actions[0].read == Read::Any;
        self.shared.sort_by_key(is_wild);
        for (id, state) in states {
            state.rules.sort_by_key(is_wild);
            if halts(&state.name) {
                state.kind = StateKind::Halting;
                continue;
            }
            // A shared rule must not join a choice among the state's own.
            let mut hidden = FxHashSet::default();
            if self.overrides.is_none() && !self.shared.is_empty() {
                hidden.extend(state.rules.iter().map(|rule| rule.actions[0].read));
            }
            let shared = self.shared.iter().filter(|rule| !hidden.contains(&rule.actions[0].read));
            state.rules.extend(shared.map(|rule| Rule {
                next: if rule.next == same_state() { id } else { rule.next },
                ..rule.clone()
            }));
        }
        Ok(())
    }
}

/// Inputs in which a space is a blank and the first `*` marks the head.
struct Starred {
    own: Option<String>,
}

impl Dialect for Starred {
    fn spelling(&self) -> Spelling {
        Spelling::Starred
    }

    fn own_input(&self) -> Option<&str> {
        self.own.as_deref()
    }

    fn cells(&self, cells: &str, alphabet: &mut Alphabet) -> Result<Layout, Diagnostic> {
        let head = cells.chars().position(|cell| cell == '*').unwrap_or(0);
        let symbols = cells.chars().filter(|&cell| cell != '*');
        let symbols = symbols
            .map(|cell| if cell.is_whitespace() { Ok(0) } else { alphabet.intern_char(cell) });
        Ok(Layout { cells: symbols.collect::<Result<_, _>>()?, head })
    }
}
