//! The deciders against machines that halt, and against the checker of certificates.

use std::collections::BTreeMap;

use fastrand::Rng;
use tapejit_verify::{Fault, Summary};

use super::closure::{Closure, End};
use super::far::Far;
use super::problem::SIDES;
use super::strategy::{Fixed, Mark, Memory, Name, Strategy};
use super::wfar::Wfar;
use super::*;
use crate::interp;
use crate::ir::Direction;
use crate::leap::tests::generate;

/// Records of their classes and their like, which halt after millions of steps or far more.
const LATE_HALTERS: [&str; 7] = [
    "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA",
    "1RB0LD_1LC1RD_1LA1LC_1RZ1RE_1RA0RB",
    "1RB2LA1RA1RA_1LB1LA3RB1RZ",
    "1RB2LA1LC_0LA2RB1LB_1RZ1RA1RC",
    "1RB2LA1RA2LB2LA_0LA2RB3RB4RA1RZ",
    "1RB0LD_1RC0RF_1LC1LA_0LE1RZ_1LF0RB_0RC0RE",
    "1RB1RA_1RC1RZ_1LD0RF_1RA0LE_0LD1RC_1RA0RE",
];
const NEEDS_FAR: &str = "1RB0RA_1LC---_0LD0LC_0RE1RA_1RE1LD";
const NEEDS_WFAR: &str = "1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE";

fn problem(text: &str) -> Problem {
    Problem::standard(text).unwrap()
}

/// A small machine with a way to halt, on a tape that is often not blank.
fn random_problem(random: &mut Rng) -> Problem {
    let (states, symbols) =
        random.choice([(3, 2), (4, 2), (5, 2), (2, 3), (3, 3), (2, 4)]).unwrap();
    let mut problem = Problem::undefined(states, symbols);
    problem.cells.fill_with(|| Some(random_rule(random, states, symbols)));
    problem.cells[random.usize(1..states * symbols)] = None;
    let most = random.choice([0, 3, 9]).unwrap();
    for half in &mut problem.tape {
        half.extend((0..random.usize(..=most)).map(|_| random.u8(..symbols as u8)));
    }
    problem
}

fn random_rule(random: &mut Rng, states: usize, symbols: usize) -> Rule {
    let (write, next) = (random.u8(..symbols as u8), random.usize(..states) * symbols);
    Rule { write, direction: SIDES[random.usize(..2)], next: next as Row }
}

/// The plainest of simulators: the row and halves before each step, with the head's square last on
/// the side that it has just moved to. It ends at a halt.
fn history(problem: &Problem) -> impl Iterator<Item = (Row, Direction, [Vec<u8>; 2])> {
    let start = (0, Direction::Right, problem.tape.clone());
    std::iter::successors(Some(start), |(row, side, halves)| {
        let mut halves = halves.clone();
        let symbol = halves[*side as usize].pop().unwrap_or(0);
        let rule = problem.cells[*row as usize + usize::from(symbol)]?;
        halves[1 - rule.direction as usize].push(rule.write);
        Some((rule.next, rule.direction, halves))
    })
}

fn halts_within(problem: &Problem, steps: usize) -> bool {
    history(problem).nth(steps).is_none()
}

/// Has the checker check `lines`, as a list or with this header.
pub fn verified(scope: &str, lines: &[u8]) -> Result<Summary, Fault> {
    let count = lines.iter().filter(|&&byte| byte == b'\n').count();
    let (header, end) = (format!("{FORMAT} {scope}\n"), format!("end {count}\n"));
    let (text, mut summary) =
        ([header.as_bytes(), lines, end.as_bytes()].concat(), Summary::default());
    tapejit_verify::verify(vec![Box::new(&text[..])], &mut summary, &mut |_, _| {})
        .map(|()| summary)
}

fn line(problem: &Problem, claim: &Claim) -> Vec<u8> {
    let mut line = Vec::new();
    claim.write(Subject::Named(problem), &mut line);
    line
}

fn holds(problem: &Problem, claim: &Claim) -> bool {
    verified("list", &line(problem, claim)).is_ok()
}

fn closure(problem: &Problem, strategy: &dyn Strategy) -> Option<Claim> {
    const PAIRS: usize = 1_000;
    let mut closure = Closure::default();
    closure.begin(problem, strategy, PAIRS);
    let end = closure.grow(problem, strategy, PAIRS);
    (end == Some(End::Closed)).then(|| Claim::Closed(closure.closed_set()))
}

fn is_found(mut step: impl FnMut() -> Step) -> bool {
    loop {
        match step() {
            Step::Going(_) => {}
            end => return matches!(end, Step::Found),
        }
    }
}

fn far(problem: &Problem, side: Direction, size: usize) -> Option<Claim> {
    let mut far = Far::new(problem, side, size)?;
    is_found(|| far.step(problem)).then(|| {
        let mut closure = Closure::default();
        closure.begin(problem, &far, 0);
        assert_eq!(closure.grow(problem, &far, usize::MAX), Some(End::Closed), "{problem:?}");
        Claim::Closed(closure.closed_set())
    })
}

fn wfar(problem: &Problem, size: usize) -> Option<Claim> {
    let mut wfar = Wfar::new(problem, size)?;
    is_found(|| wfar.step(problem)).then(|| Claim::Closed(wfar.closed_set()))
}

/// Names that have nothing to do with the tape, and mostly collide.
struct Careless;

impl Strategy for Careless {
    fn blank(&self, _: Direction) -> Name {
        0
    }

    fn name(&self, side: Direction, rest: Name, mark: Mark) -> Name {
        (rest * rest * 3 + Name::from(mark.symbol()) + side as Name) % 7
    }
}

/// Each decider by itself, with no run beforehand, and its proof if it has one.
fn every_decider(problem: &Problem) -> [(&'static str, Option<Claim>); 9] {
    let grams = |length, memory| closure(problem, &Fixed::Grams { length, memory });
    let cycle = match Walk::new(problem).run(problem, 300, usize::MAX) {
        Some(Found::Loop { start, period }) => Some(Claim::Loop { start, period }),
        _ => None,
    };
    [
        ("loops", cycle),
        ("grams", grams(2, Memory::Last(0))),
        ("history", grams(2, Memory::Last(3))),
        ("lru", grams(1, Memory::Distinct)),
        ("words", closure(problem, &Fixed::Words { length: 3, most: 2 })),
        ("careless", closure(problem, &Careless)),
        ("far left", far(problem, Direction::Left, 3)),
        ("far right", far(problem, Direction::Right, 3)),
        ("wfar", wfar(problem, 4)),
    ]
}

/// Proofs of random problems that outlast their first few steps, by the name of their decider.
fn proofs(seed: u64, problems: usize) -> Vec<(&'static str, Problem, Claim)> {
    let mut random = Rng::with_seed(seed);
    let lively = std::iter::repeat_with(|| random_problem(&mut random));
    let mut proofs = Vec::new();
    for problem in lively.filter(|problem| !halts_within(problem, 6)).take(problems) {
        for (decider, claim) in every_decider(&problem) {
            proofs.extend(claim.map(|claim| (decider, problem.clone(), claim)));
        }
    }
    proofs
}

#[test]
fn every_proof_is_of_a_machine_that_runs_on_and_is_accepted_by_the_checker() {
    let mut counts = BTreeMap::new();
    for (decider, problem, claim) in proofs(1, 500) {
        assert!(!halts_within(&problem, 150), "{decider} proved {problem:?}");
        assert!(holds(&problem, &claim), "{decider}: {problem:?} {claim:?}");
        *counts.entry((decider, problem.starts_blank())).or_insert(0) += 1;
    }
    assert!(counts.len() == 18 && counts.values().all(|&count| count >= 5), "{counts:?}");
}

#[test]
fn no_decider_proves_a_machine_that_halts() {
    let mut random = Rng::with_seed(2);
    let slow = std::iter::repeat_with(|| random_problem(&mut random))
        .filter(|problem| !halts_within(problem, 12) && halts_within(problem, 60));
    for problem in slow.take(200).chain(LATE_HALTERS.map(problem)) {
        for (decider, claim) in every_decider(&problem) {
            assert_eq!(claim, None, "{decider} proved {problem:?}");
        }
    }
    for text in LATE_HALTERS {
        let climb = Ladder::default().climb(&problem(text), 40_000_000, usize::MAX);
        assert_eq!(climb, Climb::Paused, "{text}");
    }
}

#[test]
fn a_walk_halts_where_the_machine_does() {
    let mut random = Rng::with_seed(3);
    let problems = std::iter::repeat_with(|| random_problem(&mut random));
    for problem in problems.filter(|problem| halts_within(problem, 100)).take(300) {
        let mut walk = Walk::new(&problem);
        assert!(matches!(walk.run(&problem, 100, usize::MAX), Some(Found::Halt { .. })));
        let steps = walk.steps() + 1;
        assert_eq!(steps, history(&problem).count() as u64);
        let claims =
            [steps - 1, steps, steps + 1].map(|steps| holds(&problem, &Claim::Halts(steps)));
        assert_eq!(claims, [false, true, false]);
    }
}

#[test]
fn the_ladder_reaches_automata_and_finds_the_same_proof_however_it_is_paused() {
    for (text, decider) in [(NEEDS_FAR, "finite automata"), (NEEDS_WFAR, "weighted")] {
        let (problem, mut ladder) = (problem(text), Ladder::default());
        assert_eq!(ladder.climb(&problem, 100_000_000, usize::MAX), Climb::Proved);
        assert!(ladder.decider().starts_with(decider), "{}", ladder.decider());
        let set = ladder.closed_set();
        ladder.restart();
        while ladder.climb(&problem, ladder.work() + 1_000, usize::MAX) == Climb::Paused {}
        assert_eq!(ladder.closed_set(), set);
        assert!(holds(&problem, &Claim::Closed(set)));
    }
}

#[test]
fn a_certificate_fails_when_a_changed_cell_or_square_makes_its_machine_halt() {
    let (mut random, mut falsified) = (Rng::with_seed(4), 0);
    let weighted = ("wfar", problem(NEEDS_WFAR), wfar(&problem(NEEDS_WFAR), 7).unwrap());
    for (decider, problem, claim) in proofs(4, 100).into_iter().chain(vec![weighted; 30]) {
        for _ in 0..8 {
            let (mut changed, states) = (problem.clone(), problem.states());
            let rule = random_rule(&mut random, states, problem.symbols);
            match random.u8(..6) {
                0 => changed.tape[random.usize(..2)].push(rule.write),
                kind => {
                    changed.cells[random.usize(..problem.cells.len())] = (kind > 1).then_some(rule)
                }
            }
            if halts_within(&changed, 60) {
                assert!(!holds(&changed, &claim), "{decider}: {changed:?} {claim:?}");
                falsified += 1;
            }
        }
    }
    assert!(falsified > 500, "{falsified}");
}

/// Whether an entry of `set` covers a configuration, worked out from the definition.
fn is_covered(
    set: &closed_set::ClosedSet,
    row: Row,
    side: Direction,
    halves: [Vec<u8>; 2],
) -> bool {
    let [left, right] = SIDES.map(|side| {
        let edges = &set.edges[side as usize];
        let follow = |ends: Vec<(u32, i32)>, symbol: u8, is_free: bool| {
            let mut next = Vec::new();
            for (node, sum) in ends {
                let leaving = edges.iter().filter(|it| (it.from, it.symbol) == (node, symbol));
                let usable = leaving.filter(|edge| !is_free || edge.weight == 0);
                next.extend(usable.map(|edge| (edge.to, sum + i32::from(edge.weight))));
            }
            next.sort_unstable();
            next.dedup();
            next
        };
        // A path of as many blanks as there are edges has been round a cycle.
        let anywhere = edges.iter().map(|edge| (edge.from, 0)).collect();
        let blank = edges.iter().fold(anywhere, |ends, _| follow(ends, 0, true));
        halves[side as usize].iter().fold(blank, |ends, &symbol| follow(ends, symbol, false))
    });
    set.entries.iter().filter(|entry| (entry.row, entry.side) == (row, side)).any(|entry| {
        let closed_set::Sums { least, most } = entry.sums;
        let at = |ends: &[(u32, i32)], side: usize| {
            Vec::from_iter(ends.iter().filter(|end| end.0 == entry.nodes[side]).map(|end| end.1))
        };
        let fits = |sum| {
            (least == i8::MIN || sum >= least.into()) && (most == i8::MAX || sum <= most.into())
        };
        at(&left, 0).iter().any(|left| at(&right, 1).iter().any(|right| fits(left + right)))
    })
}

#[test]
fn a_certificate_fails_when_a_changed_edge_or_entry_leaves_out_part_of_the_run() {
    let (mut random, mut counts) = (Rng::with_seed(5), [0; 2]);
    let weighted = ("wfar", problem(NEEDS_WFAR), wfar(&problem(NEEDS_WFAR), 7).unwrap());
    for (decider, problem, claim) in proofs(5, 60).into_iter().chain(vec![weighted; 40]) {
        let Claim::Closed(set) = claim else { continue };
        for _ in 0..if set.entries.len() < 40 { 6 } else { 0 } {
            let mut changed = set.clone();
            let (edges, entries) = (&mut changed.edges[random.usize(..2)], &mut changed.entries);
            let (edge, entry) = (random.usize(..edges.len()), random.usize(..entries.len()));
            match random.u8(..9) {
                0 => drop(edges.remove(edge)),
                1 => edges[edge].from ^= 1,
                2 => edges[edge].to ^= 1,
                3 => edges[edge].symbol = random.u8(..problem.symbols as u8),
                4 => edges[edge].weight += random.choice([-1, 1]).unwrap(),
                5 => drop(entries.remove(entry)),
                6 => entries[entry].nodes[random.usize(..2)] ^= 1,
                7 => entries[entry].sums.least = random.i8(-2..4),
                _ => entries[entry].sums.most = random.i8(-2..4),
            }
            let is_accepted = holds(&problem, &Claim::Closed(changed.clone()));
            let mut run = history(&problem).take(40);
            assert!(
                !is_accepted
                    || run.all(|(row, side, halves)| is_covered(&changed, row, side, halves)),
                "{decider}: {problem:?} {changed:?}"
            );
            counts[usize::from(is_accepted)] += 1;
        }
    }
    assert!(counts[0] > counts[1] && counts[1] > 50, "{counts:?}");
}

#[test]
fn a_program_that_stops_is_a_problem_that_halts() {
    let (mut random, mut counts) = (Rng::with_seed(6), [0; 2]);
    for _ in 0..1_500 {
        let program = generate::program(&mut random);
        let start = generate::start(&mut random, &program);
        let Some(problem) = Problem::of(&program, &start) else { continue };
        let mut configuration = start.to_configuration(usize::MAX).unwrap();
        interp::run(&program, &mut configuration, 500);
        let has_ended = configuration.ending(&program).is_some();
        let mut ladder = Ladder::default();
        let is_proved = ladder.climb(&problem, 300_000, usize::MAX) == Climb::Proved;
        let walked = Walk::new(&problem).run(&problem, 50_000, usize::MAX);
        if has_ended {
            assert!(!is_proved && matches!(walked, Some(Found::Halt { .. })), "{program:?}");
            counts[0] += 1;
        } else if is_proved {
            assert!(holds(&problem, &Claim::Closed(ladder.closed_set())), "{problem:?}");
            counts[1] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}
