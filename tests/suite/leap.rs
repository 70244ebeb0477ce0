//! The leap engine and `auto`, as a user meets them.

use serde_json::{Value, json};
use tapejit::{EngineKind, Limits, Machine, Run, Status, compare};

use crate::support::tapejit;

/// Halts after about 7.4×10^36534 steps.
const LONG: &str = "1RB1LE_1RC1RF_1LD0RB_1RE0LC_1LA0RD_1RZ1RC";
/// Halts after a number of steps that is a tower of 15 powers of ten.
const TOWER: &str = "1RB0LD_1RC0RF_1LC1LA_0LE1RZ_1LF0RB_0RC0RE";
/// A tape without a pattern, on which the JIT is faster than leap.
const CHAOTIC: &str = "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA";
const COUNTERS: &str = "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB";

fn result(args: &[&str]) -> Value {
    tapejit(&[&["run", "--json"], args].concat()).json()
}

#[test]
fn a_champion_finishes_with_no_flags() {
    let result = result(&[LONG]);
    let steps = result["steps"].as_str().unwrap();
    assert_eq!((&result["status"], &result["engine"]), (&json!("halted"), &json!("leap")));
    assert_eq!(
        (steps.len(), &steps[..8], &steps[steps.len() - 8..]),
        (36_535, "74120785", "60478608")
    );

    let summary = tapejit(&["run", LONG]).stdout;
    assert!(summary.contains("≈7.4×10^36534") && summary.contains("^(≈"), "{summary}");
    assert!(summary.len() < 1_000, "{summary}");
}

#[test]
fn a_huge_limit_is_met_exactly() {
    let [leap, auto] =
        ["leap", "auto"].map(|engine| result(&[LONG, "--max-steps", "1e100", "--engine", engine]));
    assert_eq!(leap["steps"], format!("1{}", "0".repeat(100)));
    assert_eq!(leap["status"], "step-limit");
    for field in ["/steps", "/state", "/tapes/0/head", "/tapes/0/start", "/tapes/0/nonblank"] {
        assert_eq!(leap.pointer(field).unwrap(), auto.pointer(field).unwrap(), "{field}");
    }
}

#[test]
fn counts_that_cannot_be_held_end_the_run() {
    let output = tapejit(&["run", TOWER, "--timeout", "60s"]);
    assert!(output.stdout.starts_with("memory-limit") && output.code == Some(3), "{output:?}");
}

#[test]
fn leap_and_auto_agree_with_the_jit() {
    let machines = [
        LONG,
        CHAOTIC,
        COUNTERS,
        "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA",
        "1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC",
    ];
    for text in machines {
        let machine = Machine::parse(text).unwrap();
        for engine in [EngineKind::Leap, EngineKind::Auto] {
            let [jit, other] = [EngineKind::Jit, engine].map(|on| Run::new(&machine, &[], on));
            let found = compare(
                &mut jit.unwrap(),
                &mut other.unwrap(),
                &Limits::default().max_steps(50_000_000),
            );
            assert_eq!(
                (found.agree, found.status),
                (true, Status::StepLimit),
                "{text} on {engine}"
            );
        }
    }
}

#[test]
fn auto_hands_the_run_to_the_jit_when_leap_is_slow() {
    let [auto, jit] =
        ["auto", "jit"].map(|engine| result(&[CHAOTIC, "--max-steps", "2e9", "--engine", engine]));
    assert!(auto["compile_seconds"].as_f64().unwrap() > 0.0, "{auto}");
    assert_eq!((&auto["tapes"], &auto["state"]), (&jit["tapes"], &jit["state"]));
}

#[test]
fn proofs_are_put_in_words() {
    for (machine, words) in [
        ("1RB---_0RA---", "every 2 steps, each time 2 cells further right"),
        ("0RB---_0LA---", "the configuration repeats every 2 steps"),
        ("1RB1LA_1LA1RB_------", "no way to halt"),
        ("1RB1LA---_1LA1RB---", "a rule applies for ever"),
    ] {
        let summary = tapejit(&["run", machine]).stdout;
        assert!(summary.starts_with("never-halts: ") && summary.contains(words), "{summary}");
    }
}

#[test]
fn leap_refuses_a_machine_without_a_tape() {
    let output = tapejit(&["run", "1#", "--engine", "leap"]);
    assert!(output.refusal().contains("has registers"), "{output:?}");
}

#[test]
fn the_hint_suits_a_comparison_too() {
    let output = tapejit(&["compare", "1#", "--engines", "jit,leap"]);
    assert!(output.stderr.contains("in place of leap"), "{output:?}");
}

#[test]
fn auto_lets_leap_try_for_a_proof_before_the_jit_reaches_the_limit() {
    let late = "1RB0RC---_1LB1LD---_0RA0LD---_1LA1RC---";
    let result = tapejit(&["run", late, "--json", "--prove", "--max-steps", "1e8"]).json();
    assert_eq!(result["status"], "never-halts");
}
