//! Each scan that a profile finds, compiled with nothing else. In a whole run the walker may take a
//! scan in place of native code, so only this shows that each kind's code has run.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use fastrand::Rng;
use tapejit_runtime::guard_stores;

use super::seen::{SCANS, of_commit};
use super::shuttles::shuttle;
use super::{NONE, eager, seeds, snapshot};
use crate::codegen::Code;
use crate::interp;
use crate::ir::Point;
use crate::jit::Jit;
use crate::jit::bounds::Bounds;
use crate::jit::paths::Paths;
use crate::opt::{Bulk, Commit, Exit, Op, Passes, Region};
use crate::state::Configuration;

/// How far each program is run.
const STEPS: u64 = 20_000;
/// A scan is left once it has moved its heads in this many calls.
const ENOUGH_CALLS: usize = 5;
/// It is also left after this many in which it has not.
const MOST_IDLE_CALLS: usize = 300;

/// Code that makes the scan of `commit` from the first of its `exits`, and returns.
fn compile_alone(commit: &Commit, exits: &[Point], reach: usize) -> Code {
    let mut ops = PrimaryMap::new();
    let next = exits.iter().map(|&point| ops.push(Op::Exit(Exit::Miss(point)))).collect();
    let starved = ops.push(Op::Exit(Exit::Starved(exits[0])));
    let op = ops.push(Op::Commit(Commit { next, starved, ..commit.clone() }));
    Code::new(Region { ops, entries: vec![(exits[0], op)], reach, bits: 0 }).unwrap()
}

/// Runs from `start` a block at a time, calls `code` wherever it has an entry, and checks each call
/// against the interpreter. Returns whether any call took steps.
fn takes_right_steps(code: &mut Code, bounds: &Bounds, start: &Configuration, seed: u64) -> bool {
    let (program, mut run, mut steps, mut calls) = (&*bounds.program, start.clone(), 0, 0);
    let mut idle_calls = 0;
    while steps < STEPS && calls < ENOUGH_CALLS && idle_calls < MOST_IDLE_CALLS {
        if run.ending(program).is_some() {
            break;
        }
        let point = Point::start_of(run.block);
        if code.has_entry(point) {
            let mut actual = run.clone();
            let fuel = bounds.prepare(&mut actual.stores, STEPS);
            let ran = code.run(point, &mut actual.stores, bounds.room.cells, fuel).unwrap();
            bounds.remove_fences(&mut actual.stores);
            if ran.steps > 0 {
                // Every point that a shuttle's scan can end at is the start of a block.
                actual.block = ran.exit.point().block;
                interp::run(program, &mut actual, 0);
                assert_eq!(interp::run(program, &mut run, ran.steps), ran.steps, "seed {seed}");
                assert!(snapshot(&actual) == snapshot(&run), "seed {seed}\n{program}");
                (steps, calls) = (steps + ran.steps, calls + 1);
                continue;
            }
            idle_calls += 1;
        }
        steps += u64::from(program.blocks[run.block].takes_step());
        run.block = interp::finish_block(program, &mut run.stores, point);
    }
    calls > 0
}

/// The kinds of scan that took steps as native code, in the shuttle that `seed` stands for.
fn kinds_run(seed: u64) -> Vec<&'static str> {
    let random = &mut Rng::with_seed(seed);
    let (program, start) = shuttle(random, false);
    let mut tuning = eager(random, Passes { scan: true, ..NONE });
    tuning.first_sample /= 4;
    let program = Arc::new(program);
    let mut jit = Jit::new(&program, &tuning, Paths::new(&program, &tuning));
    let (mut run, mut fuel) = (start.clone(), STEPS);
    while fuel > 0 && run.ending(&program).is_none() {
        fuel -= jit.run(&mut run, fuel, &|| false).steps;
    }

    let reach = jit.bounds.room.reach;
    let (region, mut kinds) = (Region::new(&jit.stepper.forest, reach, 1_000), Vec::new());
    for op in region.ops.values() {
        if let Op::Commit(commit @ Commit { bulk: Some(Bulk::Scan(found)), .. }) = op {
            let mut code = compile_alone(commit, &found.exits, reach);
            if takes_right_steps(&mut code, &jit.bounds, &start, seed) {
                kinds.extend(of_commit(commit).into_iter().filter(|it| it.1).map(|it| it.0));
            }
        }
    }
    kinds
}

#[test]
fn each_kind_of_scan_takes_the_right_steps_as_native_code() {
    guard_stores();
    let (Range { start, end }, mut unseen) = (seeds(40), BTreeSet::from(SCANS));
    let mut seed = start;
    while seed < end || !unseen.is_empty() {
        assert!(seed < end + 1_000, "these never ran: {unseen:?}");
        kinds_run(seed).into_iter().for_each(|kind| _ = unseen.remove(kind));
        seed += 1;
    }
}
