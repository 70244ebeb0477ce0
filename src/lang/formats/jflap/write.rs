//! Writes a JFLAP 7 file.

use std::f64::consts::TAU;
use std::fmt::Write;

use super::transition::MOVES;
use crate::lang::Machine;
use crate::lang::export::{Export, ExportedState, Step};
use crate::source::{Diagnostic, Diagnostics, quoted};

pub(super) fn write(machine: &Machine, warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let export = Export::with_choices(machine, "jflap")?;
    if let Some(state) = export.states.iter().find(|state| state.accepts && !state.is_end()) {
        let why = format!("{} accepts and has rules, but a final state stops", quoted(&state.name));
        return Err(export.misfit(why).at(state.span));
    }
    let is_xml = |c| !matches!(c, '\u{fffe}' | '\u{ffff}');
    let symbols = export.symbols('□', |c| !"~!}\u{fffe}\u{ffff}".contains(c), warnings);
    let symbol = |symbol: u8| match symbol {
        0 => String::new(),
        _ => escaped(&symbols[usize::from(symbol)].to_string()),
    };
    // A nondeterministic machine may have no wildcards.
    let wildcard = |state| wildcard(state).filter(|_| !export.is_nondeterministic);
    export.warn_of_lost_input(&symbols, warnings);
    export.warn_of_wildcards(
        export.states.iter().filter(|state| wildcard(state).is_none()),
        warnings,
    );

    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n");
    text += "  <type>turing</type>\n  <automaton>\n";
    let names = export.names(|_, state| state.name.clone(), is_xml);
    for (id, (state, name)) in export.states.iter().zip(names).enumerate() {
        let ((x, y), name) = (position(id, export.states.len()), escaped(&name));
        let initial = if id == 0 { "<initial/>" } else { "" };
        let last = if state.accepts { "<final/>" } else { "" };
        let inside = format!("<x>{x:.1}</x><y>{y:.1}</y>{initial}{last}");
        let _ = writeln!(text, "    <state id=\"{id}\" name=\"{name}\">{inside}</state>");
    }
    for (from, state) in export.states.iter().enumerate() {
        let mut transition = |read: &str, kept: &str, step: Step| {
            let write = step.write.map_or_else(|| kept.to_owned(), symbol);
            let (to, direction) = (step.next, MOVES.write(step.direction));
            let _ = writeln!(
                text,
                "    <transition><from>{from}</from><to>{to}</to><read>{read}</read>\
                 <write>{write}</write><move>{direction}</move></transition>"
            );
        };
        let wildcard = wildcard(state);
        for (read, step) in state.rules() {
            if wildcard.is_none_or(|(_, except)| except == Some(read)) {
                transition(&symbol(read), &symbol(read), step);
            }
        }
        if let Some((step, except)) = wildcard {
            transition(&except.map_or("~".to_owned(), |x| format!("!{}", symbol(x))), "~", step);
        }
    }
    Ok(text + "  </automaton>\n</structure>\n")
}

/// The step of a `~` or a `!x`, with its x, if one covers all the symbols but one.
///
/// JFLAP takes a wildcard that overlaps another transition for nondeterminism and stops honouring
/// it, so no more can be left to one.
fn wildcard(state: &ExportedState) -> Option<(Step, Option<u8>)> {
    let otherwise = state.otherwise?;
    let differs = |(symbol, step): &(u8, &Option<Step>)| {
        !step.is_some_and(|step| step.acts_like(otherwise, *symbol))
    };
    let mut exceptions = (0..=u8::MAX).zip(&state.steps).filter(differs);
    let except = exceptions.next().map(|(symbol, _)| symbol);
    exceptions.next().is_none().then_some((otherwise, except))
}

/// A place on a circle, clockwise from the left, so that no arrow passes through a state.
fn position(index: usize, count: usize) -> (f64, f64) {
    const SPACING: f64 = 130.0;
    const MARGIN: f64 = 90.0;
    let radius = (count as f64 * SPACING / TAU).max(SPACING);
    let (sin, cos) = (index as f64 / count as f64 * TAU).sin_cos();
    (MARGIN + radius * (1.0 - cos), MARGIN + radius * (1.0 - sin))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
