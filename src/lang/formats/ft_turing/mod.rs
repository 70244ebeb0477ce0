//! The JSON files of ft_turing, a project of the 42 schools.

mod json;

use self::json::{File, Text, Transition};
use super::{Moves, has_json_key};
use crate::ir::{StateId, Stop, Symbol};
use crate::lang::table::{
    Action, Alphabet, Draft, Read, Restricted, Rule, StateKind, count_states, is_misspelling,
};
use crate::lang::{Fit, Frontend, Language, Likeness, intake};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

pub(in crate::lang) static FT_TURING: Language = Language {
    name: "ft-turing",
    aliases: &["ft_turing"],
    inline: false,
    example: r#"{"name": "mark", "alphabet": ["1", "."], "blank": ".",
 "states": ["go", "HALT"], "initial": "go", "finals": ["HALT"], "transitions":
 {"go": [{"read": ".", "to_state": "HALT", "write": "1", "action": "RIGHT"}]}}"#,
    write: None,
    fit,
    parse,
    parse_branching: None,
};

const MOVES: Moves = Moves { left: "LEFT", right: "RIGHT", stay: None };

fn fit(text: &str) -> Fit {
    let keys = ["alphabet", "blank", "states", "initial", "finals", "transitions", "to_state"];
    let found = keys.iter().filter(|key| has_json_key(text, key)).count();
    Likeness::of(found >= 5, found >= 3).into()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let text = &intake::straightened(text);
    let file = diagnostics.ok(File::parse(text))?;
    diagnostics.ok(count_states(text, file.states.iter().map(Text::value)))?;
    let mut reader = Reader { text, draft: Draft::new(&file.blank.value()) };
    diagnostics.ok(reader.declare(&file))?;
    reader.draft.table.no_rule = Stop::Improper;
    if let Some(start) = diagnostics.ok(reader.state(&file.initial)) {
        reader.draft.table.start = start;
    }
    for name in file.finals.iter() {
        let id = diagnostics.ok(reader.state(name))?;
        reader.draft.table.states[id].kind = StateKind::Halting;
    }
    for (name, transitions) in &file.transitions {
        let state = diagnostics.ok(reader.state(name));
        for transition in transitions {
            diagnostics.ok(state.map_or(Ok(()), |state| reader.rule(state, transition)));
            if diagnostics.is_over() {
                return None;
            }
        }
        if diagnostics.is_over() {
            return None;
        }
    }
    let table = reader.draft.table;
    let inputs = table.alphabet.symbols().skip(1).map(|symbol| table.alphabet.text(symbol));
    let dialect = Restricted { symbols: inputs.collect(), list: "`alphabet`" };
    Some(table.into_frontend(dialect))
}

struct Reader<'a> {
    text: &'a str,
    draft: Draft,
}

impl Reader<'_> {
    /// Takes the symbols and the states.
    fn declare(&mut self, file: &File<'_>) -> Result<(), Diagnostic> {
        for symbol in &file.alphabet {
            let span = self.span(symbol);
            self.draft.table.alphabet.character(&symbol.value(), span)?;
        }
        let blank = file.blank.value();
        Alphabet::with_blank(&blank, self.span(&file.blank))?;
        if file.alphabet.iter().all(|symbol| symbol.value() != blank) {
            let problem = format!("the blank, {}, is not in `alphabet`", quoted(&blank));
            return Err(self.fault(problem, &file.blank));
        }
        for name in &file.states {
            self.draft.mention(&name.value(), self.span(name))?;
        }
        Ok(())
    }

    fn rule(&mut self, state: StateId, transition: &Transition<'_>) -> Result<(), Diagnostic> {
        let Transition { read, to_state, write, action } = transition;
        let places = [read, to_state, write, action].map(|field| field.span(self.text));
        let span = places.into_iter().flatten().reduce(Span::to).unwrap_or_default();
        let action = Action {
            read: Read::Is(self.symbol(read)?),
            write: Some(self.symbol(write)?),
            direction: MOVES.read(&action.value(), action.span(self.text).unwrap_or(span))?,
        };
        let rule = Rule::single(action, self.state(to_state)?, span);
        let state = &mut self.draft.table.states[state];
        if let Some(first) = state.rules.iter().find(|first| first.reads().eq(rule.reads())) {
            let (name, symbol) = (quoted(&state.name), quoted(&read.value()));
            return Err(Diagnostic::error(format!("state {name} has two rules for {symbol}"))
                .at(span)
                .label(first.span, "the other"));
        }
        state.rules.push(rule);
        Ok(())
    }

    fn symbol(&self, symbol: &Text<'_>) -> Result<Symbol, Diagnostic> {
        let text = symbol.value();
        let unlisted = || self.fault(format!("{} is not in `alphabet`", quoted(&text)), symbol);
        self.draft.table.alphabet.find(&text).ok_or_else(unlisted)
    }

    fn state(&self, name: &Text<'_>) -> Result<StateId, Diagnostic> {
        /// A longer list would make each error slow.
        const MOST_COMPARED: usize = 1000;
        let text = name.value();
        self.draft.find(&text).ok_or_else(|| {
            let fault = self.fault(format!("{} is not in `states`", quoted(&text)), name);
            let mut known =
                self.draft.table.states.values().take(MOST_COMPARED).map(|state| &state.name);
            fault.suggest(known.find(|known| is_misspelling(&text, known)))
        })
    }

    fn span(&self, string: &Text<'_>) -> Span {
        string.span(self.text).unwrap_or_default()
    }

    fn fault(&self, problem: String, culprit: &Text<'_>) -> Diagnostic {
        culprit.span(self.text).into_iter().fold(Diagnostic::error(problem), Diagnostic::at)
    }
}
