//! Ugarte's turingmachinesimulator.com: headers, and rules of two lines each.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::Moves;
use crate::lang::table::{Action, Characters, Draft, Overrides, Read, Rule, count_states};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, counted, limits};

pub(in crate::lang) static UGARTE: Language = Language {
    name: "ugarte",
    aliases: &["turingmachinesimulator.com"],
    inline: false,
    write: None,
    example: "init: go\naccept: done\ngo,_\ndone,1,>",
    fit,
    parse,
    parse_branching: None,
};

const MOVES: Moves = Moves { left: "<", right: ">", stay: Some("-") };
const RULE_HELP: &str = "a rule is a line `state,read` and then a line `next,write,move`, with a \
                         read, a write and a move for each tape";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Header {
    Name,
    Init,
    Accept,
}

fn fit(text: &str) -> Fit {
    let ends_with = |line: &str, marks: &[&str]| {
        line.rsplit_once(',').is_some_and(|(_, end)| marks.contains(&end.trim()))
    };
    let likeness = |line: &str| {
        let has_symbols = line.split(',').skip(1).all(|field| field.trim().chars().count() == 1);
        Likeness::of(
            header(line).is_some() || (has_symbols && line.contains(',')),
            line.contains(','),
        )
    };
    // `init:` with nothing after it may be a label of some other language.
    let has = |wanted| {
        code(text).filter_map(header).any(|(header, value)| header == wanted && !value.is_empty())
    };
    let moves = code(text).any(|line| ends_with(line, &["<", ">"]));
    let most = Likeness::of(has(Header::Init), moves || has(Header::Accept));
    code(text).map(likeness).collect::<Fit>().at_most(most)
}

fn code(text: &str) -> impl Iterator<Item = &str> + Clone {
    super::code(text, "//")
}

fn header(line: &str) -> Option<(Header, &str)> {
    let (key, value) = line.split_once(':')?;
    let key = squeezed(key);
    let known = [("name", Header::Name), ("init", Header::Init), ("accept", Header::Accept)];
    let (_, header) = known.into_iter().find(|(name, _)| key.eq_ignore_ascii_case(name))?;
    Some((header, value.trim()))
}

/// `field` without any white space, even inside it.
fn squeezed(field: &str) -> Cow<'_, str> {
    if field.contains(char::is_whitespace) {
        field.split_whitespace().collect::<String>().into()
    } else {
        field.into()
    }
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let names = code(text).filter_map(|line| Some(squeezed(line.split_once(',')?.0)));
    diagnostics.ok(count_states(text, names))?;
    let mut reader = Reader { text, draft: Draft::new("_"), seen: Overrides::default() };
    reader.draft.table.has_verdict = true;
    reader.headers(diagnostics);
    // A header that is misspelt would be taken for a rule as well.
    if diagnostics.has_errors() {
        return None;
    }
    let width = |line: &str| line.matches(',').count() + 1;
    let mut lines = code(text).filter(|line| header(line).is_none()).peekable();
    // The first whole rule sets the number of tapes, so that a slip before it is one error.
    let is_whole = |&(condition, effect): &(&str, &str)| {
        let has_move =
            effect.rsplit(',').next().is_some_and(|last| MOVES.find(last.trim()).is_some());
        width(condition) > 1 && width(effect) == 2 * width(condition) - 1 && has_move
    };
    let whole = lines.clone().zip(lines.clone().skip(1)).find(is_whole).map(|(first, _)| first);
    let Some(first) = whole.or_else(|| lines.clone().find(|line| width(line) > 1)) else {
        diagnostics.push(Diagnostic::error("the machine has no rules").help(RULE_HELP));
        return None;
    };
    let tapes = width(first) - 1;
    diagnostics.ok(limits::TAPES.check(tapes).map_err(|fault| fault.at(reader.span(first))))?;
    reader.draft.table.tapes = tapes;

    let headers_start = code(text).find(|line| header(line).is_some()).map(|it| Span::of(it, text));
    let help = |line: &str| match Some(Span::of(line, text)) < headers_start {
        true => "if this line is a title, put `//` before it",
        false => RULE_HELP,
    };
    let miscounted = |line: &str, which: &str, wanted: usize| {
        let (tapes, found) = (counted(tapes, "tape"), width(line));
        let problem = format!(
            "with {tapes}, a rule's {which} line has {wanted} fields, and this has {found}"
        );
        Diagnostic::error(problem).at(Span::of(line, text)).help(help(line))
    };
    while let Some(condition) = lines.next().filter(|_| !diagnostics.is_over()) {
        if width(condition) != tapes + 1 {
            diagnostics.push(miscounted(condition, "first", tapes + 1));
            lines.next_if(|line| width(line) == 2 * tapes + 1);
            continue;
        }
        let read = match lines.next_if(|line| width(line) != tapes + 1) {
            Some(effect) if width(effect) == 2 * tapes + 1 => {
                reader.rule(condition, effect, diagnostics)
            }
            Some(effect) => Err(miscounted(effect, "second", 2 * tapes + 1)),
            None => Err(Diagnostic::error("this rule has no second line")
                .at(reader.span(condition))
                .help(help(condition))),
        };
        diagnostics.ok(read);
    }
    Some(reader.draft.table.into_frontend(Characters))
}

struct Reader<'a> {
    text: &'a str,
    draft: Draft,
    seen: Overrides,
}

impl<'a> Reader<'a> {
    fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    fn headers(&mut self, diagnostics: &mut Diagnostics) {
        if let Some(name) = self.header(Header::Init, "init", diagnostics) {
            let start = self.draft.mention(&squeezed(name), self.span(name));
            self.draft.table.start = diagnostics.ok(start).unwrap_or(self.draft.table.start);
        }
        let names = self.header(Header::Accept, "accept", diagnostics).unwrap_or_default();
        for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let state = self.draft.mention(&squeezed(name), self.span(name));
            let Some(id) = diagnostics.ok(state) else { return };
            self.draft.table.states[id].accepting = true;
        }
    }

    /// The value of the last header of its kind.
    fn header(&self, wanted: Header, key: &str, diagnostics: &mut Diagnostics) -> Option<&'a str> {
        let mut last = None;
        for (_, value) in code(self.text).filter_map(header).filter(|(kind, _)| *kind == wanted) {
            if let Some(earlier) = last.replace(value) {
                let warning = Diagnostic::warning(format!("this `{key}:` is overridden"));
                diagnostics.push(warning.at(self.span(earlier)).label(self.span(value), "by this"));
            }
        }
        diagnostics.ok(match last {
            Some(value) if value.is_empty() => {
                Err(Diagnostic::error(format!("`{key}:` names no state")).at(self.span(value)))
            }
            Some(value) => Ok(value),
            None => Err(Diagnostic::error(format!("there is no `{key}:` line"))
                .help("name the start state after `init:` and the accepting ones after `accept:`")),
        })
    }

    fn rule(
        &mut self,
        condition: &str,
        effect: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let (text, draft) = (self.text, &mut self.draft);
        let span = |part| Span::of(part, text);
        let [before, after] = [condition, effect]
            .map(|line| line.split(',').map(str::trim).collect::<SmallVec<[&str; 11]>>());
        if let Some(name) = [before[0], after[0]].into_iter().find(|name| name.is_empty()) {
            return Err(Diagnostic::error("a state's name is missing here").at(span(name)));
        }
        let state = draft.define(&squeezed(before[0]), span(before[0]))?;
        let next = draft.mention(&squeezed(after[0]), span(after[0]))?;
        let (writes, moves) = after[1..].split_at(draft.table.tapes);
        let mut actions = SmallVec::new();
        for ((&read, &write), &direction) in before[1..].iter().zip(writes).zip(moves) {
            let [read, write] = [read, write]
                .map(|field| diagnostics.ok(draft.table.alphabet.character(field, span(field))));
            let direction = diagnostics.ok(MOVES.read(direction, span(direction))).flatten();
            actions.extend(read.map(|read| Action { read: Read::Is(read), write, direction }));
        }
        if actions.len() < draft.table.tapes {
            return Ok(());
        }
        let rule = Rule { actions, next, span: span(condition).to(span(effect)) };
        self.seen.add(Some(state), &mut draft.table.states[state].rules, rule)
    }
}
