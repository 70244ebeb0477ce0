//! `tapejit examples`, and the index of `machines/`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::support::{Output, command, fed, files, machines, tapejit};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    file: String,
    title: String,
    language: String,
    inputs: Vec<String>,
    #[serde(default)]
    nondeterministic: bool,
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("machines")
}

fn index() -> Vec<Entry> {
    serde_json::from_slice(&fs::read(source().join("index.json")).unwrap()).unwrap()
}

/// The files under `folder` with their contents, by their paths within it.
fn contents(folder: &Path) -> BTreeMap<PathBuf, String> {
    let read = |path: PathBuf| {
        (path.strip_prefix(folder).unwrap().to_owned(), fs::read_to_string(&path).unwrap())
    };
    files(folder).into_iter().map(read).collect()
}

fn tapejit_in(folder: &Path, args: &[&str]) -> Output {
    fed(command(args).current_dir(folder), "")
}

#[test]
fn the_index_has_each_machine_once_and_each_language_in_one_place() {
    let (index, mut present) = (index(), machines());
    present.retain(|path| !path.starts_with(source().join("class")));
    let mut listed = Vec::from_iter(index.iter().map(|entry| source().join(&entry.file)));
    listed.sort();
    present.sort();
    assert_eq!(listed, present);

    let mut languages = Vec::from_iter(index.iter().map(|entry| &entry.language));
    languages.dedup();
    assert_eq!(languages.len(), BTreeSet::from_iter(&languages).len(), "{languages:?}");
}

#[test]
fn each_example_is_listed_and_halts_on_its_inputs_without_a_warning() {
    let (listing, help) = (tapejit(&["examples"]).stdout, tapejit(&["--help"]).stdout);
    let (help, mut languages) = (help.replace('\n', " "), BTreeSet::new());
    for entry in index() {
        let line = listing.lines().find(|line| line.contains(&entry.file));
        assert!(line.is_some_and(|line| line.ends_with(&entry.title)), "{entry:?}");
        assert!(help.contains(&entry.language), "{entry:?}");

        let path = format!("machines/{}", entry.file);
        let mut args = vec!["run", "--json", &path];
        args.extend(entry.inputs.iter().map(String::as_str));
        args.extend(entry.nondeterministic.then_some("--nondeterministic"));
        let output = tapejit(&args);
        assert!(output.json()["status"] == "halted" && output.stderr.is_empty(), "{output:?}");
        languages.insert((entry.language, output.json()["language"].to_string()));
    }
    // The index's names and those of `--lang` go in pairs.
    let (names, keys): (BTreeSet<_>, BTreeSet<_>) = languages.iter().cloned().unzip();
    assert_eq!([names.len(), keys.len()], [languages.len(); 2], "{languages:?}");
    assert!(listing.contains("  onesharp/move.1sharp '1#' '##1'  "), "{listing}");
    assert!(listing.contains("\n  jflap/anbn.csv\n") && !listing.contains("index.json"));
}

#[test]
fn an_example_is_printed_by_any_of_its_names() {
    let text = fs::read_to_string(source().join("t/add.t")).unwrap();
    for name in ["t/add.t", "machines/t/add.t", "t/add", "add.t", "add", "ADD"] {
        assert_eq!(tapejit(&["examples", name]).stdout, text, "{name}");
    }
}

#[test]
fn a_name_that_is_not_one_example_gets_a_suggestion() {
    for (name, fault, help) in [
        ("bubblesort", "no example called", "did you mean `programs/bubble-sort.tm`?"),
        ("t/dad.t", "no example called", "did you mean `t/add.t`?"),
        ("parity", "several examples", "did you mean `nand-tm/parity.nand` or `t/parity.t`?"),
        ("zzz", "no example called", "`tapejit examples` lists them"),
        ("", "no example called", "`tapejit examples` lists them"),
        ("../Cargo.toml", "no example called", "`tapejit examples` lists them"),
    ] {
        let output = tapejit(&["examples", name]);
        assert!(output.refusal().contains(fault) && output.stderr.contains(help), "{output:?}");
    }
}

#[test]
fn a_copy_has_every_example_and_overwrites_nothing() {
    let desk = tempfile::tempdir().unwrap();
    let (folder, mut wanted) = (desk.path().join("new/machines"), contents(&source()));
    wanted.remove(Path::new("index.json"));
    let copy = || tapejit_in(desk.path(), &["examples", "--copy", "new/machines"]);
    assert_eq!(copy().stdout, format!("wrote {} files in `new/machines`\n", wanted.len()));
    assert_eq!(contents(&folder), wanted);

    fs::remove_file(folder.join("t/parity.t")).unwrap();
    fs::write(folder.join("t/add.t"), "my own work").unwrap();
    wanted.insert("t/add.t".into(), "my own work".into());
    let again = copy();
    assert!(again.stdout.starts_with("wrote 1 file in"), "{again:?}");
    assert!(again.stderr.lines().count() == 1 && again.stderr.contains("add.t` differs"));
    assert_eq!(contents(&folder), wanted);

    let onto_file = tapejit_in(&folder, &["examples", "--copy", "t/add.t"]);
    assert!(onto_file.refusal().contains("cannot write `t/add.t"), "{onto_file:?}");
}

#[test]
fn a_missing_example_says_where_to_get_it() {
    let desk = tempfile::tempdir().unwrap();
    for (path, is_example) in
        [("machines/t/add.t", true), ("machines/class", true), ("machines/mine.t", false)]
    {
        let output = tapejit_in(desk.path(), &["check", path]);
        assert_eq!(output.refusal().contains("examples --copy"), is_example, "{output:?}");
    }
}
