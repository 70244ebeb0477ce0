//! The checker alone, for those who would rather not build or trust the rest of tapejit.

#![forbid(unsafe_code)]

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::process::ExitCode;

use tapejit_verify::{Summary, verify};

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut inputs: Vec<Box<dyn BufRead>> = Vec::new();
    for path in &paths {
        match File::open(path) {
            Ok(file) => inputs.push(Box::new(BufReader::new(file))),
            Err(error) => {
                eprintln!("cannot read {path:?}: {error}\nusage: tapejit-verify [FILE]...");
                return ExitCode::from(2);
            }
        }
    }
    if paths.is_empty() {
        inputs.push(Box::new(io::stdin().lock()));
    }
    let mut summary = Summary::default();
    if let Err(fault) = verify(inputs, &mut summary, &mut |_, _| {}) {
        let name = paths.get(fault.input).map_or("standard input".into(), |it| format!("{it:?}"));
        eprintln!("{name}: {fault}");
        return ExitCode::FAILURE;
    }
    let Summary { halted, never_halts, undecided, complete, most_steps, .. } = summary;
    println!("valid: {halted} halt, {never_halts} never halt, {undecided} undecided");
    if let Some((steps, machine)) = most_steps {
        println!("most steps: {steps}, by {machine}");
    }
    if let Some((states, symbols)) = complete {
        println!("complete: no machine of {states}x{symbols} is left out");
    }
    ExitCode::SUCCESS
}
