//! Writes a Morphett file.

use std::fmt::Write;

use super::{INITIAL_TAPE, MOVES, START, halts};
use crate::lang::Machine;
use crate::lang::export::{Export, ExportedState, Step};
use crate::lang::table::StateKind;
use crate::source::{Diagnostic, Diagnostics, Remedy};

pub(super) fn write(machine: &Machine, warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let export = Export::with_choices(machine, "morphett")?;
    if export.states[0].rules().next().is_none() {
        let misfit = export.misfit("the machine stops before its first step");
        return Err(misfit.at(export.states[0].span));
    }
    let symbols = export.symbols('_', |c| !c.is_whitespace() && !"*;".contains(c), warnings);
    let names = export.names(
        |index, state| if index == 0 { START.to_owned() } else { name(state, &export) },
        |c| c.is_alphanumeric() || "-_.+'/".contains(c),
    );
    // `*` has no exceptions, so it stands only in states that have just one step for every symbol.
    let is_total = |state: &ExportedState| state.steps.iter().all(Option::is_some);
    let wildcard = |state: &ExportedState| {
        state.otherwise.filter(|_| is_total(state) && state.alternatives.is_empty())
    };
    export.warn_of_wildcards(
        export.states.iter().filter(|state| wildcard(state).is_none()),
        warnings,
    );

    let mut text = format!("; Converted from {}. The blank is _.\n", machine.language());
    if export.is_nondeterministic {
        text += "; It is nondeterministic: every rule that matches is to be followed.\n";
        let warning = Diagnostic::warning("a Morphett file cannot say that it is nondeterministic");
        warnings.push(warning.remedy(Remedy::Branch));
    }
    for (state, name) in export.states.iter().zip(&names).filter(|(state, _)| !state.is_end()) {
        text.push('\n');
        let mut line = |read: char, step: Step| {
            let write = step.write.map_or(read, |symbol| symbols[usize::from(symbol)]);
            let (direction, next) = (MOVES.write(step.direction), &names[step.next]);
            let _ = writeln!(text, "{name} {read} {write} {direction} {next}");
        };
        let wildcard = wildcard(state);
        for (read, step) in state.rules() {
            if !wildcard.is_some_and(|wildcard| wildcard.acts_like(step, read)) {
                line(symbols[usize::from(read)], step);
            }
        }
        wildcard.into_iter().for_each(|step| line('*', step));
    }
    if let Some(input) = export.input() {
        let mut cells: Vec<char> = input.spell(&symbols).chars().collect();
        if input.head > 0 {
            cells.insert(input.head, '*');
        }
        let _ = writeln!(text, "\n; {INITIAL_TAPE} {}", String::from_iter(cells));
    }
    Ok(text)
}

/// A name that starts with `halt` just if the machine halts there, and carries any verdict.
fn name(state: &ExportedState, export: &Export) -> String {
    let name = &match state.name.to_ascii_lowercase() {
        // In a search, `not-accepted` would accept.
        lower if export.is_nondeterministic && !state.accepts && lower.contains("accept") => {
            lower.replace("accept", "acc.")
        }
        _ => state.name.clone(),
    };
    let marked =
        export.has_verdict && state.accepts && !name.to_ascii_lowercase().contains("accept");
    let verdict = if marked { "accept-" } else { "" };
    match (state.is_end(), halts(name)) {
        (false, true) => format!("q-{verdict}{name}"),
        (true, true) if !marked => name.clone(),
        (true, _) if state.kind != StateKind::Working || state.accepts => {
            format!("halt-{verdict}{name}")
        }
        _ => format!("{verdict}{name}"),
    }
}
