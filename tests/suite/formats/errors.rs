//! A file with a mistake is still recognised, and its message names the place and the cause.

use tapejit::Machine;

use super::{example, jflap, states, transition, yaml};
use crate::support::{piped, tapejit};

#[track_caller]
fn check(text: &str, wanted: &[&str]) {
    let message = Machine::parse(text).expect_err(text).to_string();
    for words in wanted {
        assert!(message.contains(words), "{words:?} is not in\n{message}\nfor\n{text}");
    }
}

#[test]
fn morphett() {
    check("0 a b x 1\n1 a bb r 0", &["has no rules: `x` is not a move"]);
}

#[test]
fn turingmachine_io() {
    check(&yaml("a: {R: dne}\n  done:"), &["no state called `dne`", ":5:12", "mean `done`"]);
    check(&yaml("a: R\n    a: L"), &["the key `a` is repeated"]);
    check(
        &yaml("a: {write: ~, R}\n    b: {L, R}\n    c: S"),
        &["as nothing", "exactly one", "`S`"],
    );
    check(&yaml("a: {write:b, R}"), &["`write:b` has no meaning", "a space after"]);
    check(&yaml("a: {write: ab, R}"), &["`ab` is 2"]);
    check(&yaml("a: R\n   b: R"), &["not valid YAML"]);
    check(&yaml("a: R\n\tb: R"), &["indented with a tab"]);
    check(&yaml("a: R").replace("start state", "Start State"), &["no `start state`", "case"]);
    check(&yaml("a: R").replace("start state: s\n", ""), &["no `start state`"]);
    check(&format!("{}---\n{}", yaml("a: R"), yaml("a: L")), &["a second YAML document"]);
    check(&(yaml("a: x") + "synonyms: {y: R, x: y}"), &["`y` is not an instruction"]);
}

#[test]
fn an_unclosed_bracket_is_shown_where_it_opens() {
    check(&yaml("a: {R"), &["this `{` is never closed", ":5:8"]);
    check(&yaml("é: {write: '}', R: s # }\n    b: {L: s}\n  done:"), &["this `{`", ":5:8"]);
    check(&yaml("'{': R\n    [a, b: {L: s}\n    c: R"), &["this `[` is never closed", ":6:5"]);
    let inner = yaml("a: {R: s\n    b: L").replace('\n', "\n  ");
    check(&format!("source code: |\n  {inner}"), &["this `{`", ":6:10"]);
}

#[test]
fn a_language_that_was_guessed_is_named() {
    let text = "0 a b x 1\n";
    check(text, &["note: this was read as morphett"]);
    assert!(piped(&["run", "-"], text).refusal().contains("morphett; --lang names"));
    assert!(!Machine::parse_as(text, "morphett").unwrap_err().to_string().contains("note:"));
}

#[test]
fn a_checkpoint_is_not_a_machine() {
    for command in ["run", "check"] {
        let output = tapejit(&[command, "tests/fixtures/checkpoints/v1-tape.ckpt"]);
        let wanted = ["is a checkpoint", "`tapejit resume`"];
        assert!(wanted.iter().all(|words| output.refusal().contains(words)), "{output:?}");
    }
}

#[test]
fn a_link_by_number_says_what_to_paste() {
    for link in ["https://bbchallenge.org/7410754&s=10000", "bbchallenge.org/108115"] {
        let output = tapejit(&["run", link]);
        let wanted = ["only the machine's number", "paste the machine's text"];
        assert!(wanted.iter().all(|words| output.refusal().contains(words)), "{output:?}");
    }
}

#[test]
fn an_exported_machine_is_placed_in_the_file() {
    let inner = format!("# né\n{}", yaml("é: {R: lost}"));
    check(&format!("name: x\nsource code: |\n  {}", inner.replace('\n', "\n  ")), &[":8:14"]);
    let quoted = format!("source code: \"{}\"", inner.replace('\n', "\\r\\n"));
    let column = quoted.split("lost").next().unwrap().chars().count() + 1;
    check(&quoted, &[&format!(":1:{column}")]);
}

#[test]
fn jflap_files() {
    let with = |actions| jflap(1, &(states(2) + &transition(0, 1, actions)));
    check(&with(["ab", "cd", "X"]), &["`ab` is 2", "`cd` is 2", "`X` is not a move"]);
    check(&with(["a,b}w", "w", "R"]), &["`a,b}w` sets a variable"]);
    check(&with(["a", "b", "R"]).replace("<to>1", "<to>7"), &["no state has the id `7`"]);
    check(&with(["a", "b", "R"]).replace("id='1'", "id='0'"), &["two states have the id 0"]);
    check(&with(["a", "b", "R"]).replace("<initial/>", ""), &["no initial state"]);
    check(&with(["a", "b", "R"]).replace("<read>", "<read tape='2'>"), &["no tape `2`"]);
    check(&with(["<", "b", "R"]), &["not valid XML", ":3:"]);
    check(&with(["a", "b", "R"])[..90], &["not valid XML"]);
    let both = transition(0, 1, ["a", "b", "R"]) + &transition(0, 0, ["a", "b", "R"]);
    let wild = both + &transition(1, 0, ["a", "~", "R"]);
    check(&jflap(1, &(states(2) + &wild)), &["nondeterministic", "`~` or `!`"]);
    for (kind, name) in [("fa", "a finite automaton"), ("grammar", "a grammar"), ("x", "`x`")] {
        check(&jflap(1, "").replace("turing", kind), &[name, "not a Turing machine"]);
    }
}

#[test]
fn ugarte() {
    let text = example("ugarte/palindrome.txt");
    check(&text.replace("init: copy", ""), &["no `init:` line"]);
    check(&text.replace("accept: same", ""), &["no `accept:` line"]);
    let wrong = text.replace("copy,1,1,>,>", "copy,1,1,>").replace("_,-,-", "_,-,R");
    check(&wrong, &["has 5 fields, and this has 4", ":11:1", "`R` is not a move"]);
    check(&text.replace("copy,1,1,>,>", ""), &["no second line"]);
}

#[test]
fn ft_turing() {
    let text = example("ft-turing/halve.json");
    let with = |old, new, wanted: &[&str]| check(&text.replacen(old, new, 1), wanted);
    with(
        "\"to_state\": \"seek\"",
        "\"to_state\": \"seak\"",
        &["`seak` is not in `states`", ":10:", "`seek`?"],
    );
    with("\"write\": \"x\"", "\"write\": \"\\u00e9\"", &["`é` is not in `alphabet`"]);
    with("\"read\": \".\"", "\"read\": \"1\"", &["`keep` has two rules for `1`", ":11:"]);
    with("RIGHT", "STAY", &["`STAY` is not a move"]);
    with("\"blank\": \".\"", "\"blank\": \"_\"", &["the blank, `_`, is not in"]);
    with("\"finals\"", "\"final\"", &["missing key `finals`"]);
    with("\"x\", \".\"", "\"xy\", \".\"", &["`xy` is 2"]);
    with("\"keep\",", "\"keep\"", &["not valid JSON", ":5:"]);
    for (input, cause) in [("1.1", "`.`, which is the blank"), ("12", "`2`, which is not in")] {
        assert!(piped(&["run", "-", input], &text).refusal().contains(cause));
    }
}

#[test]
fn nju() {
    let text = example("nju/balanced.tm");
    check(&text.replace("#q0 = mark", ""), &["no start state"]);
    check(&text.replace("#N = 2", ""), &["has 1 tape, and its rules move 2", "`#N = 2`"]);
    check(&text.replace("#N = 2", "#N = 2\n#N = 3"), &["was `2` in an earlier header"]);
    check(&text.replace("#F = {equal}", "#F = equal"), &["a set in braces"]);
    check(&text.replace("#G", "; G"), &["whether `*` matches the blank"]);
    check(
        &text.replace("a_ a_ rr", "a_ a rr"),
        &["`a` does not have one character for each", ":14:"],
    );
    check(&text.replace("bo rl", "bo rs"), &["`s` is not a move"]);
    assert!(piped(&["run", "-", "abo"], &text).refusal().contains("`o`, which is not in #S"));
}

#[test]
fn textbook() {
    let rule = "δ(p, a) = (q, b, R)\n";
    check(&format!("{rule}δ(q, a) = (q, R, b)"), &["`b` is not a move", ":2:18"]);
    check(&format!("{rule}δ(q, ab) = (q, b, R)"), &["one character, and `ab`"]);
    check(&format!("{rule}δ(q, a) = (q, R)"), &["expected `,` here"]);
    check(&format!("{rule}start: P"), &["no rule has a state called `P`", "mean `p`"]);
    check(&format!("{rule}start: p\nstart: q"), &["a second start state"]);
    check(&format!("{rule}accept: q\nreject: q"), &["both accepts and rejects"]);
    check(&format!("{rule}halt: q"), &["`halt` is not a declaration"]);
    check("state,read,next symbol,move,next\np,a,b,R,q", &["two columns hold the next state"]);
    check(
        "state,read,move,next\np,a,R,q\np,b,R,q\nδ(p, a) = (q, b, R)",
        &["no column holds the symbol to write"],
    );
    check("|a|b|\n|p|q,a,R|q,b,R|", &["has 3 cells, and the heading has 2", "corner"]);
    check("accept: q\nδ(p, ▷) = (q, ▷, R)", &["is Barak's"]);
    let choice = format!("{rule}δ(p, a) = (p, b, R)");
    check(&choice, &["two different rules for `a`"]);
    assert!(piped(&["run", "-"], choice).refusal().contains("--nondeterministic"));
}

#[test]
fn pasted_forms() {
    check("1RB1LB1LA1RC0LA1RA1LC0RB0LB1LC1RZ0RA", &["6 by 2 or 4 by 3 or 3 by 4", "put `_`"]);
    check("1RB1LC1LA1RZ", &["cannot be cut into rows"]);
    check("  0 1\nA 1RB 1LB\nC 1LA 1RZ", &["one row for B"]);
    check("q1 S0 S1 q1\nq1 S2 L q2", &["expected S0 or S1", ":2:4"]);
    check("<table><tr><td>C1</td><td>1,C2</td></tr>", &["never closed"]);
    let rules = "const description = [['s', 0, 'e', PRINT]];\n";
    check(
        &format!("{rules}description.push(['e', 1, 's', ERASE]);"),
        &["nothing else is run", ":2:1"],
    );
    check(&format!("{rules}aMachine({{ description, tape: ones }})"), &["`ones` names no array"]);
    check(&rules.repeat(2), &["a second array of rules"]);
    check(&format!("const PRINT = 0;\n{rules}"), &["the fixed number of PRINT"]);
    check(&yaml("a: R").replace("    a", "  a"), &["not indented under its state, `s`"]);
}

#[test]
fn parsimony_and_nql() {
    let text = example("parsimony/beaver.tm2");
    check(
        &text.replace("-> out", "-> outt").replace("R; b", "R; 1"),
        &["mean `out`", "`1` is not"],
    );
    check(&text.replace("START ", ""), &["no start state"]);
    check(&text.replace("States: 2", ""), &["the first line should be `States:`"]);
    let text = example("nql/beaver.tm");
    check(&text.replace("1 R HALT", "1 R"), &["two rules of three words", ":2:1"]);
    check(&text.replace("1 R HALT", "2 S gone"), &["neither 0 nor 1", "not a move", "`gone`"]);
    check(&text.replace("!ENTRY", "go"), &["no start state"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let name = "\x1b[31m\u{9b}1m\u{202e}\x07";
    let machine = format!("0 _ a r {name}\n{name} a a r halt\n{name} bad line\n{name}x a a r 0\n");
    for command in [&["run", "-"][..], &["check", "-"], &["convert", "-", "--to", "tmio"]] {
        let output = piped(command, &machine);
        let said = output.stdout + &output.stderr;
        assert!(said.contains("[31m"), "{said}");
        assert!(!said.contains(['\x1b', '\u{9b}', '\u{202e}', '\x07']), "{said:?}");
    }
}

#[test]
fn a_place_far_into_a_long_line_keeps_its_column() {
    let text = jflap(1, &format!("{}<state id='x'/>", "<note>…</note>".repeat(20_000)));
    let column = text.split("<state").next().unwrap().chars().count() + 1;
    let message = Machine::parse(&text).unwrap_err().to_string();
    assert!(message.contains(&format!(":1:{column}")) && message.len() < 2000, "{message}");
}
