//! Continuing a results file, and refusing to.

use std::fs;

use super::{BB2, BB3, Folder, read, rows};
use crate::support::{Output, piped, tapejit};

const FIXTURES: &str = "tests/fixtures/batch";

/// These files were written by the first release and cut short. They must never be made again.
#[test]
fn files_in_version_1_are_continued() {
    for (name, flags, done) in [
        ("v1.txt", "--max-steps 100", 7),
        ("v1-one-row.txt", "--max-steps 100", 5),
        ("v1.jsonl", "--max-steps 1e2 --timeout 90.5s --max-memory 1G --shard 1/2 --json", 3),
    ] {
        let list = format!("{FIXTURES}/{}.list", name.split_once('.').unwrap().0);
        let (folder, stored) = (Folder::new(), read(&format!("{FIXTURES}/{name}")));
        let file = folder.write(name, &stored);
        folder.write(&format!("{name}.tapejit"), read(&format!("{FIXTURES}/{name}.tapejit")));
        let args: Vec<&str> = ["batch", &list].into_iter().chain(flags.split(' ')).collect();
        let output = tapejit(&[&args[..], &["-o", &file]].concat());
        assert!(output.stderr.contains(&format!(": {done} already done")), "{output:?}");

        let (kept, continued) = (&stored[..=stored.rfind('\n').unwrap()], read(&file));
        let added = continued.strip_prefix(kept).unwrap();
        assert_eq!(rows(added), rows(&tapejit(&args).stdout)[done..]);
    }
}

#[test]
fn a_file_cut_at_any_byte_is_continued() {
    let folder = Folder::new();
    let list = folder.write("list", format!("{BB2} Halt 6 4\nbad é\n1RB 1LB  1LA ---\n"));
    for (form, stride) in [(&[][..], 1), (&["--json"], 7)] {
        let file = folder.path(&format!("rows{stride}"));
        let args = [&["batch", &list, "-o", &file], form].concat();
        tapejit(&args);
        let whole = read(&file);
        assert_eq!(whole.lines().count(), 3);
        for cut in (0..=whole.len()).rev().step_by(stride) {
            // A power cut may leave zeros at the end.
            fs::write(&file, [&whole.as_bytes()[..cut], &[0; 2][..cut % 3]].concat()).unwrap();
            let output = tapejit(&args);
            assert!(output.code == Some(2) && output.stderr.contains("1 error"), "{output:?}");
            assert_eq!(rows(&read(&file)), rows(&whole), "cut at {cut}");
        }
    }
}

/// A finished batch of two machines.
struct Finished {
    folder: Folder,
    list: String,
    file: String,
}

impl Finished {
    fn new() -> Self {
        let folder = Folder::new();
        let (list, file) = (folder.write("list", format!("{BB2}\n{BB3}\n")), folder.path("rows"));
        let finished = Self { folder, list, file };
        assert_eq!(finished.run(&finished.list, "--max-steps 1000", "").code, Some(0));
        finished
    }

    fn run(&self, list: &str, flags: &str, stdin: &str) -> Output {
        let args = ["batch", list, "-o", &self.file].into_iter().chain(flags.split_whitespace());
        piped(&args.collect::<Vec<_>>(), stdin)
    }

    #[track_caller]
    fn refuses(&self, list: &str, flags: &str, stdin: &str, cause: &str) {
        let files = || ["rows", "rows.tapejit"].map(|name| fs::read(self.folder.path(name)).ok());
        let (before, output) = (files(), self.run(list, flags, stdin));
        assert!(output.refusal().contains(cause), "{output:?}");
        assert_eq!(files(), before);
    }
}

#[test]
fn other_limits_are_refused() {
    let batch = Finished::new();
    for (flags, cause) in [
        ("--max-steps 999", "made with --max-steps 1000, and this batch has --max-steps 999"),
        ("", "has no --max-steps"),
        ("--max-steps 1000 --timeout 1m", "made with no --timeout"),
        ("--max-steps 1000 --max-memory 1G", "no --max-memory"),
        ("--max-steps 1000 --prove --json", "has --json and --prove"),
        ("--max-steps 1000 --shard 0/2", "has --shard 0/2"),
        ("--max-steps 1000 --left-edge stay", "has --left-edge stay"),
        ("--max-steps 1000 --lang standard", "has --lang standard"),
    ] {
        batch.refuses(&batch.list, flags, "", cause);
    }
    let same = batch.run(&batch.list, "--max-steps 1e3 --engine jit --jobs 5 --shard 0/1", "");
    assert!(same.code == Some(0) && same.stderr.contains("2 already done"), "{same:?}");
}

#[test]
fn another_list_is_refused() {
    let (batch, flags) = (Finished::new(), "--max-steps 1000");
    let longer = format!("{BB2}\n{BB3}\n{BB2}\n");
    batch.refuses(&batch.folder.write("other", &longer), flags, "", "a different list");
    batch.refuses("-", flags, &format!("{BB2}\n{BB2}\n"), "row 2 is not for `1RB1LB_1LA1RZ`");
    batch.refuses("-", flags, BB2, "no machine for row 2");

    // A pipe can be checked only as far as the rows go, so a list may grow through one.
    assert_eq!(batch.run("-", flags, &longer).code, Some(0));
    assert_eq!(read(&batch.file), piped(&["batch", "-"], longer).stdout);
}

#[test]
fn a_damaged_newer_or_foreign_file_is_refused() {
    let batch = Finished::new();
    let refuses = |cause| batch.refuses(&batch.list, "--max-steps 1000", "", cause);
    let (whole, record) = (read(&batch.file), read(&batch.folder.path("rows.tapejit")));
    for (content, cause) in [
        (whole.replace("Halt 6 4", "Halt 6"), "row 1 is damaged"),
        (whole.replace("Halt 21", "Hilt 21"), "row 2 is damaged"),
        (whole.repeat(2), "no machine for row 3"),
        ("my notes".to_owned(), "row 1 is not for"),
    ] {
        batch.folder.write("rows", content);
        refuses(cause);
    }
    batch.folder.write("rows", &whole);
    for (content, cause) in [
        (r#"{"format": "tapejit-batch", "version": 2}"#, "needs a newer tapejit"),
        (r#"{"format": "other", "version": 1}"#, "does not describe a batch"),
        (&record[..record.len() / 2], "rows.tapejit` is damaged"),
    ] {
        batch.folder.write("rows.tapejit", content);
        refuses(cause);
    }
    fs::remove_file(batch.folder.path("rows.tapejit")).unwrap();
    refuses("to say how it was made");
}
