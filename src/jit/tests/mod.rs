//! Differential tests: random programs on random stores, to random step limits, against the
//! interpreter.
//!
//! The JIT is tuned to compile almost at once and to keep almost no room, so that native code does
//! the work and the stores grow in the middle of paths and sweeps. `TAPEJIT_SCALE=100` runs a
//! hundred times as many programs, and `TAPEJIT_SEED` starts from another seed.

pub(crate) mod generate;
mod native_scans;
mod seen;
mod shuttles;

use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;
use tapejit_runtime::{Lanes, guard_stores};

use self::seen::Seen;
use self::shuttles::shuttle;
use super::chunks::Chunks;
use super::paths::Paths;
use super::{Jit, METHODS, Statistics, Tuning};
use crate::interp;
use crate::ir::Program;
use crate::opt::{Passes, Region, Settings, specialise};
use crate::state::{Configuration, Snapshot};

const NONE: Passes = Passes {
    unroll: false,
    sweep: false,
    scan: false,
    summarise: false,
    drain: false,
    merge: false,
    fuse: false,
};

/// Paths, by their place in [`METHODS`].
const PATHS: usize = 0;

/// `count` seeds, or as many as the environment asks for.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    let number = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |text| text.parse().unwrap())
    };
    let first = number("TAPEJIT_SEED", 0);
    first..first + count * number("TAPEJIT_SCALE", 1)
}

/// A random tuning that compiles almost at once, and keeps almost no room.
pub(crate) fn eager(random: &mut Rng, passes: Passes) -> Tuning {
    let lanes = *random.choice(&Lanes::available().collect::<Vec<_>>()).unwrap();
    let settings = Settings {
        passes,
        lanes,
        path_steps: *random.choice(&[1, 7, 30, 30, 200]).unwrap(),
        hot: random.u64(1..4),
        sweep_cells: random.u64(2..20),
        scan_cells: random.u64(1..8),
        summary_cells: *random.choice(&[0, 10_000]).unwrap(),
        call_cells: *random.choice(&[0, 100, 10_000]).unwrap(),
        drain_symbols: random.u64(1..4),
    };
    Tuning {
        settings,
        first_sample: random.u64(500..20_000),
        work_per_op: 300,
        room: *random.choice(&[40, 300, 3_000]).unwrap(),
        chunk_period: random.u64(20..2_000),
    }
}

/// [`side_by_side`] by paths alone, which must take most steps in native code.
fn differential(count: u64, make: fn(&mut Rng) -> Program, passes: Passes) -> Seen {
    let seen = side_by_side(count, make, passes, &[PATHS]);
    // The walker calls the same kernels, and a turn often begins with one long call from there.
    let Statistics { native, walked, interpreted, .. } = seen.statistics;
    assert!(
        native.in_paths > walked.in_paths + interpreted,
        "native code took too few steps: {seen:?}"
    );
    seen
}

/// Runs `count` programs from `make` on the JIT and the interpreter, comparing them at every stop.
/// Each turn goes to one of `methods`, which are places in [`METHODS`].
fn side_by_side(
    count: u64,
    make: fn(&mut Rng) -> Program,
    passes: Passes,
    methods: &[usize],
) -> Seen {
    let start = |random: &mut Rng| {
        let (program, configuration) = generate::lively(random, make);
        (program, configuration, eager(random, passes))
    };
    let seen = from_starts(count, start, methods);
    assert!(seen.statistics.growths > count, "the stores hardly grew: {seen:?}");
    seen
}

/// [`side_by_side`] for any way of picking a program, its start and a tuning.
fn from_starts(
    count: u64,
    start: impl Fn(&mut Rng) -> (Program, Configuration, Tuning),
    methods: &[usize],
) -> Seen {
    guard_stores();
    let mut seen = Seen::default();
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let (program, mut actual, tuning) = start(&mut random);
        let (program, mut wanted) = (Arc::new(program), actual.clone());
        let mut paths = Jit::new(&program, &tuning, Paths::new(&program, &tuning));
        let mut others: Vec<_> = METHODS[PATHS + 1..].iter().map(|_| None).collect();
        let mut taken = 0;
        for _ in 0..24 {
            let most = *random.choice(&[20, 20, 1_000, 1_000, 1_000, 20_000]).unwrap();
            let mut fuel = random.u64(1..most);
            // A method that is forced on a program it cannot run takes very short turns.
            for _ in 0..50 {
                if fuel == 0 || actual.ending(&program).is_some() {
                    break;
                }
                let jit: &mut Jit = match *random.choice(methods).unwrap() {
                    PATHS => &mut paths,
                    other => others[other - 1]
                        .get_or_insert_with(|| (METHODS[other].start)(&program, &tuning))
                        .as_mut(),
                };
                let looks = Cell::new(random.u32(0..40));
                let is_late = || looks.replace(looks.get().saturating_sub(1)) == 0;
                let steps = jit.run(&mut actual, fuel, &is_late).steps;
                taken += steps;
                assert!(
                    (1..=fuel).contains(&steps),
                    "seed {seed}: took {steps} of {fuel}\n{program}"
                );
                assert_eq!(
                    interp::run(&program, &mut wanted, steps),
                    steps,
                    "seed {seed}\n{program}"
                );
                assert!(
                    snapshot(&actual) == snapshot(&wanted),
                    "seed {seed}, after {taken} steps\n{program}"
                );
                fuel -= steps;
            }
        }
        seen.note(&Region::new(&paths.stepper.forest, paths.bounds.room.reach, 1_000));
        seen.statistics.absorb(paths.statistics);
        others.into_iter().flatten().for_each(|jit| seen.statistics.absorb(jit.statistics()));
        seen.statistics.compilations.clear();
    }
    assert_eq!(seen.statistics.failure, None);
    seen
}

fn snapshot(configuration: &Configuration) -> Snapshot<'_> {
    Snapshot::of(configuration, 0u8.into())
}

#[test]
fn machines_with_every_pass() {
    let seen = differential(600, generate::machine, Passes::ALL);
    seen.assert_each(&["unrolled", "sweep", "zigzag", "odd period", "fused", "scan"], 10);
    assert!(seen.statistics.native.in_kernels * 40 > seen.statistics.steps(), "{seen:?}");
    assert!(seen.statistics.fallbacks > 1_000 && seen.statistics.misses > 1_000, "{seen:?}");
}

#[test]
fn any_program_with_every_pass() {
    let seen = differential(600, generate::anything, Passes::ALL);
    assert!(seen.runs("unrolled") >= 20 && seen.runs("gates") >= 100, "{seen:?}");
}

#[test]
fn register_loops_with_every_pass() {
    let seen = differential(100, generate::registers, Passes::ALL);
    seen.assert_each(&["inline drain", "inline tally"], 10);
    assert!(
        seen.runs("drain") >= 50 && seen.statistics.native.in_kernels * 6 > seen.statistics.steps(),
        "{seen:?}"
    );
}

#[test]
fn a_branch_with_one_target_says_nothing_of_its_bit() {
    let make = |_: &mut Rng| {
        let text = "tapejit-ir 1\nqueue q0 symbols 2\nbits 1\nentry a\n\
            a:\nstep\nnand b0, b0, b0\nbranch b0, b, b\nb:\nbranch b0, c, d\n\
            c:\npush q0, 0\njump a\nd:\npush q0, 1\njump a";
        Program::clone(&crate::Machine::parse(text).unwrap().program)
    };
    assert!(side_by_side(5, make, Passes::ALL, &[PATHS]).runs("gates") > 0);
}

#[test]
fn the_literal_translation() {
    for make in [generate::machine, generate::anything] {
        let seen = differential(100, make, NONE);
        assert_eq!(
            ["unrolled", "sweep", "scan", "drain", "fused"].map(|kind| seen.runs(kind)),
            [0; 5]
        );
    }
}

#[test]
fn unrolling_alone() {
    for make in [generate::machine, generate::anything, generate::registers] {
        let seen = differential(60, make, Passes { unroll: true, ..NONE });
        assert!(seen.runs("unrolled") >= 5 && seen.statistics.native.in_kernels == 0, "{seen:?}");
    }
}

#[test]
fn sweeps_alone() {
    let seen = differential(150, generate::machine, Passes { sweep: true, ..NONE });
    assert!(seen.runs("sweep") >= 20 && seen.statistics.native.in_kernels > 0, "{seen:?}");
}

/// Shuttles over data, with these passes and vectors. Summaries get shuttles that mostly read.
fn scans(count: u64, passes: Passes, lanes: Lanes) -> Seen {
    let start = |random: &mut Rng| {
        let ((program, configuration), mut tuning) =
            (shuttle(random, passes.summarise), eager(random, passes));
        (tuning.settings.lanes, tuning.first_sample) = (lanes, tuning.first_sample / 4);
        (program, configuration, tuning)
    };
    from_starts(count, start, &[PATHS])
}

#[test]
fn scans_alone_on_each_width_of_vector() {
    for lanes in Lanes::available() {
        let seen = scans(100, Passes { scan: true, ..NONE }, lanes);
        seen.assert_each(&seen::SCANS, 1);
        let Statistics { native, skipped, growths, .. } = seen.statistics;
        assert!(native.in_kernels * 5 > seen.statistics.steps() && growths > 100, "{seen:?}");
        assert_eq!(skipped, 0);
    }
}

#[test]
fn summaries_stay_true_whatever_else_writes_the_tape() {
    let lanes = Lanes::available().last().unwrap();
    let seen = scans(120, Passes::ALL, lanes);
    assert!(seen.statistics.skipped * 20 > seen.statistics.steps(), "{seen:?}");
}

#[test]
fn drains_alone() {
    let seen = differential(60, generate::registers, Passes { drain: true, ..NONE });
    assert!(seen.runs("drain") >= 30 && seen.statistics.native.in_kernels > 0, "{seen:?}");
}

/// Without unrolling there are no chains of tests to merge.
#[test]
fn merging_with_only_unrolling() {
    let retested = |merge| {
        differential(100, generate::machine, Passes { unroll: true, merge, ..NONE })
            .runs("retested")
    };
    assert!(retested(false) >= 10 && retested(true) == 0);
}

/// Without unrolling there are no chains of tests to fuse.
#[test]
fn fusing_with_only_unrolling() {
    assert!(
        differential(100, generate::machine, Passes { unroll: true, fuse: true, ..NONE })
            .runs("fused")
            >= 10
    );
    let seen = differential(100, generate::registers, Passes { unroll: true, fuse: true, ..NONE });
    seen.assert_each(&["fused front"], 3);
}

#[test]
fn chunk_tables_of_each_shape() {
    for method in PATHS + 1..METHODS.len() {
        let seen = side_by_side(300, generate::machine, NONE, &[method]);
        assert!(seen.statistics.in_chunks * 2 > seen.statistics.steps(), "{seen:?}");
    }
}

#[test]
fn changing_method_at_every_turn() {
    let methods = Vec::from_iter((0..METHODS.len()).chain([PATHS]));
    let Seen { statistics, .. } = side_by_side(200, generate::machine, Passes::ALL, &methods);
    assert!(
        statistics.in_chunks.min(statistics.native.steps()) * 5 > statistics.steps(),
        "{statistics:?}"
    );
}

#[test]
fn chunk_tables_refuse_a_block_that_goes_on_after_moving() {
    let suits = |body: &str| {
        let text = format!("tapejit-ir 1\ntape t0 symbols 2 two-way\nentry a\na:\nstep\n{body}");
        Chunks::suit(&crate::Machine::parse(text).unwrap().program)
    };
    assert!(suits("write t0, 1\nmove t0, left\njump a"));
    assert!(
        !suits("move t0, left\nwrite t0, 1\njump a") && !suits("move t0, left\nswitch t0, [a, a]")
    );
}

#[test]
fn a_specialised_program_takes_the_same_steps() {
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        let (program, mut wanted) = generate::lively(&mut random, generate::circuit);
        let Some(specialised) = specialise(&program, wanted.block, &wanted.stores.bits) else {
            // A step that reads many cells in turn is over budget.
            assert!(
                program.blocks.values().filter(|data| !data.takes_step()).count() > 2,
                "seed {seed}\n{program}"
            );
            continue;
        };
        assert_eq!(specialised.program.bits, 0);
        let mut actual = Configuration { block: specialised.program.entry, ..wanted.clone() };
        for _ in 0..30 {
            let fuel = random.u64(0..50);
            assert_eq!(
                interp::run(&specialised.program, &mut actual, fuel),
                interp::run(&program, &mut wanted, fuel)
            );
            let (block, bits) = specialised.origin(actual.block);
            assert!(
                Snapshot { block, bits: bits.into(), ..snapshot(&actual) } == snapshot(&wanted),
                "seed {seed}\n{program}"
            );
        }
    }
}
