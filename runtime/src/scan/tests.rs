use fastrand::Rng;

use super::*;
use crate::cells::guard_stores;

fn formula(
    random: &mut Rng,
    sources: &[Source],
    symbols: usize,
    value: impl Fn(&mut Rng) -> u8,
) -> Formula {
    let (mut inputs, mut size) = (Vec::new(), 1);
    for _ in 0..random.usize(0..4) {
        let classes = random.usize(2..6);
        let digits = (0..symbols.max(8)).map(|_| (random.usize(0..classes) * size) as u8).collect();
        inputs.push((*random.choice(sources).unwrap(), digits));
        size *= classes;
    }
    Formula { inputs, values: (0..size).map(|_| value(random)).collect() }
}

/// Any rule that is well formed, whether or not a program could have it. Symbol 0 often stops it.
fn round(random: &mut Rng, tapes: usize, symbols: usize, only_reads: bool) -> Round {
    let (period, memory) =
        (random.usize(1..=8).saturating_sub(random.usize(0..8)).max(1), random.usize(0..=3));
    let symbol = |random: &mut Rng| random.usize(0..symbols) as u8;
    let head = |tape: usize| {
        let mut stops = vec![0; symbols];
        for stop in [0, symbols - 1] {
            stops[stop] = random.u8(..) >> (8 - period);
        }
        let history = (0..memory).map(|_| symbol(random)).collect();
        Head { tape: tape as u32, rightward: random.bool(), meets_edge: false, stops, history }
    };
    let heads: Vec<Head> = (0..tapes).map(head).collect();
    let sources = |first_head: usize| {
        let cells = (first_head..tapes)
            .flat_map(|head| (0..=memory).map(move |behind| Source::Cell { head, behind }));
        cells.chain([Source::Phase]).collect::<Vec<_>>()
    };
    let own = |head| [Source::Cell { head, behind: 0 }];
    let writers: Vec<usize> = (0..tapes).filter(|_| !only_reads && random.bool()).collect();
    Round {
        heads,
        guards: Vec::new(),
        period,
        steps: random.usize(1..3),
        stop: random
            .bool()
            .then(|| formula(random, &sources(0), symbols, |it| u8::from(it.u8(..) == 0))),
        writes: writers
            .into_iter()
            .map(|head| {
                (head, {
                    let from = if random.bool() { sources(head) } else { own(head).to_vec() };
                    formula(random, &from, symbols, symbol)
                })
            })
            .collect(),
        state: Some(formula(random, &sources(0), symbols, |it| it.u8(..))),
        serial: None,
    }
}

/// Long stretches without the first or last symbol.
fn tape(random: &mut Rng, symbols: usize) -> Tape {
    let (length, rarity) = (random.usize(1..3_000), *random.choice(&[20, 300, 5_000]).unwrap());
    let cell = |_| match random.u32(0..rarity) {
        0 => 0,
        1 => (symbols - 1) as u8,
        _ => random.usize(1..symbols - 1) as u8,
    };
    let mut tape = Tape::new(-100, (0..length).map(cell).collect(), length as i64 / 2 - 100);
    tape.reserve(4_000 + random.usize(0..64));
    tape
}

/// What the rule says, a round at a time.
fn model(round: &Round, tapes: &mut [Tape], fuel: usize) -> (usize, usize) {
    let before = tapes.to_vec();
    let position = |head: usize, index: isize| {
        before[head].head() + (index * round.heads[head].stride()) as i64
    };
    let read = |index: usize, source: Source| match source {
        Source::Phase => (index % round.period) as u8,
        Source::Cell { head, behind } if behind > index => {
            round.heads[head].history[behind - index - 1]
        }
        Source::Cell { head, behind } => {
            before[head].get(position(head, (index - behind) as isize))
        }
    };
    let passes = |&index: &usize| {
        let stops = |(head, Head { stops, .. }): (usize, &Head)| {
            stops[usize::from(read(index, Source::Cell { head, behind: 0 }))]
                >> (index % round.period)
                & 1
                != 0
        };
        !round.heads.iter().enumerate().any(stops)
            && round.stop.as_ref().is_none_or(|stop| stop.value(|source| read(index, source)) == 0)
    };
    let rounds = (0..fuel / round.steps).take_while(passes).count() / round.period * round.period;
    for (head, formula) in &round.writes {
        for index in 0..rounds {
            tapes[*head]
                .set(position(*head, index as isize), formula.value(|source| read(index, source)));
        }
    }
    for (tape, head) in tapes.iter_mut().zip(&round.heads) {
        tape.shift((rounds as isize * head.stride()) as i64);
    }
    (rounds, round.state.as_ref().unwrap().value(|source| read(rounds, source)).into())
}

#[track_caller]
fn check(scan: &Scan, tapes: &mut [Tape], fuel: usize) -> usize {
    let mut wanted = tapes.to_vec();
    let outcome = scan.run(tapes, fuel);
    assert_eq!(outcome, model(scan.round(), &mut wanted, fuel), "{:?}", scan.round());
    for (tape, wanted) in tapes.iter().zip(&wanted) {
        assert!(
            (tape.head(), tape.written()) == (wanted.head(), wanted.written()),
            "{:?}",
            scan.round()
        );
    }
    outcome.0
}

#[test]
fn every_kernel_does_what_the_rule_says() {
    for lanes in Lanes::available() {
        let (mut random, mut long) = (Rng::with_seed(1), 0);
        for _ in 0..1_500 {
            let (heads, symbols) =
                (random.usize(1..4), *random.choice(&[3, 16, 17, 70, 256]).unwrap());
            let scan = Scan::new(round(&mut random, heads, symbols, false), lanes, false);
            let mut tapes: Vec<Tape> = (0..heads).map(|_| tape(&mut random, symbols)).collect();
            let fuel = random.usize(0..3_000) >> random.u32(0..4);
            long += usize::from(check(&scan, &mut tapes, fuel) > 3 * LINE);
        }
        assert!(long > 100, "{lanes:?}: {long}");
    }
}

#[test]
fn a_summary_skips_cells_and_changes_no_result() {
    let (mut random, mut skipped, mut crossed) = (Rng::with_seed(2), 0, 0);
    for lanes in (0..70).flat_map(|_| Lanes::available()) {
        let scans = [(); 3].map(|()| Scan::new(round(&mut random, 1, 5, true), lanes, true));
        let mut tapes = [tape(&mut random, 5)];
        for _ in 0..60 {
            let [tape] = &mut tapes;
            tape.shift(random.i64(-100..1_500) - tape.head());
            tape.reserve(4_000);
            if random.u8(0..4) == 0 {
                tape.set(random.i64(-100..1_500), random.u8(0..5));
            }
            crossed +=
                check(random.choice(&scans).unwrap(), &mut tapes, random.usize(0..3_000)) as u64;
        }
        skipped += tapes[0].summary.skipped;
    }
    assert!(skipped * 4 > crossed, "{skipped} of {crossed}");
}

#[test]
fn a_scan_skips_nothing_where_its_summary_knows_no_stretch() {
    for (period, history) in [(1, 0), (2, 0), (3, 0), (1, 1), (2, 3)] {
        let head = Head {
            tape: 0,
            rightward: true,
            meets_edge: false,
            stops: vec![u8::MAX >> (8 - period), 0],
            history: vec![1; history],
        };
        let round = Round {
            heads: vec![head],
            guards: Vec::new(),
            period,
            steps: 1,
            stop: None,
            writes: Vec::new(),
            state: None,
            serial: None,
        };
        let mut tapes = [Tape::new(0, vec![1; 600], 0)];
        tapes[0].reserve(4_000);
        let (rounds, _) = Scan::new(round, Lanes::Portable, true).run(&mut tapes, 3_000);
        assert_eq!((rounds, tapes[0].summary.skipped), (600, 0), "{period}, {history}");
    }
}

#[test]
fn a_scan_stops_at_an_edge_at_a_guard_and_inside_the_memory() {
    guard_stores();
    let fill = |rightward: bool, meets_edge: bool, guard: u8| Round {
        heads: vec![Head {
            tape: 0,
            rightward,
            meets_edge,
            stops: vec![0, 1],
            history: Vec::new(),
        }],
        guards: vec![(1, guard)],
        period: 1,
        steps: 1,
        stop: None,
        writes: vec![(0, Formula { inputs: Vec::new(), values: vec![1] })],
        state: None,
        serial: None,
    };
    for lanes in Lanes::available() {
        let rounds = |round: Round| {
            let mut tapes = [Tape::new(0, Vec::new(), 100), Tape::default()];
            let room = tapes[0].reserve(1_000);
            let (rounds, _) = Scan::new(round, lanes, false).run(&mut tapes, usize::MAX >> 1);
            assert_eq!(tapes[0].written().1.len(), rounds);
            (rounds, room - Scan::MARGIN)
        };
        for rightward in [false, true] {
            let (taken, room) = rounds(fill(rightward, false, 0));
            assert_eq!(taken, room);
        }
        assert_eq!((rounds(fill(false, true, 0)).0, rounds(fill(true, false, 1)).0), (100, 0));
    }
}
