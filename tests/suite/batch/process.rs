//! Pipes and signals.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Command;

use super::{BB2, BB3, ENDLESS, Folder, random_list, read, rows};
use crate::running::{Running, wait_until};
use crate::support::tapejit;

fn length(path: &str) -> u64 {
    fs::metadata(path).map_or(0, |about| about.len())
}

#[test]
fn a_batch_killed_again_and_again_ends_as_an_unbroken_one() {
    let folder = Folder::new();
    let parts: Vec<String> = (0..20).map(|seed| random_list(seed, 500)).collect();
    let list = folder.write("list", parts.join("bad line\n1RB 1LB  1LA 1RZ\n"));
    for form in [&[][..], &["--json"]] {
        let args = [&["batch", &list, "--max-steps", "1000"], form].concat();
        let (whole, file) = (tapejit(&args), folder.path(&format!("rows{}", form.len())));
        let args = [&args[..], &["-o", &file]].concat();
        let (mut broken, mut random) = (0, fastrand::Rng::with_seed(1));
        for round in 0..12 {
            let (engine, jobs) = (["jit", "auto", "interp"][round % 3], ["1", "3"][round % 2]);
            // Most kills fall among the writes, and the others as soon as a cut row is dropped.
            let is_cut = round % 4 == 3;
            if is_cut {
                let rows = fs::File::options().write(true).open(&file).unwrap();
                rows.set_len(length(&file) - 3).unwrap();
            }
            let (before, more) = (length(&file), random.u64(..4096));
            let mut batch = Running::new(&[&args[..], &["--engine", engine, "-j", jobs]].concat());
            wait_until(|| {
                let now = length(&file);
                now > before + more || (is_cut && now != before) || batch.has_ended()
            });
            drop(batch);
            let count = fs::read(&file).unwrap_or_default().lines().count();
            broken += usize::from((1..whole.stdout.lines().count()).contains(&count));
        }
        assert!(broken > 0, "no kill fell within the run");
        assert_eq!(tapejit(&args).code, whole.code);
        assert!(rows(&read(&file)) == rows(&whole.stdout));
    }
}

#[test]
fn rows_come_while_the_pipe_is_open_and_a_closed_output_ends_the_batch() {
    let mut batch = Running::new(&["batch", "-", "--jobs", "2"]);
    let mut rows = BufReader::new(batch.0.stdout.take().unwrap()).lines();
    for (machine, result) in [(BB2, "Halt 6 4"), (BB3, "Halt 21 5")] {
        batch.send(&format!("{machine}\n"));
        assert_eq!(rows.next().unwrap().unwrap(), format!("{machine} {result}"));
    }
    drop(rows);
    // Writing can succeed a few more times while another test's child holds the pipe.
    wait_until(|| {
        let sent = writeln!(batch.0.stdin.as_mut().unwrap(), "{BB2}");
        sent.is_err() || batch.has_ended()
    });
    assert_eq!(batch.end().code, Some(0));
}

#[test]
fn a_signal_keeps_the_finished_rows_and_no_others() {
    let folder = Folder::new();
    for (signal, rest) in [("INT", format!("{ENDLESS}\n{BB3}\n")), ("TERM", BB3.to_owned())] {
        let file = folder.path(signal);
        let args = ["batch", "-", "--jobs", "2", "-o", &file];
        let mut batch = Running::new(&args);
        batch.send(&format!("{BB2}\n{rest}"));
        wait_until(|| length(&file) > 0);
        assert!(tapejit(&args).refusal().contains("another batch is writing"));

        let kill = format!("kill -s {signal} {}", batch.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = batch.end();
        assert_eq!(output.code, Some(130), "{output:?}");
        assert!(output.stderr.contains("1 machine in") && output.stderr.contains("interrupted"));
        assert_eq!(read(&file), format!("{BB2} Halt 6 4\n"));
    }
}
