//! JFLAP's `.jff` files. [`xml`] opens one, [`automaton`] reads the machine and its building
//! blocks, and [`flatten`] makes one table of them.

mod automaton;
mod doubts;
mod flatten;
mod transition;
mod write;
mod xml;

use self::xml::Element;
use super::tape_count;
use crate::lang::table::{Alphabet, Characters, Table};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, quoted};

pub(in crate::lang) static JFLAP: Language = Language {
    name: "jflap",
    aliases: &["jff"],
    inline: false,
    write: Some(write::write),
    example: "<structure><type>turing</type><automaton>\n\
              <state id=\"0\" name=\"q0\"><initial/><final/></state>\n\
              </automaton></structure>",
    fit,
    parse,
    parse_branching: Some(parse),
};

const BLANK: &str = "□";

fn fit(text: &str) -> Fit {
    let text = text.trim_start();
    let is_whole = text.starts_with('<') && text.contains("<structure");
    Likeness::of(is_whole, text.starts_with("<?xml") || text.contains("</transition>")).into()
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let mended = xml::mended(text);
    let file = diagnostics.ok(xml::File::parse(&mended))?;
    let root = file.root();
    diagnostics.ok(check_kind(root))?;
    let mut table = Table::new(Alphabet::new(BLANK));
    table.has_verdict = true;
    if let Some(count) = root.child("tapes") {
        table.tapes = diagnostics.ok(tape_count(&count.text(), count.span()))?;
    }
    let automata = automaton::read(&file, &mut table, diagnostics)?;
    if diagnostics.has_errors() {
        return None;
    }
    let outermost = automata.last()?;
    diagnostics.ok(outermost.check_choices())?;
    diagnostics.ok(flatten::flatten(&automata, &mut table))?;
    if outermost.choice.is_some() {
        diagnostics.ok(table.make_nondeterministic())?;
    }
    table.doubts = doubts::of(&table);
    Some(table.into_frontend(Characters))
}

/// Refuses JFLAP's other models by name.
fn check_kind(root: Element<'_>) -> Result<(), Diagnostic> {
    if root.name() != "structure" {
        let problem = format!("a JFLAP file is a `structure`, and this is {}", quoted(root.name()));
        return Err(Diagnostic::error(problem).at(root.span()));
    }
    if root.attribute("type").is_some() {
        return Err(Diagnostic::error("this is a file of JFLAP 8, a format that is not read")
            .at(root.span())
            .help("the files of JFLAP 6.4 and 7 are read"));
    }
    let kind = root.required("type")?;
    let model = match kind.text().trim() {
        "turing" | "turingbb" => return Ok(()),
        "fa" => "a finite automaton".to_owned(),
        "pda" => "a pushdown automaton".to_owned(),
        "mealy" => "a Mealy machine".to_owned(),
        "moore" => "a Moore machine".to_owned(),
        "grammar" => "a grammar".to_owned(),
        "re" => "a regular expression".to_owned(),
        "lsystem" => "an L-system".to_owned(),
        other if other.contains("pumping") => "a pumping-lemma game".to_owned(),
        other => format!("a model of type {}", quoted(other)),
    };
    Err(Diagnostic::error(format!("this JFLAP file holds {model}, not a Turing machine"))
        .at(kind.span()))
}
