//! `tapejit search` and `tapejit verify`, and the deciders behind the other commands.

use std::fs;

use serde_json::{Value, json};

use crate::batch::{Folder, read};
use crate::running::{Running, wait_until};
use crate::support::{piped, tapejit};

/// A machine that leap cannot prove, and one that needs weights.
const REGULAR: &str = "0RB---_0LC0LD_1LD0RB_0RE1LC_1RB1RE";
const WEIGHTED: &str = "1RB---_0RC1LC_1RD1RC_1LE1LD_0RA0LE";

fn fields<const N: usize>(object: &Value, names: [&str; N]) -> Value {
    names.iter().map(|&name| object[name].clone()).collect()
}

fn verdict(files: &[&str], stdin: &str) -> (Option<i32>, Value) {
    let output = piped(&[&["verify", "--json"], files].concat(), stdin);
    (output.code, fields(&output.json(), ["valid", "checked", "complete", "undecided"]))
}

#[test]
fn a_class_is_reported_and_its_certificates_are_complete() {
    let report = tapejit(&["search", "2x3", "--json"]).json();
    let counts = fields(&report, ["machines", "halted", "never_halts", "undecided", "solved"]);
    assert_eq!(counts, json!(["6019", "1816", "4203", "0", true]));
    let champion = json!({"machine": "1RB2LB---_2LA2RB1LB", "steps": "38", "nonblank": "9"});
    assert_eq!([&report["most_steps"], &report["most_nonblank"]], [&champion; 2]);

    let output = tapejit(&["search", "2x3", "--certificates", "-"]);
    assert!(output.stderr.starts_with("2x3 is solved"), "{}", output.stderr);
    assert_eq!(verdict(&["-"], &output.stdout), (Some(0), json!([true, "6019", true, "0"])));
    let (code, cut) = verdict(&["-"], &output.stdout[..output.stdout.len() / 2]);
    assert_eq!((code, &cut[0], &cut[2]), (Some(1), &json!(false), &json!(false)));
    assert!(piped(&["verify", "-"], "1RB1LB_1LA1RZ\n").refusal().contains("does not begin"));
}

#[test]
fn shards_that_are_killed_and_continued_merge_to_the_whole() {
    let folder = Folder::new();
    let whole = tapejit(&["search", "3x2", "--json", "-o", &folder.path("whole")]).json();
    let files =
        |kind: &str| Vec::from_iter((0..3).map(|shard| folder.path(&format!("{shard}.{kind}"))));
    let (rows, proofs) = (files("rows"), files("proofs"));
    for (index, (rows, proofs)) in rows.iter().zip(&proofs).enumerate() {
        let shard = format!("{index}/3");
        let args =
            ["search", "3x2", "--shard", &shard, "-o", rows, "--certificates", proofs, "--json"];
        assert_eq!(tapejit(&args).json()["solved"], false);
        let finished = [rows, proofs].map(|path| read(path));
        // A kill leaves part of a row, and the certificates of some more.
        fs::write(rows, &finished[0][..finished[0].len() / 4]).unwrap();
        fs::write(proofs, &finished[1][..finished[1].len() * 3 / 4]).unwrap();
        for _ in 0..2 {
            assert_eq!(tapejit(&args).code, Some(0));
            assert!([rows, proofs].map(|path| read(path)) == finished);
        }
        let without = [&args[..7], &[&*folder.path("new")]].concat().join("\n");
        assert!(
            tapejit(&Vec::from_iter(without.lines())).refusal().contains("lacks the certificates")
        );
    }

    let merged =
        |files: &[&str]| tapejit(&[&["search", "3x2", "--json", "--merge"], files].concat());
    assert_eq!(merged(&[&rows[2], &rows[0], &rows[1]]).json(), whole);
    assert_eq!(merged(&[&folder.path("whole")]).json(), whole);
    assert!(merged(&[&rows[0], &rows[2]]).refusal().contains("no file has part 2 of 3x2"));
    assert!(merged(&[&rows[0], &rows[0]]).refusal().contains("another file has too"));
    let all = [&*proofs[1], &proofs[2], &proofs[0]];
    assert_eq!(verdict(&all, ""), (Some(0), json!([true, "5417", true, "0"])));
    assert_eq!(verdict(&all[..1], "").1[2], false);
}

#[test]
fn a_search_keeps_its_rows_when_it_is_killed() {
    let folder = Folder::new();
    let file = folder.path("rows");
    let args = ["search", "4x2", "--shard", "1/8", "--json"];
    let kept = [&args[..], &["-o", &file]].concat();
    let search = Running::new(&kept);
    wait_until(|| fs::metadata(&file).is_ok_and(|about| about.len() > 0));
    drop(search);
    assert_eq!(tapejit(&kept).json(), tapejit(&args).json());
}

#[test]
fn results_of_version_1_are_continued_and_merged() {
    let folder = Folder::new();
    let stored = read("tests/fixtures/search/v1.rows");
    let file = folder.write("rows", &stored[..stored.len() / 2]);
    folder.write("rows.tapejit", read("tests/fixtures/search/v1.rows.tapejit"));
    assert!(tapejit(&["search", "2x3", "-o", &file]).refusal().contains("a search of `2x2`"));
    assert!(piped(&["batch", "-", "-o", &file], "").refusal().contains("not describe a batch"));
    let continued = tapejit(&["search", "2x2", "--json", "-o", &file]).json();
    assert_eq!(read(&file), stored);
    assert_eq!(tapejit(&["search", "2x2", "--json", "--merge", &file]).json(), continued);
}

#[test]
fn a_class_with_an_undecided_machine_is_not_called_solved() {
    let folder = Folder::new();
    let stored = read("tests/fixtures/search/v1.rows");
    let (decided, undecided) =
        (r#""never_halts":"1","undecided":"0""#, r#""never_halts":"0","undecided":"1""#);
    let row = stored.lines().find(|row| row.contains(decided)).unwrap();
    let changed = row.replace(decided, undecided).replace("[]", r#"["0RA---_------"]"#);
    let file = folder.write("rows", stored.replace(row, &changed));
    let output = tapejit(&["search", "2x2", "--merge", &file, "--undecided", "-"]);
    assert_eq!(output.stdout, "0RA---_------\n");
    assert!(output.stderr.starts_with("2x2 is not solved"), "{output:?}");

    let proofs = tapejit(&["search", "2x2", "--certificates", "-"]).stdout;
    let line = proofs.lines().find(|line| line.starts_with("0RA---_------ loop")).unwrap();
    let proofs = proofs.replace(line, "0RA---_------ undecided");
    assert_eq!(verdict(&["-"], &proofs), (Some(0), json!([true, "60", true, "1"])));
    assert!(piped(&["verify", "-"], proofs).stdout.contains("not solved"));
}

#[test]
fn bad_classes_and_clashing_files_are_refused() {
    let folder = Folder::new();
    let file = folder.write("notes", "my notes");
    for (args, wanted) in [
        (&["search", "5"][..], "like 4x2"),
        (&["search", "27x2"], "1 to 26 states"),
        (&["search", "2x2", "-o", "-", "--certificates", "-"], "two things"),
        (&["search", "2x2", "--certificates", &file], "other than certificates"),
        (&["batch", &file, "--certificates", &file], "other than certificates"),
        (&["verify", &folder.path("none")], "cannot read"),
    ] {
        assert!(tapejit(args).refusal().contains(wanted), "{args:?}");
    }
    assert_eq!(read(&file), "my notes");
}

#[test]
fn a_run_ends_in_a_closed_set_only_where_a_proof_may_end_it() {
    let run = |more: &[&str]| tapejit(&[&["run", REGULAR, "--json"], more].concat()).json();
    for more in [&[][..], &["--max-steps", "1e4", "--prove"]] {
        assert_eq!(run(more)["proof"]["kind"], "closed-set", "{more:?}");
    }
    for more in [&[][..], &["--prove", "--engine", "leap"], &["--prove", "--engine", "jit"]] {
        assert_eq!(run(&[&["--max-steps", "1e4"], more].concat())["status"], "step-limit");
    }
}

#[test]
fn a_long_cycle_keeps_its_period_and_a_nondeterministic_machine_is_left_alone() {
    let cycler = tapejit(&["run", "1RB0RC---_1LB1LD---_0RA0LD---_1LA1RC---", "--json"]).json();
    assert_eq!(cycler["proof"]["period"], "17620");

    let text = tapejit(&["convert", REGULAR, "--to", "morphett"]).stdout;
    let run = |more: &[&str]| {
        let args = [&["run", "-", "--json", "--max-steps", "1e5", "--prove"], more].concat();
        piped(&args, format!("{text}idle _ _ r idle\nidle _ _ l idle\n")).json()
    };
    assert_eq!(run(&[])["proof"]["kind"], "closed-set");
    assert_eq!(run(&["--nondeterministic"])["status"], "step-limit");
}

#[test]
fn runs_of_any_one_tape_machine_have_certificates() {
    // A binary counter on a one-way tape, with a rule that stays where it is.
    let counter = "; counts for ever\n0 x x r up\nup 1 0 r up\nup 0 1 * back\nup _ 1 * back\n\
                   up x x r halt\nback * * l back\nback x x r up\n";
    let args = ["run", "-", "x101", "--left-edge", "halt", "--certificates", "-", "--json"];
    let output = piped(&args, counter);
    assert!(output.stderr.contains(r#""status":"never-halts""#), "{output:?}");
    assert_eq!(verdict(&["-"], &output.stdout), (Some(0), json!([true, "1", false, "0"])));

    let output = tapejit(&["run", "1###1####", "--certificates", "-"]);
    assert!(output.stdout.contains("? uncertified never-halts"), "{output:?}");
    assert!(output.stderr.contains("no certificate"), "{output:?}");
}

#[test]
fn a_batch_has_a_certificate_for_each_row_and_its_closed_sets_can_be_exported() {
    let folder = Folder::new();
    let list = format!("1RB1LB_1LA1RZ\n1RB---_0RA---\nbad\n{REGULAR}\n{WEIGHTED}\n");
    let (proofs, export) = (folder.path("proofs"), folder.path("export"));
    let args = ["batch", "-", "--prove", "--max-steps", "1e6", "--certificates", &proofs];
    assert_eq!(piped(&args, list).stdout.matches("NeverHalts").count(), 3);
    let text = read(&proofs);
    let starts = ["1RB1LB_1LA--- halts 6", "1RB---_0RA--- loop", "? undecided", REGULAR, WEIGHTED];
    assert!(
        text.lines().skip(1).zip(starts).all(|(line, start)| line.starts_with(start)),
        "{text}"
    );
    assert_eq!(verdict(&[&proofs, "--mitmwfar", &export], "").1, json!([true, "4", false, "1"]));
    insta::assert_snapshot!(read(&export));
}
