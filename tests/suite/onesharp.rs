//! 1#, against a stepper written from its definition alone.

use std::collections::{BTreeMap, VecDeque};

use proptest::collection::vec;
use proptest::prelude::*;
use tapejit::{EngineKind, Limits, Machine, Report, Run, Status};

use crate::support::{piped, tapejit};

const ENGINES: [EngineKind; 3] = [EngineKind::Interp, EngineKind::Jit, EngineKind::Auto];

/// How many ones and how many hashes.
type Instruction = (usize, usize);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: Status,
    steps: u64,
    /// The instruction reached, or the one that jumped out.
    state: String,
    registers: Vec<String>,
    output: Option<String>,
}

impl From<Report> for Outcome {
    fn from(Report { status, steps, state, registers, output, .. }: Report) -> Self {
        let (steps, registers) = (steps.to_u64().unwrap(), registers.unwrap());
        Self { status, steps, state, registers, output }
    }
}

fn plain(program: &[Instruction], inputs: &[String], limit: u64) -> Outcome {
    let mut registers: BTreeMap<usize, VecDeque<char>> =
        (1..).zip(inputs.iter().map(|input| input.chars().collect())).collect();
    let (mut at, mut steps) = (1, 0);
    let status = loop {
        if at == program.len() + 1 {
            break Status::Halted;
        }
        if steps == limit {
            break Status::StepLimit;
        }
        steps += 1;
        let (n, hashes) = program[at - 1];
        let register = registers.entry(n).or_default();
        let next = match hashes {
            1 | 2 => {
                register.push_back(if hashes == 1 { '1' } else { '#' });
                at + 1
            }
            3 => at + n,
            4 => at.saturating_sub(n),
            _ => at + register.pop_front().map_or(1, |symbol| if symbol == '1' { 2 } else { 3 }),
        };
        if next == 0 || next > program.len() + 1 {
            break Status::Improper;
        }
        at = next;
    };
    registers.retain(|_, word| !word.is_empty());
    let word = |n: usize| registers.get(&n).into_iter().flatten().collect::<String>();
    let last = registers.keys().next_back().map_or(0, |&n| n);
    Outcome {
        status,
        steps,
        state: at.to_string(),
        registers: (1..=last).map(word).collect(),
        output: (status == Status::Halted && last <= 1).then(|| word(1)),
    }
}

fn spell(program: &[Instruction]) -> String {
    program.iter().map(|&(ones, hashes)| "1".repeat(ones) + &"#".repeat(hashes)).collect()
}

fn run(source: &str, inputs: &[String], engine: EngineKind, limits: &Limits) -> Report {
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
    let mut run = Run::new(&Machine::parse(source).unwrap(), &inputs, engine).unwrap();
    run.advance(limits);
    run.report()
}

fn register() -> impl Strategy<Value = usize> {
    prop_oneof![8 => 1..4usize, 1 => Just(5), 1 => Just(40)]
}

/// A loop that empties a register into any others, or into itself.
fn transfer() -> impl Strategy<Value = Vec<Instruction>> {
    (register(), vec(register(), 0..3)).prop_map(|(from, to)| {
        let mut body = vec![(from, 5), (2 * to.len() + 4, 3), (to.len() + 2, 3)];
        for hashes in [2, 1] {
            body.extend(to.iter().map(|&register| (register, hashes)));
            body.push((body.len(), 4));
        }
        body
    })
}

/// Random instructions among the loops that real programs are made of, perhaps all in one loop.
fn programs() -> impl Strategy<Value = Vec<Instruction>> {
    let piece = prop_oneof![
        3 => (register(), prop_oneof![Just(1), Just(2), Just(5)]).prop_map(|one| vec![one]),
        1 => (1..9usize, 3..5usize).prop_map(|one| vec![one]),
        2 => transfer(),
    ];
    (vec(piece, 1..10), any::<bool>()).prop_map(|(pieces, repeats)| {
        let mut program = pieces.concat();
        program.extend(repeats.then_some((program.len(), 4)));
        program
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_engine_follows_the_definition(
        program in programs(),
        inputs in vec("[1#]{0,30}", 0..7),
        limit in prop_oneof![0..100u64, 0..100_000u64],
    ) {
        let wanted = plain(&program, &inputs, limit);
        for engine in ENGINES {
            let found = run(&spell(&program), &inputs, engine, &Limits::default().max_steps(limit));
            prop_assert_eq!(&Outcome::from(found), &wanted, "{}", engine);
        }
    }

    #[test]
    fn the_examples_move_copy_and_reverse(first in "[1#]{0,20}", second in "[1#]{0,20}") {
        let run = |source, inputs: &[String]| run(source, inputs, EngineKind::Interp, &Limits::default());
        let (both, joined) = ([first.clone(), second.clone()], format!("{first}{second}"));
        let moved = run(include_str!("../../machines/onesharp/move.1sharp"), &both);
        prop_assert_eq!(moved.output, Some(joined));
        let reversed = run(include_str!("../../machines/onesharp/reverse.1sharp"), &both[..1]);
        prop_assert_eq!(reversed.output, Some(first.chars().rev().collect()));
        let copied = run(include_str!("../../machines/onesharp/copy.1sharp"), &both);
        let mut registers = copied.registers.unwrap();
        registers.resize(3, String::new());
        prop_assert_eq!(registers, [first.clone(), second + &first, String::new()]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_listing_is_the_same_program_one_instruction_a_line(program in programs()) {
        let listing = piped(&["convert", "-", "--to", "1#"], spell(&program)).stdout;
        let lines: Vec<&str> = listing.lines().map(|line| line.split(';').next().unwrap().trim()).collect();
        prop_assert_eq!(lines, program.chunks(1).map(spell).collect::<Vec<_>>());
        let found = run(&listing, &[], EngineKind::Interp, &Limits::default().max_steps(500));
        prop_assert_eq!(Outcome::from(found), plain(&program, &[], 500));
    }
}

#[test]
fn a_listing_explains_each_instruction() {
    assert_eq!(
        tapejit(&["convert", "1#11##1#####1111####11###11####", "--to", "onesharp"]).stdout,
        "1#        ; 1: add 1 to R1\n\
         11##      ; 2: add # to R2\n\
         1#####    ; 3: cases on R1: empty to 4, 1 to 5, # to 6\n\
         1111####  ; 4: go back 4, to 0 (outside the program)\n\
         11###     ; 5: go forward 2, to 7 (halt)\n\
         11####    ; 6: go back 2, to 4\n"
    );
    let output = tapejit(&["convert", "1RB1LB_1LA1RZ", "--to", "1#"]);
    assert!(output.refusal().contains("this machine is in standard"), "{output:?}");
}

#[test]
fn a_register_may_have_any_number() {
    let program = [(200_000, 1), (3, 2), (200_000, 5), (1, 3), (200_000, 2)];
    let inputs = ["1", "#", "1", "#"].map(String::from);
    for engine in ENGINES {
        let found = Outcome::from(run(&spell(&program), &inputs, engine, &Limits::default()));
        assert_eq!(found.registers.len(), 200_000);
        assert!(found == plain(&program, &inputs, u64::MAX));
    }
}

#[test]
fn every_mistake_is_reported_once_with_its_place() {
    let output = piped(&["check", "-"], "1# add to R1\n11######\n1### ; fine\n11");
    let message = output.refusal();
    assert_eq!(message.matches("error:").count(), 3, "{message}");
    for words in ["`add to R`", "input:1:4", "6 hashes", "input:2:1", "has no `#`", "input:4:1"] {
        assert!(message.contains(words), "{words}: {message}");
    }
    for (args, words) in [
        (&["#1#"][..], "starts with `#`"),
        (&["1#", "1", "1#0"], "input for R2 has `0` at character 3"),
        (&["1#", "--tape", "1"], "no tape"),
        (&["-", "--lang", "1#"], "no instructions"),
    ] {
        let output = tapejit(&[&["run"], args].concat());
        assert!(output.refusal().contains(words), "{words}: {output:?}");
    }
}

#[test]
fn a_program_over_the_limit_on_states_is_refused() {
    let error = Machine::parse("1#".repeat(1_000_001)).unwrap_err().to_string();
    assert!(error.contains("over the limit of 1,000,000 states"), "{error:.200}");
}

fn example(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/machines/onesharp/{name}.1sharp",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn result(program: &str, inputs: &[&str]) -> Report {
    let mut run = Run::new(&Machine::parse(program).unwrap(), inputs, EngineKind::Auto).unwrap();
    run.advance(&Limits::default().max_steps(1_000_000_000));
    run.report()
}

#[test]
fn the_self_writer_outputs_its_own_word() {
    let program = example("self");
    // An input is read as a program is, and `1###` gives it back.
    let word = result("1###", &[&program]).output;
    assert!(word.as_ref().is_some_and(|word| word.len() > 100));
    assert_eq!(result(&program, &[]).output, word);
    assert_eq!(result(&example("diag"), &[&example("diag")]).output, word);
}

#[test]
fn the_universal_program_does_what_any_program_does() {
    let (universal, mut random) = (example("universal"), fastrand::Rng::with_seed(1));
    let mut endings = [0; 3];
    for _ in 0..300 {
        let instruction = |_| (random.usize(1..4), *random.choice(&[1, 2, 3, 4, 5, 5]).unwrap());
        let program: Vec<Instruction> = (0..6).map(instruction).collect();
        let input: String =
            (0..random.usize(..5)).map(|_| *random.choice(&['1', '#']).unwrap()).collect();
        let wanted = plain(&program, std::slice::from_ref(&input), 60);
        if wanted.status == Status::StepLimit {
            continue;
        }
        let word = spell(&program);
        let found = result(&universal, &[&word, &input]);
        endings[usize::from(wanted.status == Status::Halted)
            + usize::from(wanted.output.is_some())] += 1;
        assert_eq!(
            (found.status, found.output),
            (wanted.status, wanted.output),
            "{word} on {input}"
        );
    }
    assert!(endings.iter().all(|&count| count > 10), "{endings:?}");
    let reversed = result(&universal, &[&example("reverse"), "11#1##"]).output;
    assert_eq!(reversed.as_deref(), Some("##1#11"));
}

#[test]
fn the_lessons_names_are_its_instructions() {
    let word = |name| result("1###", &[name]).output.unwrap();
    assert_eq!(word("move3,2"), spell(&[(3, 5), (6, 3), (3, 3), (2, 2), (4, 4), (2, 1), (6, 4)]));
    let both = [(1, 5), (8, 3), (4, 3), (2, 2), (3, 2), (5, 4), (2, 1), (3, 1), (8, 4)];
    assert_eq!(word("copy1,2,3"), spell(&both) + &word("move3,1"));
    for wrong in
        ["move1,1", "move0,1", "copy1,2", "move2,1#", "11 move2,1", "move2,1 #", "move1,9999999"]
    {
        assert!(Machine::parse_as(wrong, "1#").is_err(), "{wrong}");
    }
}
