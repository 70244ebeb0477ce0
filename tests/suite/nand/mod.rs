//! NAND-TM, NAND-CIRC and Barak's machines.

mod conversions;
mod evaluator;
mod generator;
mod refusals;
mod runs;
mod sugar;
mod turing;

use fastrand::Rng;
use tapejit::{EngineKind, Limits, Machine, Report, Run};

use crate::support::piped;

/// Where a run stands at a step limit or an earlier stop.
#[derive(Debug, PartialEq, Eq)]
struct Outcome {
    steps: u64,
    /// `None` unless it halted.
    output: Option<String>,
}

impl From<Report> for Outcome {
    fn from(report: Report) -> Self {
        Self { steps: report.steps.to_u64().unwrap(), output: report.output }
    }
}

#[track_caller]
fn machine(text: &str, language: &str) -> Machine {
    let machine = Machine::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(machine.language(), language, "{text}");
    machine
}

fn run(machine: &Machine, input: &str, engine: EngineKind, steps: u64) -> Report {
    let mut run = Run::new(machine, &[input], engine).unwrap();
    run.advance(&Limits::default().max_steps(steps));
    run.report()
}

#[track_caller]
fn convert(text: &str, language: &str) -> String {
    let output = piped(&["convert", "-", "--to", language], text);
    assert_eq!(output.code, Some(0), "{}\n{text}", output.stderr);
    output.stdout
}

fn random_bits(random: &mut Rng, most: usize) -> String {
    (0..random.usize(0..=most)).map(|_| random.digit(2)).collect()
}

/// Every word of `length` bits.
fn words(length: usize) -> impl Iterator<Item = String> {
    (0..1 << length).map(move |value| lowest_first(value, length))
}

fn lowest_first(value: u32, length: usize) -> String {
    (0..length).map(|place| if value >> place & 1 == 1 { '1' } else { '0' }).collect()
}
