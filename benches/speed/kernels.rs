//! The runtime's kernels alone.

use criterion::{BenchmarkId, Criterion, Throughput};
use tapejit_runtime::{Drain, Head, Lanes, Queue, Round, Scan, Shift, Sink, Sweep, Tape};

/// A head crosses a stretch to the right, rewriting it, and comes back, restoring it.
pub fn sweeps(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sweep");
    for lanes in Lanes::available() {
        for (period, cells) in [(3, 48), (1, 30_000), (3, 30_000), (12, 30_000)] {
            let from: Vec<u8> = (0..period).map(|index| 1 + u8::from(index == 0)).collect();
            let to: Vec<u8> = from.iter().map(|symbol| symbol + 2).collect();
            let reversed = |pattern: &[u8]| pattern.iter().rev().copied().collect();
            let back = Shift {
                rightward: false,
                ahead: 1,
                context: Vec::new(),
                from: reversed(&to),
                to: reversed(&from),
            };
            let (periods, original) = (cells / period, from.repeat(cells / period));
            let there = Shift { rightward: true, ahead: 0, context: Vec::new(), from, to };
            let sweeps = [there, back].map(|shift| Sweep::new(shift, lanes));
            let mut tape = Tape::new(0, original.clone(), 0);
            tape.reserve(3 * cells + 1_000);

            group.throughput(Throughput::Elements(2 * cells as u64));
            group.bench_function(
                BenchmarkId::new(format!("{lanes:?}"), format!("period {period}, {cells} cells")),
                |bencher| {
                    bencher.iter(|| {
                        assert_eq!(
                            sweeps.each_ref().map(|sweep| sweep.run(&mut tape, usize::MAX)),
                            [periods; 2]
                        )
                    });
                    assert_eq!((tape.head(), tape.written()), (0, (0, &original[..])));
                },
            );
        }
    }
}

/// A head crosses data to the blank at its right end, and comes back to the one at its left.
pub fn scans(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scan");
    for lanes in Lanes::available() {
        for (cells, summarise) in [(48, false), (30_000, false), (30_000, true), (3_000_000, true)]
        {
            let scans = [true, false].map(|rightward| {
                let head = Head {
                    tape: 0,
                    rightward,
                    meets_edge: false,
                    stops: vec![1, 0, 0],
                    history: Vec::new(),
                };
                let round = Round {
                    heads: vec![head],
                    guards: Vec::new(),
                    period: 1,
                    steps: 1,
                    stop: None,
                    writes: Vec::new(),
                    state: None,
                    serial: None,
                };
                Scan::new(round, lanes, summarise)
            });
            let data = (0..cells).map(|index: usize| 1 + index.count_ones() as u8 % 2).collect();
            let mut tapes = [Tape::new(0, data, 0)];
            tapes[0].reserve(3 * cells + 1_000);

            group.throughput(Throughput::Elements(2 * cells as u64));
            let name = format!("{cells} cells{}", if summarise { ", summarised" } else { "" });
            group.bench_function(BenchmarkId::new(format!("{lanes:?}"), name), |bencher| {
                bencher.iter(|| {
                    for (scan, back) in scans.iter().zip([-1, 1]) {
                        assert_eq!(scan.run(&mut tapes, 2 * cells), (cells, 0));
                        tapes[0].shift(back);
                    }
                });
            });
        }
    }
}

/// A queue is moved to another and back.
pub fn drains(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("drain");
    for length in [20, 10_000] {
        let symbols: Vec<u8> =
            (0..length).map(|index: usize| index.count_ones() as u8 % 2).collect();
        let steps = symbols.iter().map(|&symbol| 3 + usize::from(symbol)).sum();
        let drains = [0, 1].map(|source| Drain {
            source,
            steps: [3, 4],
            sinks: vec![Sink { queue: 1 - source, words: [vec![0], vec![1]] }],
        });
        let mut queues = [Queue::new(symbols.clone()), Queue::default()];

        group.throughput(Throughput::Elements(2 * length as u64));
        group.bench_function(format!("{length} symbols"), |bencher| {
            bencher.iter(|| {
                assert_eq!(
                    drains.each_ref().map(|drain| drain.run(&mut queues, usize::MAX)),
                    [(length, steps); 2]
                )
            });
            assert_eq!(queues[0].symbols(), symbols);
        });
    }
}
