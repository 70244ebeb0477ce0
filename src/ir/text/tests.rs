use super::parse;
use crate::ir::verify;
use crate::source::Diagnostics;

const EVERYTHING: &str = r#"tapejit-ir 1
tape t0 symbols 2 two-way
tape t1 symbols 4 edge-stays
tape t2 symbols 3 edge-halts
queue q0 symbols 2
bits 2
entry block0

block0 "a \"quoted\"; name\u001b":
    switch t0, [block1, block2]

block1 "B":
    step
    write t0, 1
    move t1, left
    push q0, 1
    set b0, 1
    nand b1, b0, b0
    load b0, t1.1
    store t1[7].0, b1
    pop q0, [block0, block2], block3

block2 "B":
    branch b0, block3, block4

block3 "C":
    stop halt

block4 "C":
    jump block1
"#;

fn faults(text: &str) -> Vec<String> {
    let mut diagnostics = Diagnostics::default();
    let late = parse(text, &mut diagnostics).map(|program| verify(&program)).unwrap_or_default();
    diagnostics.iter().chain(&late).map(|fault| fault.message.clone()).collect()
}

#[test]
fn version_1_prints_back_as_it_was_read() {
    assert_eq!(faults(EVERYTHING), [""; 0]);
    assert_eq!(parse(EVERYTHING, &mut Diagnostics::default()).unwrap().to_string(), EVERYTHING);
}

#[test]
fn each_broken_rule_is_named() {
    for (from, to, fault) in [
        ("tapejit-ir 1", "tapejit-ir 3", "version 3"),
        ("entry block0", "", "no entry"),
        ("entry block0", "entry block0\nentry block1", "declared twice"),
        ("tape t1", "tape t5", "must be number 1"),
        ("block4 \"C\"", "block3 \"C\"", "defined twice"),
        ("jump block1", "jump nowhere", "label of a block"),
        ("jump block1", "", "no terminator"),
        ("jump block1", "jump block1 now", "end of the line"),
        ("jump block1", "jump block1\nstep", "outside any block"),
        ("write t0, 1", "erase t0", "not an instruction"),
        ("write t0, 1", "write t0, 256", "in range"),
        ("write t0, 1", "write t0, 2", "outside an alphabet"),
        ("write t0, 1", "write t9, 0", "t9 is not declared"),
        ("write t0, 1", "step", "must come first"),
        ("push q0, 1", "push q1, 1", "q1 is not declared"),
        ("push q0, 1", "push q0, 2", "outside an alphabet"),
        ("set b0, 1", "set b2, 1", "b2 is not declared"),
        ("t1.1", "t1.2", "no track 2"),
        ("t1.1", "t2.0", "no track 0"),
        ("t1[7]", "t1[10000001]", "fixed cell"),
        ("[block1, block2]", "[block1]", "needs 2 targets"),
        ("q0 symbols 2", "q0 symbols 256", "1 to 255"),
        ("t2 symbols 3", "t2 symbols 0", "1 to 256"),
        ("stop halt", "step\nstop halt", "nothing else"),
        ("move t1, left", "move t2, left\nwrite t2, 1\nmove t2, right", "left and back"),
        ("jump block1", "jump block2", "takes no step"),
    ] {
        let found = faults(&EVERYTHING.replace(from, to));
        assert!(found.iter().any(|message| message.contains(fault)), "{to}: {found:?}");
    }
}
