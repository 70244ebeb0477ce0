//! What `convert` writes runs as its source does.

use fastrand::Rng;
use tapejit::Machine;

use super::{example, jflap, run, states, transition, yaml};
use crate::support::{Output, piped, tapejit};

const TARGETS: [&str; 4] = ["standard", "morphett", "turingmachine.io", "jflap"];

fn convert(text: &str, target: &str) -> Output {
    piped(&["convert", "-", "--to", target], text)
}

/// A run's status, steps, head and tape, with each symbol numbered by its first appearance, since
/// the target may have renamed it.
fn shape(machine: &Machine, inputs: &[&str], steps: u64) -> String {
    let report = run(machine, inputs, steps);
    let (tape, mut seen) = (&report.tapes[0], Vec::new());
    let number = |cell| {
        seen.extend(Some(cell).filter(|cell| !seen.contains(cell)));
        seen.iter().position(|&known| known == cell)
    };
    let cells: Vec<_> = tape.cells.as_ref().unwrap().chars().map(number).collect();
    format!(
        "{} {} {} {} {} {cells:?}",
        report.status, report.steps, tape.head, tape.start, tape.nonblank
    )
}

fn pick<'a>(random: &mut Rng, words: &[&'a str]) -> &'a str {
    words[random.usize(..words.len())]
}

fn random_standard(random: &mut Rng) -> String {
    let (states, symbols) = (random.u8(1..5), random.u8(1..4));
    let mut cell = |_| match random.u8(..12) {
        0 => "---".to_owned(),
        _ => {
            let next = if random.u8(..12) == 0 {
                'H'
            } else {
                random.char('A'..char::from(b'A' + states))
            };
            format!("{}{}{next}", random.u8(..symbols), pick(random, &["L", "R"]))
        }
    };
    (0..states).map(|_| (0..symbols).map(&mut cell).collect()).collect::<Vec<String>>().join("_")
}

/// Its names and symbols are syntax in one target or another.
fn random_morphett(random: &mut Rng) -> String {
    const NAMES: [&str; 7] = ["0", "null", "0x1", "<a&'\">", "#:{", "<<", "*"];
    const SYMBOLS: [&str; 12] = ["_", "*", ",", "'", "~", "!", "<", "#", "0", "□", "“", "▷"];
    let symbols =
        ["_", "*", pick(random, &SYMBOLS), pick(random, &SYMBOLS), pick(random, &SYMBOLS)];
    let moves = &["l", "r", "*"][..random.usize(2..=3)];
    let mut text = format!("* * {} r {}\n", symbols[2], pick(random, &NAMES));
    for _ in 0..14 {
        let next = if random.u8(..10) == 0 { "halt" } else { pick(random, &NAMES) };
        let [state, read, write, direction] =
            [&NAMES[..], &symbols, &symbols, moves].map(|words| pick(random, words));
        text += &format!("{state} {read} {write} {direction} {next}\n");
    }
    text
}

fn random_t(random: &mut Rng) -> String {
    let mut text = String::from("C1,0,1,C2\n");
    for (name, read) in (2..7).flat_map(|name| [(name, 0), (name, 1)]) {
        if random.u8(..3) > 0 {
            text += &format!(
                "C{name},{read},{},C{}\n",
                pick(random, &["0", "1", "L", "R"]),
                random.u8(1..7)
            );
        }
    }
    text
}

fn random_jflap(random: &mut Rng) -> String {
    let (mut text, moves) = (states(4), &["L", "R", "S"][..random.usize(2..=3)]);
    for from in 0..3 {
        let mut reads = ["", "*", ";", "_", "~", "!", "!*"];
        random.shuffle(&mut reads);
        for read in &reads[..3] {
            let actions = [read, pick(random, &["", "*", ";", "_", "~"]), pick(random, moves)];
            text += &transition(from, random.usize(..10) / 3, actions);
        }
    }
    jflap(
        1,
        &text.replace("id='1'", "id='1' name='halting here'").replace("id='2'", "id='2' name='0'"),
    )
}

#[test]
fn random_machines_run_the_same_in_every_target_that_takes_them() {
    let (mut random, mut converted) = (Rng::with_seed(4), [0; 4]);
    for generate in [random_standard, random_morphett, random_t, random_jflap].repeat(30) {
        let text = generate(&mut random);
        let source = Machine::parse(&text).unwrap();
        for (target, count) in TARGETS.into_iter().zip(&mut converted) {
            let output = convert(&text, target);
            if output.code != Some(0) {
                let is_explained = ["leaves the head where it is", "has no rule for"]
                    .iter()
                    .any(|why| output.refusal().contains(why));
                assert!(
                    is_explained && !matches!(target, "morphett" | "jflap"),
                    "{text}\n{output:?}"
                );
                continue;
            }
            let written =
                Machine::parse(&output.stdout).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(written.language(), target, "{output:?}");
            for steps in [3, 200] {
                assert_eq!(
                    shape(&written, &[], steps),
                    shape(&source, &[], steps),
                    "{text}\n{}",
                    output.stdout
                );
            }
            *count += 1;
        }
    }
    assert!(converted.iter().all(|&count| count >= 40), "{converted:?}");
}

#[test]
fn standard_text_prints_back_as_it_was_given() {
    let mut random = Rng::with_seed(5);
    let widest = ["1RA---"; 26].join("_");
    for text in
        (0..30).map(|_| random_standard(&mut random)).chain([widest, "1RC1LZ_1LA---_0RB1RH".into()])
    {
        assert_eq!(
            piped(&["convert", "-", "--lang", "standard", "--to", "standard"], &text).stdout.trim(),
            text
        );
    }
}

#[test]
fn standard_text_survives_the_way_there_and_back() {
    for target in TARGETS {
        let there = convert("1RC1LB_1LA0LC_1RZ1LD_1RD0RA", target).stdout;
        assert_eq!(convert(&there, "standard").stdout, "1RC1LB_1LA0LC_1RZ1LD_1RD0RA\n", "{there}");
    }
}

#[test]
fn the_own_input_is_carried_or_its_loss_is_told() {
    let text = example("turingmachine.io/decrement.yaml");
    let morphett = convert(&text, "morphett").stdout;
    for written in [&morphett, &convert(&morphett, "tmio").stdout] {
        assert_eq!(run(&Machine::parse(written).unwrap(), &[], 99).output.unwrap(), "10011");
    }
    assert!(convert(&text, "jflap").stderr.contains("cannot hold the file's own input, `10100`"));
    let marked = "0 b X r halt\n; $INITIAL_TAPE: a *b";
    assert!(convert(marked, "morphett").stdout.ends_with("$INITIAL_TAPE: a_*b\n"));
    assert!(convert(marked, "tmio").stderr.contains("with the head on cell 2"));
}

#[test]
fn wildcards_still_take_new_symbols_or_there_is_a_warning() {
    let text = "0 * x r 0\n0 _ _ l halt\n";
    for target in ["morphett", "jflap"] {
        let output = convert(text, target);
        assert_eq!(run(&Machine::parse(&output.stdout).unwrap(), &["pq"], 9).output.unwrap(), "xx");
        assert_eq!(output.stderr, "");
    }
    assert!(convert(text, "tmio").stderr.contains("wildcards such as this"));
}

#[test]
fn verdicts_are_kept() {
    let morphett = convert(&example("jflap/anbn.jff"), "morphett").stdout;
    assert_eq!(run(&Machine::parse(&morphett).unwrap(), &["ab"], 99).state, "halt-accept-yes");
    let back = Machine::parse(convert(&morphett, "jflap").stdout).unwrap();
    assert_eq!(
        ["ab", "a"].map(|input| run(&back, &[input], 99).accepted),
        [Some(true), Some(false)]
    );
}

#[test]
fn a_refusal_says_what_does_not_fit() {
    let chain: String = (0..27).map(|state| format!("{state} _ _ r {}\n", state + 1)).collect();
    for (text, target, why) in [
        (example("ugarte/palindrome.txt"), "jflap", "has 2 tapes"),
        (example("a-machine/invert.js"), "morphett", "has a left edge"),
        (example("t/add.t"), "tmio", "leaves the head where it is"),
        (yaml("a: R"), "standard", "state `s` has no rule for ` `"),
        (yaml("[a, b, c, d, e, f, g, h, i, j]: R"), "standard", "has 11 symbols"),
        (chain, "standard", "has 27 states"),
        ("init: a\naccept: a\na,x\na,x,>".into(), "jflap", "accepts and has rules"),
        ("1#".into(), "jflap", "not a Turing-machine table"),
        ("1RA1RZ".into(), "nql", "the targets are"),
    ] {
        let output = convert(&text, target);
        assert!(output.refusal().contains(why), "{output:?}");
    }
}

#[test]
fn a_file_is_written_but_never_over_the_source() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("beaver.tm");
    let path = path.to_str().unwrap();
    assert_eq!(tapejit(&["convert", "1RB1LB_1LA1RZ", "--to", "morphett", "-o", path]).stdout, "");
    assert!(
        tapejit(&["convert", path, "--to", "jflap", "-o", path])
            .refusal()
            .contains("being converted")
    );
    assert_eq!(tapejit(&["convert", path, "--to", "standard"]).stdout, "1RB1LB_1LA1RZ\n");
}

#[test]
fn a_start_state_without_rules_is_not_written_as_an_empty_file() {
    let output = convert("States: 1\nSTART a:\n", "morphett");
    assert!(output.refusal().contains("stops before its first step"), "{output:?}");
}
