//! The policy on made-up methods and a false clock. Times are in seconds.

use std::time::Duration;

use fastrand::Rng;

use crate::engine::policy::{Aim, History, LAP, Lap, Reason};
use crate::jit::tests::seeds;
use crate::jit::{Claims, Pace, Prospect};

const ENDLESS: Aim = Aim { steps: f64::INFINITY, proof: false };

const fn claims(usual: f64, ceiling: f64, milliseconds: u64) -> Claims {
    Claims {
        prospect: Prospect::new(usual, 64),
        if_large: Prospect::new(usual, 64),
        ceiling,
        warm_up: Duration::from_millis(milliseconds),
        proves: usual > 1e99,
    }
}

/// Like leap, paths, a chunk table and the interpreter.
const CLAIMS: [Claims; 4] = [
    claims(f64::INFINITY, f64::INFINITY, 2),
    claims(1e10, 1e13, 3),
    claims(2e9, 6e9, 1),
    claims(5e7, 2e8, 0),
];

/// A rate and a pace, from a method's place, the time that it has had and the time of the run.
type Model<'a> = &'a dyn Fn(usize, f64, f64) -> (f64, Pace);

#[derive(Debug, Default)]
struct Played {
    times: [f64; 4],
    changes: Vec<(usize, Reason)>,
}

impl Played {
    fn share(&self, method: usize) -> f64 {
        self.times[method] / self.times.iter().sum::<f64>()
    }
}

/// Plays a run until it reaches its aim or has lasted `seconds`. Each lap also waits for `wait`.
fn play_waiting(
    mut aim: Aim,
    seconds: f64,
    model: Model<'_>,
    mut wait: impl FnMut() -> Duration,
) -> Played {
    let (mut history, mut played, mut now) = (History::new(CLAIMS), Played::default(), 0.0);
    while now < seconds && aim.steps > 0.0 {
        let change = history.next(aim);
        let method = change.map_or(history.method(), |(method, _)| method);
        played.changes.extend(change);
        let (rate, pace) = model(method, played.times[method], now);
        let steps = rate * LAP.as_secs_f64();
        history.note(Lap { method, steps, time: LAP + wait(), pace });
        played.times[method] += LAP.as_secs_f64();
        now += LAP.as_secs_f64();
        aim.steps -= steps;
    }
    played
}

fn play(aim: Aim, seconds: f64, model: Model<'_>) -> Played {
    play_waiting(aim, seconds, model, || Duration::ZERO)
}

/// Methods that keep to these rates, after paths have warmed up.
fn steady(rates: [f64; 4]) -> impl Fn(usize, f64, f64) -> (f64, Pace) {
    move |method, had, _| match method {
        1 if had < 0.003 => (1e7, Pace::Warming),
        _ => (rates[method], Pace::Full),
    }
}

#[test]
fn the_fastest_gets_nearly_all_the_time_whichever_it_is() {
    let rates =
        [[1e11, 1e9, 1e9, 5e7], [1e8, 2e10, 1e9, 5e7], [1e8, 1e9, 3e9, 5e7], [1e6, 1e6, 2e6, 5e7]];
    for (fastest, rates) in rates.into_iter().enumerate() {
        let [short, long] = [0.2, 60.0].map(|time| {
            play(Aim { steps: rates[fastest] * time, ..ENDLESS }, 99.0, &steady(rates))
        });
        assert!(
            short.share(fastest) > 0.8 && long.share(fastest) > 0.94,
            "{short:?} {:?}",
            long.times
        );
    }
}

#[test]
fn a_method_is_not_tried_against_more_than_its_ceiling() {
    assert_eq!(play(ENDLESS, 60.0, &steady([1e8, 2e10, 1e9, 5e7])).times[2..], [0.0; 2]);
    assert_eq!(play(ENDLESS, 60.0, &steady([1e200; 4])).changes, []);
}

#[test]
fn a_run_that_is_nearly_over_starts_no_other_method() {
    assert_eq!(
        play(Aim { steps: 5e6, ..ENDLESS }, 1.0, &steady([1e9, 1e11, 1e9, 5e7])).changes,
        []
    );
    let longer = play(Aim { steps: 5e7, ..ENDLESS }, 1.0, &steady([1e9, 1e11, 1e9, 5e7]));
    assert!(matches!(longer.changes[..], [(1, Reason::Promising { .. })]), "{longer:?}");
}

#[test]
fn a_run_that_is_always_nearly_over_finds_the_fastest_all_the_same() {
    let mut history = History::new(CLAIMS);
    let lap = Lap { method: 0, steps: 1e4, time: LAP, pace: Pace::Full };
    let change = (0..200).find_map(|_| {
        history.note(lap);
        history.next(Aim { steps: 1e4, proof: false })
    });
    assert!(matches!(change, Some((1, Reason::Promising { .. }))), "{change:?}");
}

#[test]
fn a_method_that_becomes_the_fastest_is_found() {
    for turning in [0.05, 1.0, 100.0] {
        let played = play(ENDLESS, 10.0 * turning, &|method, had, now| {
            steady([if now < turning { 1e8 } else { 1e12 }, 2e10, 1e9, 5e7])(method, had, now)
        });
        assert!(played.share(0) > 0.7, "{turning}: {:?}", played.times);
    }
}

#[test]
fn a_method_keeps_its_turn_while_it_climbs() {
    let opening = |doubling: f64| {
        play(Aim { steps: 1e9, ..ENDLESS }, 1.0, &|method, had, now| {
            steady([1e8 * (had / doubling).exp2(), 2e9, 1e9, 5e7])(method, had, now)
        })
    };
    assert_eq!(opening(0.001).changes, []);
    assert!(matches!(opening(0.1).changes[..], [(1, Reason::Promising { .. }), ..]));
}

#[test]
fn a_method_that_slows_down_is_left() {
    let played = play(ENDLESS, 10.0, &|method, had, now| {
        steady([1e8, if now < 1.0 { 5e9 } else { 1e8 }, 3e9, 5e7])(method, had, now)
    });
    assert!(played.share(2) > 0.8, "{:?}", played.times);
}

#[test]
fn a_method_is_not_judged_while_it_warms_up_unless_it_never_stops() {
    let warming_for = |time: f64| {
        play(ENDLESS, 5.0, &|method, had, now| match method {
            1 if had < time => (1e6, Pace::Warming),
            _ => steady([1e8, 2e10, 1e9, 5e7])(method, had, now),
        })
    };
    assert!(warming_for(0.015).share(1) > 0.95);
    assert!(warming_for(f64::INFINITY).share(2) > 0.85);
}

#[test]
fn a_method_that_cannot_go_on_is_left_at_once_and_tried_again() {
    let played = play(ENDLESS, 20.0, &|method, had, now| match method {
        2 if (1.0..2.0).contains(&now) => (1e7, Pace::Blocked),
        _ => steady([1e8, 1e9, 3e9, 5e7])(method, had, now),
    });
    assert!(played.times[1] > 0.95 && played.share(2) > 0.7, "{:?}", played.times);
}

#[test]
fn a_proof_has_its_chance_before_a_faster_method_reaches_the_limit() {
    let played = play(Aim { steps: 1e9, proof: true }, 1.0, &steady([1e8, 1e11, 1e9, 5e7]));
    assert!((0.1..0.11).contains(&played.times[0]) && played.times[1] > 0.0, "{played:?}");
}

#[test]
fn waiting_for_a_processor_does_not_upset_the_choice() {
    for seed in seeds(20) {
        let mut random = Rng::with_seed(seed);
        let wait =
            || Duration::from_millis(if random.u8(..10) == 0 { random.u64(2..12) } else { 0 });
        let played = play_waiting(ENDLESS, 5.0, &steady([1e8, 1e9, 2e9, 5e7]), wait);
        assert!(played.share(2) > 0.75, "seed {seed}: {:?}", played.times);
    }
}
