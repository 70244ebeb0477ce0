//! Runs the cases of `tests/cases/` as native code and on leap. Most are so short that the program
//! itself, which `tests/suite/cases.rs` runs them on, would compile nothing.

use std::fs;

use clap::Parser;
use fastrand::Rng;
use serde_json::Value;

use super::args::{LimitArgs, StartArgs};
use crate::engine::EngineKind;
use crate::engine::tests::native;
use crate::jit::tests::seeds;
use crate::lang::Started;
use crate::run::{Limits, Run};

#[derive(Parser)]
struct Args {
    #[command(flatten)]
    start: StartArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[arg(long)]
    prove: bool,
}

/// Each case that is meant for `engine`, with its start and its limits.
fn cases(engine: &str) -> Vec<(Value, Started, Limits)> {
    let files = fs::read_dir("tests/cases").unwrap().map(|file| file.unwrap().path());
    let cases = files.filter(|path| path.extension().is_some_and(|end| end == "jsonl"));
    let text: String = cases.map(|path| fs::read_to_string(path).unwrap()).collect();
    let cases = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let is_meant =
        |case: &Value| case["engines"].as_array().is_none_or(|all| all.contains(&engine.into()));
    let start = |case: Value| {
        let file = tempfile::Builder::new().prefix("case").tempfile().unwrap();
        fs::write(&file, case["text"].as_str().unwrap_or_default()).unwrap();
        let machine = case["machine"].as_str().or(file.path().to_str()).unwrap();
        let args = case["args"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let args = Args::try_parse_from(["run", machine].into_iter().chain(args)).unwrap();
        let limits =
            Limits { max_steps: args.limits.max_steps, prove: args.prove, ..Limits::default() };
        (case, args.start.start().unwrap(), limits)
    };
    cases.filter(is_meant).map(start).collect()
}

fn check(case: &Value, run: &mut Run, limits: &Limits, how: &str) {
    run.advance(limits);
    let result = serde_json::to_value(run.report()).unwrap();
    for (field, wanted) in case["expect"].as_object().unwrap() {
        let found = result.pointer(&format!("/{field}"));
        assert_eq!(found, Some(wanted), "{field} {how}: {case}\n{result}");
    }
}

#[test]
fn every_case_gives_its_result_as_native_code() {
    // A short search compiles nothing. The tests of the search have it drive native code.
    let deterministic = cases("jit").into_iter().filter(|case| !case.1.machine.is_searched());
    for (case, Started { machine, snapshot, .. }, limits) in deterministic {
        for seed in seeds(1) {
            let setup = native(&mut Rng::with_seed(seed));
            let mut run = Run::at(&machine, &snapshot, setup, &limits).unwrap();
            // A short run is made again and again, until it has been hot for long enough.
            let compiled = (0..20_000).any(|_| {
                run.restart(&snapshot, &limits).unwrap();
                check(&case, &mut run, &limits, &format!("with seed {seed}"));
                run.tally().details.native.steps() > 0 || run.tally().jit.is_zero()
            });
            assert!(compiled, "seed {seed} ran no native code: {case}");
            // A machine that rewrites itself keeps to plain steps while it is near its program.
            let may_idle = run.steps().0.is_zero() || machine.frontend.rewriter().is_some();
            assert!(may_idle || !run.tally().jit.is_zero(), "{case}");
        }
    }
}

#[test]
fn every_case_with_one_tape_gives_its_result_on_leap() {
    let (cases, mut leapt) = (cases("leap"), 0);
    for (case, Started { machine, snapshot, .. }, limits) in &cases {
        match Run::at(machine, snapshot, EngineKind::Leap, limits) {
            Ok(mut run) => {
                check(case, &mut run, limits, "on leap");
                leapt += 1;
            }
            Err(refusal) => assert!(refusal.to_string().contains("the leap engine"), "{case}"),
        }
    }
    assert!(2 * leapt > cases.len(), "{leapt} of {}", cases.len());
}
