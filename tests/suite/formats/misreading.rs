//! Unusual spellings that could be taken for something else without a word.

use tapejit::Machine;

use super::{jflap, run, states, transition, yaml};

#[track_caller]
fn output(text: &str, inputs: &[&str]) -> String {
    run(&Machine::parse(text).unwrap(), inputs, 100).output.unwrap()
}

#[test]
fn a_tab_inside_a_yaml_scalar_stays_a_tab() {
    for (written, input) in [
        ("'a\tb'", "a\tb"),
        ("\"a\tb\"", "a\tb"),
        ("a\tb\t# two words", "a\tb"),
        ("'a'' \t:b'", "a' \t:b"),
        ("\"a\t:\\\\\"", "a\t:\\"),
    ] {
        assert_eq!(output(&format!("input:\t{written}\n{}", yaml("a: R")), &[]), input);
    }
}

#[test]
fn an_html_table_has_no_hidden_rows_or_cells() {
    let table = |attributes: &str| {
        format!(
            "<table><tr><td>C1</td><td {attributes}>1,C2</td></tr>\n\
             <!-- <tr><td>C2</td><td></td><td>0,C3</td></tr> --></table>"
        )
    };
    for attributes in ["", "colspan=1 rowspan='1'", "class=\"span\""] {
        assert_eq!(output(&table(attributes), &[]), "1");
    }
    for attributes in ["colspan=\"1\" rowspan=\"2\"", "COLSPAN=2", "colspan = '12'"] {
        let message = Machine::parse(table(attributes)).unwrap_err().to_string();
        assert!(message.contains("spans several"), "{message}");
    }
}

#[test]
fn an_arrow_function_does_not_hide_the_call_after_it() {
    for between in [";", "\nconst PRINT = 1;"] {
        let text = format!(
            "const description = [['s', 0, 'e', PRINT]];\nconst same = (x) => x{between}\n\
             aMachine({{ description, tape: [0, 1] }});\nfunction other() {{}}"
        );
        assert_eq!(output(&text, &[]), "[1,1]");
    }
}

#[test]
fn an_else_belongs_to_the_statement_that_it_lines_up_with() {
    let text = "if X[0]: if X[1]: Y[0] = 1\nelse: Y[1] = 1";
    assert_eq!(["00", "10", "11"].map(|input| output(text, &[input])), ["01", "00", "10"]);
    let text = "for j in range(2): if X[j]: Y[0] = 1\nelse: Y[1] = 1";
    assert!(Machine::parse(text).unwrap_err().to_string().contains("lines up with no `if`"));
}

#[test]
fn a_state_that_accepts_against_its_name_gets_a_warning() {
    let rules = "δ(q, a) = (accept, a, R)\nδ(q, b) = (not_accepted, b, R)";
    let warnings = Machine::parse(rules).unwrap().warnings();
    let texts = Vec::from_iter(warnings.iter().map(|warning| &warning.text));
    assert_eq!(texts, ["`not_accepted` has `acc` in its name, so it accepts"]);
    assert!(Machine::parse(format!("accept: accept\n{rules}")).unwrap().warnings().is_empty());
}

#[test]
fn the_last_read_of_a_jflap_transition_replaces_the_others() {
    let twice = transition(0, 1, ["!a</read><read>b", "x", "R"]);
    let text = jflap(1, &(states(2) + &twice));
    assert_eq!(["b", "x", "a"].map(|input| output(&text, &[input])), ["x", "x", "a"]);
    assert_eq!(run(&Machine::parse(&text).unwrap(), &["x"], 9).accepted, Some(false));
}

#[test]
fn italics_and_arrows_are_not_part_of_a_rows_name() {
    for name in ["*→p*", "⇒p", "⟶ p", ">p"] {
        let grid = format!("| |a|_|\n|-|-|-|\n|*q*|q,a,L|-|\n|{name}|p,b,R|r,c,R|\n|*r|-|-|");
        let report = run(&Machine::parse(&grid).unwrap(), &["aa"], 9);
        assert_eq!(
            (report.output.as_deref(), report.accepted),
            (Some("bbc"), Some(true)),
            "{name}"
        );
    }
}

#[test]
fn every_escape_of_a_character_names_the_same_state() {
    for name in [r"\x73", r"\u0073", r"\u{73}"] {
        let rules = format!("[['so', 0, '{name}o', PRINT], ['so', 1, 'e', RIGHT]]");
        assert_eq!(output(&rules, &[]), "[1,0]", "{name}");
    }
}

#[test]
fn not_is_a_function_just_where_one_is_defined() {
    assert_eq!(output("def not (a): return a\nY[0] = not(X[0])", &["0"]), "0");
    assert_eq!(output("# def not(a):\nY[0] = not(X[0])", &["0"]), "1");
}
