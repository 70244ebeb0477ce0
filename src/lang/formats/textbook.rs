//! The one-tape machines of textbooks and lecture notes, as formulas or as a table.

use crate::ir::StateId;
use crate::lang::delta::{self, Declaration, Description, RULE_HELP, Role, Written};
use crate::lang::table::{
    Action, Characters, Draft, Read, Rule, StateKind, count_states, is_misspelling,
};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Remedy, Span, quoted};

pub(in crate::lang) static TEXTBOOK: Language = Language {
    name: "textbook",
    aliases: &[],
    inline: false,
    example: "accept: q1\nδ(q0, a) = (q0, b, R)\nδ(q0, _) = (q1, _, L)",
    write: None,
    fit,
    parse,
    parse_branching: Some(parse_branching),
};

/// The symbols that books use for the blank. The first that a machine has is its blank.
const BLANKS: [char; 5] = ['_', '□', '⊔', '␣', 'B'];

fn fit(text: &str) -> Fit {
    let (description, fit) = Description::fitted(text);
    // A machine that looks for a left end expects a tape that these machines do not have.
    let seeks_an_end = description.rules.iter().any(|rule| rule.read == '▷');
    fit.at_most(Likeness::of(!seeks_an_end, true))
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    read(text, false, diagnostics)
}

fn parse_branching(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    read(text, true, diagnostics)
}

/// With `may_compete`, rules for one state and symbol are a choice even outside a set.
fn read(text: &str, may_compete: bool, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let description = Description::of(text, diagnostics);
    let Some(first) = description.rules.first() else {
        diagnostics.push_if_first(Diagnostic::error("the machine has no rules").help(RULE_HELP));
        return None;
    };
    diagnostics.ok(count_states(text, description.rules.iter().map(|rule| rule.state)))?;
    let blank = diagnostics.ok(blank(&description, text))?;
    let draft = Draft::new(&blank.to_string());
    let mut reader = Reader { text, description: &description, draft, alternatives: Vec::new() };
    diagnostics.ok(reader.draft.define(first.state, Span::of(first.state, text)))?;
    for &row in &description.rows {
        diagnostics.ok(reader.draft.define(row, Span::of(row, text)))?;
    }
    for rule in &description.rules {
        diagnostics.ok(reader.rule(rule, may_compete || rule.is_alternative));
        if diagnostics.is_over() {
            return None;
        }
    }
    // A declared state may be in a rule that could not be read.
    if diagnostics.has_errors() {
        return None;
    }
    diagnostics.ok(reader.start())?;
    if may_compete || !reader.alternatives.is_empty() {
        diagnostics.ok(reader.choices())?;
    }
    reader.verdicts(diagnostics);
    Some(reader.draft.table.into_frontend(Characters))
}

fn blank(description: &Description<'_>, text: &str) -> Result<char, Diagnostic> {
    if let Some(declared) = description.only(Role::Blank, text)? {
        return declared.symbol(text);
    }
    let used = || description.rules.iter().flat_map(|rule| [rule.read, rule.write]);
    let usual = BLANKS.into_iter().find(|&blank| used().any(|symbol| symbol == blank));
    Ok(usual.unwrap_or_else(|| if used().all(|c| c.is_ascii_digit()) { '0' } else { BLANKS[0] }))
}

struct Reader<'a> {
    text: &'a str,
    description: &'a Description<'a>,
    draft: Draft,
    /// The rules that may compete with others, which have yet to join their states.
    alternatives: Vec<(StateId, Rule)>,
}

impl Reader<'_> {
    fn rule(&mut self, written: &Written<'_>, may_compete: bool) -> Result<(), Diagnostic> {
        let (text, draft) = (self.text, &mut self.draft);
        let direction = delta::movement(written.movement).ok_or_else(|| {
            Diagnostic::error(format!("{} is not a move", quoted(written.movement)))
                .at(Span::of(written.movement, text))
                .help("the last of the three is the move: L, R, or S to stay")
        })?;
        let state = draft.define(written.state, Span::of(written.state, text))?;
        let next = draft.mention(written.next, Span::of(written.next, text))?;
        let [read, write] = [written.read, written.write].map(|symbol| {
            draft.table.alphabet.intern_char(symbol).map_err(|fault| fault.at(written.span))
        });
        let action = Action { read: Read::Is(read?), write: Some(write?), direction };
        let rule = Rule::single(action, next, written.span);
        if may_compete {
            self.alternatives.push((state, rule));
            return Ok(());
        }
        draft.table.states[state].add(rule, written.read).map_err(|it| it.remedy(Remedy::Branch))
    }

    fn choices(&mut self) -> Result<(), Diagnostic> {
        for (state, rule) in self.alternatives.drain(..) {
            self.draft.table.states[state].rules.push(rule);
        }
        self.draft.table.make_nondeterministic()
    }

    fn start(&mut self) -> Result<(), Diagnostic> {
        if let Some(declared) = self.description.only(Role::Start, self.text)? {
            self.draft.table.start = self.state(declared)?;
        }
        Ok(())
    }

    /// The state that is `declared`, if any rule or row has it.
    fn state(&self, declared: &Declaration<'_>) -> Result<StateId, Diagnostic> {
        let name = declared.value;
        self.draft.find(name).ok_or_else(|| {
            let fault = Diagnostic::error(format!("no rule has a state called {}", quoted(name)));
            let mut names = self.draft.table.states.values().map(|state| &state.name);
            let meant = names.find(|known| is_misspelling(name, known));
            fault.at(Span::of(name, self.text)).suggest(meant)
        })
    }

    /// Makes the accepting and rejecting states halt: those declared, or else those so named.
    fn verdicts(&mut self, diagnostics: &mut Diagnostics) {
        /// Each costs a pass over all the names.
        const MOST_UNKNOWN: usize = 20;
        let (description, mut unknown) = (self.description, 0);
        for declared in &description.declarations {
            let accepts = declared.role == Role::Accept;
            if !(accepts || declared.role == Role::Reject) || declared.value.is_empty() {
                continue;
            }
            self.draft.table.has_verdict |= accepts;
            let Some(id) = self.draft.find(declared.value) else {
                unknown += 1;
                if unknown <= MOST_UNKNOWN {
                    diagnostics.ok(self.state(declared).map_err(Diagnostic::lenient));
                }
                continue;
            };
            let state = &mut self.draft.table.states[id];
            if state.kind == StateKind::Halting && state.accepting != accepts {
                let problem = format!("{} both accepts and rejects", quoted(declared.value));
                diagnostics
                    .push(Diagnostic::error(problem).at(Span::of(declared.value, self.text)));
            }
            (state.kind, state.accepting) = (StateKind::Halting, accepts);
        }
        let table = &mut self.draft.table;
        for (role, part, key) in [(Role::Accept, "acc", "accept"), (Role::Reject, "rej", "reject")]
        {
            if description.declarations.iter().any(|declared| declared.role == role) {
                continue;
            }
            for state in table.states.values_mut().filter(|state| state.kind == StateKind::Working)
            {
                if !state.name.to_ascii_lowercase().contains(part) {
                    continue;
                }
                (state.kind, state.accepting) = (StateKind::Halting, role == Role::Accept);
                table.has_verdict |= state.accepting;
                let warning = |effect: &str| {
                    let name = quoted(&state.name);
                    Diagnostic::warning(format!("{name} has `{part}` in its name, so it {effect}"))
                        .help(format!("list the states that do after `{key}:`"))
                };
                if let Some(rule) = state.rules.first() {
                    diagnostics
                        .push(warning("stops the run").label(rule.span, "this never applies"));
                }
                if state.accepting && state.named_verdict() == Some(false) {
                    diagnostics.push(warning("accepts").at(state.span));
                }
            }
        }
    }
}
