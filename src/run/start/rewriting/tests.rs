//! With next to no patience, short random programs cross between plain steps and inner engines in
//! every way that there is.

use std::time::Duration;

use super::*;
use crate::engine::tests::native;
use crate::lang::{Machine, Start};

const HASTY: Patience = Patience { stride: 1, lend: 1, compile: 1, per_code: 0 };

/// A description with a random table, and a pointer that starts just past it.
fn random_source(random: &mut fastrand::Rng) -> String {
    let (parity, c, p) = (random.usize(0..2), random.usize(1..4), random.usize(7..10));
    let size = |width: usize| (1..=width).map(move |index| index < width);
    let mut lane: Vec<bool> = size(c).collect();
    lane.extend((0..c).map(|_| random.bool()));
    for _ in 0..2 << c {
        lane.extend([random.bool(), random.u8(0..8) > 0]);
        lane.extend((0..=c).map(|_| random.bool()));
    }
    let pointer = 2 * (1 + lane.len() + 2 * p) + random.usize(0..12);
    lane.extend(size(p).chain((0..p).rev().map(|digit| pointer >> digit & 1 == 1)));
    let mut bits = vec![false, parity == 1];
    for bit in lane {
        let mut pair = [random.bool(); 2];
        pair[parity] = bit;
        bits.extend(pair);
    }
    bits.extend((0..40).map(|_| random.bool()));
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// A machine that goes up and wraps round for ever, rewriting its table on each lap.
///
/// States 0 and 1 are on even addresses, the others on odd ones, and only 4 and 5 may flip. They
/// follow a 1, and the description has that only before bits whose change keeps all this true.
fn lapping_source(random: &mut fastrand::Rng) -> String {
    let fixed = |bits: &str| bits.chars().flat_map(|bit| ['0', bit]).collect::<String>();
    let mut any = || ["00", "01", "10", "11"][random.usize(0..4)];
    let mut source = fixed("1110000");
    for (state, bit) in (0..8).flat_map(|state| [(state, 0), (state, 1)]) {
        source += if matches!(state, 4 | 5) { any() } else { "00" };
        source += &fixed(if state < 2 { ["1101", "1110"][bit] } else { "1100" });
        source += any();
    }
    source += &fixed("111111110000000000");
    source.extend((0..100).map(|_| any()));
    source
}

/// The machine on the interpreter, or on a JIT that compiles almost at once.
fn start(source: &str, kind: EngineKind) -> Rewriting {
    let random = &mut fastrand::Rng::with_seed(source.matches('1').count() as u64);
    let setup = if kind == EngineKind::Jit { native(random) } else { kind.into() };
    let started = Machine::parse(source).unwrap().start(&Start::default()).unwrap();
    let Machine { program, frontend, .. } = &started.machine;
    let mut engine = Rewriting::new(program, frontend.rewriter().unwrap(), setup);
    engine.patience = HASTY;
    engine.restart(&started.snapshot, usize::MAX).unwrap();
    engine
}

fn advance(engine: &mut Rewriting, until: u64, memory: usize) -> Progress {
    let deadline = Instant::now() + Duration::from_secs(3600);
    engine.advance(&Order { memory, ..Order::to(&until.into()) }, deadline)
}

fn tally(engine: &Rewriting) -> Tally {
    let mut tally = Tally::default();
    engine.tally(&mut tally);
    tally
}

#[test]
fn lending_changes_no_configuration() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut lent, mut compiled, mut rewritten) = (0, 0, 0);
    for generate in [random_source, random_source, lapping_source].repeat(100) {
        let source = generate(&mut random);
        let [mut plain, mut hasty] =
            [EngineKind::Interp, EngineKind::Jit].map(|kind| start(&source, kind));
        let mut until = 0;
        while until < 20_000 {
            until += random.u64(1..until + 3);
            let progress = advance(&mut plain, until, usize::MAX);
            assert_eq!(advance(&mut hasty, until, usize::MAX), progress, "{source}");
            assert_eq!(hasty.snapshot(), plain.snapshot(), "{source}");
            if random.u8(0..8) == 0 {
                hasty.restart(&plain.snapshot(), usize::MAX).unwrap();
            }
        }
        let shares = tally(&hasty);
        assert_eq!(&shares.interp + &shares.jit, hasty.steps(), "{source}");
        assert_eq!(tally(&plain).interp, plain.steps());
        lent += usize::from(!shares.jit.is_zero());
        compiled += usize::from(shares.details.native.steps() > 0);
        rewritten += usize::from(hasty.cache.len() > 1);
    }
    assert!(lent > 200 && compiled > 30 && rewritten > 30, "{lent} {compiled} {rewritten}");
}

#[test]
fn a_full_cache_drops_its_oldest_engine_and_keeps_the_tally() {
    let source = lapping_source(&mut fastrand::Rng::with_seed(3));
    let [mut plain, mut hasty] = [EngineKind::Interp, EngineKind::Jit].map(|on| start(&source, on));
    advance(&mut hasty, 512, usize::MAX);
    let compiled = tally(&hasty).jit;
    assert!(!compiled.is_zero());
    for code in 0..CAPACITY as u8 {
        hasty.cache.select(vec![code]);
    }
    assert_eq!((hasty.cache.len(), tally(&hasty).jit), (CAPACITY, compiled.clone()));
    assert!(hasty.cache.select(hasty.machine.code()).compiled.is_none());

    assert_eq!(advance(&mut hasty, 2000, usize::MAX), advance(&mut plain, 2000, usize::MAX));
    assert_eq!(hasty.snapshot(), plain.snapshot());
    assert!(tally(&hasty).jit > compiled);
}

#[test]
fn plain_steps_go_on_where_an_inner_engine_has_no_room() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let source = random_source(&mut random);
        let memory = 4096 + random.usize(0..4000);
        let [plain, hasty] = [EngineKind::Interp, EngineKind::Jit].map(|kind| {
            let mut engine = start(&source, kind);
            (advance(&mut engine, 300, memory), engine.snapshot().into_owned())
        });
        assert_eq!(hasty, plain, "{source}");
    }
}
