//! The time that the JIT spends compiling, apart from running.

use std::time::Duration;

use criterion::Criterion;
use tapejit::{EngineKind, Limits, Machine, Report, Run};

pub fn compiling(criterion: &mut Criterion) {
    let machine = Machine::parse(include_str!("../../tests/fixtures/counter.ir"));
    let machine = machine.expect("the machine is well formed");
    let wanted = run(&machine, EngineKind::Interp).tapes;
    let once = |_| {
        let report = run(&machine, EngineKind::Jit);
        assert!(report.tapes == wanted && report.compile_seconds > 0.0);
        Duration::from_secs_f64(report.compile_seconds)
    };
    criterion.bench_function("compile/a counter", |bencher| {
        bencher.iter_custom(|times| (0..times).map(once).sum())
    });
}

fn run(machine: &Machine, engine: EngineKind) -> Report {
    let mut run = Run::new(machine, &[], engine).expect("the machine needs no input");
    run.advance(&Limits::default().max_steps(5_000_000));
    run.report()
}
