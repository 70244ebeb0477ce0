//! The time that the JIT spends compiling, apart from running.

use std::time::Duration;

use criterion::Criterion;
use tapejit::{EngineKind, Limits, Machine, Report, Run};

const MACHINES: [(&str, &str); 2] = [
    ("a counter", "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB"),
    ("short sweeps", "1RB1RE_1LC1LE_1LD1LC_1RB0LD_1RF0RB_---0RA"),
];

pub fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for (name, text) in MACHINES {
        let machine = Machine::parse(text).expect("the machine is well formed");
        let wanted = run(&machine, EngineKind::Interp).tapes;
        let once = |_| {
            let report = run(&machine, EngineKind::Jit);
            assert!(report.tapes == wanted && report.compile_seconds > 0.0);
            Duration::from_secs_f64(report.compile_seconds)
        };
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|times| (0..times).map(once).sum())
        });
    }
}

fn run(machine: &Machine, engine: EngineKind) -> Report {
    let mut run = Run::new(machine, &[], engine).expect("the machine needs no input");
    run.advance(&Limits::default().max_steps(5_000_000));
    run.report()
}
