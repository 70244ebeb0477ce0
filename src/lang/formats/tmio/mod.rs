//! turingmachine.io's YAML, either bare or exported as the string under `source code`.

mod fault;
mod layer;
mod lenient;
mod rules;
mod script;
mod write;
mod yaml;

use self::layer::Layer;
use self::script::Entry;
use self::yaml::{Document, Node};
use super::{after, has_json_key, lines};
use crate::lang::table::{Alphabet, Dialect, Draft, is_misspelling};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, quoted};

pub(in crate::lang) static TMIO: Language = Language {
    name: "turingmachine.io",
    aliases: &["tmio"],
    inline: false,
    write: Some(write::write),
    example: "blank: ' '\nstart state: go\ntable:\n  go:\n    a: {write: b, R: go}",
    fit,
    parse,
    parse_branching: None,
};

const EXPORTED: &str = "source code";

fn fit(text: &str) -> Fit {
    let has = |key: &str| {
        let value = |line: &str| {
            let rest = after(key, line.trim_start_matches(['{', '"', '\'']));
            rest.is_some_and(|rest| rest.trim_start_matches([' ', '"', '\'']).starts_with(':'))
        };
        lines(text).any(value) || has_json_key(text, key)
    };
    let keys = ["table", "start state", "blank", "input"].map(has);
    let is_sure = has(EXPORTED) || (keys[0] && keys[1..].contains(&true));
    // An indented line may go on with the value before it.
    let likeness = |line: &str| {
        Likeness::of(line.contains(':') || line.starts_with([' ', '\t', '{', '}']), false)
    };
    let code = text.lines().filter(|line| line.trim_start().starts_with(|c| c != '#'));
    code.map(likeness).collect::<Fit>().at_most(Likeness::of(is_sure, keys.contains(&true)))
}

fn parse(text: &str, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let outer = diagnostics.ok(Document::parse(&Layer::outer(text)))?;
    let settings = Settings::of(&outer, diagnostics)?;
    let Some(code) = settings.get(EXPORTED) else { return machine(&settings, diagnostics) };
    let (value, _) = diagnostics.ok(code.scalar().ok_or_else(|| {
        let fault = Diagnostic::error(format!("`{EXPORTED}` should be a string")).at(code.span);
        fault.help(format!("write `{EXPORTED}: |` and indent the machine under it"))
    }))?;
    let layer = Layer::inner(value, code.span, text);
    drop(outer);
    let inner = diagnostics.ok(Document::parse(&layer))?;
    drop(layer);
    machine(&Settings::of(&inner, diagnostics)?, diagnostics)
}

/// The top level of a document.
struct Settings<'a>(Vec<Entry<'a>>);

impl<'a> Settings<'a> {
    fn of(document: &'a Document, diagnostics: &mut Diagnostics) -> Option<Self> {
        let entries = document.root().and_then(|root| script::object(root, diagnostics));
        diagnostics.ok(entries.map(Self).ok_or_else(|| {
            Diagnostic::error("expected the keys `blank`, `start state` and `table`")
        }))
    }

    fn get(&self, key: &str) -> Option<Node<'a>> {
        let entry = self.0.iter().find(|entry| entry.name == key)?;
        Some(entry.value).filter(|value| !value.is_null())
    }

    /// The value of an optional `key`, with a warning if only a slip for it is there.
    fn optional(&self, key: &str, warnings: &mut Diagnostics) -> Option<Node<'a>> {
        if self.0.iter().all(|entry| entry.name != key)
            && let Some(slip) = self.0.iter().find(|entry| is_misspelling(&entry.name, key))
        {
            let warning = Diagnostic::warning(format!("{} is ignored", quoted(&slip.name)));
            let help = format!("did you mean `{key}`? Keys are in lower case");
            warnings.push(warning.at(slip.key.span).help(help));
        }
        self.get(key)
    }

    fn required(&self, key: &str, example: &str) -> Result<Node<'a>, Diagnostic> {
        self.get(key).ok_or_else(|| {
            let like = |entry: &&Entry<'_>| is_misspelling(&entry.name, key);
            let exported = |entry: &&Entry<'_>| is_misspelling(&entry.name, EXPORTED);
            let missing = Diagnostic::error(format!("there is no `{key}`"));
            match (self.0.iter().find(like), self.0.iter().find(exported)) {
                (Some(entry), _) if entry.name == key => {
                    Diagnostic::error(format!("`{key}` is empty")).at(entry.key.span)
                }
                (Some(entry), _) => missing.label(entry.key.span, "check the spelling and case"),
                (_, Some(entry)) => missing.label(entry.key.span, format!("is this `{EXPORTED}`?")),
                (None, None) => missing,
            }
            .help(format!("write `{key}:` at the top level, {example}"))
        })
    }
}

fn machine(settings: &Settings<'_>, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    if let Some(tapes) = settings.get("tapes")
        && settings.get("input").is_some_and(|input| input.items().is_some())
    {
        let fault = Diagnostic::error("turingmachine.io machines have one tape").at(tapes.span);
        diagnostics.push(fault.help("this file is for a fork of the site, which is not supported"));
        return None;
    }
    let blank = settings
        .required("blank", "as in `blank: ' '`")
        .and_then(|node| Alphabet::with_blank(&rules::word(node, "the blank")?, node.span));
    let mut draft = Draft::over(diagnostics.ok(blank).unwrap_or_else(|| Alphabet::new(" ")));
    let own = settings.optional("input", diagnostics).and_then(|node| own_input(node, diagnostics));
    let start = diagnostics.ok(settings.required("start state", "as in `start state: scan`"));
    let table = diagnostics.ok(settings.required("table", "with the states indented under it"))?;
    rules::read(&mut draft, table, settings.optional("synonyms", diagnostics), diagnostics)?;
    let start = start.and_then(|node| {
        let name = rules::word(node, "the start state");
        diagnostics.ok(name.and_then(|name| draft.mention(&name, node.span)))
    });
    // A state may seem to be missing because its own line is wrong.
    if diagnostics.has_errors() {
        return None;
    }
    draft.undefined().for_each(|fault| diagnostics.push(fault));
    draft.table.start = start?;
    Some(draft.table.into_frontend(Stored { own }))
}

/// The input as it was typed, even where the site would take it for a number.
fn own_input(node: Node<'_>, diagnostics: &mut Diagnostics) -> Option<String> {
    let on_site = diagnostics.ok(rules::word(node, "the input"))?;
    let Some((typed, is_plain)) = node.scalar() else {
        let warning = format!("as on the site, this list is the input {}", quoted(&on_site));
        diagnostics.push(Diagnostic::warning(warning).at(node.span).help("write it as a string"));
        return Some(on_site.into_owned());
    };
    // To the site, the number 0 is no input at all.
    let on_site = if is_plain && matches!(&*on_site, "0" | "false") { "" } else { &on_site };
    if on_site != typed {
        let read = if on_site.is_empty() { "empty".to_owned() } else { quoted(on_site) };
        let warning = format!("this input is used as typed, but the site would read it as {read}");
        diagnostics.push(Diagnostic::warning(warning).at(node.span).help("put quotes around it"));
    }
    Some(typed.to_owned())
}

/// A character a cell, with an input that the source may hold.
struct Stored {
    own: Option<String>,
}

impl Dialect for Stored {
    fn own_input(&self) -> Option<&str> {
        self.own.as_deref()
    }
}
