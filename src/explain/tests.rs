//! Every figure against a plain record of the run, and every rule against the interpreter.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;
use crate::ir::Edge;
use crate::lang::{Options, Start};
use crate::{EngineKind, Run, interp};

fn started(text: &str, left_edge: Edge, tape: Option<String>) -> (Machine, Snapshot<'static>) {
    let machine =
        Machine::load("test", text.as_bytes(), Options { left_edge, ..Options::default() });
    let started = machine.unwrap().start(&Start { tape, ..Start::default() }).unwrap();
    (started.machine, started.snapshot)
}

fn explained(machine: &Machine, start: &Snapshot<'_>, limits: Limits) -> Explanation {
    explain(machine, start, &limits.timeout(Duration::from_secs(600))).unwrap()
}

fn number(count: &Option<Count>) -> Option<usize> {
    count.as_ref().map(|count| count.to_u64().unwrap() as usize)
}

fn random_machine(random: &mut Rng) -> String {
    let (states, symbols) = random.choice([(2, 2), (3, 2), (4, 2), (2, 3)]).unwrap();
    let mut cell = || {
        let next = if random.u8(..12) == 0 { 'Z' } else { (b'A' + random.u8(..states)).into() };
        format!("{}{}{next}", random.u8(..symbols), random.choice(['L', 'R']).unwrap())
    };
    let rows = (0..states).map(|_| (0..symbols).map(|_| cell()).collect::<String>());
    rows.collect::<Vec<_>>().join("_")
}

#[test]
fn figures_are_those_of_a_record_of_the_run() {
    const STEPS: usize = 1_500;
    let (mut random, mut seen) = (Rng::with_seed(1), [0; 3]);
    for _ in 0..200 {
        let text = random_machine(&mut random);
        let edge = random.choice([Edge::Open, Edge::Open, Edge::Stay, Edge::Halt]).unwrap();
        let tape = random.bool().then(|| (0..9).map(|_| random.digit(2)).collect());
        let (machine, start) = started(&text, edge, tape);
        let found = explained(&machine, &start, Limits::default().max_steps(STEPS as u64));

        let (program, mut run) = (&machine.program, start.to_configuration(1 << 20).unwrap());
        let (mut record, mut blank_at) = (Vec::new(), None);
        interp::run(program, &mut run, 0);
        while record.len() < 2 * STEPS && run.ending(program).is_none() {
            let (state, tape) = (program.state_name(run.block), &run.stores.tapes[0]);
            let (head, read) = (tape.head(), tape.read());
            interp::run(program, &mut run, 1);
            record.push((state, read, run.stores.tapes[0].head() - head));
            let is_blank = run.stores.tapes[0].written().1.iter().all(|&cell| cell == 0);
            blank_at = blank_at.or(is_blank.then_some(record.len()));
        }

        let case = format!("{text} {edge:?} {start:?}\n{found:?}");
        if found.never_blank || blank_at.is_some_and(|step| step <= STEPS) {
            assert_eq!(number(&found.blank_at), blank_at, "{case}");
            seen[0] += usize::from(blank_at.is_some_and(|step| step > 1));
        }
        if let Some(period) = number(&found.period) {
            let onset = |period: usize| {
                let differs = |&at: &usize| record[at] != record[at + period];
                (0..record.len() - period).rfind(differs).map_or(0, |at| at + 1)
            };
            assert_eq!(number(&found.cycle_start), Some(onset(period)), "{case}");
            assert!((1..period).all(|shorter| onset(shorter) > STEPS), "{case}");
            seen[1] += usize::from(onset(period) > 0 && period > 1);
        }
        let last: BTreeMap<_, _> = record.iter().map(|step| step.0).zip(1..).collect();
        for (state, step) in &found.last_use {
            assert_eq!(number(step), Some(last[&**state]), "{case}");
        }
        if found.period.is_some() || found.status == Status::Halted {
            let done = last.values().filter(|&&step| step <= STEPS).count();
            assert_eq!(found.last_use.len(), done, "{case}");
            seen[2] += usize::from(done > 0 && found.period.is_some());
        }
    }
    assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
}

/// An a-machine erases by writing a symbol of its own, which is written like the blank.
#[test]
fn a_tape_is_blank_when_it_has_no_marks() {
    let text = "const description = [
        ['start', 0, 'one', PRINT], ['one', 1, 'two', ERASE], ['two', 0, 'halt', PRINT]
    ];";
    let (machine, start) = started(text, Edge::Open, None);
    let found = explained(&machine, &start, Limits::default());
    assert_eq!((number(&found.blank_at), found.never_blank), (Some(2), false));
}

/// The value of a sum such as `(3a^2 + 2a*b - 4)/2`.
fn value(text: &str, values: &[i64]) -> i64 {
    let (sum, divisor) = text.split_once('/').unwrap_or((text, "1"));
    let sum = sum.trim_matches(['(', ')']).replace(" - ", " + -");
    let term = |term: &str| {
        let (times, powers) = term.split_at(term.find(char::is_alphabetic).unwrap_or(term.len()));
        let times = times.parse().unwrap_or(if times == "-" { -1 } else { 1 });
        powers.split_terminator('*').fold(times, |product: i64, power| {
            let exponent = power.get(2..).map_or(1, |exponent| exponent.parse().unwrap());
            product * values[usize::from(power.as_bytes()[0] - b'a')].pow(exponent)
        })
    };
    sum.split(" + ").map(term).sum::<i64>() / divisor.parse::<i64>().unwrap()
}

/// One side of a rule as a tape to start from, with marks wherever it allows anything.
fn instance(text: &str, values: &[i64]) -> String {
    let text = text.replace(" + ", "\t+\t").replace(" - ", "\t-\t").replace("...", "101");
    let term = |term: &str| match term.split_once('^') {
        Some((_, "inf")) => String::new(),
        Some((cells, count)) => format!("{cells}^{}", value(&count.replace('\t', " "), values)),
        None => term.to_owned(),
    };
    text.split(' ').map(term).collect::<Vec<_>>().join(" ")
}

#[test]
fn rules_as_printed_hold_for_any_values() {
    let machines = [
        "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA",
        "1RB2LA1RA1RA_1LB1LA3RB1RZ",
        "1RB1LA3LA3RC_2LC2LB1RB1RA_2LA3LC1RZ1LB",
        "1RB1RD_0LC0RD_1LD1LC_1RA1LE_0RE0RF_1RZ0LC",
    ];
    let mut random = Rng::with_seed(2);
    for text in machines {
        let (machine, start) = started(text, Edge::Open, None);
        let found = explained(&machine, &start, Limits::default().max_steps(10_000_000));
        assert!(!found.rules.is_empty(), "{text}");
        for (rule, most) in found.rules.iter().flat_map(|rule| [(rule, 0), (rule, 3), (rule, 9)]) {
            let values: Vec<_> = (0..26).map(|_| random.i64(0..=most)).collect();
            let fails = |it: &String| value(it.trim_end_matches(" >= 0"), &values) < 0;
            if rule.conditions.iter().any(fails) {
                continue;
            }
            let [from, to] = [&rule.from, &rule.to].map(|side| {
                let (machine, start) = started(text, Edge::Open, Some(instance(side, &values)));
                Run::at(&machine, &start, EngineKind::Interp, &Limits::default()).unwrap()
            });
            let (mut from, steps) = (from, value(&rule.steps, &values) as u64);
            from.advance(&Limits::default().max_steps(steps));
            let [from, to] = [from, to].map(|run| {
                let report = run.report();
                let tape = &report.tapes[0];
                (report.state, tape.cells.clone(), &tape.head.0 - &tape.start.0)
            });
            assert_eq!(from, to, "{text} {rule:?} {values:?}");
        }
    }
}
