//! Reads the outermost machine and the bodies of its building blocks, each once.

use rustc_hash::FxHashMap;

use super::transition::{self, Transition};
use super::xml::{Element, File};
use crate::lang::table::Table;
use crate::source::{Diagnostic, Diagnostics, Span, limits, quoted};

/// A machine with at least one state.
pub(super) struct Automaton {
    pub states: Vec<DrawnState>,
    pub initial: usize,
    /// The places of the first two transitions that are a choice. A building block has none.
    pub choice: Option<[Span; 2]>,
    /// How many levels of blocks it holds.
    depth: usize,
}

pub(super) struct DrawnState {
    pub name: String,
    pub span: Span,
    pub is_final: bool,
    /// The index of the automaton inside, if it is a building block.
    pub body: Option<usize>,
    pub transitions: Vec<Transition>,
}

impl Automaton {
    /// Refuses choices beside what JFLAP gives its meaning only in a deterministic machine.
    pub fn check_choices(&self) -> Result<(), Diagnostic> {
        let Some([first, second]) = self.choice else { return Ok(()) };
        let block = self.states.iter().find(|state| state.body.is_some());
        let mut transitions = self.states.iter().flat_map(|state| &state.transitions);
        let (what, span, help) = match (block, transitions.find(|it| !it.is_plain())) {
            (Some(block), _) => ("building blocks", block.span, "JFLAP would not enter them"),
            (_, Some(wild)) => ("`~` or `!`", wild.span, "JFLAP would take them for symbols"),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(format!("a nondeterministic machine cannot have {what}"))
            .at(span)
            .label(first, "this transition reads the same")
            .label(second, "as this one")
            .help(format!("{help}; write the transitions out, or remove the choice")))
    }
}

/// Every automaton in use, each after those inside it, so that the outermost is last.
pub(super) fn read(
    file: &File<'_>,
    table: &mut Table,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Automaton>> {
    let elements = diagnostics.ok(file.by_name())?;
    let outermost = file.root().child("automaton").unwrap_or(file.root());
    if !has_states(outermost) {
        diagnostics.push(Diagnostic::error("the machine has no states").at(outermost.span()));
        return None;
    }
    let (automata, bodies) = (Vec::new(), FxHashMap::default());
    let mut reader = Reader { elements, table, diagnostics, automata, bodies };
    let read = reader.automaton(outermost, 0);
    reader.diagnostics.ok(read)?;
    Some(reader.automata)
}

fn is_state(element: &Element<'_>) -> bool {
    matches!(element.name(), "state" | "block")
}

fn has_states(element: Element<'_>) -> bool {
    element.children().any(|child| is_state(&child))
}

struct Reader<'a, 'b> {
    elements: FxHashMap<&'a str, Element<'a>>,
    table: &'b mut Table,
    diagnostics: &'b mut Diagnostics,
    automata: Vec<Automaton>,
    bodies: FxHashMap<&'a str, Body>,
}

#[derive(Clone, Copy)]
enum Body {
    BeingRead,
    Empty,
    Automaton(usize),
}

impl<'a> Reader<'a, '_> {
    /// Reads an automaton that lies inside `level` blocks, and gives its index.
    fn automaton(&mut self, element: Element<'a>, level: usize) -> Result<usize, Diagnostic> {
        let mut states: Vec<DrawnState> = Vec::new();
        let (mut indices, mut initials) = (FxHashMap::<i64, usize>::default(), Vec::new());
        for child in element.children().filter(is_state) {
            let id: Result<i64, _> =
                child.attribute("id").and_then(|id| id.trim().parse().ok()).ok_or_else(|| {
                    Diagnostic::error("this state needs a whole number as its `id`")
                        .at(child.span())
                });
            // Every transition of a state without an id would seem wrong too.
            let id = id?;
            if let Some(first) = indices.insert(id, states.len()) {
                let fault = Diagnostic::error(format!("two states have the id {id}"));
                self.diagnostics
                    .push(fault.at(child.span()).label(states[first].span, "first here"));
            }
            initials.extend(child.child("initial").map(|_| (id, states.len())));
            let name = child.child("name").map(Element::text);
            states.push(DrawnState {
                name: (name.or_else(|| child.attribute("name").map(str::to_owned)))
                    .unwrap_or_else(|| format!("q{id}")),
                span: child.span(),
                is_final: child.child("final").is_some(),
                body: child.child("tag").map_or(Ok(None), |tag| self.body(tag, level + 1))?,
                transitions: Vec::new(),
            });
        }
        for child in element.children().filter(|child| child.name() == "transition") {
            if let Some((from, transition)) =
                transition::read(child, &indices, self.table, self.diagnostics)
            {
                states[from].transitions.push(transition);
            }
        }
        let mut choice = None;
        for DrawnState { transitions, name, .. } in &mut states {
            choice = choice.or(transition::settle(transitions, name, level == 0, self.diagnostics));
        }
        let initial = self.initial(element, initials, &states);
        let depths = states.iter().filter_map(|state| Some(self.automata[state.body?].depth + 1));
        let depth = depths.max().unwrap_or(0);
        limits::NESTING.check(depth).map_err(|fault| fault.at(element.span()))?;
        self.automata.push(Automaton { states, initial, choice, depth });
        Ok(self.automata.len() - 1)
    }

    /// The initial state with the highest id, given the ids and indices of them all.
    fn initial(
        &mut self,
        of: Element<'_>,
        mut all: Vec<(i64, usize)>,
        states: &[DrawnState],
    ) -> usize {
        all.sort_unstable();
        let Some((_, initial)) = all.pop() else {
            let fault = Diagnostic::error(format!("{} has no initial state", quoted(of.name())));
            self.diagnostics.push(fault.at(of.span()).help("in JFLAP, right-click one to mark it"));
            return 0;
        };
        for (_, other) in all {
            let warning = Diagnostic::warning("this initial state is overridden by a higher id");
            let warning = warning.at(states[other].span);
            self.diagnostics.push(warning.label(states[initial].span, "this one starts"));
        }
        initial
    }

    /// The automaton that `tag` names, unless it is missing or has no states.
    fn body(&mut self, tag: Element<'a>, level: usize) -> Result<Option<usize>, Diagnostic> {
        let text = tag.text();
        let Some((&name, &element)) = self.elements.get_key_value(text.trim()) else {
            if text.trim().ends_with(".jff") {
                let warning = Diagnostic::warning(format!(
                    "{} is not inside this file, so the block is a plain state",
                    quoted(&text)
                ));
                self.diagnostics.push(warning.at(tag.span()).help("no other file is opened"));
            }
            return Ok(None);
        };
        let body = match self.bodies.get(name) {
            Some(&known) => known,
            None if !has_states(element) => Body::Empty,
            None => {
                limits::NESTING.check(level).map_err(|fault| fault.at(tag.span()))?;
                self.bodies.insert(name, Body::BeingRead);
                Body::Automaton(self.automaton(element, level)?)
            }
        };
        self.bodies.insert(name, body);
        match body {
            Body::Empty => Ok(None),
            Body::Automaton(index) => Ok(Some(index)),
            Body::BeingRead => {
                let problem = format!("the block {} contains itself", quoted(name));
                Err(Diagnostic::error(problem).at(tag.span()))
            }
        }
    }
}
