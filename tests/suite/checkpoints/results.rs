//! A resumed run gives what an unbroken one does.

use std::fs;

use serde_json::{Value, json};

use super::{outcome, scratch};
use crate::support::{piped, tapejit};

/// Each case that every engine can run is saved halfway, and again where it ends.
#[test]
fn every_case_resumes_from_its_middle_and_from_its_end() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let lines: String =
        files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let cases = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let mut tried = 0;
    for case in cases.filter(|case| case["engines"].is_null()) {
        let words = case["args"].as_array().into_iter().flatten();
        let mut args: Vec<&str> = words.map(|word| word.as_str().unwrap()).collect();
        let at = args.iter().position(|&word| word == "--max-steps");
        let limit: Vec<&str> = at.map_or(Vec::new(), |at| args.drain(at..at + 2).collect());
        let run = |more: &[&str]| {
            let first = ["run", "--json", case["machine"].as_str().unwrap_or("-")];
            piped(&[&first, more, &args].concat(), case["text"].as_str().unwrap_or(""))
        };
        let mut whole = outcome(&run(&limit));
        // A checkpoint holds no history, so a resumed run cannot tell of an earlier skip.
        let reason = whole.1["reason"].as_str().unwrap().split("; at step ").next();
        whole.1["reason"] = reason.map(str::to_owned).into();
        // Nor can it hold a search through choices.
        if whole.1["status"] == "never-halts" || !whole.1["configurations"].is_null() {
            continue;
        }
        let half = whole.1["steps"].as_str().unwrap().parse::<u64>().unwrap() / 2;
        let (_folder, file) = scratch();
        run(&["--checkpoint", &file, "--max-steps", &half.to_string()]).json();
        for engine in ["jit", "interp"] {
            let resume = ["resume", &file, "--json", "--engine", engine];
            assert_eq!(outcome(&tapejit(&[&resume[..], &limit].concat())), whole, "{case}");
        }
        tried += 1;
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn a_program_in_the_ir_resumes_inside_a_state() {
    let program = "tapejit-ir 1\nqueue q0 symbols 2\nbits 2\nentry a\n\
        a:\n step\n push q0, 1\n nand b1, b1, b1\n jump b\n\
        b \"a\":\n step\n push q0, 0\n branch b1, a, c\nc \"a\":\n stop stuck\n";
    let whole = outcome(&piped(&["run", "-", "--json"], program));
    assert_eq!(whole.1["registers"], json!(["1010"]));
    for steps in ["1", "2", "3", "4"] {
        let (_folder, file) = scratch();
        piped(&["run", "-", "--checkpoint", &file, "--max-steps", steps], program);
        assert_eq!(outcome(&tapejit(&["resume", &file, "--json"])), whole);
    }
}

/// These files are never made again: every later version must open them as they are.
#[test]
fn the_stored_checkpoints_still_resume() {
    let fixtures = [
        ("tape", "1e9", json!({"steps": "47176870", "tapes/0/nonblank": "4098"})),
        (
            "stretches",
            "1e17",
            json!({"tapes/0/nonblank": "354248109", "tapes/0/head": "341160854"}),
        ),
        ("tapes", "1e9", json!({"accepted": true, "tapes/1/cells": "0110110"})),
        ("added-symbols", "1e9", json!({"steps": "5", "output": "[0,1,0,0,\"x\",7]"})),
        ("left-edge", "200", json!({"tapes/0/head": "0", "tapes/0/cells": "axbab"})),
        ("halting-state", "1e9", json!({"status": "halted", "steps": "20", "output": "1"})),
        ("registers", "1e9", json!({"steps": "257", "registers": ["1##1#11", "", "", "", "#1"]})),
        ("jumped-out", "1e9", json!({"status": "improper", "steps": "3", "registers": ["1"]})),
        ("arrays", "1e9", json!({"status": "halted", "output": "1"})),
        ("loops", "1e9", json!({"steps": "15", "output": "1101"})),
        ("circuit", "1e9", json!({"steps": "1", "output": "10001"})),
        ("memory", "1e9", json!({"steps": "429", "output": "111111"})),
        ("ir", "1e9", json!({"steps": "5", "output": "1111"})),
        // Each has one state and no `_`. As source, one is now two states, and one is refused.
        ("one-row", "1e9", json!({"steps": "4", "state": "B", "output": "1111"})),
        ("one-odd-row", "1e9", json!({"steps": "3", "state": "B", "output": "112"})),
    ];
    for (name, limit, expected) in fixtures {
        let file = format!("tests/fixtures/checkpoints/v1-{name}.ckpt");
        let args = ["resume", &file, "--no-checkpoint", "--json", "--max-steps", limit];
        let result = tapejit(&args).json();
        for (field, wanted) in expected.as_object().unwrap() {
            assert_eq!(result.pointer(&format!("/{field}")), Some(wanted), "{name}: {result}");
        }
    }
}

#[test]
fn a_tape_too_long_to_spell_out_resumes_on_leap_alone() {
    let (_folder, file) = scratch();
    let run = ["run", "1RB---_0RA---", "--json", "--max-steps"];
    tapejit(&[&run[..], &["1e3000", "--checkpoint", &file]].concat()).json();
    let resume = ["resume", &file, "--json", "--max-steps", "1e3001", "--engine"];
    let on = |engine| tapejit(&[&resume[..], &[engine]].concat());
    assert!(on("jit").refusal().contains("cells, too many for the jit engine"));
    assert_eq!(outcome(&on("auto")), outcome(&tapejit(&[&run[..], &["1e3001"]].concat())));
}
