//! `tapejit test`.

use serde_json::{Value, json};

use crate::support::{Output, piped};

const ANBN: &str = "machines/jflap/anbn.jff";
const ADD: &str = "machines/t/add.t";
const PALINDROME: &str = "machines/ugarte/palindrome.txt";
const DECREMENT: &str = "machines/turingmachine.io/decrement.yaml";

fn test(machine: &str, table: impl AsRef<[u8]>) -> Output {
    piped(&["test", machine, "-", "--json", "--max-steps", "10000"], table)
}

/// Tests the machine whose text is `machine`.
fn test_text(machine: &str, table: &str) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, machine).unwrap();
    test(file.path().to_str().unwrap(), table)
}

/// One field of each case.
fn field(output: &Output, name: &str) -> Value {
    output.json()["cases"].as_array().unwrap().iter().map(|case| case[name].clone()).collect()
}

#[test]
fn a_table_is_read_however_a_spreadsheet_saved_it() {
    let plain = ",accept\nab,accept\naab,reject\n";
    let utf_16 = format!("\u{feff}{}", plain.replace(',', "\t").replace('\n', "\r\n"));
    let tables = [
        plain.into(),
        plain.replace(',', ";").into_bytes(),
        plain.replace(',', "\t").into_bytes(),
        format!("input,expected\n{plain}").replace(',', ",\t").into_bytes(),
        utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("sep=|\n{}", plain.replace(',', "|")).into_bytes(),
        format!("Sheet 3,\n,\nInput,Expected result\n{plain},\n").into_bytes(),
        format!("Eingabe,Ergebnis\n{plain}").into_bytes(),
        "\"\",\"TRUE\",,\n \"ab\" , Yes,,\naab,Rejected,,".into(),
        "Accepted?;Note;Word\n1;none, at all;ε\n1;;ab\n0;;aab".into(),
    ];
    for table in tables {
        let output = test(ANBN, &table);
        assert_eq!(field(&output, "inputs"), json!([[""], ["ab"], ["aab"]]), "{output:?}");
        assert_eq!(
            (output.code, field(&output, "got")),
            (Some(0), json!(["accept", "accept", "reject"]))
        );
    }
}

#[test]
fn leading_zeros_count_and_an_empty_input_replaces_the_own() {
    let output = test(DECREMENT, "0010,0001\n=\"010\",'001\n,\"ε\"\n10,1\n");
    assert_eq!(
        (output.code, field(&output, "passed")),
        (Some(1), json!([true, true, true, false]))
    );
    let shown = piped(&["test", DECREMENT, "-"], "10,1\n").stdout;
    assert!(
        shown.contains("FAIL")
            && shown.contains("leading zeros")
            && shown.ends_with("0 passed, 1 failed\n")
    );
}

#[test]
fn every_language_takes_its_inputs_in_columns() {
    for (machine, table) in [
        (ADD, "x,y,output\n2,3,5\n"),
        (ADD, "2,3,5\n4,1,5\n"),
        ("machines/onesharp/move.1sharp", "1#,##1,1###1\n,#,#\n"),
        ("machines/smtm/invert.smtm", "110,001\n0,1\n10,01\n"),
        ("machines/a-machine/invert.js", "input;state\n[1, 0];done\n"),
        (PALINDROME, "tape 1,tape 2,verdict,steps\n0,,yes,6\n0,1,no,0\n"),
        ("machines/morphett/reverse.tm", "ab,ba\nabb,bba\nab,accept\n"),
    ] {
        let output = test(machine, table);
        assert_eq!(output.code, Some(0), "{output:?}");
    }
}

#[test]
fn each_case_starts_afresh_on_every_engine() {
    let long = format!("{}{}", "a".repeat(300), "b".repeat(300));
    let table = format!("{long},accept\nab,accept\nz,reject\n{long}b,reject\n");
    for engine in ["interp", "jit", "auto"] {
        let output = piped(&["test", ANBN, "-", "--json", "--engine", engine], &table);
        assert_eq!((output.code, &field(&output, "steps")[1]), (Some(0), &json!("5")));
        assert!(output.stderr.contains("the input has `z`") && output.stderr.contains(":3:1"));
    }
}

#[test]
fn a_run_that_does_not_stop_neither_accepts_nor_rejects() {
    let output = test("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA", ",accept\n,reject\n");
    assert_eq!(
        (output.code, field(&output, "got")),
        (Some(1), json!(["step-limit", "step-limit"]))
    );
    assert_eq!(piped(&["test", "1RA1RA", "-"], ",reject\n").code, Some(1));
}

#[test]
fn a_bad_table_is_refused_before_anything_runs() {
    for (machine, table, wanted) in [
        (ANBN, "", &["no cases"][..]),
        (ANBN, "input,verdict\nab,maybe\n\nab\n", &["`maybe`", ":2:1", "has 1 cell", ":4:1"]),
        (ANBN, "a,b,accept\n", &["has 1 tape and was given 2 inputs"]),
        (ANBN, "PK\x03\x04", &[".xlsx"]),
        (DECREMENT, "1.01E+15,1\n", &["a spreadsheet has rounded"]),
        (DECREMENT, "1,01E+08\t1\n", &["a spreadsheet has rounded"]),
        (ANBN, "ab\taccept\n#NAME?\treject\n", &["cell A2 holds an error"]),
        (DECREMENT, "11;#WERT!\n", &["cell B1 holds an error"]),
        (ADD, "2,x,2\n", &["`x` is not a natural number", ":1:1"]),
    ] {
        let output = test(machine, table);
        assert!(wanted.iter().all(|words| output.refusal().contains(words)), "{output:?}");
    }
}

#[test]
fn a_stop_in_a_misspelt_state_gives_no_verdict() {
    for (next, meant) in [("scna", "scan"), ("hlat", "halt"), ("halt-acept", "halt-accept")] {
        let machine = format!("0 a a r {next}\n0 b b r scan\nscan _ _ * halt\n");
        let output = test_text(&machine, "a,accept\na,reject\nb,accept\nbb,reject\n");
        assert_eq!(field(&output, "got"), json!(["no verdict", "no verdict", "accept", "reject"]));
        assert_eq!(output.code, Some(1));
        assert!(output.stderr.contains(&format!("did you mean `{meant}`?")), "{output:?}");
        assert!(output.stderr.contains("a stop in `halt` is taken to accept"), "{output:?}");
    }
}

#[test]
fn verdicts_go_by_the_names_and_kinds_of_the_last_states() {
    for (good, bad) in
        [("halt", "q9"), ("halt-yes", "halt-no"), ("done", "qrej"), ("accept", "halt")]
    {
        let machine = format!("0 a a r {good}\n0 b b r {bad}\n0 c c r one\none c c r 0\n");
        let output = test_text(&machine, "a,accept\nb,reject\nc,reject\n");
        assert_eq!(output.code, Some(0), "{output:?}");
        assert_eq!(output.stderr.contains("warning"), bad == "q9", "{output:?}");
    }
}

#[test]
fn a_column_may_name_its_tape_or_register() {
    let copy = "init: q\naccept: q\nq,a,_\nq,a,b,>,>\n";
    for name in ["tape 2 output", "Output2", "final second tape", "2nd tape (expected)"] {
        let output = test_text(copy, &format!("input,{name}\naa,bb\naa,aa\nε,\na,\n"));
        assert_eq!(field(&output, "passed"), json!([true, false, true, false]), "{name}");
        assert_eq!(field(&output, "got")[1], "tape 2 = bb");
    }
    let output = test_text(copy, "tape 2,tape 1,output (base 2)\nb,aa,aa\n");
    assert_eq!((output.code, field(&output, "inputs")), (Some(0), json!([["aa", "b"]])));
    let output = test("machines/onesharp/move.1sharp", "R2,R1 after,R2 after\n1#,1#,\n");
    assert_eq!((output.code, field(&output, "inputs")), (Some(0), json!([["", "1#"]])));
}

#[test]
fn a_note_says_how_the_columns_were_read() {
    for (machine, table, reading) in [
        (DECREMENT, "Tape,Final tape\n11,10\n", "`Tape` = input, `Final tape` = final tape 1"),
        (ADD, "No.,x,y,output\n1,2,3,5\n", "`No.` = ignored, `x` = input 1, `y` = input 2"),
        (ADD, "#,a,b,max\n1,2,3,5\n", "`#` = ignored, `a` = input 1"),
        (ADD, "a,b,sum\n2,3,5\n", "`b` = input 2, `sum` = expected"),
        (ADD, "2,3,5\n", "no header, so each row is read as 2 inputs"),
        (ANBN, "input,expected,max steps\nab,accept,99\n", "`max steps` = step limit"),
        (ANBN, "input,expected,actual result\nab,accept,reject\n", "`actual result` = ignored"),
        (ANBN, "input,input length,result\nab,2,accept\n", "`input length` = ignored"),
        (ANBN, "No.,word,accept\n1,ab,1\n", "`word` = input, `accept` = verdict"),
        (PALINDROME, "start state,result\nsame,accept\n", "`start state` = start state"),
    ] {
        let output = test(machine, table);
        assert_eq!((output.code, &output.json()["passed"]), (Some(0), &json!(1)), "{output:?}");
        assert!(output.stderr.contains(reading), "{output:?}");
    }
    assert_eq!(test(ANBN, "Input,Expected\nab,accept\n").stderr, "");
}

#[test]
fn a_first_row_of_the_machines_symbols_is_a_case() {
    let output = test_text("0 a b r 0\n0 1 0 r 0\n", "a,b\n1,0\n");
    assert_eq!(field(&output, "passed"), json!([true, true]));
}

#[test]
fn a_row_may_have_its_own_step_limit() {
    let output = test(ANBN, "input,expected,max steps\nab,accept,5\nab,accept,4\nab,accept,\n");
    assert_eq!(field(&output, "got"), json!(["accept", "step-limit", "accept"]));
    assert_eq!(test(ANBN, "input,expected,max steps\nab,accept,1E+12\n").code, Some(0));
}

#[test]
fn a_header_that_cannot_be_meant_is_refused() {
    for (machine, table, wanted) in [
        (ANBN, "input,tape 2 output\nab,ab\n", "final tape 2, which this machine does not give"),
        (ANBN, "input,expected,result\nab,yes,no\n", "`expected` and `result` are both read as"),
        (ANBN, "input,actual result\nab,accept\n", "no column says what is expected"),
        (ANBN, "test,expected\nab,accept\nb,reject\n", "no column is an input"),
        (PALINDROME, "tape 0,tape 1,verdict\n0,,yes\n", "count from 1"),
    ] {
        let output = test(machine, table);
        assert!(output.refusal().contains(wanted), "{output:?}");
    }
}

#[test]
fn quotes_do_not_swallow_cases_unnoticed() {
    let table = "input,expected,comment\nab,accept,\"short\naab,accept,long";
    assert!(test(ANBN, table).refusal().contains("never closed"));
    assert!(test(ANBN, format!("{table}\"")).stderr.contains("over the following lines"));
}

#[test]
fn a_state_named_for_not_accepting_rejects() {
    for name in ["halt-not-accepted", "halt_nonaccepting", "haltUnaccepted"] {
        let machine = format!("0 a a r halt-accept\n0 b b r {name}\n");
        let output = test_text(&machine, "a,accept\nb,reject\n");
        assert_eq!(field(&output, "got"), json!(["accept", "reject"]), "{name}");
    }
}

#[test]
fn a_verdict_is_read_however_the_question_is_put() {
    for table in [
        "Input,Should reject\nab,FALSE\naab,TRUE",
        "Input,Should reject\nab,FALSCH\naab,WAHR",
        "Input,Rejected\nab,✗\naab,✓",
        "Input,Accepted or not\nab,yes\naab,no",
        "Input,Whether or not it is rejected\nab,no\naab,yes",
        "Input,Accepted (1) / not accepted (0)\nab,1\naab,0",
        "Input,Isn't accepted\nab,no\naab,yes",
        "Input,Expected\nab,DOĞRU\naab,YANLIŞ",
        "Input,Not accepted\nab,0\naab,1",
        "Input,Rejected?\nab,accept\naab,reject",
        "Input,Accept/Reject\nab,yes\naab,no",
        "Input,Expected Output\nab,Accept\naab,Reject",
        "Input,Expected\nab,y\naab,0",
        "w,in L\nab,yes\naab,no",
        "Test #,Input,Expected,Points\n1,ab,accept,2\n2,aab,reject,3\nTotal,,,5",
    ] {
        let output = test(ANBN, table);
        assert_eq!(field(&output, "expected"), json!(["accept", "reject"]), "{table}");
    }
    assert!(test(ANBN, "ab,accept,simple").stderr.contains("add a header"));
}

#[test]
fn a_remark_does_not_make_a_case_into_a_header() {
    for separator in [",", ";", "\t"] {
        for remark in
            ["ends in the final state", "input of two letters", "\"short, accepted state\""]
        {
            let table = format!("ab{separator}accept{separator}{remark}\naab{separator}reject\n");
            let output = test(ANBN, table);
            assert_eq!(field(&output, "inputs"), json!([["ab"], ["aab"]]), "{output:?}");
            assert_eq!(output.code, Some(0), "{output:?}");
        }
    }
    let output = test(ANBN, "ab\taccept\tshort, ends in the final state\naab\treject\t\n");
    assert_eq!(field(&output, "passed"), json!([true, true]), "{output:?}");
    assert_eq!(
        field(&test(ANBN, "a,accept,steps\nab,yes,5\n"), "expected"),
        json!(["accept, 5 steps"])
    );
}

#[test]
fn a_repeated_header_is_no_case_and_a_nameless_column_is_pointed_out() {
    let output = test(DECREMENT, "input,output\n11,10\n\ninput,output\n10,01\n");
    assert_eq!(field(&output, "passed"), json!([true, true]));
    assert!(test(ADD, "input,,output\n2,3,5\n").stderr.contains("column B has no name"));
    assert!(!test(DECREMENT, "input,,output\n11,,10\n").stderr.contains("warning"));
}
