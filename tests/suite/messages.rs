//! What is said about mistakes in standard text, T and a-machines. The language is always detected,
//! and most files have several mistakes.

use crate::support::piped;

fn refusals(texts: &[&str]) -> String {
    texts
        .iter()
        .map(|text| piped(&["check", "-"], text).refusal().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn standard_text() {
    insta::assert_snapshot!(refusals(&[
        "1RB1XB_2LA1R?_1LA",
        "1RB 1LB  XLA 1RZ",
        "1RB1LB__1LA1RZ",
        "1RB1LB_1LA1R",
        "1RB1LB_1LA1RZ\n1RB1LA_1LA1RZ\n",
        "1RB1LC1RC1RB1RD0LE1LA1LD1RZ0LA1RA",
    ]));
}

#[test]
fn t() {
    insta::assert_snapshot!(refusals(&[
        "C1,0,1,C2\nC2,2,X,C3\nC3,1,L\nC1,0,R,C2\nC4,1,R,\nC5,1,R,C1\nC6,1,R,C1\n",
        "| C1 | 1,C2 | R |\n| C2 | L,C1 | 0,C1 | 1,C1 |\n| C3 | 1,C1 | |\n",
    ]));
}

#[test]
fn a_machine() {
    insta::assert_snapshot!(refusals(&[
        "const d = [\n  ['a', 0, 'b', JUMP],\n  ['b', 1, 'c'],\n  [c, 0, 'd', 'LEFT']\n  ['d', 0 'e', PRINT],\n  ['e, 0, f, 1],\n];\n",
        "[['a', 0, 'b', PRINT]",
        "[['a', 0, 'b', PRINT]]; run()",
    ]));
}

#[test]
fn nothing_recognisable() {
    insta::assert_snapshot!(refusals(&["", "a shopping list\nmilk\nbread\n"]));
}
