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
fn a_tower_is_given_by_its_height_its_last_digits_and_a_formula() {
    let output = tapejit(&["run", TOWER, "--json"]);
    let (result, code) = (output.json(), output.code);
    assert_eq!((&result["status"], code), (&json!("halted-huge"), Some(0)));
    let score = &result["huge"]["nonblank"];
    assert!((score["tower"].as_f64().unwrap() - 15.604_64).abs() < 1e-5, "{score}");
    assert_eq!(score["last_digits"], "4185087515");
    assert_eq!(score["formula"].as_str().unwrap().matches("3^").count(), 14, "{score}");
    // The rest of the result is a real configuration.
    let earlier = self::result(&[TOWER, "--max-steps", result["steps"].as_str().unwrap()]);
    assert_eq!((&earlier["tapes"], &earlier["state"]), (&result["tapes"], &result["state"]));

    let summary = tapejit(&["run", TOWER]).stdout;
    assert!(summary.contains("≈10↑↑15.6046") && summary.contains("…4185087515"), "{summary}");
}

#[test]
fn a_batch_rounds_long_counts_on_request_and_goes_on_after_them() {
    let folder = tempfile::tempdir().unwrap();
    let [list, rows] = ["list", "rows"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&list, format!("{LONG}\n{TOWER}\n1RB1LB_1LA1RZ\n")).unwrap();
    let expected = format!(
        "{LONG} Halt 7.4121e36534 3.5147e18267\n\
         {TOWER} HaltHuge 10^^15.6046 10^^15.6046\n1RB1LB_1LA1RZ Halt 6 4\n"
    );
    for _ in 0..2 {
        assert_eq!(tapejit(&["batch", &list, "--rounded", "-o", &rows]).code, Some(0));
        assert_eq!(std::fs::read_to_string(&rows).unwrap(), expected);
    }
    assert!(tapejit(&["batch", &list, "-o", &rows]).refusal().contains("rounded"));
    assert_eq!(tapejit(&["batch", &rows, "--rounded"]).stdout, expected);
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

#[test]
fn explain_finds_the_least_period_and_a_late_blank_tape() {
    let explain = |machine| tapejit(&["explain", machine, "--json", "--timeout", "10m"]).json();
    let cycler = explain("1RB0RC_1LB1LD_0RA0LD_1LA1RC");
    let figures = ["period", "cycle_start", "offset"].map(|field| cycler[field].clone());
    assert_eq!(figures, ["17620", "158491", "118"]);

    let blanker = explain("1RB1LD_1RC1RB_1LC1LA_0RC0RD");
    assert_eq!([&blanker["blank_at"], &blanker["last_use"]["D"]], ["32779477", "32779478"]);
    assert!(blanker["last_use"].get("C").is_none(), "{blanker}");
}

#[test]
fn explain_refuses_a_machine_without_a_table() {
    assert!(tapejit(&["explain", "1#"]).refusal().contains("has registers"));
}
