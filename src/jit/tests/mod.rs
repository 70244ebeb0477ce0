//! Differential tests: random programs on random stores, to random step limits, against the
//! interpreter.
//!
//! The JIT is tuned to compile almost at once and to keep almost no room, so that native code does
//! the work and the stores grow in the middle of paths and sweeps. `TAPEJIT_SCALE=100` runs a
//! hundred times as many programs, and `TAPEJIT_SEED` starts from another seed.

pub(crate) mod generate;

use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;
use tapejit_runtime::Lanes;

use super::{Chunks, Jit, METHODS, Paths, Statistics, Tuning};
use crate::interp;
use crate::ir::Program;
use crate::opt::{Bulk, Op, Passes, Policy, Region, specialise};
use crate::state::{Configuration, Snapshot};

const NONE: Passes =
    Passes { unroll: false, sweep: false, drain: false, merge: false, fuse: false };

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
    let policy = Policy {
        passes,
        lanes,
        path_steps: *random.choice(&[1, 7, 30, 30, 200]).unwrap(),
        hot: random.u64(1..4),

        sweep_cells: random.u64(2..20),
        drain_symbols: random.u64(1..4),
    };
    Tuning {
        policy,
        first_sample: random.u64(500..20_000),
        work_an_op: 300,

        room: *random.choice(&[40, 300, 3_000]).unwrap(),
    }
}

/// What happened in a series of runs.
#[derive(Debug, Default)]
struct Seen {
    statistics: Statistics,
    /// In how many of the runs each kind of code was compiled.
    unrolled: u64,
    sweeps: u64,
    zigzags: u64,
    odd_periods: u64,
    drains: u64,
    gates: u64,
    fused: u64,
    /// In how many a cell is tested twice running.
    retested: u64,
}

impl Seen {
    fn note(&mut self, paths: &Paths) {
        let region = Region::new(&paths.forest, 1_000);
        let ops = || region.reachable().into_iter().map(|op| &region.ops[op]);
        let commits =
            || ops().filter_map(|op| if let Op::Commit(commit) = op { Some(commit) } else { None });
        let shifts = || {
            commits().filter_map(|commit| {
                if let Some(Bulk::Sweep { sweep, .. }) = &commit.bulk {
                    Some(sweep.shift())
                } else {
                    None
                }
            })
        };
        let is_test = |op| matches!(region.ops[op], Op::Test(_));
        self.unrolled +=
            u64::from(ops().any(|op| matches!(op, Op::Test(_)) && op.successors().any(is_test)));
        self.sweeps += u64::from(shifts().next().is_some());
        self.zigzags +=
            u64::from(shifts().any(|shift| !shift.context.is_empty() && shift.from != shift.to));
        self.odd_periods += u64::from(shifts().any(|shift| !shift.from.len().is_power_of_two()));
        self.drains +=
            u64::from(commits().any(|commit| matches!(commit.bulk, Some(Bulk::Drain(_)))));
        self.gates +=
            u64::from(commits().any(|commit| matches!(commit.bulk, Some(Bulk::Gates(_)))));
        let place = |op: &Op| if let Op::Test(test) = op { Some(test.place) } else { None };
        self.retested += u64::from(ops().any(|op| {
            place(op).is_some() && op.successors().any(|next| place(&region.ops[next]) == place(op))
        }));
        self.fused += u64::from(ops().any(|op| matches!(op, Op::Test(test) if test.width > 1)));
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
    let mut seen = Seen::default();
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let (program, mut actual) = generate::lively(&mut random, make);
        let (program, mut wanted) = (Arc::new(program), actual.clone());
        let tuning = eager(&mut random, passes);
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
        seen.note(&paths.stepper);
        seen.statistics.absorb(paths.statistics);
        others.into_iter().flatten().for_each(|jit| seen.statistics.absorb(jit.statistics()));
        seen.statistics.compilations.clear();
    }
    assert!(seen.statistics.growths > count, "the stores hardly grew: {seen:?}");
    seen
}

fn snapshot(configuration: &Configuration) -> Snapshot<'_> {
    Snapshot::of(configuration, 0u8.into())
}

#[test]
fn machines_with_every_pass() {
    let seen = differential(600, generate::machine, Passes::ALL);
    assert!(
        [seen.unrolled, seen.sweeps, seen.zigzags, seen.odd_periods, seen.fused]
            .iter()
            .all(|&runs| runs >= 10),
        "{seen:?}"
    );
    assert!(seen.statistics.native.in_kernels * 40 > seen.statistics.steps(), "{seen:?}");
    assert!(seen.statistics.fallbacks > 1_000 && seen.statistics.misses > 1_000, "{seen:?}");
}

#[test]
fn any_program_with_every_pass() {
    let seen = differential(600, generate::anything, Passes::ALL);
    assert!(seen.unrolled >= 20 && seen.gates >= 100, "{seen:?}");
}

#[test]
fn register_loops_with_every_pass() {
    let seen = differential(100, generate::registers, Passes::ALL);
    assert!(
        seen.drains >= 50 && seen.statistics.native.in_kernels * 6 > seen.statistics.steps(),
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
    assert!(side_by_side(5, make, Passes::ALL, &[PATHS]).gates > 0);
}

#[test]
fn the_literal_translation() {
    for make in [generate::machine, generate::anything] {
        let seen = differential(100, make, NONE);
        assert_eq!((seen.unrolled, seen.sweeps, seen.drains, seen.fused), (0, 0, 0, 0));
    }
}

#[test]
fn unrolling_alone() {
    for make in [generate::machine, generate::anything, generate::registers] {
        let seen = differential(60, make, Passes { unroll: true, ..NONE });
        assert!(seen.unrolled >= 5 && seen.statistics.native.in_kernels == 0, "{seen:?}");
    }
}

#[test]
fn sweeps_alone() {
    let seen = differential(150, generate::machine, Passes { sweep: true, ..NONE });
    assert!(seen.sweeps >= 20 && seen.statistics.native.in_kernels > 0, "{seen:?}");
}

#[test]
fn drains_alone() {
    let seen = differential(60, generate::registers, Passes { drain: true, ..NONE });
    assert!(seen.drains >= 30 && seen.statistics.native.in_kernels > 0, "{seen:?}");
}

/// Without unrolling there are no chains of tests to merge.
#[test]
fn merging_with_only_unrolling() {
    let retested = |merge| {
        differential(100, generate::machine, Passes { unroll: true, merge, ..NONE }).retested
    };
    assert!(retested(false) >= 10 && retested(true) == 0);
}

/// Without unrolling there are no chains of tests to fuse.
#[test]
fn fusing_with_only_unrolling() {
    assert!(
        differential(100, generate::machine, Passes { unroll: true, fuse: true, ..NONE }).fused
            >= 10
    );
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
