//! Kills, signals and a full disk.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use dashu_int::UBig;

use super::{BB5, outcome, saved_steps, scratch};
use crate::running::{Running, wait_until};
use crate::support::{Output, tapejit};

/// Counts in binary for ever, on a tape that stays short enough for every engine.
const COUNTER: &str = "1LB1RA---_0RA0LB---";
/// A limit that nothing reaches, which keeps a proof from ending a run.
const FAR: &str = "1e100000";

/// Runs `machine` on each of `engines` in turn, and kills it after its next save: at once, or every
/// other time when a further save is seen to have begun. What is left must end as an unbroken run on
/// `unbroken` does. Returns how many of the kills found it running.
fn kill_and_resume(machine: &[&str], engines: &[&str], unbroken: &str) -> usize {
    let (_folder, file) = scratch();
    let (run, resume) = ([&["run"], machine].concat(), ["resume", &file]);
    let first = [&run[..], &["--checkpoint", &file]].concat();
    let (mut killed, draft) = (0, format!("{file}.tapejit-draft"));
    for (round, engine) in engines.iter().enumerate() {
        let before = saved_steps(&file);
        let start = if before.is_some() { &resume[..] } else { &first };
        let options = ["--engine", engine, "--checkpoint-every", "0", "--max-steps", FAR];
        let mut process = Running::new(&[start, &options].concat());
        wait_until(|| saved_steps(&file) != before || process.has_ended());
        if round % 2 == 0 {
            let saved = saved_steps(&file);
            let has_begun = || fs::exists(&draft).unwrap() || saved_steps(&file) != saved;
            wait_until(|| has_begun() || process.has_ended());
        }
        match process.0.try_wait().unwrap() {
            Some(status) => assert!(status.success(), "{machine:?} on {engine}: {status}"),
            None => killed += 1,
        }
    }
    let end = (saved_steps(&file).unwrap().parse::<UBig>().unwrap() + 1000u32).to_string();
    let finish = |start: &[&str], engine| {
        outcome(&tapejit(&[start, &["--json", "--max-steps", &end, "--engine", engine]].concat()))
    };
    assert_eq!(finish(&resume, "interp"), finish(&run, unbroken), "{machine:?}");
    killed
}

/// [`kill_and_resume`] on every engine, for a source in `language` that never halts.
fn kill_on_every_engine(language: &str, source: &str) {
    let (_folder, file) = scratch();
    fs::write(&file, source).unwrap();
    let engines = ["interp", "jit", "auto", "leap", "interp"];
    assert_eq!(kill_and_resume(&[&file, "--lang", language], &engines, "leap"), engines.len());
}

#[test]
fn turing_machines_killed_again_and_again_end_as_unbroken_ones() {
    for language in ["standard", "morphett", "turingmachine.io", "jflap"] {
        let converted = tapejit(&["convert", "1LB1RA_0RA0LB", "--to", language]);
        kill_on_every_engine(language, &converted.stdout);
    }
    let quadruples = "S,0,R,A\nA,0,1,M\nM,1,L,B\nA,1,R,A\nB,0,R,A\nB,1,0,N\nN,0,L,B\n";
    for (language, source) in [
        ("t", quadruples),
        ("quadruples", quadruples),
        (
            "a-machine",
            "[['S',0,'A',RIGHT],['A',0,'M',PRINT],['M',1,'B',LEFT],['A',1,'A',RIGHT],\
             ['B',0,'A',RIGHT],['B',1,'N',ERASE],['N',0,'B',LEFT]]",
        ),
        ("barak", "A ▷ A ▷ R\nA ∅ B 1 L\nA 1 A 1 R\nB ▷ A ▷ R\nB 1 B ∅ L\n"),
        ("ugarte", "init: A\naccept: Z\nA,_\nB,1,<\nA,1\nA,1,>\nB,_\nA,_,>\nB,1\nB,_,<\n"),
        (
            "parsimony",
            "States: 2\n\nSTART up:\n\ta -> down; L; b\n\tb -> up; R; b\n\n\
             down:\n\ta -> up; R; a\n\tb -> down; L; a\n",
        ),
        ("nql", "!ENTRY = 1 L down 1 R !ENTRY\ndown = 0 R !ENTRY 0 L down\n"),
        ("ir", &tapejit(&["emit", COUNTER, "--as", "ir"]).stdout),
    ] {
        kill_on_every_engine(language, source);
    }
}

#[test]
fn nand_programs_killed_again_and_again_end_as_unbroken_ones() {
    let counter = "if NOT(started):\n Home[i] = 1\n started = 1\n\
        if Home[i]:\n back = 0\nelif back:\n Digit[i] = 0\nelse:\n back = NOT(Digit[i])\n \
        Digit[i] = 1\nMODANDJUMP(NOT(back),1)\n";
    kill_on_every_engine("nand-tm", counter);
    // A circuit has only one step, so a kill finds it either before that or after.
    kill_and_resume(&["machines/nand-circ/add4.nand", "11010110"], &["interp", "jit"], "auto");
}

#[test]
fn register_and_self_modifying_machines_killed_again_and_again_end_as_unbroken_ones() {
    let engines = ["interp", "jit", "auto", "interp"];
    // It moves the first symbol of R1 to the end, for ever.
    let rotate = "1#####111111###111###1##1111####1#111111####";
    assert_eq!(kill_and_resume(&[rotate, "11#1##1#111"], &engines, "jit"), engines.len());
    // `auto` would leap to the end of this one.
    let engines = ["interp", "jit", "interp", "jit"];
    let countdown = ["machines/smtm/countdown.smtm", &"1".repeat(50)];
    assert_eq!(kill_and_resume(&countdown, &engines, "jit"), engines.len());
}

#[test]
fn a_killed_champion_halts_on_its_step() {
    assert!(kill_and_resume(&[BB5], &["interp", "interp", "jit", "leap"], "auto") > 0);
}

#[test]
fn a_signal_saves_the_step_that_is_printed_and_the_file_is_held_till_then() {
    for signal in ["INT", "TERM"] {
        let (_folder, file) = scratch();
        let run = ["run", COUNTER, "--engine", "interp", "--json", "--checkpoint", &file];
        let mut process = Running::new(&run);
        wait_until(|| saved_steps(&file).is_some());
        assert!(tapejit(&["resume", &file]).refusal().contains("another run is saving to it"));

        let kill = format!("kill -s {signal} {}", process.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        wait_until(|| process.has_ended());
        let stdout = std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap();
        let output =
            Output { code: process.0.wait().unwrap().code(), stdout, stderr: String::new() };
        assert_eq!(output.code, Some(130));
        assert_eq!(output.json()["steps"], saved_steps(&file).unwrap());
    }
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_and_the_result() {
    let (folder, file) = scratch();
    let limited = r#"trap "" XFSZ; ulimit -f 2; exec "$@""#;
    let run = ["run", "1RB---_0RA---", "--engine", "interp", "--max-steps", "2e7", "--json"];
    let output = Command::new("sh")
        .args(["-c", limited, "sh", env!("CARGO_BIN_EXE_tapejit")])
        .args(run)
        .args(["--checkpoint", &file, "--checkpoint-every", "0"])
        .output();
    let output = Output::from(output.unwrap());
    assert_eq!((output.code, output.json()["steps"].as_str()), (Some(2), Some("20000000")));
    let counts = ["warning: cannot save", "error: cannot save"];
    assert_eq!(counts.map(|words| output.stderr.matches(words).count()), [1, 1], "{output:?}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(tapejit(&["resume", &file, "--max-steps", "1e5"]).code, Some(3));
}
