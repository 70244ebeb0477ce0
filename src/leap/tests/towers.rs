//! Formulas, forced on while the counts are still small enough to check, and then on real towers.

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::generate::Beaver;
use super::{MEMORY, Oracle, blank, generate, seeded};
use crate::ir::{Edge, Program};
use crate::lang::{Machine, Start};
use crate::leap::Leap;
use crate::leap::rules::Climb;
use crate::leap::scene::Scene;
use crate::leap::table::Table;
use crate::state::formula::Formula;
use crate::state::{Beyond, Order, Progress, Proof, Snapshot};

/// What comes of so many slices of a climb from `start`, in which every power is a formula.
fn forced(program: &Arc<Program>, start: &Snapshot<'_>, size: usize, slices: usize) -> Progress {
    let mut table = Table::new(program);
    let scene = Arc::new(Scene::of(start, &mut table));
    let mut climb = Climb::on([(scene, size)].into_iter(), 1);
    let mut results = (0..slices).map(|_| climb.slice(&mut table, MEMORY));
    results.find(|it| *it != Progress::Paused).unwrap_or(Progress::Paused)
}

fn finished(program: &Arc<Program>, start: &Snapshot<'_>) -> (Progress, Snapshot<'static>) {
    let order = Order { until: None, horizon: None, prove: true, memory: MEMORY };
    let mut leap = Leap::new(program, start);
    loop {
        match leap.slice(&order) {
            Progress::Paused => assert!(leap.effort().as_secs() < 1, "{program}"),
            progress => return (progress, leap.snapshot()),
        }
    }
}

/// Checks a climb that has ended against the `end` in digits, and gives the formula of its score.
fn check_end(progress: &Progress, program: &Program, end: &Snapshot<'_>) -> Formula {
    let Progress::Beyond(Beyond::Ended { block, ending, tape }) = progress else {
        panic!("{progress:?}\n{program}");
    };
    assert_eq!((*block, Some(*ending)), (end.block, end.ending(program)), "{program}");
    let (score, digits) = tape.count(|symbol| symbol != 0);
    let expected = end.tapes[0].count(|symbol| symbol != 0);
    assert_eq!(digits, Some(&expected % 10_000_000_000u64), "{program}");
    assert_eq!(tape.powers.value(&score), Some(IBig::from(expected)), "{program}");
    score
}

#[test]
fn formulas_give_every_digit_of_known_scores() {
    let machines = [
        ("1RB1LE_1RC1RF_1LD0RB_1RE0LC_1LA0RD_1RZ1RC", 6),
        ("1RB2LB4RB1LA1RB1RZ_1LA3RA5RA4LB0RA4LA", 2),
        ("1RB1LA3LA3RC_2LC2LB1RB1RA_2LA3LC1RZ1LB", 1),
        ("1RB3LA3RC1RA_2RC1LA1RZ2RB_1LC1RB1LB2RA", 1),
    ];
    for (text, size) in machines {
        let (program, start) = blank(&text);
        let end = finished(&program, &start).1;
        let score = check_end(&forced(&program, &start, size, 1_000), &program, &end);
        assert!(score.plain().is_none(), "{text}");
    }
}

#[test]
fn the_estimate_of_the_steps_has_about_as_many_digits_as_they_have() {
    let ones = Start { tape: Some(format!("1^1{}", "0".repeat(300))), ..Start::default() };
    // Each crosses its ones once for every one of them. The first marks them, and the second erases.
    for text in ["1RZ2RB---_0LC1RB---_---1LC2RA", "1RZ0RB_0LC1RB_1RZ0LD_0RA1LD"] {
        let started = Machine::parse(text).unwrap().start(&ones).unwrap();
        let (program, start) = (&started.machine.program, &started.snapshot);
        let Progress::Beyond(end) = forced(program, start, 1, 1_000) else { panic!("{text}") };
        let tower = end.describe(program, None).1.unwrap().steps.tower;
        let estimated = 10f64.powf(10f64.powf(tower - 2.0));
        let digits = finished(program, start).1.steps.to_string().len();
        assert!((estimated - digits as f64).abs() < 3.0, "{text}: {estimated} for {digits}");
    }
}

#[test]
fn formulas_agree_with_the_interpreter_on_any_tape() {
    let mut random = seeded(7);
    let (mut halts, mut endless) = (0, 0);
    for round in 0..600 {
        let (program, start) = if round % 2 == 0 {
            generate::nested(&mut random)
        } else {
            let program = generate::program(&mut random);
            let start = generate::start(&mut random, &program);
            (program, start)
        };
        let progress = forced(&program, &start, random.usize(1..3), 4);
        let mut oracle = Oracle::new(&program, &start);
        let has_halted = oracle.halts_by(20_000);
        match progress {
            Progress::NeverHalts(_) => {
                assert!(!has_halted, "{program}\n{start:?}");
                endless += 1;
            }
            Progress::Beyond(Beyond::Ended { .. }) if has_halted => {
                check_end(&progress, &program, &oracle.at(20_000));
                halts += 1;
            }
            _ => {}
        }
    }
    assert!(halts > 50 && endless > 50, "{halts} {endless}");
}

#[test]
fn a_climb_that_begins_with_the_head_on_a_left_edge_has_the_right_score() {
    for text in ["0RB---_1RC---_1RD---_------", "1RB---_0RC---_1RD---_------"] {
        let program = Beaver::parse(text).program(Edge::Stay);
        let start = Snapshot::blank(&program);
        // Leap is here after a move that the edge refuses, until its next transition.
        let mut on_fence = start.clone();
        on_fence.tapes[0].head = IBig::NEG_ONE;
        let mut oracle = Oracle::new(&program, &start);
        for size in 1..=3 {
            check_end(&forced(&program, &on_fence, size, 4), &program, &oracle.at(10));
        }
    }
}

#[test]
fn a_tower_has_the_same_remainders_on_words_of_any_size() {
    let (program, start) = blank(&"1RB3RB5LA1LA2RA3LA_2LA3RA2LB4LB1RZ1LA");
    let results = [
        finished(&program, &start).0,
        forced(&program, &start, 2, 1_000),
        forced(&program, &start, 4, 1_000),
    ];
    let remainders = results.map(|progress| {
        let Progress::Beyond(Beyond::Ended { tape, .. }) = progress else { panic!("{progress:?}") };
        let mut tape = Arc::into_inner(tape).unwrap();
        let score = tape.count(|symbol| symbol != 0).0;
        [7u32, 9, 11, 13, 1009].map(|it| tape.powers.div_rem(&score, &UBig::from(it)).unwrap().1)
    });
    assert!(remainders.iter().all(|it| *it == remainders[0]), "{remainders:?}");
}

#[test]
fn a_machine_may_be_proved_endless_at_the_top_of_a_tower() {
    // The tower of height 15, with a state that runs off to the right in place of its halt.
    let (program, start) = blank(&"1RB0LD_1RC0RF_1LC1LA_0LE1RG_1LF0RB_0RC0RE_1RG1RG");
    let proof = Proof::HugeEndlessRule { block_size: 3.into(), height: 15.into() };
    assert_eq!(finished(&program, &start).0, Progress::NeverHalts(proof));
}
