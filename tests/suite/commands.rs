//! `run`, `compare`, `check` and `emit`: their arguments, limits and exit codes.

use std::fs;

use serde_json::json;

use crate::support::{Output, command, machines, piped, tapejit};

const BB4: &str = "machines/standard/bb4.txt";
const BB5: &str = "machines/standard/bb5.txt";
/// No engine can finish this one or prove anything about it.
const ENDLESS: &str = "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA";
const COUNTER: &str = "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB";

#[test]
fn the_result_has_the_documented_fields_in_order() {
    let result = tapejit(&["run", "--json", "1RB1LB_1LA1RZ"]).json();
    let keys: Vec<&str> = result.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(
        keys,
        [
            "status",
            "reason",
            "steps",
            "state",
            "output",
            "accepted",
            "tapes",
            "language",
            "engine",
            "compile_seconds",
            "run_seconds"
        ]
    );
    assert_eq!(
        result["tapes"],
        json!([{"head": "0", "start": "-2", "nonblank": "4", "cells": "1111"}])
    );
}

#[test]
fn a_step_limit_is_exact_in_the_middle_of_compiled_code() {
    let compiled = "tests/fixtures/counter.ir";
    for (machine, steps) in [(BB5, "9,876,543"), (COUNTER, "7_654_321"), (compiled, "27654321")] {
        let [interp, jit, auto] = ["interp", "jit", "auto"].map(|engine| {
            tapejit(&["run", "--json", "--engine", engine, "--max-steps", steps, machine])
        });
        assert_eq!(
            (jit.code, &jit.json()["steps"]),
            (Some(3), &json!(steps.replace([',', '_'], "")))
        );
        for other in [&jit, &auto] {
            assert_eq!(
                (&other.json()["tapes"], &other.json()["state"]),
                (&interp.json()["tapes"], &interp.json()["state"])
            );
        }
        assert!(machine != compiled || jit.json()["compile_seconds"].as_f64() > Some(0.0));
    }
}

#[test]
fn time_and_memory_limits_print_the_configuration_reached() {
    for engine in ["interp", "jit"] {
        let timed = tapejit(&["run", "--json", "--engine", engine, "--timeout", "50ms", ENDLESS]);
        assert_eq!((timed.code, &timed.json()["status"]), (Some(3), &json!("time-limit")));
        assert_ne!(timed.json()["tapes"][0]["nonblank"], "0");

        for machine in ["1RA1RA", "1LA1LA"] {
            let full = tapejit(&[
                "run",
                "--json",
                "--engine",
                engine,
                "--max-memory",
                "4M",
                "--max-steps",
                "1e12",
                machine,
            ]);
            let result = full.json();
            assert_eq!((full.code, &result["status"]), (Some(3), &json!("memory-limit")));
            assert_eq!(result["steps"], result["tapes"][0]["nonblank"]);
            assert!(
                (2 << 20..4 << 20)
                    .contains(&result["steps"].as_str().unwrap().parse::<u32>().unwrap()),
                "{result}"
            );
        }
    }
}

#[test]
fn a_small_machine_finishes_within_a_small_memory_limit() {
    let champion = "machines/standard/bb5.txt";
    for engine in ["jit", "auto"] {
        let run = tapejit(&["run", champion, "--json", "--engine", engine, "--max-memory", "1M"]);
        assert_eq!((run.code, &run.json()["steps"]), (Some(0), &json!("47176870")), "{engine}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_prints_the_configuration_reached() {
    use std::process::{Command, Stdio};

    for engine in ["interp", "jit", "auto"] {
        let child = command(&["run", "--json", "--engine", engine, ENDLESS])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let catches_sigint = || {
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
        };
        while !catches_sigint() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let output = Output::from(child.wait_with_output().unwrap());
        assert_eq!((output.code, &output.json()["status"]), (Some(130), &json!("interrupted")));
    }
}

#[test]
fn inputs_come_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("inputs");
    fs::write(&path, "20\r\n22\r\n").unwrap();
    assert_eq!(
        tapejit(&["run", "--json", "machines/t/add.t", "--input-file", path.to_str().unwrap()])
            .json()["output"],
        "42"
    );
}

#[test]
fn bad_usage_is_refused_with_the_cause() {
    for (args, cause) in [
        (&["run", "missing.tm"][..], "cannot read `missing.tm`"),
        (&[BB4], "tapejit run machines/standard/bb4.txt"),
        (&["1RB1LB_1LA1RZ"], "tapejit run 1RB1LB_1LA1RZ"),
        (&["run", "machines"], "cannot read `machines`"),
        (&["run", BB4, "--lang", "cobol"], "no language called `cobol`"),
        (&["run", BB4, "--state", "Q"], "no state called `Q`"),
        (&["run", BB4, "--state", "b"], "did you mean `B`?"),
        (&["run", "-", "--input-file", "-"], "cannot both be standard input"),
        (&["run", "1RB 1LB  1LA 1RZ\n1RB 0LB  1LA 1RZ"], "more here after the machine"),
        (&["run", "1RB1LB 1LA1RZ\n1RB0LB 1LA1RZ"], "more here after the machine"),
        (&["run", BB4, "--engine", "fast"], "auto, interp, jit, leap"),
        (&["run", BB4, "--tape", "1Q1"], "names state Q"),
        (&["run", BB4, "1", "1"], "has 1 tape and was given 2 inputs"),
        (&["run", BB4, "--max-steps", "1,5"], "whole number"),
        (&["run", "machines/t/add.t", "two"], "not a natural number"),
        (&["run", "machines/t/add.t", "99999999999999999999999"], "over the limit"),
        (&["run", "machines/a-machine/invert.js", "--left-edge", "stay"], "two-way tapes"),
        (&["run", "machines/ir/unload.ir", "2"], "not a symbol below 2"),
        (&["compare", BB4, "--engines", "jit"], "takes two engines"),
    ] {
        assert!(tapejit(args).refusal().contains(cause), "{args:?}");
    }
}

#[test]
fn compare_agrees_to_the_end_or_to_a_limit() {
    let halted = tapejit(&["compare", "--json", BB4]);
    assert_eq!(
        (halted.code, &halted.json()["agree"], &halted.json()["steps"]),
        (Some(0), &json!(true), &json!("107"))
    );
    let limited = tapejit(&["compare", "--json", COUNTER, "--max-steps", "3e6"]);
    assert_eq!(
        (limited.code, &limited.json()["agree"], &limited.json()["steps"]),
        (Some(0), &json!(true), &json!("3000000"))
    );
    let timed = tapejit(&["compare", "--json", ENDLESS, "--timeout", "100ms"]);
    assert_eq!(
        (timed.code, &timed.json()["agree"], &timed.json()["status"]),
        (Some(0), &json!(true), &json!("time-limit"))
    );
}

#[test]
fn compare_says_how_many_steps_it_checked() {
    let args =
        ["compare", COUNTER, "--max-steps", "3e7", "--windows", "4", "--window-steps", "1e5"];
    let found = tapejit(&[&args[..], &["--json", "--engines", "jit,interp"]].concat()).json();
    assert_eq!(
        ["agree", "steps", "windows", "checked_steps"].map(|field| &found[field]),
        [&json!(true), &json!("30000000"), &json!(4), &json!("400000")]
    );
    assert_eq!(found["results"][1]["engine"], "jit");
    for args in [
        &[BB4, "--max-steps", "0"][..],
        &[BB4, "--max-steps", "0", "--windows", "3"],
        &[BB4, "--state", "Z"],
    ] {
        let output = tapejit(&[&["compare"], args].concat());
        assert!(
            output.stdout.starts_with("no steps of interp and jit were compared"),
            "{output:?}"
        );
    }
}

#[test]
fn every_example_is_emitted_at_every_stage_and_its_ir_reads_back() {
    for path in machines() {
        let path = path.to_str().unwrap();
        let input: &[&str] = if path.contains("nand-circ") { &["00000000"] } else { &[] };
        let [ir, paths, clif, asm] = ["ir", "opt-ir", "clif", "asm"].map(|stage| {
            let output = tapejit(&[&["emit", path, "--as", stage], input].concat());
            assert_eq!(output.code, Some(0), "{path} as {stage}: {output:?}");
            output.stdout
        });
        assert!(clif.starts_with("function %region") && asm.contains("ret"), "{path}");
        assert_eq!(piped(&["emit", "-", "--as", "ir"], &ir).stdout, ir, "{path}");
        assert_eq!(piped(&["check", "-"], &paths).code, Some(0), "{path}");
    }
}

#[test]
fn code_is_emitted_for_another_target() {
    let emit = |form, target| tapejit(&["emit", BB5, "--as", form, "--target", target]);
    for (form, target, words) in [
        ("clif", "x86_64-pc-windows-msvc", "windows_fastcall"),
        ("asm", "x86_64-unknown-linux-gnu", "%rsp"),
        ("asm", "aarch64-apple-darwin", "ldr x"),
    ] {
        let output = emit(form, target);
        assert!(output.stdout.contains(words), "{output:?}");
    }
    for (form, target, cause) in [
        ("asm", "toaster", "not a target triple"),
        ("asm", "wasm32-unknown-unknown", "no back end"),
        ("asm", "x86_64-unknown-linux-gnux32", "no back end"),
        ("clif", "aarch64_be-unknown-linux-gnu", "no back end"),
        ("ir", "x86_64-unknown-linux-gnu", "is for --as clif"),
    ] {
        assert!(emit(form, target).refusal().contains(cause), "{target}");
    }
}

#[test]
fn emitted_ir_takes_the_same_steps_as_its_source() {
    for stage in ["ir", "opt-ir"] {
        let text = tapejit(&["emit", BB5, "--as", stage]).stdout;
        assert_eq!(text.contains("sweep t0"), stage == "opt-ir");
        let result = piped(&["run", "-", "--json", "--lang", "ir"], text).json();
        assert_eq!(
            (&result["steps"], &result["tapes"][0]["nonblank"], &result["state"]),
            (&json!("47176870"), &json!("4098"), &json!("Z"))
        );
    }
}

#[test]
fn statistics_leave_the_result_alone_and_count_a_short_run_exactly() {
    let output = tapejit(&["run", "--json", "--stats", "1RB1LB_1LA1RZ"]);
    assert_eq!(output.json()["steps"], "6");
    assert!(output.stderr.contains("50.0%  A\n   50.0%  B\n"), "{}", output.stderr);

    // On a busy computer the interpreter may keep a run for a while.
    let is_compiled = |steps: &str| {
        let run = ["run", "--json", "--engine", "jit", "--max-steps", steps, COUNTER];
        let sampled = tapejit(&[&run[..], &["--stats"]].concat());
        assert_eq!(sampled.json()["tapes"], tapejit(&run).json()["tapes"]);
        ["paths, in native code", "grew ", "after "].iter().all(|it| sampled.stderr.contains(it))
    };
    assert!(["3e7", "3e8", "3e9"].into_iter().any(is_compiled));
}

#[test]
fn control_characters_in_names_are_escaped_in_json_and_ir() {
    let machine = "[['a', 0, '\u{9b}31m\u{202e}', PRINT]]";
    let (result, ir) =
        (piped(&["run", "-", "--json"], machine), piped(&["emit", "-", "--as", "ir"], machine));
    assert_eq!(result.json()["state"], "\u{9b}31m\u{202e}");
    assert!(result.stdout.is_ascii() && ir.stdout.is_ascii());
}

#[test]
fn an_improper_stop_of_ir_has_no_output() {
    for (stop, output) in [("halt", json!("1")), ("improper", json!(null))] {
        let text = format!("tapejit-ir 1\ntape t0 symbols 2 two-way\nentry a\na:\nstop {stop}\n");
        assert_eq!(piped(&["run", "-", "1", "--json"], text).json()["output"], output);
    }
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_alone() {
    let failing = ["test", "machines/morphett/reverse.tm", "machines/jflap/anbn.csv"];
    for (args, code) in [(&failing[..], 1), (&["run", BB4, "--max-steps", "5"], 3)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(command(args).stdout(writer).output().unwrap().status.code(), Some(code));
    }
}

#[test]
fn emitted_ir_starts_in_the_state_asked_for() {
    let text = tapejit(&["emit", BB4, "--state", "C"]).stdout;
    assert_eq!(piped(&["run", "-", "--json", "--max-steps", "0"], text).json()["state"], "C");
}

#[test]
fn an_input_that_looks_like_a_code_fence_is_kept() {
    let args = ["run", "machines/morphett/reverse.tm", "--json", "--max-steps", "0"];
    let output = piped(&[&args[..], &["--input-file", "-"]].concat(), "~~~\n");
    assert_eq!(output.json()["tapes"][0]["cells"], "~~~");
}

#[test]
fn names_and_words_of_any_length_are_printed() {
    let program = format!("A{}[i] = NAND(a,a)\nMODANDJUMP(a,a)\n", "a".repeat(70_000));
    assert_eq!(piped(&["run", "-"], program).code, Some(0));
    let jump = format!("1#{}###", "1".repeat(70_000));
    assert_eq!(piped(&["convert", "-", "--to", "1#"], jump).code, Some(0));
}

#[test]
fn a_file_that_cannot_be_written_is_refused_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["taken.png", "missing/new.png"].map(|name| folder.path().join(name));
    fs::create_dir(&paths[0]).unwrap();
    for (path, cause) in paths.iter().zip(["it is a folder", "its folder does not exist"]) {
        for args in [
            &["search", "2x2", "--undecided"][..],
            &["test", "machines/jflap/anbn.jff", "machines/jflap/anbn.csv", "--csv"],
            &["draw", BB4, "-o"],
        ] {
            let output = tapejit(&[args, &[path.to_str().unwrap()]].concat());
            assert!(output.refusal().contains(cause), "{output:?}");
        }
    }
}

#[test]
fn a_gradebook_does_not_replace_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ckpt");
    let name = path.to_str().unwrap();
    tapejit(&["run", BB4, "--max-steps", "5", "--checkpoint", name]);
    let before = fs::read(&path).unwrap();
    let output =
        tapejit(&["test", "machines/jflap/anbn.jff", "machines/jflap/anbn.csv", "--csv", name]);
    assert!(output.refusal().contains("is no gradebook"), "{output:?}");
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn the_command_that_resumes_a_run_can_be_copied() {
    let folder = tempfile::tempdir().unwrap();
    let args = ["run", COUNTER, "--max-steps", "5", "--checkpoint", "Ada's run"];
    let output = command(&args).current_dir(&folder).output().unwrap();
    assert_eq!(Output::from(output).stderr, "saved; go on with `tapejit resume 'Ada'\\''s run'`\n");
}

#[cfg(unix)]
#[test]
fn the_name_of_a_wrong_certificate_cannot_drive_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("\u{1b}[31m");
    fs::write(&path, "tapejit-certificates 1 list\n1RB1LB_1LA--- halts 5\nend 1\n").unwrap();
    let output = tapejit(&["verify", path.to_str().unwrap()]);
    assert!(output.stdout.contains("\\u{1b}[31m`: line 2"), "{output:?}");
}
