//! Compiled code is freed with its run. This test has a process to itself, so that it can watch the
//! memory of the whole. `TAPEJIT_SCALE=25` compiles 25 times as many machines.

#![cfg(target_os = "linux")]

use std::{env, fs};

use tapejit::{EngineKind, Limits, Machine, Run};

#[test]
fn compiling_and_dropping_machines_leaves_memory_flat() {
    let count = 400 * env::var("TAPEJIT_SCALE").map_or(1, |scale| scale.parse().unwrap());
    compile(30);
    let before = resident_kib();
    compile(count);
    let after = resident_kib();
    println!("{before} KiB before {count} machines, and {after} KiB after");
    // Code that was never freed would hold at least a page, 4 KiB, for each.
    assert!(after < before + 2 * count, "from {before} KiB to {after} KiB");
}

/// Runs a counter until it is compiled, afresh each time.
fn compile(count: usize) {
    for _ in 0..count {
        let machine = Machine::parse(include_str!("fixtures/counter.ir")).unwrap();
        let mut run = Run::new(&machine, &[], EngineKind::Jit).unwrap();
        while run.report().compile_seconds == 0.0 {
            let steps = run.steps().to_u64().unwrap() + 1_000_000;
            assert!(steps < 100_000_000, "nothing was compiled");
            run.advance(&Limits::default().max_steps(steps));
        }
    }
}

fn resident_kib() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}
