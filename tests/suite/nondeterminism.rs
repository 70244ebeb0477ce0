//! What each command does with a nondeterministic machine.

use crate::support::{piped, tapejit};

const COMPOSITE: &str = "machines/textbook/composite.txt";

#[test]
fn the_example_accepts_just_the_composite_numbers() {
    for length in 2..26 {
        let input = "1".repeat(length);
        let compared = tapejit(&["compare", "--json", COMPOSITE, &input]).json();
        let is_composite = (2..length).any(|factor| length % factor == 0);
        assert_eq!(compared["agree"], true, "{compared}");
        assert_eq!(compared["results"][1]["accepted"], is_composite, "{length}");
    }
}

#[test]
fn a_trace_ends_where_the_search_did_and_marks_its_choices() {
    for (input, which, choices) in
        [("111111111", "shortest run that accepts", 2), ("11111", "longest run", 1)]
    {
        let (trace, run) = (
            tapejit(&["trace", COMPOSITE, input]),
            tapejit(&["run", "--json", COMPOSITE, input]).json(),
        );
        assert!(trace.stderr.contains(which), "{trace:?}");
        let last: Vec<_> = trace.stdout.lines().last().unwrap().split_whitespace().collect();
        assert_eq!((last[0].into(), last[1].into()), (run["steps"].clone(), run["state"].clone()));
        assert!(trace.stdout.matches("(choice ").count() >= choices, "{trace:?}");
        assert_eq!(trace.stdout.matches("(choice 2 of 2)").count(), 1, "{trace:?}");
    }
}

#[test]
fn a_converted_machine_is_searched_in_the_same_way() {
    // The wildcards branch, and the name of the rejecting state has `accept` in it.
    let morphett = "0 * * r 0\n0 * X r 1\n0 _ _ * halt\n1 a a r halt-accept\n1 b b r 0\n";
    let textbook = "accept: y\nreject: unaccepted\nδ(p, a) = {(p, a, R), (unaccepted, b, R), (q, c, R)}\nδ(q, b) = (y, b, S)\nδ(p, b) = (p, b, R)";
    for source in [morphett, textbook] {
        for target in ["jflap", "morphett"] {
            let written =
                piped(&["convert", "-", "--nondeterministic", "--to", target], source).stdout;
            for input in ["", "a", "bb", "bab", "aaba", "bbba"] {
                let [before, after] = [source, &written].map(|text| {
                    let result =
                        piped(&["run", "--json", "--nondeterministic", "-", input], text).json();
                    ["accepted", "steps", "configurations"].map(|field| result[field].clone())
                });
                assert_eq!(before, after, "{input}\n{written}");
            }
        }
    }
}

#[test]
fn its_ir_is_printed_as_version_2_and_runs() {
    let text = tapejit(&["emit", COMPOSITE, "--as", "ir"]).stdout;
    assert!(text.starts_with("tapejit-ir 2\n") && text.contains("choose ["), "{text}");
    assert_eq!(piped(&["emit", "-", "--as", "ir"], &text).stdout, text);
    let [four, five] =
        ["1111", "11111"].map(|input| piped(&["run", "--json", "-", input], &text).json());
    assert_eq!((&four["accepted"], &five["accepted"]), (&true.into(), &false.into()));
    for (wrong, right, words) in [
        ("choose [block0, ", "choose [", "must take a step"),
        ("step\n    choose [", "choose [", "nothing else"),
        ("bits 1\nentry ", "entry ", "no queues or bits"),
    ] {
        let output = piped(&["check", "-"], text.replacen(right, wrong, 1));
        assert!(output.refusal().contains(words), "{output:?}");
    }
}

#[test]
fn its_choices_are_drawn_and_draw_no_warning() {
    assert!(tapejit(&["check", COMPOSITE]).stdout.contains(" 0 warnings"));
    let dot = tapejit(&["emit", COMPOSITE, "--as", "dot"]).stdout;
    assert!(dot.contains("1 → x, R") && dot.contains("1 → x, L"), "{dot}");
    assert!(tapejit(&["emit", COMPOSITE, "1111", "--as", "asm"]).code == Some(0));
}

#[test]
fn what_needs_a_single_run_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ckpt");
    for (args, words) in [
        (&["run", "--engine", "leap"][..], "follows one run"),
        (&["run", "--checkpoint", path.to_str().unwrap()], "only one branch"),
        (&["compare", "--windows", "2"], "only one branch"),
        (&["emit", "--as", "c"], "no search"),
        (&["convert", "--to", "standard"], "jflap and morphett"),
    ] {
        let output = tapejit(&[args, &[COMPOSITE]].concat());
        assert!(
            output.refusal().contains("nondeterministic") && output.stderr.contains(words),
            "{output:?}"
        );
    }
    assert!(!path.exists());
    let output = tapejit(&["run", COMPOSITE, "1111", "--certificates", path.to_str().unwrap()]);
    assert!(output.code == Some(0) && output.stderr.contains("no certificate"), "{output:?}");
    let output = tapejit(&["run", "1RB1LB_1LA1RZ", "--nondeterministic"]);
    assert!(output.refusal().contains("jflap, textbook, morphett"), "{output:?}");
    let ways = String::from_iter((0..256).map(|way| format!("0 a a r q{way}\n")));
    assert!(piped(&["run", "-", "--nondeterministic"], ways).refusal().contains("255 ways"));
}

#[test]
fn marking_searches_for_the_state_that_custom_or_a_flag_makes_accept() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("cases.csv");
    std::fs::write(&table, "input,expected\nabaaa,accept\nbaaaa,reject\n").unwrap();
    // The branch that finds `ab` is not the longest.
    let rules = "δ(p, a) = {(p, a, R), (q, a, R)}\nδ(p, b) = (p, b, R)\nδ(q, b) = (END, b, R)";
    for (name, flags) in [("yes", &[][..]), ("qf", &[]), ("q7", &["--accept", "q7"])] {
        let args = [&["test", "-", table.to_str().unwrap()], flags].concat();
        let output = piped(&args, rules.replace("END", name));
        assert_eq!(output.code, Some(0), "{output:?}");
    }
}

#[test]
fn a_picture_has_a_dot_for_each_choice_and_one_in_its_legend() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.svg");
    let output = tapejit(&["draw", COMPOSITE, "111111111", "-o", path.to_str().unwrap()]);
    assert!(output.stdout.contains("0 to 84, where it stops") && !output.stdout.contains("panel"));
    let picture = std::fs::read_to_string(path).unwrap();
    assert_eq!(picture.matches("#c02030").count(), 3, "{output:?}");
}
