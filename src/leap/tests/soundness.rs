//! No machine that halts may be proved not to, and a proof's figures must be true.

use std::sync::Arc;

use dashu_int::IBig;

use super::generate::{self, Beaver};
use super::seeded;
use super::{MEMORY, Oracle};
use crate::ir::{Edge, Program};
use crate::leap::method::{Method, Pause, Work};
use crate::leap::no_halt_reachable;
use crate::leap::rules::Rules;
use crate::leap::scene::Scene;
use crate::leap::scout::Scout;
use crate::leap::table::Table;
use crate::state::{Order, Proof, Snapshot};

/// What the scout and rules of several sizes each prove within `work`, and at which step. Trying
/// them one by one gives each the chance to be wrong that it would have as the leader.
fn proofs(program: &Arc<Program>, start: &Snapshot<'_>, work: Work) -> Vec<(Proof, u64)> {
    let mut table = Table::new(program);
    let scene = Scene::of(start, &mut table);
    let mut methods: Vec<Box<dyn Method>> = vec![Box::new(Scout::new(scene.clone()))];
    methods.extend((1..=3).map(|size| Box::new(Rules::new(size, scene.state).eager()) as _));
    let until = 100_000u32.into();
    let order = Order { prove: true, ..super::to(&until) };
    let found = methods.into_iter().filter_map(|mut method| {
        assert!(method.load(&table, &scene, Work::MAX, MEMORY));
        match method.run(&mut table, &order, &mut { work }) {
            Err(Pause::NeverHalts(proof)) => Some((proof, method.steps().try_into().unwrap())),
            _ => None,
        }
    });
    found.chain(no_halt_reachable(program, start.block).map(|proof| (proof, 0))).collect()
}

/// Checks every machine that `machine` can be completed to, of those that `visit` admits, and
/// counts the ones that halt. None of their size halts after more than `longest` steps.
fn check_halting(
    machine: &Beaver,
    longest: usize,
    visit: &mut impl FnMut(usize) -> bool,
    depth: usize,
) -> usize {
    let Some(halt) = machine.halt(longest) else { return 0 };
    let program = machine.program(Edge::Open);
    assert_eq!(proofs(&program, &Snapshot::blank(&program), Work::MAX), [], "{program}");
    let mut halting = 1;
    for extension in machine.extensions(halt) {
        if visit(depth) {
            halting += check_halting(&extension, longest, visit, depth + 1);
        }
    }
    halting
}

#[test]
fn no_halting_machine_with_3_states_or_with_2_states_and_3_symbols_is_proved() {
    let all = |states, symbols, longest| {
        check_halting(&Beaver::undefined(states, symbols), longest, &mut |_| true, 0)
    };
    let counts = [all(3, 2, 21), all(2, 3, 38)];
    assert!(counts.iter().all(|&halting| halting > 1_000), "{counts:?}");
}

#[test]
fn no_halting_machine_in_a_sample_with_4_states_is_proved() {
    let mut random = seeded(1);
    let visit = &mut |depth| depth < 5 || random.u8(..4) == 0;
    let halting = check_halting(&Beaver::undefined(4, 2), 107, visit, 0);
    assert!(halting > 15_000, "{halting}");
}

/// Long runs on the tape make machines loop for a long time and then halt, which is where a rule
/// with a missing condition would go wrong.
#[test]
fn proofs_on_long_inputs_are_true() {
    let mut random = seeded(2);
    let (mut kinds, mut late_halts) = ([0; 4], 0);
    for round in 0..2_500 {
        let (program, start) = if round % 8 == 0 {
            super::lively(&mut random)
        } else if round % 4 == 0 {
            generate::nested(&mut random)
        } else {
            let program = generate::program(&mut random);
            let start = generate::start(&mut random, &program);
            (program, start)
        };
        let proofs = proofs(&program, &start, 200_000);
        if Oracle::new(&program, &start).halts_by(if round % 4 == 0 { 100_000 } else { 3_000 }) {
            assert_eq!(proofs, [], "{program}\n{start:?}");
            late_halts += usize::from(round % 4 == 0);
        }
        for (proof, steps) in proofs {
            let mut oracle = Oracle::new(&program, &start);
            let before = oracle.at(steps).into_owned();
            let (kind, period, offset) = match &proof {
                Proof::NoHaltReachable => (0, None, IBig::ZERO),
                Proof::Cycle { period } => (1, period.to_u64(), IBig::ZERO),
                Proof::TranslatedCycle { period, offset } => (2, period.to_u64(), offset.0.clone()),
                Proof::EndlessRule { .. } | Proof::HugeEndlessRule { .. } => (3, None, IBig::ZERO),
                Proof::ClosedSet { .. } => unreachable!("leap finds no closed sets"),
            };
            kinds[kind] += 1;
            if let Some(period) = period {
                let after = oracle.at(steps + 3 * period);
                assert_eq!(after.block, before.block, "{proof}\n{program}\n{start:?}");
                assert_eq!(after.tapes[0].head, &before.tapes[0].head + 3 * &offset);
                assert!(!offset.is_zero() || after.tapes == before.tapes);
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 50) && late_halts > 10, "{kinds:?} {late_halts}");
}
