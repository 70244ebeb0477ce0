//! Runs the examples in the manual and in the program's help.
//!
//! In a `console` block, a line that starts with `$ ` is a command and the lines up to the next are
//! what it prints. `...` stands for any text, line breaks included.
//!
//! A guide runs from top to bottom in an empty folder. If the prose before one of its blocks ends
//! in a file's name and a colon, the block is that file, or with `diff` a change to it.

mod links;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{files, tapejit};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_example_prints_what_the_manual_says() {
    let mut checked = Checked::default();
    for (path, text) in pages().iter().filter(|(path, _)| !is_guide(path)) {
        for part in parts(text).filter(|part| part.language == "console") {
            checked.run(part.code, path, Path::new(ROOT));
        }
    }
    checked.expect_at_least(30);
}

#[test]
fn every_guide_can_be_followed_in_an_empty_folder() {
    let mut checked = Checked::default();
    for (path, text) in pages().iter().filter(|(path, _)| is_guide(path)) {
        let folder = tempfile::tempdir().unwrap();
        for Part { prose, language, code } in parts(text) {
            let name = prose.trim_end().strip_suffix("`:").and_then(|it| it.rsplit('`').next());
            match (language, name.map(|name| folder.path().join(name))) {
                ("console", _) => checked.run(code, path, folder.path()),
                ("diff", Some(file)) => change(&file, code),
                ("text" | "csv", Some(file)) => fs::write(file, code).unwrap(),
                // An `sh` block has what takes hours, or needs a terminal.
                _ => assert!(language == "sh" || code.is_empty(), "{path:?}: {code}"),
            }
        }
    }
    checked.expect_at_least(20);
}

#[test]
fn the_examples_in_the_help_work_in_an_empty_folder() {
    let overview = tapejit(&["--help"]).stdout;
    let (groups, _) = overview.split_once("\nOptions:").unwrap();
    let names = groups.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let pages = Vec::from_iter(names.map(|name| (name, tapejit(&[name, "--help"]).stdout)));
    assert!(pages.len() > 15, "{overview}");
    for (name, help) in pages.iter().chain([&("run", overview.clone())]) {
        let (_, examples) = help.split_once("\nExamples:\n").unwrap_or_default();
        assert!(examples.contains(&format!("tapejit {name} ")), "{help}");
        let folder = tempfile::tempdir().unwrap();
        // The whole suite of benchmarks takes minutes.
        for example in examples.lines().map(str::trim).filter(|&line| line != "tapejit bench") {
            let output = shell::run(example, folder.path());
            let works = match output.code {
                Some(0) => true,
                Some(1) => example.starts_with("tapejit test machines/class"),
                Some(3) => example.contains("--max-steps"),
                _ => output.stderr.contains("`debug` needs a terminal"),
            };
            assert!(works, "{example}: {output:?}");
        }
    }
}

/// The commands that were run, and those that did not print what their page says.
#[derive(Default)]
struct Checked {
    commands: usize,
    wrong: Vec<String>,
}

impl Checked {
    fn run(&mut self, block: &str, page: &Path, folder: &Path) {
        for example in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, wanted) = example.split_once('\n').unwrap_or((example, ""));
            let output = shell::run(command, folder);
            let orders = [output.stderr.clone() + &output.stdout, output.stdout + &output.stderr];
            if !orders.iter().any(|printed| matches(&tidy(wanted), &tidy(printed))) {
                self.wrong.push(format!("{}: {command}\nprinted:\n{}", page.display(), orders[0]));
            }
            self.commands += 1;
        }
    }

    fn expect_at_least(self, least: usize) {
        let Self { commands, wrong } = self;
        assert!(wrong.is_empty() && commands >= least, "{commands} commands\n{}", wrong.join("\n"));
    }
}

/// Replaces the `-` lines of `diff` in `file` with its `+` lines.
fn change(file: &Path, diff: &str) {
    let [old, new] = ['-', '+'].map(|sign| {
        let lines = diff.split_inclusive('\n').filter_map(|line| line.strip_prefix([sign, ' ']));
        lines.collect::<String>()
    });
    let text = fs::read_to_string(file).unwrap();
    assert_eq!(text.matches(&old).count(), 1, "{diff}");
    fs::write(file, text.replace(&old, &new)).unwrap();
}

/// The README and the pages under `docs/`, with their text.
fn pages() -> Vec<(PathBuf, String)> {
    let mut paths = files("docs");
    paths.retain(|path| path.extension().is_some_and(|end| end == "md"));
    paths.push(Path::new(ROOT).join("README.md"));
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn is_guide(page: &Path) -> bool {
    page.starts_with(Path::new(ROOT).join("docs/guides"))
}

/// Some prose and the block of code after it, which at the end of a page is empty.
struct Part<'a> {
    prose: &'a str,
    language: &'a str,
    code: &'a str,
}

fn parts(page: &str) -> impl Iterator<Item = Part<'_>> {
    let mut rest = Some(page);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((prose, block)) = text.split_once("\n```") else {
            return Some(Part { prose: text, language: "", code: "" });
        };
        let (language, block) = block.split_once('\n').unwrap();
        let (code, fence) = block.split_at(block.find("\n```").unwrap() + 1);
        rest = fence.strip_prefix("```");
        Some(Part { prose, language, code })
    })
}

fn tidy(text: &str) -> String {
    text.trim_end().lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((before, after)) = pattern.split_once("...") else { return pattern == text };
    let Some(rest) = text.strip_prefix(before) else { return false };
    // A line of dots alone may also stand for no lines.
    let no_lines = (before.is_empty() || before.ends_with('\n'))
        && after.strip_prefix('\n').is_some_and(|after| matches(after, rest));
    no_lines
        || (0..=rest.len())
            .filter_map(|skipped| rest.get(skipped..))
            .any(|rest| matches(after, rest))
}
