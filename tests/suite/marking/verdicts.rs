//! Which stops accept.

use serde_json::json;

use super::{Desk, EVEN, each, even, example, marked};

#[track_caller]
fn assert_no_verdict(machine: &str, words: &str) {
    let output = marked(machine, EVEN, "");
    let error = output.json()["error"].as_str().unwrap_or_default().to_owned();
    assert!(error.starts_with("no verdict") && error.contains(words), "{output:?}");
    let got = each(&output, "cases", "got");
    assert!(output.code == Some(1) && got.as_array().unwrap().contains(&json!("no verdict")));
}

#[test]
fn the_usual_pairs_of_names_are_known_either_way_round() {
    for (yes, no) in [("qa", "qr"), ("halt-Y", "halt-N"), ("valid", "invalid"), ("fin", "rechazar")]
    {
        assert_eq!(marked(&even(yes, no), EVEN, "").json()["points"], 10, "{yes}");
    }
    assert_eq!(marked(&even("qr", "qa"), EVEN, "").json()["passed"], 0);
}

#[test]
fn stops_that_nothing_tells_apart_give_no_verdict_until_a_flag_does() {
    let machine = even("left", "right");
    assert_no_verdict(
        &machine,
        "`left` or `right` accepts; name the accepting states with --accept",
    );
    for flags in ["--accept left", "--reject right", "--accept left --reject right"] {
        assert_eq!(marked(&machine, EVEN, flags).code, Some(0), "{flags}");
    }
    assert_eq!(marked(&machine, EVEN, "--accept right").json()["passed"], 0);
    assert!(marked(&machine, EVEN, "--accept lefft").refusal().contains("did you mean `left`?"));
    assert!(marked(&machine, EVEN, "--accept left --reject left").refusal().contains("both"));
}

#[test]
fn a_lone_stop_is_not_taken_to_accept_against_the_evidence() {
    // This accepts by finding no rule, and its one last state rejects.
    let inverse = even("gone", "bin").replace("0 _ _ * gone\n", "");
    assert_no_verdict(&inverse, "--accept");
    assert_eq!(marked(&inverse, EVEN, "--accept 0").code, Some(0));
    assert_no_verdict(&even("halt", "halt"), "a stop in `halt`");
    assert_no_verdict(&even("gone", "reject").replace("0 _ _ * gone\n", ""), "a stop in `0`");
}

#[test]
fn a_state_that_is_passed_through_gives_its_verdict_when_told() {
    let machine = even("accept", "reject") + "accept * + r halt\nreject * - r halt\n";
    assert_no_verdict(&machine, "`--accept accept`");
    assert_eq!(marked(&machine, EVEN, "--accept accept").code, Some(0));
}

#[test]
fn a_machine_that_cannot_take_its_first_step_is_an_error() {
    let machine = even("halt-accept", "halt-reject").replace('0', "q0");
    for machine in [machine.clone(), machine + "* * * * halt-reject\n"] {
        let output = marked(&machine, EVEN, "");
        assert!(output.refusal().contains("cannot start") && output.stderr.contains("--state"));
        assert_eq!(marked(&machine, EVEN, "--state q0").code, Some(0));
    }
    assert_no_verdict("0 x x r 0\n0 y y r halt-accept\n", "first step on any input");
}

#[test]
fn a_format_with_verdicts_but_no_way_to_accept_gives_none() {
    let machine =
        "init: e\naccept: Fin\ne,a\no,a,>\ne,b\ne,b,>\no,a\ne,a,>\no,b\no,b,>\ne,_\nfin,_,-\n";
    assert_no_verdict(machine, "`Fin`, can never be reached; did you mean `fin`?");
    assert_eq!(marked(machine, EVEN, "--accept fin").code, Some(0));
    let both = machine.replace("Fin", "fin, no") + "o,_\nno,_,-\n";
    assert_no_verdict(&both, "`no` accepts; say which it does with --accept or --reject");
    assert_eq!(marked(&both, EVEN, "--reject no").code, Some(0));
    assert_no_verdict(&example("jflap/anbn.jff").replace("<final/>", ""), "no final state");
}

#[test]
fn an_output_of_one_bit_is_the_verdict() {
    let erasing =
        "0 1 _ r odd\n0 0 _ r 0\n0 _ N * halt\nodd 1 _ r 0\nodd 0 _ r odd\nodd _ Y * halt\n";
    let table = "0110,reject\n010,accept\n111,accept\n11,accept\n";
    for machine in [&example("nand-tm/parity.nand"), erasing] {
        let output = marked(machine, table, "");
        assert_eq!(each(&output, "cases", "got"), json!(["reject", "accept", "accept", "reject"]));
    }
    let output = marked(&example("barak/palindrome.tm"), "0110,accept\n01,reject\n", "");
    assert_eq!(output.code, Some(0), "{output:?}");
    let output = marked("1#", "1,accept\n", "");
    assert_eq!(each(&output, "cases", "got"), json!(["no verdict"]));
}

#[test]
fn run_gives_the_verdict_that_it_is_told() {
    let desk = Desk::with(&[("m", &even("left", "right"))]);
    let accepted =
        |rest: &str| desk.run(&format!("run m --json {rest}")).json()["accepted"].clone();
    assert_eq!(accepted("aa"), json!(null));
    assert_eq!([accepted("aa --accept left"), accepted("a --accept left")], [true, false]);
    assert_eq!(accepted("aa --reject right"), true);
}
