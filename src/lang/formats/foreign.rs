//! Formats that are known and not read. Their files are near enough to others to be misread, so
//! they take part in detection, and their readers only refuse.

use super::{code, has_json_key, lines};
use crate::lang::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostic, Diagnostics, Span};

pub(in crate::lang) static FOREIGN: &[&Language] = &[
    &foreign("Tursi", tursi, |text, diagnostics| {
        let fault = refusal("a file for the Tursi simulator", lines(text).find(is_command), text);
        diagnostics.ok(Err(fault.help(
            "its rules are like Morphett's, where the start state is 0, the blank is `_`, `*` \
             stays, and a state whose name starts with `halt` halts",
        )))
    }),
    &foreign("Politecnico di Milano", politecnico, |text, diagnostics| {
        let what = "an input file for the Politecnico di Milano's simulator project";
        diagnostics.ok(Err(refusal(what, lines(text).next(), text).help(
            "the rules between `tr` and `acc` are like Morphett's, where `*` stays; the machine \
             must be deterministic",
        )))
    }),
    &foreign("Automatarium", automatarium, |text, diagnostics| {
        let fault = refusal("an Automatarium project", text.matches(START_KEY).next(), text);
        diagnostics.ok(Err(fault.help("export it as a JFLAP file")))
    }),
    &foreign(".tu", tu, |text, diagnostics| {
        let place = code(text, "//").find(|line| matches!(tu_action(line), Some("<" | ">")));
        diagnostics.ok(Err(refusal("a `.tu` file of quadruples", place, text)
            .help("write each rule as δ(state, read) = (next state, write, move)")))
    }),
];

const START_KEY: &str = "initialState";

const fn foreign(
    name: &'static str,
    fit: fn(&str) -> Fit,
    parse: fn(&str, &mut Diagnostics) -> Option<Box<dyn Frontend>>,
) -> Language {
    Language {
        name,
        aliases: &[],
        inline: false,
        example: "",
        fit,
        parse,
        parse_branching: None,
        write: None,
    }
}

fn refusal(what: &str, sign: Option<&str>, text: &str) -> Diagnostic {
    let fault = Diagnostic::error(format!("this looks like {what}, a format that is not read"));
    sign.into_iter().fold(fault, |fault, sign| fault.at(Span::of(sign, text)))
}

/// Whether `line` is five words, of which the second and third are symbols.
fn is_quintuple(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(6).collect();
    words.len() == 5 && words[1..3].iter().all(|symbol| symbol.chars().count() == 1)
}

/// Whether `line` is one of Tursi's commands.
fn is_command(line: &&str) -> bool {
    let command = line.strip_prefix("#!").and_then(|rest| rest.split_whitespace().next());
    matches!(command, Some("start" | "end" | "fill" | "write" | "break" | "wildcard"))
}

fn tursi(text: &str) -> Fit {
    let likeness = |line: &str| match line.split('#').next().unwrap_or_default() {
        "" => is_command(&line).then_some(Likeness::Explained),
        rule => Some(Likeness::of(is_quintuple(rule), rule.split_whitespace().count() >= 5)),
    };
    let has_command = lines(text).any(|line| is_command(&line));
    lines(text).filter_map(likeness).collect::<Fit>().at_most(Likeness::of(has_command, false))
}

fn politecnico(text: &str) -> Fit {
    if lines(text).next() != Some("tr") {
        return Fit::default();
    }
    // Each line of its other sections is one word.
    let is_explained = |line: &str| is_quintuple(line) || !line.contains(char::is_whitespace);
    lines(text).map(|line| Likeness::of(is_explained(line), false)).collect()
}

fn automatarium(text: &str) -> Fit {
    Likeness::of(has_json_key(text, START_KEY), false).into()
}

/// The action of a quadruple such as `00, ,<,01`, in which a space is a symbol. More may follow.
fn tu_action(line: &str) -> Option<&str> {
    let fields: Vec<&str> = line.split(',').take(4).collect();
    let [_, read, action, _] = fields[..] else { return None };
    [read, action].iter().all(|field| field.chars().count() == 1).then_some(action)
}

fn tu(text: &str) -> Fit {
    let actions = || code(text, "//").filter(|line| !line.starts_with('#')).map(tu_action);
    let count = |moves: [&str; 2]| actions().flatten().filter(|it| moves.contains(it)).count();
    // To it, `L` and `R` are symbols to write, which few machines do more often than they move.
    let most = Likeness::of(count(["<", ">"]) > count(["L", "R"]), false);
    actions().map(|action| Likeness::of(action.is_some(), false)).collect::<Fit>().at_most(most)
}
