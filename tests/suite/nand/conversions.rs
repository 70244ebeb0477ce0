//! Each conversion keeps the output on every input.

use std::collections::HashSet;

use fastrand::Rng;
use tapejit::EngineKind::Interp;

use super::evaluator::evaluate;
use super::generator::{Style, program};
use super::turing::Turing;
use super::{Outcome, convert, machine, random_bits, run, words};
use crate::support::piped;

const LIMIT: u64 = 60;

/// Whether every line has the form that the book defines.
fn is_plain(text: &str) -> bool {
    let bare = |operands: &str| {
        operands.split(',').count() == 2
            && operands.split(',').all(|operand| operand.starts_with(char::is_alphabetic))
            && !operands.contains('(')
    };
    text.lines().all(|line| {
        let call = line.strip_prefix("MODANDJUMP(").or(line.split_once(" = NAND(").map(|it| it.1));
        call.and_then(|call| call.strip_suffix(')')).is_some_and(bare)
    })
}

#[test]
fn sugar_expands_to_a_plain_program_with_the_same_run() {
    let mut random = Rng::with_seed(4);
    for _ in 0..150 {
        let program = program(&mut random, Style { sugar: true, numbers: true, arrays: 4 });
        let (text, sugared) = (program.to_string(), machine(&program.to_string(), "nand-tm"));
        let plain = convert(&text, "nand-tm");
        assert!(is_plain(&plain), "{plain}");
        let converted = machine(&plain, "nand-tm");
        for _ in 0..5 {
            let input = random_bits(&mut random, 8);
            let report = run(&converted, &input, Interp, LIMIT);
            assert_eq!(report.lines, run(&sugared, &input, Interp, LIMIT).lines);
            assert_eq!(
                Outcome::from(report),
                evaluate(&program, &input, LIMIT).0,
                "{input}\n{text}"
            );
        }
    }
}

#[test]
fn a_turing_machine_becomes_a_plain_program_with_the_same_output() {
    let mut random = Rng::with_seed(5);
    let mut outputs = HashSet::new();
    for _ in 0..150 {
        let turing = Turing::random(&mut random);
        let plain = convert(&turing.to_string(), "nand-tm");
        assert!(is_plain(&plain), "{plain}");
        let converted = machine(&plain, "nand-tm");
        for _ in 0..8 {
            let input = random_bits(&mut random, 8);
            let (mut wanted, _) = turing.evaluate(&input, LIMIT);
            // Copying the input and coming back takes 2n + 1 passes, and then each is a step.
            let prologue = 2 * input.len() as u64 + 1;
            wanted.steps = prologue + if wanted.output.is_some() { wanted.steps } else { LIMIT };
            let report = run(&converted, &input, Interp, prologue + LIMIT);
            assert_eq!(Outcome::from(report), wanted, "on {input:?}:\n{turing}");
            outputs.extend(wanted.output);
        }
    }
    assert!(outputs.len() > 100, "{}", outputs.len());
}

#[test]
fn a_program_becomes_a_turing_machine_with_the_same_output() {
    let mut random = Rng::with_seed(6);
    let mut outputs = HashSet::new();
    for round in 0..150 {
        let style = Style { sugar: round % 3 == 0, numbers: round % 6 > 0, arrays: 3 };
        let program =
            program(&mut random, Style { arrays: 3 + usize::from(!style.sugar), ..style });
        let converted = machine(&convert(&program.to_string(), "barak"), "barak");
        for _ in 0..8 {
            let input = random_bits(&mut random, 8);
            let (wanted, _) = evaluate(&program, &input, LIMIT);
            // Each pass takes at least one step of the machine, and few more.
            let limit = if wanted.output.is_some() { 5 * LIMIT } else { LIMIT };
            let report = run(&converted, &input, Interp, limit);
            assert_eq!(report.output, wanted.output, "on {input:?}:\n{program}");
            assert_ne!(report.status, tapejit::Status::Improper, "on {input:?}:\n{program}");
            outputs.extend(wanted.output);
        }
    }
    assert!(outputs.len() > 50, "{}", outputs.len());
}

#[test]
fn a_machine_survives_the_round_trip() {
    let text = include_str!("../../../machines/barak/palindrome.tm");
    let back = machine(&convert(&convert(text, "nand-tm"), "barak"), "barak");
    for input in (0..7).flat_map(words) {
        let wanted = u8::from(input.chars().eq(input.chars().rev())).to_string();
        assert_eq!(run(&back, &input, Interp, 1_000).output, Some(wanted), "{input}");
    }
}

#[test]
fn a_circuit_keeps_its_function_and_its_widths() {
    let idle_ends = "Y[0] = AND(X[0],one(X[2]))\nY[1] = zero(Y[3])\nY_nonblank[4] = 1";
    for (text, width) in
        [(include_str!("../../../machines/nand-circ/add4.nand"), 8), (idle_ends, 3)]
    {
        let original = machine(text, "nand-circ");
        for language in ["nand-circ", "nand-tm", "barak"] {
            let converted = machine(&convert(text, language), language);
            for input in words(width) {
                let [wanted, got] =
                    [&original, &converted].map(|it| run(it, &input, Interp, 99).output);
                assert!(wanted.is_some() && got == wanted, "{language} on {input}: {got:?}");
            }
        }
    }
}

#[test]
fn what_cannot_be_converted_is_refused_with_the_reason() {
    let arrays: String =
        (0..9).map(|k| format!("t = A{k}[i]\nA{k}[i] = XOR(t,c)\nc = AND(t,c)\n")).collect();
    let counter = format!("c = 1\n{arrays}MODANDJUMP(1,c)");
    let wide = "for j in range(40):\n  Y[0] = XOR(Y[0],X[j])";
    for (text, language, reason) in [
        (counter.as_str(), "barak", "over the limit of 256 symbols"),
        (wide, "barak", "over the limit of 1,000,000 states"),
        ("1RB1LB_1LA1RZ", "barak", "cannot convert standard to barak"),
        ("1RB1LB_1LA1RZ", "nand-tm", "cannot convert standard to nand-tm"),
        ("MODANDJUMP(0,0)", "nand-circ", "a circuit has no loop"),
    ] {
        let output = piped(&["convert", "-", "--to", language], text);
        assert!(output.refusal().contains(reason), "{output:?}");
    }
}

#[test]
fn a_missing_rule_is_pointed_out() {
    let output =
        piped(&["convert", "-", "--to", "nand-tm"], "go > go > R\ngo _ go _ H\ngo 0 go 0 R");
    assert!(output.stderr.contains("will never halt") && output.stderr.contains("no rule for `1`"));
}
