//! Runs the examples in the manual.
//!
//! In a `console` block, a line that starts with `$ tapejit` is a command and the lines up to the
//! next are what it prints. `...` stands for any text, line breaks included.

use std::fs;
use std::path::Path;

use crate::support::{files, tapejit};

#[test]
fn every_example_prints_what_the_manual_says() {
    let (mut examples, mut wrong) = (0, Vec::new());
    for (path, text) in pages() {
        for block in
            text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap())
        {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, wanted) = example.split_once('\n').unwrap_or((example, ""));
                let words = words(command);
                assert_eq!(words[0], "tapejit", "{path}");
                let output = tapejit(&words[1..].iter().map(String::as_str).collect::<Vec<_>>());
                let orders =
                    [output.stderr.clone() + &output.stdout, output.stdout + &output.stderr];
                if !orders.iter().any(|printed| matches(&tidy(wanted), &tidy(printed))) {
                    wrong.push(format!("{path}: {command}\nprinted:\n{}", orders[0]));
                }
                examples += 1;
            }
        }
    }
    assert!(wrong.is_empty() && examples > 30, "{examples} examples\n{}", wrong.join("\n"));
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, text) in pages() {
        for target in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            let is_local = !target.contains("://") && !target.contains(char::is_whitespace);
            assert!(
                !is_local || Path::new(&path).with_file_name(target).exists(),
                "{path}: {target}"
            );
        }
    }
}

fn pages() -> Vec<(String, String)> {
    let readme = Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md");
    let paths =
        files("docs").into_iter().filter(|path| path.extension().is_some_and(|end| end == "md"));
    paths
        .chain([readme])
        .map(|path| (path.display().to_string(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Splits at spaces outside quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (None, ' ') => words.push(String::new()),
            (Some(open), _) if open == character => quote = None,
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words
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
