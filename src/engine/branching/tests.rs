//! The fast search against the plain one, and the plain one against the definition.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use dashu_int::UBig;
use fastrand::Rng;
use web_time::Instant;

use super::{Fate, Findings};
use crate::engine::tests::eager;
use crate::engine::{Engine, EngineKind, Setup, Tally};
use crate::interp;
use crate::ir::{
    Builder, Direction, Edge, Inst, Program, Stop, TapeDecl, Targets, Terminator, verify,
};
use crate::jit::tests::seeds;
use crate::lang::{Machine, Start};
use crate::source::Span;
use crate::state::{Configuration, Order, Progress, Snapshot, TapeImage};

/// A machine with choices that are dense or rare, on tapes that cross the ends of pages.
fn subject(random: &mut Rng) -> (Arc<Program>, Snapshot<'static>) {
    let (mut builder, span) = (Builder::default(), Span::default());
    let edge = random.choice([Edge::Open, Edge::Open, Edge::Open, Edge::Stay, Edge::Halt]).unwrap();
    let symbols = random.u8(2..5);
    let declared = TapeDecl { symbols: symbols.into(), edge };
    let tapes =
        Vec::from_iter((0..random.choice([1, 1, 2, 3]).unwrap()).map(|_| builder.tape(declared)));
    let states =
        Vec::from_iter((0..random.u8(2..6)).map(|it| builder.state(&it.to_string(), span)));
    let (rarity, writes) = (random.choice([2, 4, 12]).unwrap(), random.u8(0..4));
    for &state in &states {
        let drift = random.choice([Direction::Left, Direction::Right]).unwrap();
        let rule = |builder: &mut Builder, random: &mut Rng| {
            let mut insts = vec![Inst::Step];
            for &tape in &tapes {
                let direction = if random.u8(..6) == 0 { Direction::Right } else { drift };
                let (symbol, moves) =
                    (random.u8(..symbols), random.choice([0, 1, 1, 1, 1, 3]).unwrap());
                insts.extend((random.u8(..4) < writes).then_some(Inst::Write { tape, symbol }));
                insts.extend(vec![Inst::Move { tape, direction }; moves]);
            }
            let next = if random.bool() { state } else { *random.choice(&states).unwrap() };
            builder.add(state, span, insts, Terminator::Jump(builder.entry(next)))
        };
        let tape = *random.choice(&tapes).unwrap();
        let cell = |_| {
            let terminator = match random.u8(..40) {
                0 => Terminator::Stop(Stop::Accept),
                1..5 => Terminator::Stop(Stop::Stuck),
                _ if random.u8(..rarity) > 0 => return rule(&mut builder, random),
                _ => Terminator::Choose(
                    (0..random.u8(2..4)).map(|_| rule(&mut builder, random)).collect(),
                ),
            };
            builder.add(state, span, [], terminator)
        };
        let targets: Targets = (0..symbols).map(cell).collect();
        builder.fill(builder.entry(state), [], Terminator::Switch { tape, targets });
    }
    let entry = builder.entry(states[0]);
    let program = builder.finish(entry);
    assert!(verify(&program).is_empty(), "{program}");
    let mut start = Snapshot::blank(&program);
    for tape in &mut start.tapes {
        let first = random.choice([0, 0, 60, 1000, 16_380, -70, -1030, -(1 << 40)]).unwrap();
        let first: i64 = if edge == Edge::Open { first } else { first.clamp(0, 1000) };
        let (length, mut symbol) = (random.choice([0, 5, 40, 300]).unwrap(), 1);
        let cell = |_| {
            symbol = if random.u8(..rarity) == 0 { random.u8(..symbols) } else { symbol };
            symbol
        };
        let cells = Vec::from_iter((0..length).map(cell));
        *tape = TapeImage::new(first, cells, first + random.i64(0..=length));
    }
    (Arc::new(program), start)
}

fn plain(program: &Arc<Program>, start: &Snapshot<'_>) -> Box<dyn Engine> {
    Setup::from(EngineKind::Interp).search(program, start, usize::MAX).unwrap()
}

/// Carries out `order`, however often the engine pauses.
fn finish(engine: &mut dyn Engine, order: &Order<'_>) -> Progress {
    let laps = std::iter::repeat_with(|| engine.advance(order, Instant::now()));
    laps.into_iter().find(|progress| *progress != Progress::Paused).unwrap()
}

fn findings(engine: &dyn Engine) -> Findings {
    engine.findings().unwrap()
}

/// The choices that a search gives lead the interpreter to the configuration that it gives.
fn check_choices(program: &Program, start: &Snapshot<'_>, search: &dyn Engine) {
    let (wanted, reading) = (search.snapshot(), program.reading_choices());
    let start = Snapshot { queues: vec![findings(search).choices.into()], ..start.clone() };
    let mut cells = start.to_configuration(usize::MAX).unwrap();
    let steps = interp::run(&reading, &mut cells, u64::try_from(&wanted.steps).unwrap());
    let found = Snapshot::of(&cells, steps.into());
    let block = program.choices(wanted.block).map_or(wanted.block, |ways| ways[0]);
    let is_at_rest = found.block == block || found.ending(program).is_some();
    assert!(is_at_rest && found.queues[0].is_empty(), "{program}");
    assert_eq!((found.steps, found.tapes), (wanted.steps, wanted.tapes), "{program}");
}

/// Makes the search that `seed` stands for, and gives the things that happened in it.
fn compare(seed: u64) -> Vec<&'static str> {
    let random = &mut Rng::with_seed(seed);
    let (program, start) = subject(random);
    let setup = eager(random.choice([EngineKind::Auto, EngineKind::Jit]).unwrap(), random);
    let mut fast = setup.search(&program, &start, usize::MAX).unwrap();
    let (mut oracle, mut seen) = (plain(&program, &start), Vec::new());
    let (mut proved_at, mut has_jit_run) = (None, false);
    for _ in 0..60 {
        let Findings { configurations, choices } = findings(&*oracle);
        let width = u64::try_from(configurations / (oracle.steps() + 1u8)).unwrap();
        if width > 150 || oracle.steps() > 1500u16.into() {
            break;
        }
        let most = if width > 1 { 3 } else { 8 } + u64::try_from(oracle.steps()).unwrap() / 6;
        let until = oracle.steps() + random.u64(..=most);
        let order = Order {
            until: Some(&until),
            horizon: Some(&until).filter(|_| random.u8(..4) == 0),
            memory: if random.u8(..8) == 0 { 1 << random.u8(10..17) } else { 1 << 20 },
            prove: proved_at.is_none() && random.bool(),
        };
        let deadline = (setup.clock)() + Duration::from_micros(1 << random.u8(..20));
        let progress = fast.advance(&order, deadline);
        let depth = fast.steps();
        let wanted = finish(&mut *oracle, &Order::to(&depth));
        assert_eq!(fast.snapshot(), oracle.snapshot(), "seed {seed}\n{program}");
        assert_eq!(findings(&*fast), findings(&*oracle), "seed {seed}\n{program}");
        let mut tally = Tally::default();
        fast.tally(&mut tally);
        if choices.is_empty() {
            has_jit_run = !tally.jit.is_zero();
        } else if !has_jit_run && !tally.jit.is_zero() && width > 1 {
            seen.push("a stretch on the JIT");
        }
        match progress {
            Progress::Ended => {
                assert!(wanted == Progress::Ended && proved_at.is_none(), "seed {seed}");
                let accepts = program.accepts(fast.snapshot().block);
                seen.extend((!choices.is_empty()).then_some(if accepts {
                    "accepted"
                } else {
                    "rejected"
                }));
                break;
            }
            Progress::Reached => {
                assert_eq!((wanted, depth), (Progress::Reached, until), "seed {seed}")
            }
            Progress::NeverHalts(_) => {
                seen.extend((width > 1).then_some("several endless branches"));
                proved_at = Some(depth);
            }
            Progress::OutOfMemory => seen.push("out of memory"),
            _ => seen.push("paused"),
        }
    }
    check_choices(&program, &start, &*fast);
    seen
}

#[test]
fn the_fast_search_agrees_with_the_plain_one_at_every_depth() {
    let seen: BTreeSet<_> = seeds(600).flat_map(compare).collect();
    let wanted = [
        "a stretch on the JIT",
        "accepted",
        "out of memory",
        "paused",
        "rejected",
        "several endless branches",
    ];
    assert_eq!(Vec::from_iter(seen), wanted);
}

/// The depth at which the tree of all runs first accepts or has died out, if that is by `most`, and
/// the nodes down to there.
fn by_definition(
    program: &Program,
    start: Configuration,
    most: u64,
) -> (Option<(bool, u64)>, usize) {
    let (mut level, mut nodes) = (vec![start], 0);
    for depth in 0..=most {
        level.iter_mut().for_each(|cells| _ = interp::run(program, cells, 0));
        nodes += level.len();
        let fate = |cells: &Configuration| Fate::of(program, cells.block, cells.ending(program));
        let accepts = level.iter().any(|cells| fate(cells) == Fate::Accepted);
        level.retain(|cells| fate(cells) != Fate::Dead);
        if accepts || level.is_empty() {
            return (Some((accepts, depth)), nodes);
        }
        let children = |cells: &Configuration| {
            let ways = program.choices(cells.block).map_or(vec![cells.block], <[_]>::to_vec);
            Vec::from_iter(ways.into_iter().map(|block| Configuration { block, ..cells.clone() }))
        };
        level = level.iter().flat_map(children).collect();
        level.iter_mut().for_each(|cells| _ = interp::run(program, cells, 1));
    }
    (None, nodes)
}

#[test]
fn merging_changes_no_verdict_and_no_depth() {
    const DEPTH: u64 = 6;
    let mut merged = 0;
    for seed in seeds(1000) {
        let (program, start) = subject(&mut Rng::with_seed(seed));
        let (wanted, nodes) =
            by_definition(&program, start.to_configuration(usize::MAX).unwrap(), DEPTH);
        let mut search = plain(&program, &start);
        let has_ended = finish(&mut *search, &Order::to(&DEPTH.into())) == Progress::Ended;
        let found =
            (program.accepts(search.snapshot().block), u64::try_from(search.steps()).unwrap());
        assert_eq!(has_ended.then_some(found), wanted, "seed {seed}\n{program}");
        check_choices(&program, &start, &*search);
        merged += usize::from(findings(&*search).configurations < nodes.into());
    }
    assert!(merged > 0);
}

fn search(text: &str, input: &str) -> Box<dyn Engine> {
    let start = Start { inputs: vec![input.to_owned()], ..Start::default() };
    let started = Machine::parse(text).unwrap().start(&start).unwrap();
    Setup::from(EngineKind::Auto)
        .search(&started.machine.program, &started.snapshot, usize::MAX)
        .unwrap()
}

fn within(memory: usize) -> Order<'static> {
    Order { until: None, horizon: None, memory, prove: true }
}

#[test]
fn branches_share_a_long_tape() {
    // A thousand branches wait, each with its own mark on a tape of 100,000 cells.
    let text = "accept: yes\nδ(s, a) = {(s, a, R), (wait, b, S)}\nδ(wait, b) = (wait, b, S)\nδ(s, c) = (yes, c, S)";
    let mut random = Rng::with_seed(1);
    let rest = String::from_iter((0..99_000).map(|_| if random.bool() { 'a' } else { 'b' }));
    let input = "a".repeat(1000) + "c" + &rest;
    let mut search = search(text, &input);
    assert_eq!(finish(&mut *search, &Order { prove: false, ..within(8 << 20) }), Progress::Ended);
    assert_eq!(findings(&*search).choices, [0; 1000]);
}

#[test]
fn the_pages_of_dead_branches_are_freed() {
    // Each step opens a branch that marks the tape in a new place and dies.
    let text = "accept: yes\nδ(s, a) = {(s, a, R), (dead, b, S)}\nδ(s, _) = (yes, _, S)";
    let mut search = search(text, &"a".repeat(20_000));
    assert_eq!(finish(&mut *search, &within(1 << 20)), Progress::Ended);
    assert_eq!(search.steps(), UBig::from(20_001u16));
}

#[test]
fn branching_without_end_runs_out_of_memory_and_can_go_on() {
    let mut search = search("δ(s, _) = {(s, a, R), (s, b, R)}", "");
    assert_eq!(finish(&mut *search, &within(1 << 18)), Progress::OutOfMemory);
    let depth = search.steps() + 2u8;
    assert_eq!(finish(&mut *search, &Order::to(&depth)), Progress::Reached);
    let all = (UBig::from(2u8) << usize::try_from(depth).unwrap()) - 1u8;
    assert_eq!(findings(&*search).configurations, all);
}

#[test]
fn the_last_branch_left_is_taken_beyond_any_stepping() {
    let text = "accept: yes\nδ(s, _) = {(dead, a, R), (run, b, R)}\nδ(run, _) = (run, b, R)\nδ(run, a) = (yes, a, R)";
    let (mut search, depth) = (search(text, ""), UBig::from(10u8).pow(30));
    assert_eq!(finish(&mut *search, &Order::to(&depth)), Progress::Reached);
    assert_eq!(search.snapshot().tapes[0].count(|symbol| symbol != 0), depth);
    assert_eq!(findings(&*search), Findings { configurations: depth + 2u8, choices: vec![1] });
}
