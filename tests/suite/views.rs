//! `trace`, `draw`, `emit`, `completions` and `--help`. The debugger's screens are tested beside
//! it.

mod pictures;

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use insta::assert_snapshot;

use crate::support::{Output, command, piped, tapejit};

const BB2: &str = "1RB1LB_1LA1RZ";
const BB5: &str = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA";
/// Writes `10` over and over to the right.
const STRIPES: &str = "1RB---_0RA---";

#[track_caller]
fn printed(args: &[&str]) -> String {
    let output = tapejit(args);
    assert_eq!(output.code, Some(0), "{output:?}");
    output.stdout
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let output = tapejit(&["trace", BB2]);
    assert_eq!(output.stderr, "halted: entered halting state Z\n");
    assert_snapshot!(output.stdout, @"
    0  A  [0]
    1  B  1[0]
    2  A  [1]1
    3  B  [0]11
    4  A  [0]111
    5  B  1[1]11
    6  Z  11[1]1
    ");
}

#[test]
fn a_trace_names_registers() {
    let args = ["trace", "machines/onesharp/move.1sharp", "", "111111#", "--every", "25"];
    assert_snapshot!(printed(&[&args[..], &["--run-length"]].concat()), @"
     0  1  R1=  R2=1^6 #
    25  4  R1=1^6  R2=
    29  8  R1=1^6 #  R2=
    ");
}

#[test]
fn a_trace_picks_its_steps_and_always_shows_the_last() {
    let steps = |args: &[&str]| {
        let trace = printed(&[&["trace", "machines/standard/bb4.txt"], args].concat());
        Vec::from_iter(trace.lines().map(|line| line.split_whitespace().next().unwrap())).join(" ")
    };
    assert_eq!(steps(&["--from", "7", "--every", "40"]), "7 47 87 107");
    assert_eq!(steps(&["--from", "7", "--every", "50"]), "7 57 107");
    assert_eq!(steps(&["--every", "40", "--max-steps", "50"]), "0 40 50");
    assert_eq!(steps(&["--from", "1e30"]), "107");
}

#[test]
fn a_trace_far_into_a_run_is_the_same_on_every_engine() {
    for engine in ["interp", "jit", "leap", "auto"] {
        let args = ["trace", BB5, "--from", "1e6", "--max-steps", "1e6", "--engine", engine];
        assert_eq!(printed(&[&args[..], &["--radius", "3"]].concat()), "1000000  B  …111[1]111…\n");
        assert_eq!(
            printed(&[&args[..], &["--run-length"]].concat()),
            "1000000  B  1^523 [1] 1^507 (001)^323 1\n"
        );
    }
}

#[test]
fn an_endless_trace_ends_quietly_when_its_reader_does() {
    let mut trace = command(&["trace", STRIPES]);
    let mut child = trace.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = Output::from(child.wait_with_output().unwrap());
    assert_eq!((first.trim(), output.code, output.stderr.as_str()), ("0  A  [0]", Some(0), ""));
}

#[test]
fn names_cannot_drive_the_terminal_or_graphviz() {
    let machine = "[['\u{1b}\"&lt;', 0, 'b', PRINT]]";
    assert!(piped(&["trace", "-"], machine).stdout.contains(r#"  \u{1b}"&lt;  [0]"#));
    let dot = piped(&["emit", "-", "--as", "dot"], machine).stdout;
    assert!(dot.contains(r#"[label="\\u{1b}\"&amp;lt;"]"#), "{dot}");
}

#[test]
fn a_state_diagram_merges_parallel_edges() {
    assert_snapshot!(printed(&["emit", BB2, "--as", "dot", "--state", "B"]));
}

#[test]
fn a_program_without_a_table_has_a_state_diagram() {
    assert_snapshot!(printed(&["emit", "machines/onesharp/move.1sharp", "--as", "dot"]));
}

#[test]
fn emitted_ir_runs_as_its_source_does() {
    let ir = printed(&["emit", "machines/standard/bb4.txt", "--as", "ir"]);
    assert_eq!(piped(&["run", "-", "--json"], ir).json()["steps"], "107");
}

#[test]
fn each_stage_of_compilation_is_its_own_listing() {
    let stage = |form| printed(&["emit", "machines/standard/bb4.txt", "--as", form]);
    let [paths, clif, asm] = ["opt-ir", "clif", "asm"].map(stage);
    let is_clif = |listing: &str| listing.contains("brif");
    assert!(is_clif(&clif) && !is_clif(&paths) && !is_clif(&asm));
    assert!(paths.contains("write") && asm.contains("ret"));
}

#[test]
fn a_state_diagram_marks_the_accepting_states() {
    let machine = "name: none\ninit: q\naccept: yes\n\nq,1\nyes,0,>\n";
    let dot = piped(&["emit", "-", "--as", "dot"], machine).stdout;
    let marked: Vec<_> = dot.lines().filter(|line| line.contains("peripheries=2")).collect();
    assert!(matches!(marked[..], [line] if line.contains("\"yes\"")), "{dot}");
}

#[test]
fn a_circuit_shows_its_gates_without_an_input() {
    let circuit = "a = NAND(X[0],X[1])\nY[0] = NAND(a,unset)\n";
    let dot = piped(&["emit", "-", "--as", "dot"], circuit).stdout;
    let label = |line: &str| Some(line.split('"').nth(1)?.to_owned());
    let parts = dot
        .lines()
        .filter_map(|line| label(line).or(line.contains("->").then(|| line.trim().into())));
    let wanted =
        "X[0], X[1], NAND, n0 -> n2, n1 -> n2, 0, NAND, n2 -> n4, n3 -> n4, Y[0], n4 -> n5";
    assert_eq!(Vec::from_iter(parts).join(", "), wanted);
    let tikz = piped(&["emit", "-", "--as", "tikz"], circuit).stdout;
    assert_eq!([tikz.matches("[nand gate]").count(), tikz.matches("input ").count()], [2, 4]);
}

#[test]
fn tikz_has_each_state_at_its_own_place_and_names_as_text() {
    let tikz = printed(&["emit", BB5, "--as", "tikz"]);
    let places = tikz.lines().filter_map(|line| line.split_once(" at ")?.1.split_once(')'));
    assert_eq!(BTreeSet::from_iter(places.map(|(place, _)| place)).len(), 6);
    assert_eq!(tikz.matches("\\path[->]").count(), 10);
    let tikz = piped(&["emit", "-", "--as", "tikz"], "0 % α r \\input{é中}\n").stdout;
    let name = r"\texttt{{\char92}input{\char123}\'{e}$\langle$U+4E2D$\rangle${\char125}}";
    assert!(tikz.contains(name) && tikz.contains(r"{\char37} $\to$ $\alpha$, R"), "{tikz}");
    let long = "1#".repeat(100);
    assert!(tapejit(&["emit", &long, "--as", "tikz"]).refusal().contains("may have 80"));
}

#[test]
fn mistaken_requests_are_refused() {
    for (args, message) in [
        (&["draw", BB2, "-o", "machine.txt"][..], "is not the name of a PNG file"),
        (&["draw", BB2, "-o", "nowhere/a.png"], "its folder does not exist"),
        (&["draw", BB2, "-o", "a.png", "--size", "9x9"], "from 32 to 8000"),
        (&["draw", BB2, "-o", "a.png", "--from", "7"], "halted at step 6, before step 7"),
        (&["draw", BB2, "-o", "a.png", "--from", "5", "--max-steps", "4"], "beyond the last"),
        (&["draw", STRIPES, "-o", "a.svg", "--max-steps", "99", "--size", "32x32"], "short runs"),
        (&["draw", "1###", "-o", "a.png"], "nothing to draw"),
        (&["trace", BB2, "--every", "0"], "at least 1"),
        (&["trace", BB2, "--from", "5", "--max-steps", "4"], "is beyond --max-steps"),
        (&["debug", BB2, "--break", "Q"], "no state called `Q`"),
        (&["debug", BB2, "--break-line", "2"], "no step begins on line 2"),
        (&["debug", BB2], "needs a terminal"),
    ] {
        let output = tapejit(args);
        assert!(output.refusal().contains(message), "{output:?}");
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = printed(&["completions", shell]);
        assert!(script.contains("trace") && script.contains("run-length"), "{shell}");
    }
}
