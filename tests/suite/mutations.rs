//! Damages the example machines at random. Each result must be refused with a message that can be
//! shown and names no flag, or else run on the JIT and on leap as it does on the interpreter.
//! Nothing may panic.
//!
//! `TAPEJIT_SCALE=100` tries a hundred times as many, and `TAPEJIT_SEED` starts from another seed.

use std::{env, fs, panic};

use fastrand::Rng;
use tapejit::{EngineKind, Limits, Machine, Report, Run, compare};

use crate::support::files;

const ODDITIES: [&str; 12] =
    ["\n", " ", "\t", "é", "▷", "\0", "\u{202e}", "99999999999999999999", "-1", "*", "\"", "0"];
/// At this limit the JIT has only walked its paths, and at the next it has compiled them.
const STEPS: u64 = 20_000;
const LONG_STEPS: u64 = 1_000_000;
/// How many runs of each example may go on to that.
const LONG_RUNS: usize = 2;

#[test]
fn a_damaged_machine_is_refused_or_runs_alike_on_every_engine() {
    let number =
        |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().unwrap());
    let seeds =
        number("TAPEJIT_SEED", 0)..number("TAPEJIT_SEED", 0) + 120 * number("TAPEJIT_SCALE", 1);
    let (mut refused, mut compiled, mut leapt) = (0, 0, 0);
    for path in files("machines") {
        let original = fs::read(&path).unwrap();
        let Ok(machine) = Machine::parse(&original) else { continue };
        let (input, mut long_runs) = (busiest_input(&machine), 0);
        for seed in seeds.clone() {
            let random = &mut Rng::with_seed(seed);
            let (bytes, language) =
                (damage(random, &original), random.bool().then(|| machine.language()));
            let steps = if long_runs < LONG_RUNS { LONG_STEPS } else { STEPS };
            let reports =
                panic::catch_unwind(|| reports(&bytes, language, input.as_deref(), steps))
                    .unwrap_or_else(|_| {
                        panic!(
                            "{path:?}, seed {seed}, as {language:?}:\n{}",
                            String::from_utf8_lossy(&bytes)
                        )
                    });
            long_runs += usize::from(reports.iter().any(|it| it.steps.to_u64() > Some(STEPS)));
            refused += usize::from(reports.is_empty());
            for report in reports.iter().filter(|report| report.steps.to_u64() > Some(100)) {
                compiled +=
                    usize::from(report.engine == EngineKind::Jit && report.compile_seconds > 0.0);
                leapt += usize::from(report.engine == EngineKind::Leap);
            }
        }
    }
    assert!(refused > 1000 && compiled >= 5 && leapt > 100, "{refused}, {compiled}, {leapt}");
}

/// Of a few long inputs, the one on which `machine` takes most steps. It may be none at all.
fn busiest_input(machine: &Machine) -> Option<String> {
    let words = [["a", "b"], ["1", "1"], ["0", "1"], ["1", "#"]]
        .map(|word| word.map(|it| it.repeat(150)).concat());
    let steps = |input: &Option<String>| {
        let mut run = Run::new(machine, input.as_deref().as_slice(), EngineKind::Interp).ok()?;
        run.advance(&Limits::default().max_steps(STEPS));
        run.steps().to_u64()
    };
    words.into_iter().chain(["300".into()]).map(Some).chain([None]).max_by_key(steps).flatten()
}

/// The report of each fast engine that takes the machine, once it has agreed with the interpreter.
fn reports(bytes: &[u8], language: Option<&str>, input: Option<&str>, steps: u64) -> Vec<Report> {
    let start = |machine: &Machine, engine| Run::new(machine, input.as_slice(), engine);
    let parsed =
        language.map_or_else(|| Machine::parse(bytes), |name| Machine::parse_as(bytes, name));
    let machine = match parsed.and_then(|it| start(&it, EngineKind::Interp).map(|_| it)) {
        Ok(machine) => machine,
        Err(error) => {
            let message = error.to_string();
            let mut advice =
                message.lines().filter(|line| line.contains("help: ") || line.contains("note: "));
            assert!(
                message.contains("error: ") && !advice.any(|line| line.contains(" --")),
                "{message}"
            );
            return Vec::new();
        }
    };
    let runs =
        [Some(start(&machine, EngineKind::Jit).unwrap()), start(&machine, EngineKind::Leap).ok()];
    let compared = |mut fast: Run| {
        let mut oracle = start(&machine, EngineKind::Interp).unwrap();
        assert!(compare(&mut oracle, &mut fast, &Limits::default().max_steps(steps)).agree);
        fast.report()
    };
    runs.into_iter().flatten().map(compared).collect()
}

fn damage(random: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    let piece = |random: &mut Rng, length: usize| {
        let (start, most) =
            (random.usize(0..=length), *random.choice(&[0, 1, 1, 4, 40, 400]).unwrap());
        start..length.min(start + random.usize(0..=most))
    };
    for _ in 0..random.usize(1..5) {
        let insertion = match random.u8(0..8) {
            0..2 => Vec::new(),
            2..6 => original[piece(random, original.len())].to_vec(),
            6 => random.choice(ODDITIES).unwrap().into(),
            _ => vec![random.u8(..)],
        };
        let place = piece(random, bytes.len());
        bytes.splice(place, insertion);
    }
    bytes
}
