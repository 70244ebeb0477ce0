//! What a row may expect.

use serde_json::json;

use super::{each, even, example, marked};

#[track_caller]
fn assert_passes(machine: &str, table: &str, rows: usize) {
    let output = marked(machine, table, "");
    assert_eq!((output.code, &output.json()["passed"]), (Some(0), &json!(rows)), "{output:?}");
}

#[test]
fn a_row_may_expect_that_the_machine_never_halts() {
    let machine = "0 a a r halt\n0 b b r far\nfar * * r far\n";
    let output = marked(machine, "b,loops\nb,undefined\na,never halts\na,halts\nb,halts\n", "");
    assert_eq!(each(&output, "cases", "passed"), json!([true, true, false, true, false]));
    for name in ["halts", "Halts or not?", "does not loop", "halts or loops"] {
        assert_passes(machine, &format!("input,{name}\na,yes\nb,no\n"), 2);
    }
    for name in ["never halts", "Doesn't halt", "Loops?", "should loop forever"] {
        assert_passes(machine, &format!("input,{name}\na,no\nb,WAHR\n"), 2);
    }
    assert_passes(&even("qa", "qr"), "input,halts\naa,accept\na,reject\n", 2);
    // This 1# program stops with R2 not empty, and so without an output.
    let output = marked("11#", "1,undefined\n1,loops\n", "");
    assert_eq!(each(&output, "cases", "passed"), json!([true, false]));
}

#[test]
fn a_halt_after_too_many_steps_to_write_is_a_halt() {
    let tower = "1RB0LD_1RC0RF_1LC1LA_0LE1RZ_1LF0RB_0RC0RE";
    let output = marked(tower, ",halts\n,loops\n", "--timeout 600");
    assert_eq!(each(&output, "cases", "status"), json!(["halted-huge", "halted-huge"]));
    assert_eq!(each(&output, "cases", "passed"), json!([true, false]));
}

#[test]
fn outputs_are_compared_as_values() {
    let append = "[['s', 1, 's', RIGHT], ['s', 0, 'end', PRINT]]";
    assert_passes(append, "1;[1, 1]\n1,1;111\n[1];1 1\n", 3);
    assert_eq!(marked(append, "1;[1, 1, 0]\n", "").code, Some(1));
    assert_passes(&example("t/add.t"), "2.0;3;5,0\n1,200;1;01201\n", 2);
    let gap = "blank: ' '\nstart state: q\ntable:\n  q:\n    a: R\n    ' ': {R: r}\n  r:\n    a: {write: b, R}\n";
    assert_passes(gap, "input,output\na_a,_a□b_\n", 1);
}

#[test]
fn jflaps_own_output_serves_for_all_the_rows_or_none() {
    let machine = "<structure><type>turing</type><state id='0'><initial/></state>\
        <state id='1'><final/></state><transition><from>0</from><to>1</to><read>a</read>\
        <write>x</write><move>R</move></transition></structure>";
    assert_passes(machine, "input,output\nab,b\nabb,bb\n", 2);
    assert_passes(machine, "input,output\nab,xb\nabb,xbb\n", 2);
    assert_eq!(marked(machine, "input,output\nab,xb\nabb,bb\n", "").json()["passed"], 1);
}

#[test]
fn totals_are_no_tests_and_remarks_no_inputs() {
    let machine = even("qa", "qr");
    for table in [
        "input,expected,points\naa,accept,1\na,reject,2\nTotal,,3\n",
        "input,expected,points\naa,accept,1\na,reject,2\n,Total:,3\n",
        "Course,CS 101\n,Week 3\n\nid,input,expected\n1,aa,yes\n2,a,no\nTotal,,2 tests\n",
        "w,in L,checked by\naa,1.0,me\na,0.0,you\n",
        "aa,VRAI,two of them\na,FAUX,only one\n",
    ] {
        assert_passes(&machine, table, 2);
    }
    assert_passes(&example("t/add.t"), "kind,x,y,sum,seen\nsmall,2,3,5,checked\nsum,1,1,2,\n", 2);
    let output = marked(&machine, "input,expected\naa,accept\nb,\n", "");
    assert!(output.refusal().contains("expects nothing"));
    let output = marked(&machine, "aa,accept\na,reject\nb,acept\n", "");
    assert!(output.refusal().contains("`acept` is not `accept` or `reject`"));
}

#[test]
fn ones_and_zeros_are_verdicts_or_outputs_as_the_machine_has_it() {
    let table = "input,expected\n0110,0\n010,1\n";
    assert_passes(&even("qr", "qa").replace("a a", "1 1").replace("b b", "0 0"), table, 2);
    assert_passes(&example("nand-tm/parity.nand"), table, 2);
    assert_passes(&even("qa", "qr"), "input,expected,output\naa,1,\na,0,\n", 2);
}
