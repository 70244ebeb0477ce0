//! Writes the YAML that turingmachine.io's editor takes.

use std::fmt::Write;

use crate::ir::Direction;
use crate::lang::Machine;
use crate::lang::export::{Export, ExportedState};
use crate::source::{Diagnostic, Diagnostics, is_unsafe};

pub(super) fn write(machine: &Machine, warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let export = Export::of(machine, "turingmachine.io")?;
    let blank = export.alphabet.text(0).parse().ok().filter(|&c| !is_unsafe(c)).unwrap_or(' ');
    let symbols = export.symbols(blank, |_| true, warnings);
    let symbol = |symbol: u8| scalar(&symbols[usize::from(symbol)].to_string());
    let names = export.names(|_, state| name(state, export.has_verdict), |_| true);
    let names: Vec<String> = names.iter().map(|name| scalar(name)).collect();

    let mut text = format!("# Converted from {}.\n", machine.language());
    match export.input() {
        Some(input) if input.head == 0 => {
            let _ = writeln!(text, "input: {}", in_quotes(&input.spell(&symbols)));
        }
        _ => export.warn_of_lost_input(&symbols, warnings),
    }
    let _ = writeln!(text, "blank: {}\nstart state: {}\ntable:", symbol(0), names[0]);
    for (state, name) in export.states.iter().zip(&names) {
        let _ = writeln!(text, "  {name}:");
        for (read, step) in state.rules() {
            let write = step.write.map(|write| format!("write: {}, ", symbol(write)));
            let direction = if export.direction(step)? == Direction::Left { 'L' } else { 'R' };
            let (read, write, next) = (symbol(read), write.unwrap_or_default(), &names[step.next]);
            let _ = writeln!(text, "    {read}: {{{write}{direction}: {next}}}");
        }
    }
    export.warn_of_wildcards(export.states.iter(), warnings);
    Ok(text)
}

/// A name that carries any verdict, and that neither YAML nor JavaScript treats specially.
fn name(state: &ExportedState, has_verdict: bool) -> String {
    /// YAML allows a key 1,024 characters.
    const LONGEST: usize = 200;
    let name = format!("{:.LONGEST$}", state.name);
    if has_verdict && state.accepts && !name.to_ascii_lowercase().contains("accept") {
        format!("accept-{name}")
    } else if matches!(&*name, "<<" | "__proto__") {
        format!("q{name}")
    } else {
        name
    }
}

/// `text` in quotes, unless it is a digit or a word that every version of YAML takes as text.
fn scalar(text: &str) -> String {
    const RESERVED: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_digit = matches!(text.as_bytes(), [b'0'..=b'9']);
    if is_word || is_digit { text.to_owned() } else { in_quotes(text) }
}

fn in_quotes(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}
