//! Damages the example machines at random. Each result must be refused with a message that can be
//! shown, or else run alike on two engines; nothing may panic.
//!
//! `TAPEJIT_SCALE=100` tries a hundred times as many, and `TAPEJIT_SEED` starts from another seed.

use std::{env, fs, panic};

use fastrand::Rng;
use tapejit::{EngineKind, Limits, Machine, Run, compare};

use crate::support::files;

const ODDITIES: [&str; 12] =
    ["\n", " ", "\t", "é", "▷", "\0", "\u{202e}", "99999999999999999999", "-1", "*", "\"", "0"];

#[test]
fn a_damaged_machine_is_refused_or_runs() {
    let number =
        |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().unwrap());
    let seeds =
        number("TAPEJIT_SEED", 0)..number("TAPEJIT_SEED", 0) + 300 * number("TAPEJIT_SCALE", 1);
    for path in files("machines") {
        let original = fs::read(&path).unwrap();
        let Ok(machine) = Machine::parse(&original) else { continue };
        let mut refused = 0;
        for seed in seeds.clone() {
            let random = &mut Rng::with_seed(seed);
            let (bytes, language) =
                (damage(random, &original), random.bool().then(|| machine.language()));
            match panic::catch_unwind(|| is_refused(&bytes, language)) {
                Ok(was) => refused += u64::from(was),
                Err(_) => panic!(
                    "{path:?}, seed {seed}, as {language:?}:\n{}",
                    String::from_utf8_lossy(&bytes)
                ),
            }
        }
        assert!((1..seeds.end - seeds.start).contains(&refused), "{path:?}: {refused} refused");
    }
}

fn is_refused(bytes: &[u8], language: Option<&str>) -> bool {
    let parsed =
        language.map_or_else(|| Machine::parse(bytes), |name| Machine::parse_as(bytes, name));
    let runs = parsed.and_then(|machine| {
        Ok([
            Run::new(&machine, &[], EngineKind::Interp)?,
            Run::new(&machine, &[], EngineKind::Auto)?,
        ])
    });
    match runs {
        Ok([mut left, mut right]) => {
            assert!(compare(&mut left, &mut right, &Limits::default().max_steps(100)).agree)
        }
        Err(error) => {
            assert!(error.to_string().contains("error: "));
            return true;
        }
    }
    false
}

fn damage(random: &mut Rng, original: &[u8]) -> Vec<u8> {
    let mut bytes = original.to_vec();
    let piece = |random: &mut Rng, length: usize| {
        let (start, most) =
            (random.usize(0..=length), *random.choice(&[0, 1, 1, 4, 40, 400]).unwrap());
        start..length.min(start + random.usize(0..=most))
    };
    for _ in 0..random.usize(1..5) {
        let insertion = match random.u8(0..8) {
            0..2 => Vec::new(),
            2..6 => original[piece(random, original.len())].to_vec(),
            6 => random.choice(ODDITIES).unwrap().into(),
            _ => vec![random.u8(..)],
        };
        let place = piece(random, bytes.len());
        bytes.splice(place, insertion);
    }
    bytes
}
