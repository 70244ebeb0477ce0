//! `tapejit bench`. Where there is no C compiler, the engines are checked without it.

use serde_json::{Value, json};

use crate::support::{command, has_c_compiler, piped, tapejit};

const BB4: &str = "machines/standard/bb4.txt";
const COUNTER: &str = "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB";

#[track_caller]
fn bench(args: &[&str], stdin: &str) -> Value {
    let output = piped(&[&["bench", "--json", "--timeout", "10m"], args].concat(), stdin);
    let results = output.json();
    let verdict = (output.code, &results["agree"], &results["compared"]);
    assert_eq!(verdict, (Some(0), &json!(true), &json!(true)), "{results}");
    results
}

/// One field of each engine's entry, with C's first if there is a compiler.
fn column<'a>(machine: &'a Value, field: &str) -> Vec<&'a Value> {
    let entries = machine["engines"].as_array().unwrap();
    assert_eq!(entries[0]["engine"], "c");
    entries.iter().skip(usize::from(!has_c_compiler())).map(|entry| &entry[field]).collect()
}

#[test]
fn it_times_each_engine_and_says_what_it_skipped() {
    let machines = [COUNTER, BB4, "machines/smtm/invert.smtm"];
    let results =
        bench(&[&["--max-steps", "123456", "--repeats", "2"], &machines[..]].concat(), "");
    for (index, steps) in [(0, "123456"), (1, "107")] {
        let machine = &results["machines"][index];
        assert!(column(machine, "steps").iter().all(|found| *found == steps), "{machine}");
        assert!(column(machine, "ratio").iter().all(|ratio| ratio.as_f64() > Some(0.0)));
    }
    let skipped = column(&results["machines"][2], "skipped");
    let skipped: Vec<bool> = skipped.into_iter().map(Value::is_string).collect();
    assert!([false, false, false, true, false].ends_with(&skipped), "{results}");

    let without =
        command(&["bench", BB4, "--engines", "jit"]).env("CC", "no-such-compiler").output();
    let without = String::from_utf8(without.unwrap().stdout).unwrap();
    assert!(without.contains("skipped: cannot run no-such-compiler"), "{without}");
}

#[test]
fn inputs_come_from_flags_or_a_file() {
    let args = ["machines/t/add.t", "--engines", "interp,jit", "--repeats", "1"];
    for inputs in [&["--input", "2", "--input", "3"][..], &["--input-file", "-"]] {
        let results = bench(&[&args, inputs].concat(), "2\n3\n");
        assert!(column(&results["machines"][0], "steps").iter().all(|steps| *steps == "7"));
    }
    assert!(
        tapejit(&["bench", args[0], "--input", "x"]).refusal().contains("not a natural number")
    );
}

#[test]
fn every_program_of_the_suite_runs_on_its_input_and_agrees_with_c() {
    let args = ["--suite", "programs", "--engines", "interp,jit", "--repeats", "1"];
    let results = bench(&[&args[..], &["--max-steps", "300001"]].concat(), "");
    let machines = results["machines"].as_array().unwrap();
    assert!(machines.len() >= 8);
    for machine in machines {
        assert!(column(machine, "steps").iter().all(|steps| *steps == "300001"), "{machine}");
    }
    let mean = &results["mean_ratio_to_c_by_class"]["programs"]["jit"];
    assert_eq!(mean.is_f64(), has_c_compiler(), "{results}");
}

#[test]
fn a_run_of_no_steps_has_no_ratio() {
    let args = [BB4, "--max-steps", "0", "--engines", "interp,jit", "--repeats", "1"];
    let results = bench(&args, "");
    assert!(column(&results["machines"][0], "ratio").iter().all(|ratio| ratio.is_null()));
    assert_eq!(results["mean_ratio_to_c"], json!({}));
    let table = tapejit(&[&["bench"], &args[..]].concat()).stdout;
    assert!(table.contains("no step was taken") && !table.contains('×'), "{table}");
}
