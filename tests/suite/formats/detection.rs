//! No text is silently run as a language that it is not in, and one slip gives one error.

use std::fs;

use tapejit::Machine;

use crate::support::{machines, piped};

/// Each example that is a machine, with its path and language.
fn examples() -> Vec<(String, String, &'static str)> {
    let example = |path: std::path::PathBuf| {
        let (text, name) = (fs::read_to_string(&path).unwrap(), path.display().to_string());
        let machine = Machine::parse(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
        (name, text, machine.language())
    };
    machines().into_iter().map(example).collect()
}

/// The two differ in one rule, and read the same texts.
fn are_twins(one: &str, other: &str) -> bool {
    one == other || matches!((one, other), ("t", "quadruples") | ("quadruples", "t"))
}

#[test]
fn no_other_reader_takes_an_example_without_a_word() {
    let (examples, mut taken) = (examples(), Vec::new());
    let help = Machine::parse_as("", "?").unwrap_err().to_string();
    let languages: Vec<&str> = help.split_once("languages are ").unwrap().1.split(", ").collect();
    for language in languages {
        assert!(examples.iter().any(|example| example.2 == language), "no example of {language}");
        for (path, text, _) in examples.iter().filter(|example| !are_twins(example.2, language)) {
            if Machine::parse_as(text, language).is_ok() {
                let said = piped(&["check", "-", "--lang", language], text).stderr;
                assert!(said.contains("probably for another simulator"), "{path} as {language}");
                taken.push(language);
            }
        }
    }
    // Only Morphett's reader skips lines, and only when it is named.
    assert!(taken.iter().all(|&language| language == "morphett"), "{taken:?}");
}

/// The text with each of its lines in turn replaced by each thing that `damage` makes of it.
fn damaged(text: &str, damage: fn(&str) -> Vec<String>) -> Vec<(String, String)> {
    /// More lines than this are thinned out.
    const MOST: usize = 60;
    let lines: Vec<&str> = text.lines().collect();
    let chosen = (0..lines.len()).step_by(lines.len().div_ceil(MOST));
    let replace = |at: usize, wrong: String| {
        ([&lines[..at], &[&wrong], &lines[at + 1..]].concat().join("\n"), wrong)
    };
    chosen
        .flat_map(|at| damage(lines[at]).into_iter().map(move |wrong| replace(at, wrong)))
        .collect()
}

#[test]
fn a_damaged_line_never_changes_the_language() {
    const FOREIGN: [&str; 5] =
        ["0 a b r 1", "C1,0,1,C2", "δ(q, a) = (p, b, R)", "1RB1LB_1LA1RZ", "start: q0"];
    let damage = |line: &str| {
        let (front, back) = line.split_at(line.floor_char_boundary(line.len() / 2));
        let own = ["", front, back, &line[line.ceil_char_boundary(1)..], &format!("{line} ?")];
        own.into_iter().chain(FOREIGN).map(str::to_owned).collect()
    };
    let (mut refused, mut run) = (0, 0);
    for (path, text, language) in examples() {
        // In a shorter machine, a line of another language would be half of the text.
        let is_code = |line: &&str| !line.is_empty() && !line.starts_with(['#', ';', '/']);
        let is_long = text.lines().filter(is_code).count() > 2;
        let is_fair = |(_, wrong): &(String, String)| is_long || !FOREIGN.contains(&&**wrong);
        for (text, wrong) in damaged(&text, damage).into_iter().filter(is_fair) {
            let found = Machine::parse(&text).map(|machine| machine.language());
            assert!(
                found.as_ref().is_ok_and(|&it| it == language) || found.is_err(),
                "{path}, {wrong:?}: {found:?}"
            );
            *(if found.is_ok() { &mut run } else { &mut refused }) += 1;
        }
    }
    assert!(refused > 1000 && run > 1000, "{refused} refused, {run} run");
}

#[test]
fn one_slip_gives_one_error() {
    let slips = |line: &str| {
        let places = line.char_indices().step_by(line.len().div_ceil(12).max(1));
        let around = places.map(|(at, slip)| (&line[..at], &line[at + slip.len_utf8()..]));
        around
            .flat_map(|(front, back)| ["", "?"].map(|slip| [front, slip, back].concat()))
            .collect()
    };
    let (mut refused, mut cascades) = (0, String::new());
    for (path, text, _) in examples() {
        for (text, wrong) in damaged(&text, slips) {
            let Err(error) = Machine::parse(&text) else { continue };
            let message = error.to_string();
            let errors: Vec<&str> =
                message.lines().filter(|line| line.starts_with("error")).collect();
            refused += 1;
            if errors.len() != 1 {
                cascades += &format!("{path}, {wrong:?}: {errors:?}\n");
            }
        }
    }
    assert!(refused > 1000 && cascades.is_empty(), "{cascades}");
}

#[test]
fn a_flood_of_errors_is_told_briefly() {
    for (start, piece) in [
        ("", "["),
        ("const d = [", "["),
        ("const d = [", "[1],"),
        ("{\"alphabet\": 1, \"states\": 1, \"finals\":", "["),
        ("", "C1,2,3,C4\n"),
        ("", "δ(q, a) = (p, b, X)\n"),
        ("#q0 = a\n", "a b c d e\n"),
        ("", "1######"),
        ("", "1RB1X"),
        ("", "Y[0] = NAND(a)\n"),
    ] {
        let text = start.to_owned() + &piece.repeat(1_000_000 / piece.len());
        let message = Machine::parse(text).unwrap_err().to_string();
        assert!(message.len() < 2500 && message.matches("error").count() == 1, "{message}");
    }
}

#[test]
fn what_is_for_another_simulator_is_refused_with_the_cause() {
    let rules = "0 a b r 0\n0 b a r 0\n0 _ _ l 1\n";
    for (text, cause) in [
        (format!("#! end 1\n# Swaps.\n{rules}"), "Tursi"),
        (format!("tr\n{rules}acc\n1\nrun\nab"), "Politecnico di Milano"),
        ("<structure type='editor_panel'/>".into(), "JFLAP 8"),
        ("{\"states\": [], \"initialState\": 0}".into(), "Automatarium"),
        ("00, ,<,01\n01,0,1,02".into(), "`.tu`"),
        (format!("blank: B\n{rules}"), "looks like a declaration"),
        (format!("{rules}accept 1"), "looks like a declaration"),
        (format!("#start=1\n{rules}"), "looks like a declaration"),
        (rules.to_owned() + &"1 a a < 1\n".repeat(5), "5 of 8 lines are not rules"),
        ("q0 a q1 b R\nq1 b q0 a L".into(), "no rule for the start marker"),
        ("q0,a,q1,b,R\nq1,b,q0,a,L".into(), "no headings"),
        ("C1,0,1,C2; C2,1,L,C1".into(), "`;` starts a comment"),
    ] {
        let output = piped(&["run", "-"], &text);
        assert!(output.refusal().contains(cause), "{text}\n{output:?}");
        let forced =
            output.stderr.split_once("`--lang ").and_then(|(_, rest)| rest.split_once('`'));
        if let Some((language, _)) = forced {
            let output = piped(&["check", "-", "--lang", language], &text);
            assert!(output.code == Some(0) && output.stderr.contains(cause), "{output:?}");
        }
    }
}
