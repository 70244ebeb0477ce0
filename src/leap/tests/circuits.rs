//! The word loop against the interpreter, and flights against rules applied one at a time.

use std::sync::Arc;

use dashu_int::UBig;

use super::{MEMORY, blank, check, generate, lively, seeded, stops, to};
use crate::ir::Program;
use crate::lang::{Machine, Start};
use crate::leap::method::{Method, Pause, Work};
use crate::leap::rules::Rules;
use crate::leap::scene::Scene;
use crate::leap::table::Table;
use crate::state::Snapshot;

/// Their counts rise slowly, and which rule applies depends on comparing them.
const SMALL_LEAPS: [&str; 3] = [
    "1RB1RD_0LC0RD_1LD1LC_1RA1LE_0RE0RF_1RZ0LC",
    "1RB1LE_1LC1RD_1LA0LB_0RB0RC_0LC1LF_1RZ1LB",
    "1RB1RF_1LC1LF_1RD1LC_1RZ0RE_1RD1LA_1RA0LB",
];
/// They divide by 2 or by 3. The last has an irregular tape beside its long count.
const COLLATZ: [(&str, usize); 4] = [
    ("1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA", 2),
    ("1RB2RA1LC_2LC1RB2RB_---2LA1LA", 2),
    ("1RB0LF_0RC0RD_1LD1RE_0LE0LD_0RA1RC_1LA1RZ", 2),
    ("1RB0RC_1LC0RA_1RB0LD_1LE1RZ_0LF1LD_1LB1LE", 2),
];

#[test]
fn the_word_loop_agrees_with_the_interpreter() {
    let mut random = seeded(8);
    let (mut plain, mut native) = (0, 0);
    for round in 0..120 {
        let (program, start) = match SMALL_LEAPS.get(round) {
            Some(text) => blank(text),
            None if round % 2 == 0 => generate::nested(&mut random),
            None => lively(&mut random),
        };
        let is_known = round < SMALL_LEAPS.len();
        let stops = stops(&mut random, if is_known { 3_000_000 } else { 100_000 });
        let size = if is_known { 2 } else { random.usize(1..4) };
        let make =
            |_: &_, scene: &Scene| Rules::new(size, scene.state).eager().with_eager_circuit();
        let mut uses = check(&program, &start, &stops, make).circuit_uses();
        if is_known {
            // Whether these reach native code depends on where they stop, so no seed chooses that.
            let stops = [1_000, 30_011, 1_000_003, 2_000_003, 3_000_000];
            uses = check(&program, &start, &stops, make).circuit_uses();
        }
        plain += usize::from(uses[0] > 0);
        native += usize::from(uses[1] > 0);
    }
    assert!(plain > 15 && (native > 2 || !cfg!(feature = "jit")), "{plain} {native}");
}

/// Checks that a circuit comes within a move of each of `stops` just as rules alone do, and gives
/// what it did on the way.
fn check_against_rules(text: &str, size: usize, stops: &[UBig]) -> [u64; 3] {
    check_from(text, blank(&text), size, stops)
}

fn check_from(
    text: &str,
    (program, start): (Arc<Program>, Snapshot<'_>),
    size: usize,
    stops: &[UBig],
) -> [u64; 3] {
    let mut table = Table::new(&program);
    let scene = Scene::of(&start, &mut table);
    let mut both = [Rules::with_eager_circuit, Rules::without_circuit]
        .map(|way| way(Rules::new(size, scene.state)));
    assert!(both.iter_mut().all(|it| it.load(&table, &scene, Work::MAX, MEMORY)));
    for stop in stops {
        let [with_circuit, alone]: [Snapshot<'_>; 2] = both.each_mut().map(|rules| {
            // Short slices leave flights unfinished, to be taken up again.
            let mut slices = (0..100_000).map(|_| rules.run(&mut table, &to(stop), &mut 20_000));
            assert!(matches!(slices.find(Result::is_err), Some(Err(Pause::Blocked))), "{text}");
            rules.scene().settle(&table)
        });
        assert!(stop - &alone.steps < 1_000u32.into(), "{text}");
        assert_eq!(with_circuit, alone, "{text}");
    }
    assert_eq!(both[1].circuit_uses(), [0; 3]);
    both[0].circuit_uses()
}

#[test]
fn native_code_agrees_with_rules_alone() {
    for text in SMALL_LEAPS {
        let stops = [10u64.pow(9) + 7, 3 * 10u64.pow(10)].map(UBig::from);
        let [plain, native, _] = check_against_rules(text, 2, &stops);
        assert!(native > plain || !cfg!(feature = "jit"), "{text}: {plain} {native}");
    }
}

#[test]
fn flights_agree_with_rules_alone() {
    for (text, size) in COLLATZ {
        let stops = [30, 150, 151, 500].map(|digits| UBig::from(10u8).pow(digits));
        let flights = check_against_rules(text, size, &stops)[2];
        assert!(flights > 2, "{text}: {flights}");
    }
}

#[test]
fn a_flight_takes_no_run_that_it_left_out_for_blanks() {
    // Again and again it lengthens its one long run by half, and eats any mark to the left of it.
    let text = "0RD2LB2LA1RD1RD_0RD2RC---1RD1RD_2LA---2RC------_0LA---1RD------";
    let (machine, mut flights) = (Machine::parse(text).unwrap(), 0);
    // With one of these, a flight begins with exactly one run left out, and comes to it.
    for runs in 40..200 {
        let tape = format!("{} 2^1{}", &"34".repeat(runs)[..runs], "0".repeat(300));
        let mut start = machine.start(&Start { tape: Some(tape), ..Start::default() }).unwrap();
        start.snapshot.tapes[0].head = runs.into();
        flights += check_from(
            text,
            (start.machine.program, start.snapshot),
            1,
            &[UBig::from(10u8).pow(750)],
        )[2];
    }
    assert!(flights > 0);
}
