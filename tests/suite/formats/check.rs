//! The warnings that only `check` gives.

use super::{jflap, states, transition, yaml};
use crate::support::{piped, tapejit};

/// Asserts that `check` gives just these warnings, in the order of the file.
#[track_caller]
fn check(text: &str, wanted: &[&str]) -> String {
    let output = piped(&["check", "-"], text);
    let found: Vec<&str> =
        output.stderr.lines().filter_map(|line| line.strip_prefix("warning: ")).collect();
    assert_eq!((output.code, &found[..]), (Some(0), wanted), "{output:?}");
    output.stderr
}

#[test]
fn a_misspelt_next_state_is_named_with_what_was_meant() {
    let text = "0 a a r rewnid\nrewind a a l halt\n";
    let said = check(
        text,
        &["`rewnid` has no rules, so the machine stops", "state `rewind` can never be reached"],
    );
    assert!(said.contains("did you mean `rewind`?"));
    assert_eq!(piped(&["run", "-"], text).stderr, "");
    check("0 a a r hlat\n0 b b r halt\n", &["`hlat` has no rules, so the machine stops"]);
    check(
        "init: go\naccept: done\ngo,a\ndone,a,>\ngo,b\nDone,b,>",
        &["`Done` has no rules, so the machine stops"],
    );
}

#[test]
fn a_misspelt_halt_is_found_where_nothing_else_halts() {
    let said = check("0 a a r hlat\n", &["`hlat` has no rules, so the machine stops"]);
    assert!(said.contains("did you mean `halt`?"));
    let said = check("0 a a r hlat-yes\n* b b r 0\n", &["`hlat-yes` looks misspelt"]);
    assert!(said.contains("did you mean `halt-yes`?"));
    check("0 a a r half\nhalf a a r halt\n", &[]);
}

#[test]
fn only_working_states_are_counted() {
    let summary = tapejit(&["check", "machines/standard/bb5.txt"]).stdout;
    assert_eq!(summary, "ok: standard, 5 working states, 0 warnings\n");
    assert!(
        piped(&["check", "-"], yaml("a: {R: done}\n  done:")).stdout.contains(" 1 working state,")
    );
}

#[test]
fn the_usual_ways_to_halt_are_not_misspellings() {
    check("C10,0,R,C11\nC11,0,R,C12\n", &[]);
    check(&yaml("a: {R: done}\n    b: {R: dove}\n  done:\n  dove:"), &[]);
}

#[test]
fn rules_that_never_apply() {
    check("0 a a r halt\nhalt a a r 0\n", &["this rule never applies"]);
    check("0 * * r halt\n* a b r halt\n", &["this rule never applies"]);
    check("0 * * r 1\n1 b b r halt\n* a b r halt\n", &[]);
}

#[test]
fn no_way_to_halt() {
    check("1RB1LB_1LA0RA", &["the machine has no way to halt"]);
    check("1RA1LA_1LA1RZ", &["the machine has no way to halt", "state `B` can never be reached"]);
    check("0 a a r 0\n", &[]);
    assert_eq!(tapejit(&["check", "1RB1LB_1LA0RA", "--left-edge", "halt"]).stderr, "");
}

#[test]
fn a_halting_letter_other_than_h_or_z_may_be_a_lost_row() {
    let lost = "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE";
    let said = check(lost, &["F has no row, so it halts the machine"]);
    assert!(said.contains(":1:29"), "{said}");
    assert!(tapejit(&["run", lost]).stderr.contains("F has no row"));
    check(&lost.replace('F', "H"), &[]);
}

#[test]
fn a_state_that_t_skips_to_is_reached() {
    check("C1,0,R,C9\nC2,1,R,C9\n", &[]);
    check("C1,0,R,C9\nC1,1,R,C9\nC2,1,R,C9\n", &["state `C2` can never be reached"]);
}

#[test]
fn the_initial_state_of_a_block_is_reached_through_the_block() {
    let body = states(2) + &transition(0, 1, ["a", "b", "R"]);
    let block = "<block id='0'><tag>b</tag><initial/></block><state id='1'><final/></state>";
    let exit = transition(0, 1, ["", "", "S"]);
    check(&jflap(1, &format!("{block}{exit}<b>{body}</b>")), &[]);
}

#[test]
fn a_jflap_machine_without_a_final_state() {
    let text = jflap(1, &(states(2) + &transition(0, 1, ["a", "b", "R"])));
    check(&text, &[]);
    check(
        &text.replace("<final/>", ""),
        &["the machine has no final state, so it accepts nothing"],
    );
}

#[test]
fn what_jflap_does_not_take_for_the_blank() {
    let with = |first, second| {
        jflap(1, &(states(3) + &transition(0, 1, first) + &transition(1, 2, second)))
    };
    let space = "a space is an ordinary symbol, and not the blank";
    let underscore = "`_` is an ordinary symbol, and not the blank";
    check(&with(["a", "a", "R"], [" ", " ", "S"]), &[space]);
    check(&with(["a", "_", "R"], ["_", "_", "S"]), &[underscore]);
    check(&with(["", "", "R"], ["_", "_", "S"]), &[underscore]);
    check(&with(["", "_", "S"], ["_", "a", "S"]), &[]);
    let stuck = with(["a", " ", "S"], ["", "", "S"]);
    check(&stuck, &[space]);
    let reason = &piped(&["run", "-", "a", "--json"], &stuck).json()["reason"];
    assert_eq!(reason, "no rule for state q1 on a space");
    assert!(piped(&["emit", "-", "--as", "dot"], &stuck).stdout.contains("a → ␣"));
}

#[test]
fn a_yaml_key_in_the_wrong_case_is_not_passed_over() {
    let said = check(&format!("Input: 'a'\n{}", yaml("a: R")), &["`Input` is ignored"]);
    assert!(said.contains("did you mean `input`?"));
    check(&format!("input: 'a'\ninput2: 'b'\n{}", yaml("a: R")), &[]);
}

#[test]
fn the_examples_are_clean() {
    for path in [
        "morphett/reverse.tm",
        "turingmachine.io/decrement.yaml",
        "jflap/anbn.jff",
        "ugarte/palindrome.txt",
        "parsimony/beaver.tm2",
        "nql/beaver.tm",
        "standard/bb5.txt",
        "a-machine/invert.js",
    ] {
        check(&super::example(path), &[]);
    }
}

#[test]
fn slips_in_t_are_named() {
    check("C1,1,0,Cl\nC1,0,R,C2\n", &["`Cl` has no rules, so the machine stops"]);
    check("C1,1,0,C2 ; erase, once\n; C1,0,R,C2\n", &[]);
    let spaced = piped(&["check", "-"], "C1 1 0 C1\nC1 0 R C2\n");
    assert!(spaced.refusal().contains("name,read,action,next"), "{spaced:?}");
}
