//! The `.tm` files of Nanjing University's course on automata: headers such as `#q0 = start`, and a
//! rule a line, `state reads writes moves next`, with a character for each tape.

mod acceptance;
mod header;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::header::{Headers, Key, header};
use super::{Moves, code, tape_count};
use crate::ir::Symbol;
use crate::lang::table::{
    Action, Alphabet, Characters, Draft, Overrides, Read, Restricted, Rule, count_states,
};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span, counted, quoted};

pub(in crate::lang) static NJU: Language = Language {
    name: "nju",
    aliases: &[],
    inline: false,
    example: "#G = {a,b,_}\n#q0 = go\n#F = {done}\ngo a b r go\ngo _ _ l done",
    write: None,
    fit,
    parse,
    parse_branching: None,
};

const MOVES: Moves = Moves { left: "l", right: "r", stay: Some("*") };
const WILD: &str = "*";
const RULE_HELP: &str = "a rule is `state reads writes moves next`, such as `go a_ aa rr go`";

fn fit(text: &str) -> Fit {
    let likeness = |line: &str| match fields(line) {
        _ if line.starts_with('#') => Likeness::of(header(line).is_some(), line.contains('=')),
        Some([_, reads, writes, moves, _]) => {
            let width = |word: &str| word.chars().count();
            Likeness::of(width(reads) == width(moves) && width(writes) == width(moves), true)
        }
        None => Likeness::Unlike,
    };
    let has_header = code(text, ";").any(|line| header(line).is_some());
    code(text, ";").map(likeness).collect::<Fit>().at_most(Likeness::of(has_header, false))
}

fn fields(line: &str) -> Option<[&str; 5]> {
    line.split_whitespace().take(6).collect::<SmallVec<[&str; 6]>>()[..].try_into().ok()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    // A header that has lost its `#` is to be reported as a header.
    let is_header =
        |line: &&str| line.starts_with('#') || (fields(line).is_none() && header::is_attempt(line));
    let rules = || code(text, ";").filter(|line| !is_header(line));
    let headers = Headers::read(code(text, ";").filter(is_header), text, diagnostics);
    // A header that could not be read would be missed again and again.
    if diagnostics.has_errors() {
        return None;
    }
    diagnostics.ok(count_states(text, rules().map(|line| line.split_whitespace().next())))?;
    let mut reader = diagnostics.ok(Reader::new(text, &headers))?;
    diagnostics.ok(reader.check_width(rules()))?;
    for line in rules() {
        diagnostics.ok(reader.rule(line));
        if diagnostics.is_over() {
            return None;
        }
    }
    if diagnostics.has_errors() {
        return None;
    }
    reader.warn_of_undeclared(diagnostics);
    let mut table = reader.draft.table;
    for state in table.states.values_mut() {
        state.rules.sort_by_key(|rule| rule.reads().filter(|read| read.is_wild()).count());
    }
    diagnostics.ok(acceptance::make_lasting(&mut table))?;
    Some(match headers.set(Key::InputSymbols) {
        Some(symbols) => table.into_frontend(Restricted { symbols: symbols.collect(), list: "#S" }),
        None => table.into_frontend(Characters),
    })
}

struct Reader<'a> {
    text: &'a str,
    headers: &'a Headers<'a>,
    draft: Draft,
    seen: Overrides,
    /// How many symbols the headers declare, and where each further one first stands.
    declared: usize,
    undeclared: Vec<Span>,
}

impl<'a> Reader<'a> {
    /// A reader whose table has what the headers declare.
    fn new(text: &'a str, headers: &'a Headers<'a>) -> Result<Self, Diagnostic> {
        let span = |part| Span::of(part, text);
        let mut draft = match headers.get(Key::Blank) {
            Some(blank) => Draft::over(Alphabet::with_blank(blank, span(blank))?),
            None => Draft::new("_"),
        };
        let tapes =
            headers.get(Key::Tapes).map_or(Ok(1), |count| tape_count(count, span(count)))?;
        (draft.table.tapes, draft.table.has_verdict) = (tapes, true);
        let sets = [Key::InputSymbols, Key::TapeSymbols, Key::OldTapeSymbols];
        for symbol in sets.into_iter().filter_map(|key| headers.set(key)).flatten() {
            draft.table.alphabet.character(symbol, span(symbol))?;
        }
        let start = headers.get(Key::Start).ok_or_else(|| {
            Diagnostic::error("there is no start state").help("add a header such as `#q0 = go`")
        })?;
        draft.mention(start, span(start))?;
        for name in headers.set(Key::Finals).into_iter().flatten() {
            let id = draft.mention(name, span(name))?;
            draft.table.states[id].accepting = true;
        }
        let (declared, seen) = (draft.table.alphabet.len(), Overrides::earliest());
        Ok(Self { text, headers, draft, seen, declared, undeclared: Vec::new() })
    }

    /// Blames the number of tapes, and not each rule, if no rule agrees with it.
    fn check_width(&self, rules: impl Iterator<Item = &'a str>) -> Result<(), Diagnostic> {
        let tapes = self.draft.table.tapes;
        let mut moves = rules.filter_map(fields).map(|[_, _, _, moves, _]| moves).peekable();
        let Some(&first) = moves.peek() else { return Ok(()) };
        if moves.any(|moves| moves.chars().count() == tapes) {
            return Ok(());
        }
        let (tapes, width) = (counted(tapes, "tape"), first.chars().count());
        Err(Diagnostic::error(format!("the machine has {tapes}, and its rules move {width}"))
            .at(Span::of(first, self.text))
            .help(format!("write `#N = {width}`")))
    }

    fn rule(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (text, tapes) = (self.text, self.draft.table.tapes);
        let span = |part| Span::of(part, text);
        let [state, reads, writes, moves, next] = fields(line).ok_or_else(|| {
            let count = line.split_whitespace().count();
            let fault = Diagnostic::error(format!("a rule has 5 fields, and this has {count}"));
            fault.at(span(line)).help(RULE_HELP)
        })?;
        if let Some(word) =
            [reads, writes, moves].into_iter().find(|it| it.chars().count() != tapes)
        {
            let (found, tapes) = (quoted(word), counted(tapes, "tape"));
            let problem = format!("{found} does not have one character for each of {tapes}");
            return Err(Diagnostic::error(problem).at(span(word)).help(RULE_HELP));
        }
        let each = |word: &'a str| word.split_inclusive(|_| true);
        let mut actions = SmallVec::new();
        for ((read, write), movement) in each(reads).zip(each(writes)).zip(each(moves)) {
            let read =
                if read == WILD { self.wildcard(read)? } else { Read::Is(self.symbol(read)?) };
            let write = (write != WILD).then(|| self.symbol(write)).transpose()?;
            actions.push(Action { read, write, direction: MOVES.read(movement, span(movement))? });
        }
        let state = self.draft.define(state, span(state))?;
        let rule = Rule { actions, next: self.draft.mention(next, span(next))?, span: span(line) };
        self.seen.add(Some(state), &mut self.draft.table.states[state].rules, rule)
    }

    /// What `star` matches, which differs between the two courses.
    fn wildcard(&self, star: &str) -> Result<Read, Diagnostic> {
        match [Key::TapeSymbols, Key::OldTapeSymbols].map(|key| self.headers.get(key)) {
            [Some(_), None] => Ok(Read::Mark),
            [None, Some(_)] => Ok(Read::Any),
            _ => Err(Diagnostic::error("cannot tell whether `*` matches the blank")
                .at(Span::of(star, self.text))
                .help("list the tape's symbols after either #T, where it does, or #G")
                .fatal()),
        }
    }

    fn symbol(&mut self, word: &str) -> Result<Symbol, Diagnostic> {
        let span = Span::of(word, self.text);
        let symbol = self.draft.table.alphabet.character(word, span)?;
        if usize::from(symbol) == self.declared + self.undeclared.len() {
            self.undeclared.push(span);
        }
        Ok(symbol)
    }

    fn warn_of_undeclared(&self, warnings: &mut Diagnostics) {
        let mut warn = |name: &str, span: Span, set: &str| {
            warnings
                .push(Diagnostic::warning(format!("{} is not in {set}", quoted(name))).at(span));
        };
        if let Some(states) = self.headers.set(Key::States) {
            let mut missing: FxHashSet<_> = self.draft.table.states.keys().collect();
            states.filter_map(|name| self.draft.find(name)).for_each(|id| _ = missing.remove(&id));
            for (_, state) in self.draft.table.states.iter().filter(|(id, _)| missing.contains(id))
            {
                warn(&state.name, state.span, "#Q");
            }
        }
        let sets = [(Key::TapeSymbols, "#G"), (Key::OldTapeSymbols, "#T")];
        if let Some((_, set)) = sets.into_iter().find(|&(key, _)| self.headers.get(key).is_some()) {
            self.undeclared.iter().for_each(|&span| warn(&self.text[span.range()], span, set));
        }
    }
}
