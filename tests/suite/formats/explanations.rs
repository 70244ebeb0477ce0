//! What a run says besides its result.

use super::{jflap, states, transition};
use crate::support::{piped, tapejit};

#[test]
fn the_summary_has_the_language_and_a_long_output() {
    for (length, wanted) in [(100, "a".repeat(100) + "\n"), (500, "--json has them all".into())] {
        let said = piped(&["run", "-", &"b".repeat(length)], "0 b a r 0").stdout;
        let output = said.split_inclusive('\n').find(|line| line.starts_with("output"));
        assert!(
            output.unwrap().contains(&wanted) && said.ends_with("lang    morphett\n"),
            "{said}"
        );
    }
}

#[test]
fn a_skip_is_told_in_the_result_and_the_trace() {
    let program = "C1,0,1,C2\nC2,0,R,C1\nC3,0,R,C1\nC4,1,L,C5";
    let skip = "skipped from C2, which has no command for 1, to C4";
    for engine in ["interp", "jit", "leap"] {
        let said = piped(&["run", "-", "--engine", engine], program).stdout;
        assert!(said.contains(&format!("at step 1 it {skip}")), "{said}");
    }
    for quiet in [&["--max-steps", "0"], &["--lang", "quadruples"]] {
        assert!(!piped(&[&["run", "-"], &quiet[..]].concat(), program).stdout.contains("skip"));
    }
    for (from, line) in [("0", 1), ("1", 0)] {
        let trace = piped(&["trace", "-", "--from", from], program).stdout;
        let noted: Vec<_> =
            trace.lines().enumerate().filter(|(_, it)| it.contains("skip")).collect();
        assert_eq!(noted, [(line, &*format!("   1  C4  [1]  ({skip})"))]);
    }
}

#[test]
fn a_run_gives_the_warnings_that_bear_on_it() {
    let slip = "0 a a r hlat\n0 b b r halt\nlost a a r 0\n0 c c r 1\n1 a a r 0";
    let spaced = jflap(
        1,
        &(states(2) + &transition(0, 1, [" ", "", "R"]) + &transition(0, 0, ["a", "a", "R"])),
    );
    let late = "0 a a r halt\ngo a a r on\non a a r go";
    for (machine, args, wanted) in [
        (slip, &["a"][..], Some("did you mean `halt`")),
        (slip, &["b"], None),
        ("0 a a r halting\nhalting b b r 0", &["a"], Some("entering `halting` halts")),
        (&spaced, &["a"], Some("a space is an ordinary symbol")),
        (&spaced, &[" "], None),
        ("init: s\naccept: yse\ns,a\nyes,a,>", &["a"], Some("`yse` can never be reached")),
        (late, &["a"], Some("`go` can never be reached")),
        (late, &["a", "--state", "go"], None),
        ("1RB1RB_1LA1LA", &["--max-steps", "9"], Some("no way to halt")),
    ] {
        let said = piped(&[&["run", "-"], args].concat(), machine).stderr;
        assert!(wanted.map_or(said.is_empty(), |words| said.contains(words)), "{machine}\n{said}");
    }
}

#[test]
fn an_overlap_that_jflap_decides_otherwise_says_so() {
    let both = states(2) + &transition(0, 1, ["a", "a", "R"]) + &transition(0, 1, ["~", "b", "R"]);
    assert!(piped(&["check", "-"], jflap(1, &both)).stderr.contains("JFLAP 7.1 decides otherwise"));
    let nested = jflap(1, &format!("<block id='0'><tag>b</tag><initial/></block><b>{both}</b>"));
    let said = piped(&["check", "-"], nested).stderr;
    assert!(said.contains("can match the same symbol") && !said.contains("7.1"), "{said}");
}

#[test]
fn check_decodes_a_self_modifying_machine() {
    let said =
        piped(&["check", "-"], "00 00 10 101010 10 000000 00 000000 00 001000 10 1000 1000").stdout;
    for line in
        ["state    1, in 1 bit", "pointer  2, in 2 bits", "state 0  on 0: flip, move up, go to 1"]
    {
        assert!(said.contains(line), "{said}");
    }
}

#[test]
fn a_run_can_start_from_any_line_of_its_trace() {
    let brackets = "blank: ' '\nstart state: s\ntable:\n  s:\n    ['(', ')', '[', '^', 1]: R\n    ' ': {write: '(', R: t}\n  t:\n    ' ': {R: u}\n  u:\n    ' ': {write: '[', L: v}\n  v:";
    for (machine, input) in [
        ("1RB1LB_1LA0LC_1RZ1LD_1RD0RA", ""),
        (brackets, "()()()()^1["),
        ("0 a b r 0\n0 _ _ r 1\n1 _ c l 2", "aaaaaaa"),
        ("s > s > R\ns 0 s 1 R\ns _ s _ H", "0000000"),
    ] {
        let wanted = piped(&["run", "-", input, "--json"], machine).json();
        for form in [&[][..], &["--run-length"]] {
            let trace =
                piped(&[&["trace", "-", input, "--every", "6"], form].concat(), machine).stdout;
            for line in trace
                .lines()
                .take(wanted["steps"].as_str().unwrap().parse::<usize>().unwrap().div_ceil(6))
            {
                let [_, state, tape] = line.trim_start().splitn(3, "  ").collect::<Vec<_>>()[..]
                else {
                    panic!("{line}")
                };
                let found = piped(
                    &["run", "-", "--state", state, "--tape", tape.trim(), "--json"],
                    machine,
                )
                .json();
                assert_eq!(found["tapes"][0]["cells"], wanted["tapes"][0]["cells"], "{line}");
            }
        }
    }
}

#[test]
fn marks_that_a_machine_has_as_symbols_are_cells() {
    let machine = "0 [ [ r 0\n0 ] ] r 0\n0 a b r 0";
    assert_eq!(piped(&["run", "-", "--tape", "[a]", "--json"], machine).json()["output"], "[b]");
}

#[test]
fn a_long_tape_is_spelt_alike_on_every_engine_and_can_be_given_back() {
    let tape = |args: &[&str]| {
        let result = tapejit(&[&["run", "1RB1RA_0RC1RA_1RA1RZ", "--json"], args].concat()).json();
        result["tapes"][0]["compressed"].as_str().unwrap().to_owned()
    };
    for engine in ["jit", "leap", "auto"] {
        assert_eq!(tape(&["--max-steps", "3000001", "--engine", engine]), "(101)^1000000 1");
    }
    let huge = tape(&["--max-steps", "3e30"]);
    assert_eq!(tape(&["--max-steps", "0", "--tape", &huge]), huge);
}

#[test]
fn a_trace_that_runs_out_of_time_claims_no_step_limit() {
    let said = tapejit(&["trace", "1RB1RA_0RC1RA_1RA1RZ", "--timeout", "1ms"]).stderr;
    assert_eq!(said, "time-limit: reached the time limit\n");
}

#[cfg(unix)]
#[test]
fn nor_does_one_that_is_interrupted() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let mut command = crate::support::command(&["trace", "1RB1RA_0RC1RA_1RA1RZ"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(130), &b"interrupted: stopped on request\n"[..])
    );
}

#[test]
fn a_list_may_have_the_older_spellings() {
    let list = "1RB1LB1LA1RZ\nB1R B1L A1L H1R\n1RB1LB;1LA1R-\nbbchallenge.org/mAQACAQECAQEBAAAA\n";
    let rows = piped(&["batch", "-"], list).stdout;
    let words = ["1RB1LB_1LA1RZ", "B1RB1L_A1LH1R", "1RB1LB_1LA1R-", "1RB1LB_1LA---"];
    assert_eq!(rows, words.map(|word| format!("{word} Halt 6 4\n")).concat());
}
