//! Programs give what an independent evaluator gives, on every engine.

use std::collections::HashSet;

use fastrand::Rng;
use tapejit::EngineKind::{Interp, Jit};
use tapejit::{Limits, Run, compare};

use super::evaluator::evaluate;
use super::generator::{Style, program};
use super::turing::Turing;
use super::{Outcome, lowest_first, machine, random_bits, run, words};
use crate::support::piped;

fn any_style(random: &mut Rng, sugar: bool) -> Style {
    Style { sugar, numbers: random.bool(), arrays: random.usize(2..=10) }
}

#[test]
fn programs_agree_with_the_evaluator() {
    let mut random = Rng::with_seed(1);
    let (mut outputs, mut looped) = (HashSet::new(), 0);
    for round in 0..6_000 {
        let style = any_style(&mut random, round % 4 > 0);
        let program = program(&mut random, style);
        let text = program.to_string();
        let parsed = machine(&text, "nand-tm");
        for _ in 0..3 {
            let (input, limit) = (random_bits(&mut random, 16), random.u64(0..120));
            let (wanted, backward) = evaluate(&program, &input, limit);
            let report = run(&parsed, &input, Interp, limit);
            if !style.sugar {
                let lines = report.lines.as_ref().and_then(|lines| lines.to_u64());
                assert_eq!(lines, Some(wanted.steps * text.lines().count() as u64));
            }
            assert_eq!(Outcome::from(report), wanted, "on {input:?}:\n{text}");
            looped += usize::from(backward > 0 && wanted.output.is_some());
            outputs.extend(wanted.output);
        }
    }
    assert!(outputs.len() > 300 && looped > 500, "{} outputs, {looped} looped", outputs.len());
}

#[test]
fn the_jit_keeps_the_interpreters_configuration() {
    let mut random = Rng::with_seed(2);
    let mut long = 0;
    for round in 0..120 {
        let style = any_style(&mut random, round % 2 == 0);
        let text = program(&mut random, style).to_string();
        let (parsed, input) = (machine(&text, "nand-tm"), random_bits(&mut random, 3_000));
        let [mut interp, mut jit] =
            [Interp, Jit].map(|on| Run::new(&parsed, &[&input], on).unwrap());
        let limits = Limits::default().max_steps(random.u64(2_000..8_000));
        assert!(compare(&mut interp, &mut jit, &limits).agree, "on {input}:\n{text}");
        long += usize::from(jit.steps().to_u64() > Some(1_000));
    }
    assert!(long > 40, "{long}");
}

#[test]
fn turing_machines_agree_with_the_evaluator() {
    let mut random = Rng::with_seed(3);
    let mut outputs = HashSet::new();
    for round in 0..1_500 {
        let turing = Turing::random(&mut random);
        let text = turing.to_string();
        let (input, limit) = (random_bits(&mut random, 8), random.u64(0..200));
        let (wanted, head) = turing.evaluate(&input, limit);
        let engine = if round % 10 == 0 { Jit } else { Interp };
        let report = run(&machine(&text, "barak"), &input, engine, limit);
        assert_eq!(report.tapes[0].head.to_string(), head.to_string(), "on {input:?}:\n{text}");
        assert_eq!(Outcome::from(report), wanted, "on {input:?}:\n{text}");
        outputs.extend(wanted.output);
    }
    assert!(outputs.len() > 100, "{}", outputs.len());
}

#[test]
fn the_examples_compute_what_they_say() {
    let parity = machine(include_str!("../../../machines/nand-tm/parity.nand"), "nand-tm");
    let increment = machine(include_str!("../../../machines/nand-tm/increment.nand"), "nand-tm");
    let majority = machine(include_str!("../../../machines/nand-tm/majority.nand"), "nand-tm");
    let palindrome = machine(include_str!("../../../machines/barak/palindrome.tm"), "barak");
    let add = machine(include_str!("../../../machines/nand-circ/add4.nand"), "nand-circ");
    for length in 0..=8 {
        for (value, input) in (0u32..).zip(words(length)) {
            let output = |machine| run(machine, &input, Interp, 1_000).output.unwrap();
            let (ones, bit) = (value.count_ones() as usize, |holds| u8::from(holds).to_string());
            assert_eq!(output(&parity), bit(ones % 2 == 1), "{input}");
            assert_eq!(output(&majority), bit(ones * 2 > length), "{input}");
            assert_eq!(output(&palindrome), bit(input.chars().eq(input.chars().rev())), "{input}");
            let longer = usize::from(ones == length);
            assert_eq!(output(&increment), lowest_first(value + 1, length + longer));
            if length == 8 {
                assert_eq!(output(&add), lowest_first(value % 16 + value / 16, 5));
            }
        }
    }
}

/// Fixed cells and needless bits would each keep a loop from becoming a small state machine.
#[test]
fn numbered_cells_become_bits_and_temporaries_share_theirs() {
    let ir = |text: &str| piped(&["emit", "-", "--as", "ir"], text).stdout;
    let lean =
        ir("for j in range(100):\n  t = XOR(X[0],X[i])\n  Y[0] = XOR(t,Y[0])\nMODANDJUMP(t,t)");
    let bits = lean.lines().find_map(|line| line.strip_prefix("bits ")?.parse::<u32>().ok());
    assert!(bits.unwrap() <= 6 && !lean.contains("t0["), "{lean}");
    assert!(ir("X[i] = NAND(X[0],X[i])\nMODANDJUMP(X[i],X[i])").contains("t0[0]"));
}
