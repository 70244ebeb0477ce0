//! Seeded random runs against the interpreter, under tight memory, short deadlines, proofs and
//! restarts. The clock is false, so `TAPEJIT_SEED` replays a failure.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;
use fastrand::Rng;

use super::eager;
use crate::engine::{Engine, EngineKind, Reason, Setup, Tally};
use crate::ir::Program;
use crate::jit::tests::{generate, seeds};
use crate::lang::Machine;
use crate::leap::tests::generate as symbolic;
use crate::state::{Configuration, Order, Progress, Snapshot, TapeImage};
use crate::{interp, leap};

fn subject(random: &mut Rng) -> (Arc<Program>, Snapshot<'static>) {
    let makers = [generate::machine, generate::anything, generate::circuit, generate::registers];
    match random.u8(..8) {
        0..2 => symbolic::nested(random),
        2 => {
            let program = symbolic::program(random);
            (program.clone(), symbolic::start(random, &program))
        }
        pick => {
            let (program, start) = generate::lively(random, makers[usize::from(pick) % 4]);
            (Arc::new(program), Snapshot::of(&start, UBig::ZERO).into_owned())
        }
    }
}

/// An engine whose methods make random claims, so that any may follow any other in a short run.
fn fickle(kind: EngineKind, random: &mut Rng) -> Setup {
    let (setup, seed) = (eager(kind, random), random.u64(..));
    let honest = setup.entries.clone();
    let entries = Arc::new(move |kind| {
        let (mut entries, mut random) = (honest(kind), Rng::with_seed(seed));
        for entry in &mut entries {
            entry.claims.prospect.usual = 10f64.powi(random.i32(4..9));
            entry.claims.warm_up = Duration::from_micros(random.u64(..500));
            entry.claims.proves &= random.bool();
        }
        entries
    });
    Setup { entries, ..setup }
}

/// The interpreter, without the driver.
#[derive(Clone)]
struct Oracle<'a> {
    program: &'a Program,
    configuration: Configuration,
    steps: u64,
}

impl Oracle<'_> {
    /// Whether the run has ended by step `steps`, which it goes on to.
    fn ends_by(&mut self, steps: u64) -> bool {
        self.steps += interp::run(self.program, &mut self.configuration, steps - self.steps);
        self.configuration.ending(self.program).is_some()
    }

    fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::of(&self.configuration, self.steps.into())
    }
}

fn tally(engine: &dyn Engine) -> Tally {
    let mut tally = Tally::default();
    engine.tally(&mut tally);
    tally
}

/// Makes the run that `seed` stands for, and gives the things that happened in it.
fn run(seed: u64) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let (program, start) = subject(&mut random);
    let kind = match random.u8(..8) {
        0 => EngineKind::Jit,
        1 if leap::obstacle(&program).is_none() => EngineKind::Leap,
        _ => EngineKind::Auto,
    };
    let setup = fickle(kind, &mut random);
    let mut engine = setup.start(&program, &start, usize::MAX).unwrap();
    let configuration = start.to_configuration(usize::MAX).unwrap();
    let mut oracle = Oracle { program: &program, configuration, steps: 0 };
    let (mut saved, mut seen, mut taken) = (oracle.clone(), Vec::new(), 0);
    saved.ends_by(0);
    let mut may_prove = random.bool();
    let usual_memory = if random.bool() { usize::MAX } else { 1 << random.u8(13..19) };

    for _ in 0..random.u8(4..16) {
        let most = random.choice([20, 1_000, 10_000, 30_000]).unwrap();
        let (before, until) = (oracle.steps, UBig::from(oracle.steps + random.u64(..most)));
        let order = Order {
            until: Some(&until),
            horizon: Some(&until).filter(|_| random.u8(..4) == 0),
            memory: if random.u8(..8) == 0 { 1 << random.u8(8..18) } else { usual_memory },
            prove: may_prove && random.u8(..4) == 0,
        };
        let deadline = (setup.clock)() + Duration::from_micros(1 << random.u8(..20));
        let progress = engine.advance(&order, deadline);

        let steps = u64::try_from(engine.steps()).unwrap();
        assert!(before <= steps && engine.steps() <= until, "{before} to {steps}\n{program}");
        taken += steps - before;
        let ended = oracle.ends_by(steps);
        assert!(engine.snapshot() == oracle.snapshot(), "at step {steps}\n{program}");
        let (event, is_right) = match progress {
            Progress::Ended => ("an end", ended),
            Progress::Reached => ("a limit", !ended && engine.steps() == until),
            // Leap may have taken the last step and have yet to look at the next.
            Progress::Paused => ("a pause", (setup.clock)() >= deadline),
            Progress::OutOfMemory => ("no memory", order.memory < usize::MAX),
            Progress::Beyond(_) => panic!("a run with a step limit stays in digits"),
            Progress::NeverHalts(_) => {
                may_prove = false;
                ("a proof", order.prove && !oracle.clone().ends_by(steps + 2_000))
            }
        };
        assert!(is_right, "{progress:?} at step {steps} of {order:?}\n{program}");
        seen.push(event.to_owned());

        match random.u8(..if ended { 2 } else { 12 }) {
            0 => saved = oracle.clone(),
            1 => match engine.restart(&saved.snapshot(), order.memory >> random.u8(..10)) {
                Ok(()) => oracle = saved.clone(),
                Err(_) => seen.push("a refused restart".to_owned()),
            },
            _ => {}
        }
        assert_eq!(engine.steps(), oracle.steps.into());
    }

    let Tally { interp, jit, leap, details, changes, .. } = tally(&*engine);
    assert_eq!(interp + &jit + leap, taken.into());
    assert_eq!(jit, details.steps().into());
    seen.extend((details.native.steps() > 0).then(|| "native code".to_owned()));
    for change in &changes {
        let reason = format!("{:?}", change.reason);
        seen.extend([change.method, reason.split(' ').next().unwrap()].map(str::to_owned));
    }
    seen.sort();
    seen.dedup();
    seen
}

/// Names the seed of a run that panics, wherever it does.
struct Seed(u64);

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("TAPEJIT_SEED={} replays this failure", self.0);
        }
    }
}

#[test]
fn random_runs_agree_with_the_interpreter() {
    let events = ["an end", "a limit", "a pause", "no memory", "a proof", "a refused restart"];
    let reasons = ["Proof", "Promising", "Trial", "Fastest", "Memory", "native code"];
    let methods = (Setup::from(EngineKind::Auto).entries)(EngineKind::Auto);
    let wanted = events.into_iter().chain(reasons).chain(methods.iter().map(|entry| entry.name));
    let mut seen = BTreeMap::from_iter(wanted.map(|event| (event.to_owned(), 0)));
    // It goes on until each thing has happened in a few runs, however long its seeds make that.
    let (Range { start, end }, mut runs) = (seeds(1_000), 0);
    while start + runs < end || seen.values().any(|&runs| runs < 3) {
        assert!(runs < 10 * (end - start), "{seen:#?}");
        let seed = Seed(start + runs);
        run(seed.0).into_iter().for_each(|event| *seen.entry(event).or_default() += 1);
        runs += 1;
    }
    println!("in {runs} runs: {seen:#?}");
}

#[test]
fn a_seed_replays_its_run() {
    for seed in seeds(20) {
        assert_eq!(run(seed), run(seed));
    }
}

#[test]
fn a_run_goes_on_after_leap_is_dropped_for_its_memory() {
    let program = Machine::parse("0LB2RA1RA_0RA2LB1LB").unwrap().program;
    let mut dropped = 0;
    for seed in seeds(20) {
        let mut random = Rng::with_seed(seed);
        let cells = Vec::from_iter((0..1_000).map(|_| random.u8(1..3)));
        let start =
            Snapshot { tapes: vec![TapeImage::new(0, cells, 0)], ..Snapshot::blank(&program) };
        let setup = eager(EngineKind::Auto, &mut random);
        let mut engine = setup.start(&program, &start, usize::MAX).unwrap();
        for (until, memory) in [(1_000, 1 << 20), (100_000, 1 << 12), (1_000_000u32, 1 << 20)] {
            let (until, never) = (until.into(), (setup.clock)() + Duration::from_secs(1 << 20));
            let order = Order { memory, horizon: None, ..Order::to(&until) };
            let progress = engine.advance(&order, never);
            assert!(progress == Progress::Reached || memory < 1 << 20, "{progress:?}");
        }
        let configuration = start.to_configuration(usize::MAX).unwrap();
        let mut oracle = Oracle { program: &program, configuration, steps: 0 };
        assert!(!oracle.ends_by(1_000_000) && engine.snapshot() == oracle.snapshot());
        dropped += tally(&*engine).changes.iter().filter(|it| it.reason == Reason::Memory).count();
    }
    assert!(dropped > 0);
}

fn program(text: &str) -> Arc<Program> {
    Machine::parse(format!("tapejit-ir 1\n{text}")).unwrap().program
}

/// Carries out `order`, however often the engine pauses.
fn finish(setup: &Setup, engine: &mut dyn Engine, order: &Order<'_>) -> Progress {
    let laps = std::iter::repeat_with(|| engine.advance(order, (setup.clock)()));
    laps.into_iter().find(|progress| *progress != Progress::Paused).unwrap()
}

#[test]
fn fixed_cells_count_against_the_memory_before_a_step_reaches_them() {
    let program = program(
        "tape t0 symbols 2 two-way\ntape t1 symbols 2 two-way\nbits 1\nentry a\n\
         a:\nstep\nstore t0[600000].0, b0\nstore t1[600000].0, b0\njump a",
    );
    let near = Snapshot::blank(&program);
    let mut far = near.clone();
    far.tapes[0] = TapeImage::new(1i64 << 40, vec![1], 1i64 << 40);
    for kind in [EngineKind::Interp, EngineKind::Jit, EngineKind::Auto] {
        let starts = |start, memory| Setup::from(kind).start(&program, start, memory).is_ok();
        assert!(starts(&near, 2 << 20), "{kind}");
        assert!(!starts(&near, 1 << 20) && !starts(&far, 2 << 20), "{kind}");
    }
}

#[test]
fn steps_of_many_moves_do_not_run_far_past_the_memory_limit() {
    // A head that goes a mebibyte in 16 steps, before a choice and after one.
    let moves = "move t0, right\n".repeat(1 << 16);
    let text = |entry: &str, choice: &str| {
        format!(
            "tape t0 symbols 2 two-way\nentry {entry}\na:\nstep\n{moves}write t0, 1\njump a\n{choice}"
        )
    };
    let choice = "c:\nchoose [a, b]\nb:\nstep\njump d\nd:\nstop stuck";
    let (plain, branching) = (program(&text("a", "")), program(&text("c", choice)));
    let (until, memory) = (UBig::from(200u8), 1 << 20);
    let order = Order { memory, ..Order::to(&until) };
    for kind in [EngineKind::Interp, EngineKind::Jit] {
        let setup = Setup::from(kind);
        for engine in [
            setup.start(&plain, &Snapshot::blank(&plain), memory),
            setup.search(&branching, &Snapshot::blank(&branching), memory),
        ] {
            let mut engine = engine.unwrap();
            assert_eq!(finish(&setup, &mut *engine, &order), Progress::OutOfMemory, "{kind}");
            assert!(engine.steps() < UBig::from(100u8), "{kind}: {}", engine.steps());
        }
    }
}

#[test]
fn the_opening_stays_short_after_a_restart_at_an_earlier_step() {
    let program = Machine::parse("1RB1RB_1RA1RA").unwrap().program;
    let (setup, early) = (Setup::from(EngineKind::Auto), Snapshot::blank(&program));
    let late = Snapshot { steps: u64::MAX.into(), ..early.clone() };
    let mut engine = setup.start(&program, &late, usize::MAX).unwrap();
    engine.restart(&early, usize::MAX).unwrap();
    let until = UBig::from(100_000u32);
    assert_eq!(finish(&setup, &mut *engine, &Order::to(&until)), Progress::Reached);
    assert!(tally(&*engine).interp < until);
}

#[test]
fn no_proof_outlives_a_restart() {
    // It runs right for ever, unless it meets a mark.
    let program = Machine::parse("1RA1RZ").unwrap().program;
    let (blank, until) = (Snapshot::blank(&program), UBig::from(50_000u16));
    let marked = Snapshot { tapes: vec![TapeImage::new(60_000, vec![1], 0)], ..blank.clone() };
    let setup = eager(EngineKind::Auto, &mut Rng::with_seed(1));
    let mut engine = setup.start(&program, &blank, usize::MAX).unwrap();
    let order = Order { prove: true, ..Order::to(&until) };
    let never = (setup.clock)() + Duration::from_secs(1 << 20);
    assert!(matches!(engine.advance(&order, never), Progress::NeverHalts(_)));
    engine.restart(&marked, usize::MAX).unwrap();
    assert_eq!(engine.advance(&order, never), Progress::Reached);
}
