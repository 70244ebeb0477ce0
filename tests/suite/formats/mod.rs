//! The files of other simulators, and what every language shares: intake, detection, limits,
//! `check`, `convert` and `test`. What each format computes is in `tests/cases/formats.jsonl`.

mod check;
mod convert;
mod detection;
mod errors;
mod explanations;
mod intake;
#[cfg(unix)]
mod limits;
mod misreading;
mod tables;

use tapejit::{EngineKind, Limits, Machine, Report, Run};

fn example(path: &str) -> String {
    std::fs::read_to_string(format!("{}/machines/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn run(machine: &Machine, inputs: &[&str], steps: u64) -> Report {
    let mut run = Run::new(machine, inputs, EngineKind::Interp).unwrap();
    run.advance(&Limits::default().max_steps(steps));
    run.report()
}

/// A JFLAP file whose `automaton` holds `inside`.
fn jflap(tapes: usize, inside: &str) -> String {
    format!(
        "<structure><type>turing</type><tapes>{tapes}</tapes><automaton>{inside}</automaton></structure>"
    )
}

/// JFLAP states numbered from 0, of which the first is initial and the last is final.
fn states(count: usize) -> String {
    let flag = |id| match id {
        0 => "<initial/>",
        _ if id == count - 1 => "<final/>",
        _ => "",
    };
    (0..count).map(|id| format!("<state id='{id}'>{}</state>\n", flag(id))).collect()
}

fn transition(from: usize, to: usize, [read, write, direction]: [&str; 3]) -> String {
    format!(
        "<transition><from>{from}</from><to>{to}</to>\
         <read>{read}</read><write>{write}</write><move>{direction}</move></transition>\n"
    )
}

/// A turingmachine.io machine whose start state, `s`, is followed by `rest`.
fn yaml(rest: &str) -> String {
    format!("blank: ' '\nstart state: s\ntable:\n  s:\n    {rest}\n")
}
