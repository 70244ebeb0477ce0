//! Runs every case in `tests/cases/` on every engine.
//!
//! A case is a line of JSON: `machine` (a path) or `text` (given on standard input), `args` that
//! follow it, `expect` (fields of the result by JSON pointer, without the first slash), and
//! optionally `engines` and `warns` (words on standard error, which must otherwise be empty).

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;
use serde_json::Value;

use crate::support::{files, machines, piped};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    machine: Option<String>,
    #[serde(default)]
    text: String,
    #[serde(default)]
    args: Vec<String>,
    expect: BTreeMap<String, Value>,
    engines: Option<Vec<String>>,
    warns: Option<String>,
}

fn cases() -> Vec<Case> {
    let text: String =
        files("tests/cases").iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}")))
        .collect()
}

#[test]
fn every_case_gives_its_result_on_every_engine() {
    for case in cases() {
        assert!(!case.expect.is_empty(), "{case:?}");
        for engine in case
            .engines
            .clone()
            .unwrap_or_else(|| ["interp", "jit", "auto"].map(String::from).to_vec())
        {
            let mut args =
                vec!["run", "--json", "--engine", &engine, case.machine.as_deref().unwrap_or("-")];
            args.extend(case.args.iter().map(String::as_str));
            let output = piped(&args, &case.text);
            let result = output.json();
            for (field, wanted) in &case.expect {
                assert_eq!(
                    result.pointer(&format!("/{field}")),
                    Some(wanted),
                    "{field} on {engine}: {case:?}\n{result}"
                );
            }
            let at_limit = result["status"].as_str().unwrap().ends_with("-limit");
            assert_eq!(output.code, Some(if at_limit { 3 } else { 0 }), "{case:?}");
            let as_expected = case
                .warns
                .as_ref()
                .map_or(output.stderr.is_empty(), |words| output.stderr.contains(words));
            assert!(as_expected, "{case:?}\n{}", output.stderr);
        }
    }
}

#[test]
fn every_example_machine_has_a_case() {
    let cases = cases();
    for file in machines() {
        assert!(
            cases.iter().flat_map(|case| &case.machine).any(|machine| file.ends_with(machine)),
            "{file:?}"
        );
    }
}
