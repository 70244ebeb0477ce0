//! Morphett's simulator: a rule a line, `state read write move next`.

mod write;

use cranelift_entity::packed_option::ReservedValue;
use smallvec::SmallVec;

use super::{Moves, SAMPLE, after, lines};
use crate::ir::{Direction, StateId};
use crate::lang::notation::Spelling;
use crate::lang::table::{
    Action, Alphabet, Dialect, Draft, Layout, Overrides, Read, Rule, StateKind, count_states,
    is_misspelling,
};
use crate::lang::{Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Remedy, Span, counted, limits, quoted};

pub(in crate::lang) static MORPHETT: Language = Language {
    name: "morphett",
    aliases: &[],
    inline: false,
    write: Some(write::write),
    detect,
    parse,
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

fn detect(text: &str) -> Likeness {
    let (mut good, mut near, mut move_last, mut all) = (0, 0, 0, 0);
    for line in code(text).take(50 * SAMPLE) {
        let words: SmallVec<[&str; 5]> = line.split_whitespace().take(5).collect();
        let is_symbol = |word: &str| word.chars().count() == 1;
        good += usize::from(Line::of(line, text).is_ok());
        let has_symbols = words.len() >= 4 && is_symbol(words[1]) && is_symbol(words[2]);
        near += usize::from(has_symbols && !crate::lang::t::lacks_commas(line));
        // Barak's rules have five words too.
        move_last += usize::from(matches!(words[..], [_, _, _, _, "L" | "R" | "S" | "H"]));
        all += 1;
    }
    let starts =
        code(text).next().is_some_and(|line| line.split_whitespace().next() == Some(START));
    let is_text = text.contains(|c: char| c.is_alphabetic() || c == '*');
    if good * 2 > all {
        Likeness::Certain
    } else if move_last * 2 <= all && is_text && (good > 0 || near * 2 > all || starts) {
        Likeness::Resembles
    } else {
        Likeness::Unlike
    }
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let names = code(text).filter_map(|line| Some(Line::of(line, text).ok()?.state));
    diagnostics.ok(count_states(text, names.filter(|&name| name != WILD)))?;
    let mut program =
        Program { text, draft: Draft::new(BLANK), shared: Vec::new(), seen: Overrides::strict() };
    let start = diagnostics.ok(program.draft.mention(START, Span::default()))?;
    let (mut read, mut skipped) = (0, 0);
    for line in code(text) {
        match Line::of(line, text) {
            Ok(rule) => {
                let added = program.add(&rule, Span::of(line, text), diagnostics);
                diagnostics.ok(added)?;
                read += 1;
            }
            Err(mut fault) => {
                fault.message.insert_str(0, "this line is skipped: ");
                diagnostics.push(fault.lenient());
                skipped += 1;
            }
        }
    }
    if read == 0 {
        diagnostics.push(Diagnostic::error("the machine has no rules").help(RULE_HELP));
        return None;
    }
    if skipped > 1 {
        diagnostics.push(Diagnostic::warning(format!(
            "skipped {} that are not rules, as Morphett's simulator does",
            counted(skipped, "line")
        )));
    }
    diagnostics.ok(program.share_out())?;
    let undefined =
        program.draft.table.states.iter().filter(|(id, _)| !program.draft.is_defined(*id));
    let misspelt =
        undefined.filter_map(|(id, state)| Some((id, respelt_halt(&state.name)?))).collect();
    let mut table = program.draft.table;
    table.misspelt = misspelt;
    if table.states[start].rules.is_empty() {
        let warning = Diagnostic::warning("the start state, `0`, has no rules");
        diagnostics.push(warning.remedy(Remedy::StartInState));
    }
    table.breakpoints.sort();
    Some(table.into_frontend(Marked { own: own_input(text, diagnostics).map(str::to_owned) }))
}

/// The lines that hold anything once comments are cut off.
fn code(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().map(|line| line.split_once(';').map_or(line, |(code, _)| code).trim());
    code.filter(|line| !line.is_empty())
}

fn halts(name: &str) -> bool {
    after("halt", name).is_some()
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
    fn of(line: &'a str, text: &str) -> Result<Self, Diagnostic> {
        let words: SmallVec<[&str; 7]> = line.split_whitespace().take(7).collect();
        let ([state, read, write, direction, next] | [state, read, write, direction, next, "!"]) =
            words[..]
        else {
            let count = line.split_whitespace().count();
            let fault = Diagnostic::error(format!("a rule has 5 fields, and it has {count}"));
            return Err(fault.at(Span::of(line, text)).help(RULE_HELP));
        };
        if let Some(long) = [read, write].into_iter().find(|symbol| symbol.chars().count() > 1) {
            let fault = Diagnostic::error(format!("{} is not one character", quoted(long)));
            return Err(fault.at(Span::of(long, text)).help(RULE_HELP));
        }
        let direction = MOVES.read(direction, Span::of(direction, text))?;
        Ok(Self { state, read, write, direction, next, is_breakpoint: words.len() == 6 })
    }
}

struct Program<'a> {
    text: &'a str,
    draft: Draft,
    /// The rules whose state is `*`.
    shared: Vec<Rule>,
    seen: Overrides,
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
        warnings.ok(self.seen.add(state, rules, Rule::single(action, next, span)));
        Ok(())
    }

    /// Gives every state its rules in order of precedence: its own before the shared ones, and
    /// among each an exact symbol before `*`.
    fn share_out(&mut self) -> Result<(), Diagnostic> {
        let states = &mut self.draft.table.states;
        if let Some(first) = self.shared.first() {
            let copies = states.len() * self.shared.len();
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
            state.rules.extend(self.shared.iter().map(|rule| Rule {
                next: if rule.next == same_state() { id } else { rule.next },
                ..rule.clone()
            }));
        }
        Ok(())
    }
}

/// Inputs in which a space is a blank and the first `*` marks the head.
struct Marked {
    own: Option<String>,
}

impl Dialect for Marked {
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
        Ok(Layout { cells: symbols.collect::<Result<_, _>>()?, head, state: None })
    }
}
