//! Several machines at once, and the gradebook.

use serde_json::json;

use super::{Desk, EVEN, each, even};

fn class() -> Desk {
    Desk::with(&[
        ("in/a.tm", &even("qa", "qr")),
        ("in/b.tm", &even("qa", "qr").replace("odd a a r 0", "odd a a r odd")),
        ("in/c.tm", ""),
        ("in/d/late.tm", &even("left", "right")),
        ("in/.DS_Store", "\0"),
        ("in/tests.csv", EVEN),
    ])
}

#[test]
fn a_class_gets_a_row_each_whatever_is_wrong_with_some() {
    let output = class().run("test in in/tests.csv --json");
    assert_eq!(output.code, Some(1));
    assert_eq!(each(&output, "machines", "points"), json!([10, 7, 0, 0]));
    assert_eq!(each(&output, "machines", "failed"), json!([0, 1, 0, 0]));
    let errors = each(&output, "machines", "error");
    assert_eq!([&errors[1], &errors[2]], [&json!(null), &json!("the machine is empty")]);
    assert!(errors[3].as_str().unwrap().starts_with("no verdict"));
    assert_eq!(class().run("test in/a.tm in/d in/tests.csv --accept left").code, Some(0));
}

#[test]
fn a_flag_for_one_machine_does_not_spoil_the_others() {
    // One starts in `q1`, and the other rejects by finding no rule there.
    let starts = even("qa", "qr").replace('0', "q1");
    let stuck = even("qa", "qr").replace("odd _ _ * qr\n", "").replace("odd", "q1");
    let desk = Desk::with(&[("a", &starts), ("b", &stuck), ("t", EVEN)]);
    let output = desk.run("test a b t --json --state q1");
    assert_eq!(each(&output, "machines", "points"), json!([10, 10]));
    let output = desk.run("test b b t --json --accept q1");
    assert_eq!(each(&output, "machines", "points"), json!([10, 10]));
}

#[test]
fn a_gradebook_has_no_formulas_and_no_zeros_for_the_unmarked() {
    let desk = Desk::with(&[
        ("=1+1", &even("qa", "qr")),
        ("x;@y", ""),
        ("007", &even("qa", "qr")),
        ("t", EVEN),
    ]);
    for _ in 0..2 {
        assert_eq!(desk.run("test =1+1 x;@y 007 t --csv marks.csv").code, Some(1));
    }
    let wanted = "\u{feff}machine,passed,failed,points,out of,remark,line 2,line 3,line 4,line 5\r\n\
        '=1+1,4,0,10,10,,1,2,3,4\r\nx;'@y,,,,10,the machine is empty,,,,\r\n'007,4,0,10,10,,1,2,3,4\r\n";
    assert_eq!(desk.read("marks.csv"), wanted);
    assert!(desk.run("test 007 t --csv t").refusal().contains("would be overwritten"));
    assert_eq!(desk.read("t"), EVEN);

    desk.put("de", "Eingabe;Erwartet;Punkte\naa;WAHR;1,5\n");
    desk.run("test =1+1 de --csv marks.csv");
    assert!(desk.read("marks.csv").ends_with("'=1+1;1;0;1,5;1,5;;1,5\r\n"));
}

#[test]
fn a_title_in_the_way_is_named_with_its_remedy() {
    let desk = Desk::with(&[("m", "Week 3, again\ninit: q\naccept: r\nq,_\nr,_,-\n"), ("t", EVEN)]);
    let errors = each(&desk.run("test m m t --json"), "machines", "error");
    assert!(errors[0].as_str().unwrap().ends_with("if this line is a title, put `//` before it"));
}

#[test]
fn check_takes_a_folder() {
    let output = class().run("check in/a.tm in/c.tm in/d");
    let lines: Vec<&str> = output.stdout.lines().collect();
    assert_eq!((output.code, lines[3]), (Some(2), "2 ok, 1 with errors"));
    assert_eq!(lines[1], "in/c.tm: error: the machine is empty");
}
