//! A multiplying rule within the proof of another, against steps that are counted by formula. The
//! interpreter cannot follow so far.

use std::sync::Arc;

use dashu_int::UBig;

use super::{MEMORY, Oracle, blank};
use crate::ir::Program;
use crate::leap::method::{Method, Pause, Work};
use crate::leap::rules::Rules;
use crate::leap::scene::Scene;
use crate::leap::table::Table;
use crate::state::{Order, Snapshot, TapeImage};

/// On `5^outer 3^inner 1`, it turns each 3 to a 4 and doubles the 1s. Then it turns a 5 to a 6 and
/// the 4s back to 3s, and begins again. It halts when there is no 5.
const DOUBLER: &str = "---1LA---4RB4LA6RE6LA_0LC1RB------4RB------_---2RD2LC---4RF------_\
                       2LC---2RD------------_---1LA------3RE---6RE_0LA---1RF------------";

fn start(outer: usize, inner: usize) -> (Arc<Program>, Snapshot<'static>) {
    let (program, blank) = blank(&DOUBLER);
    let cells = [vec![5u8; outer], vec![3; inner], vec![1]].concat();
    (program, Snapshot { tapes: vec![TapeImage::new(0, cells, outer + inner)], ..blank })
}

/// The steps to its halt, and the 1s that it leaves.
fn expected(outer: usize, inner: usize) -> (UBig, UBig) {
    let resets: usize = (0..outer).map(|sixes| 2 * sixes + inner + 2).sum();
    let (mut steps, mut ones) = (UBig::from(1 + resets + outer), UBig::ONE);
    for fours in (0..=outer).flat_map(|_| 0..inner) {
        steps += (&ones * 2u8 + 6u8) * &ones + (2 * fours + 5);
        ones *= 2u8;
    }
    (steps, ones)
}

fn result(program: &Program, end: &Snapshot<'_>) -> (UBig, UBig) {
    assert!(end.ending(program).is_some());
    (end.steps.clone(), end.tapes[0].count(|symbol| symbol == 1))
}

#[test]
fn the_formula_agrees_with_the_interpreter() {
    for (outer, inner) in [(0, 1), (1, 3), (3, 2)] {
        let (program, start) = start(outer, inner);
        let mut oracle = Oracle::new(&program, &start);
        assert_eq!(result(&program, &oracle.at(1_000_000)), expected(outer, inner));
    }
}

#[test]
fn a_rule_that_unrolls_another_has_the_right_steps_and_counts() {
    // The last is too many to unroll.
    for (inner, must_unroll) in [(9, true), (20, true), (30, true), (50, false)] {
        let (program, start) = start(20, inner);
        let mut table = Table::new(&program);
        let scene = Scene::of(&start, &mut table);
        let mut rules = Rules::new(1, scene.state).eager().without_circuit();
        assert!(rules.load(&table, &scene, Work::MAX, MEMORY));
        let order = Order { until: None, horizon: None, prove: true, memory: MEMORY };
        let pause = rules.run(&mut table, &order, &mut 1_000_000_000);
        assert!(matches!(pause, Err(Pause::Blocked)), "{inner}: {pause:?}");
        assert_eq!(result(&program, &rules.scene().settle(&table)), expected(20, inner), "{inner}");
        assert!(rules.applied.unrolled > 0 || !must_unroll, "{inner}: {:?}", rules.applied);
    }
}
