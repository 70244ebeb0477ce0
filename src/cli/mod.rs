//! The command line: one file a command, and all the printing.

mod advice;
mod args;
mod batch;
mod bench;
#[cfg(test)]
mod cases;
mod check;
mod compare;
mod completions;
mod console;
mod convert;
mod debug;
mod draw;
mod emit;
mod resume;
mod run;
mod stats;
mod summary;
mod test;
mod trace;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::run::Status;
use crate::source::{Diagnostic, Error};

/// Compiles Turing machines and their relatives to native code, and runs them.
#[derive(Parser)]
#[command(
    name = "tapejit",
    version,
    max_term_width = 100,
    after_help = "Example:\n  tapejit run 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Each command's help is on its `Args`.
#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Compare(compare::Args),
    Bench(bench::Args),
    Check(check::Args),
    Emit(emit::Args),
    Convert(convert::Args),
    Trace(trace::Args),
    Draw(draw::Args),
    Debug(debug::Args),
    Batch(batch::Args),
    Test(test::Args),
    Resume(resume::Args),
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
#[must_use]
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => args.execute(),
        Command::Compare(args) => args.execute(),
        Command::Bench(args) => args.execute(),
        Command::Check(args) => args.execute(),
        Command::Emit(args) => args.execute(),
        Command::Convert(args) => args.execute(),
        Command::Trace(args) => args.execute(),
        Command::Draw(args) => args.execute(),
        Command::Debug(args) => args.execute(),
        Command::Batch(args) => args.execute(),
        Command::Test(args) => args.execute(),
        Command::Resume(args) => args.execute(),
        Command::Completions(args) => args.execute(),
    };
    let exit = outcome.unwrap_or_else(|failure| {
        match failure {
            Failure::Output(error) if error.kind() == ErrorKind::BrokenPipe => {
                return Exit::Success;
            }
            Failure::Output(error) => {
                console::error(&Error::new(format!("cannot write the output: {error}")))
            }
            Failure::Refused(error) => console::error(&error),
        }
        Exit::Refused
    });
    ExitCode::from(exit as u8)
}

type Outcome = Result<Exit, Failure>;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// Engines disagree, or a test fails.
    Mismatch = 1,
    /// Bad usage, machine or input.
    Refused = 2,
    Limit = 3,
    Interrupted = 130,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Interrupted => Self::Interrupted,
            _ if status.is_answer() => Self::Success,
            _ => Self::Limit,
        }
    }
}

enum Failure {
    Refused(Error),
    /// Standard output could not be written. A closed pipe is no fault.
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_help_of_every_command_has_an_example_that_it_accepts() {
        for command in Cli::command().get_subcommands() {
            let name = command.get_name();
            let help = Cli::try_parse_from(["tapejit", name, "--help"]).err().unwrap().to_string();
            let (_, examples) = help.split_once("\nExample").unwrap_or_default();
            let examples = examples.lines().filter_map(|line| line.split_once("tapejit "));
            let examples: Vec<&str> = examples.map(|(_, example)| example).collect();
            assert!(examples.iter().any(|example| example.starts_with(name)), "{help}");
            for example in examples {
                let words = example
                    .split_whitespace()
                    .take_while(|word| !word.starts_with(['|', '>', '<']));
                if let Err(error) = Cli::try_parse_from(["tapejit"].into_iter().chain(words)) {
                    panic!("tapejit {example}: {error}");
                }
            }
        }
    }
}
