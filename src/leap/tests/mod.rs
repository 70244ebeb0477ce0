//! Holds each method, and leap as a whole, to the interpreter's configuration.

mod circuits;
pub(crate) mod generate;
mod soundness;
mod towers;
mod unrolling;

use std::sync::Arc;

use dashu_int::UBig;
use fastrand::Rng;

use super::Leap;
use super::method::{Method, Pause, Work};
use super::rules::{Applied, Rules};
use super::scene::Scene;
use super::scout::Scout;
use super::spans::Spans;
use super::table::Table;
use super::tree::Tree;
use crate::interp;
use crate::ir::{Edge, Program};
use crate::state::{Configuration, Order, Progress, Snapshot};
use generate::Beaver;

const MEMORY: usize = 1 << 30;

/// Counters in the bases 2 and φ, of which some share their tape with another.
const COUNTERS: [&str; 3] = [
    "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB",
    "1RB1RF_1RC0RA_1LD1RB_1LE0LD_1RB0LB_0RB---",
    "1RB0RE_1RC0LE_1LD1LC_0RA0LD_1RF1RA_1LB---",
];

/// A test's own random numbers. `TAPEJIT_SEED` picks others.
fn seeded(test: u8) -> Rng {
    let seed: u64 = std::env::var("TAPEJIT_SEED").map_or(0, |text| text.parse().unwrap());
    Rng::with_seed(seed << 8 | u64::from(test))
}

fn blank(text: &&str) -> (Arc<Program>, Snapshot<'static>) {
    let program = Beaver::parse(text).program(Edge::Open);
    let start = Snapshot::blank(&program);
    (program, start)
}

/// The interpreter, which can be asked for its configuration at later and later steps.
struct Oracle<'a> {
    program: &'a Program,
    configuration: Configuration,
    steps: u64,
}

impl<'a> Oracle<'a> {
    fn new(program: &'a Program, start: &Snapshot<'_>) -> Self {
        Self { program, configuration: start.to_configuration(MEMORY).unwrap(), steps: 0 }
    }

    fn at(&mut self, steps: u64) -> Snapshot<'_> {
        self.steps += interp::run(self.program, &mut self.configuration, steps - self.steps);
        Snapshot::of(&self.configuration, self.steps.into())
    }

    fn halts_by(&mut self, steps: u64) -> bool {
        let program = self.program;
        self.at(steps).ending(program).is_some()
    }
}

fn to(until: &UBig) -> Order<'_> {
    Order { memory: MEMORY, ..Order::to(until) }
}

/// Random step counts up to `last`. Some are close, and some far enough apart for a rule that
/// multiplies to fit between them several times.
fn stops(random: &mut Rng, last: u64) -> Vec<u64> {
    let next = |&stop: &u64| {
        let widest = (stop + 3) << random.choice([0, 1, 2, 6, 10]).unwrap();
        (stop < last).then(|| last.min(stop + random.u64(..widest)))
    };
    std::iter::successors(Some(0), next).collect()
}

/// Runs one method towards each of `stops`, and compares wherever it pauses.
fn check<M: Method>(
    program: &Arc<Program>,
    start: &Snapshot<'_>,
    stops: &[u64],
    make: impl FnOnce(&Table, &Scene) -> M,
) -> M {
    let (mut table, mut oracle) = (Table::new(program), Oracle::new(program, start));
    let scene = Scene::of(start, &mut table);
    let mut method = make(&table, &scene);
    assert!(method.load(&table, &scene, Work::MAX, MEMORY));
    for &stop in stops {
        let result = method.run(&mut table, &to(&stop.into()), &mut 5_000_000);
        let steps = u64::try_from(method.steps()).unwrap();
        assert!(steps == stop || (steps < stop && !matches!(result, Err(Pause::Limit))));
        assert_eq!(method.scene().settle(&table), oracle.at(steps), "{program}\n{start:?}");
    }
    method
}

fn check_rules(
    program: &Arc<Program>,
    start: &Snapshot<'_>,
    stops: &[u64],
    size: usize,
) -> Applied {
    check(program, start, stops, |_, scene| Rules::new(size, scene.state).eager()).applied
}

/// A machine that goes on for a while without entering a cycle, and its start.
fn lively(random: &mut Rng) -> (Arc<Program>, Snapshot<'static>) {
    loop {
        let program = match random.u8(..4) {
            0 => generate::program(random),
            _ => Beaver::random(random).program(generate::edge(random)),
        };
        let (start, mut table) = (generate::start(random, &program), Table::new(&program));
        let order = Order { until: None, horizon: None, prove: true, memory: MEMORY };
        if Scout::new(Scene::of(&start, &mut table)).run(&mut table, &order, &mut 8_000).is_ok() {
            return (program, start);
        }
    }
}

#[test]
fn rules_agree_with_the_interpreter() {
    let mut random = seeded(1);
    let mut with_rules = 0;
    for _ in 0..300 {
        let (program, start) = lively(&mut random);
        let stops = stops(&mut random, 100_000);
        with_rules +=
            usize::from(check_rules(&program, &start, &stops, random.usize(1..7)).all > 0);
    }
    assert!(with_rules > 100, "{with_rules}");
}

#[test]
fn rules_over_rules_agree_with_the_interpreter() {
    let mut random = seeded(2);
    let (mut steady, mut compound, mut runs) = (0, 0, 0);
    // It goes on until it has seen enough of each kind, however long its seed makes that.
    while runs < 300 || steady.min(compound) < 25 {
        runs += 1;
        assert!(runs < 3_000, "{steady} {compound}");
        let (program, start) = generate::nested(&mut random);
        let stops = stops(&mut random, 300_000);
        let applied = check_rules(&program, &start, &stops, random.choice([1, 1, 2]).unwrap());
        steady += usize::from(applied.nested > applied.compound);
        compound += usize::from(applied.compound > 0);
    }
}

#[test]
fn the_tree_agrees_with_the_interpreter() {
    let mut random = seeded(3);
    let mut with_recall = 0;
    for _ in 0..300 {
        let (program, start) = lively(&mut random);
        let stops = stops(&mut random, 100_000);
        let tree = check(&program, &start, &stops, |table, scene| Tree::new(table, scene.state));
        with_recall += usize::from(tree.recalled > 100);
    }
    assert!(with_recall > 150, "{with_recall}");
}

#[test]
fn spans_agree_with_the_interpreter() {
    let mut random = seeded(6);
    let mut with_recall = 0;
    for round in 0..300 + COUNTERS.len() {
        let (program, start) = COUNTERS.get(round).map_or_else(|| lively(&mut random), blank);
        let stops = stops(&mut random, if round < COUNTERS.len() { 5_000_000 } else { 100_000 });
        let spans = check(&program, &start, &stops, |table, scene| Spans::new(table, scene.state));
        with_recall += usize::from(spans.recalled > 5_000u32.into());
    }
    assert!(with_recall > 150, "{with_recall}");
}

/// Advances `leap` to `order`, and tells whether the run ended.
fn advance(leap: &mut Leap, order: &Order<'_>) -> bool {
    match std::iter::repeat_with(|| leap.slice(order)).find(|it| *it != Progress::Paused) {
        Some(Progress::Ended) => true,
        Some(Progress::Reached) => false,
        other => panic!("{other:?}"),
    }
}

#[test]
fn leap_agrees_with_the_interpreter_on_any_program() {
    let mut random = seeded(4);
    for round in 0..2_000 {
        let (program, start, last) = if round % 10 == 0 {
            let (program, start) = lively(&mut random);
            (program, start, 300_000)
        } else {
            let program = generate::program(&mut random);
            let start = generate::start(&mut random, &program);
            (program, start, 3_000)
        };
        let (mut leap, mut oracle) = (Leap::new(&program, &start), Oracle::new(&program, &start));
        for stop in stops(&mut random, last) {
            let ended = advance(&mut leap, &to(&stop.into()));
            let snapshot = leap.snapshot();
            assert_eq!(snapshot, oracle.at(stop), "{program}\n{start:?}");
            assert_eq!(ended, oracle.halts_by(stop));
            if random.u8(..8) == 0 {
                leap.restart(&snapshot, MEMORY);
            }
        }
    }
}

/// On these, a challenger finds the proof while the leader is further on.
#[test]
fn a_proof_never_takes_the_run_back() {
    let endless = Order { until: None, horizon: None, prove: true, memory: MEMORY };
    for text in ["1RB1LA---_1LA1RB---", "1RB0RC---_1LB1LD---_0RA0LD---_1LA1RC---"] {
        let (program, start) = blank(&text);
        let (mut leap, mut progress) = (Leap::new(&program, &start), Progress::Paused);
        while progress == Progress::Paused {
            let before = leap.steps();
            progress = leap.slice(&endless);
            assert!(leap.steps() >= before && leap.effort().as_millis() < 100, "{text}");
        }
        assert!(matches!(progress, Progress::NeverHalts(_)), "{text}");
    }
}

/// The interpreter cannot follow, so two runs that are cut into different leaps must agree.
#[test]
fn a_distant_step_is_the_same_by_any_route() {
    let machines = [
        "1RB1LE_1RC1RF_1LD0RB_1RE0LC_1LA0RD_1RZ1RC",
        "1RB0LF_0RC0RD_1LD1RE_0LE0LD_0RA1RC_1LA1RZ",
        "1RB0RC_1LB1LD_0RA0LD_1LA1RC",
        "1RB1LA_1LA1RB",
    ];
    let mut random = seeded(5);
    for text in machines {
        let program = Beaver::parse(text).program(Edge::Open);
        let [mut direct, mut halting] =
            [(); 2].map(|()| Leap::new(&program, &Snapshot::blank(&program)));
        let last = UBig::from(10u8).pow(40);
        advance(&mut direct, &to(&last));
        for digits in [3, 9, 20, 39] {
            advance(&mut halting, &to(&(UBig::from(10u8).pow(digits) + random.u32(..1000))));
        }
        advance(&mut halting, &to(&(&last - 12_345u32)));
        advance(&mut halting, &to(&last));
        assert_eq!(direct.steps(), last, "{text}");
        assert_eq!(direct.snapshot(), halting.snapshot(), "{text}");
    }
}

/// Where a run from `start` is at step 10^`digits`, which it must reach with little work.
fn quickly(program: &Arc<Program>, start: &Snapshot<'_>, digits: usize) -> Snapshot<'static> {
    let (mut leap, last) = (Leap::new(program, start), UBig::from(10u8).pow(digits));
    while leap.slice(&to(&last)) == Progress::Paused {
        assert!(leap.effort().as_millis() < 100, "at step {} of\n{program}", leap.steps());
    }
    leap.snapshot()
}

#[test]
fn a_run_is_as_quick_when_taken_up_on_a_long_tape() {
    let machines = [
        ("0RB2LA1RA_1LA2RB1RC_1RZ1LB1LC", 12, 17),
        ("1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA", 15, 40),
        ("1RB2RA1LC_2LC1RB2RB_---2LA1LA", 20, 40),
        ("1RB0LF_0RC0RD_1LD1RE_0LE0LD_0RA1RC_1LA1RZ", 30, 100),
    ];
    for (text, broken, last) in machines {
        let (program, start) = blank(&text);
        let saved = quickly(&program, &start, broken);
        let unbroken = quickly(&program, &start, last);
        assert_eq!(quickly(&program, &saved, last), unbroken, "{text}");
        if let Ok(spelled) = saved.to_configuration(1 << 22) {
            let saved = Snapshot::of(&spelled, saved.steps);
            assert_eq!(quickly(&program, &saved, last), unbroken, "{text}");
        }
    }
}

#[test]
fn counters_are_leapt_over() {
    for text in COUNTERS {
        let (program, start) = blank(&text);
        let on_the_way = quickly(&program, &start, 13);
        assert_eq!(quickly(&program, &on_the_way, 18), quickly(&program, &start, 18), "{text}");
    }
}

#[test]
fn caches_are_dropped_to_stay_within_memory() {
    const LITTLE: usize = 1 << 18;
    let program = Beaver::parse("1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA").program(Edge::Open);
    let (start, last) = (Snapshot::blank(&program), 10_000_000);
    let peak = |memory: usize| {
        let (mut leap, mut peak) = (Leap::new(&program, &start), 0);
        while leap.slice(&Order { memory, ..to(&last.into()) }) == Progress::Paused {
            peak = peak.max(leap.bytes());
        }
        assert_eq!(leap.snapshot(), Oracle::new(&program, &start).at(last));
        peak
    };
    assert!(peak(LITTLE) <= LITTLE && peak(MEMORY) > LITTLE);
}
