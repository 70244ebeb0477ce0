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
mod examples;
mod explain;
mod files;
mod help;
mod parallel;
mod resume;
mod run;
mod search;
mod stats;
mod summary;
mod test;
mod trace;
mod verify;

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::run::Status;
use crate::source::{Diagnostic, Error};

/// Runs, tests and explains Turing machines and their relatives, as native code.
#[derive(Parser)]
#[command(name = "tapejit", version, max_term_width = 100)]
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
    Search(search::Args),
    Verify(verify::Args),
    Explain(explain::Args),
    Resume(resume::Args),
    Examples(examples::Args),
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
#[must_use]
pub fn main() -> ExitCode {
    let program = env::current_exe().map(PathBuf::into_os_string);
    main_with(program.into_iter().collect(), env::args_os().skip(1).collect()).into()
}

/// Runs the command that `arguments` name, and gives its exit code. `program` is the words that
/// start another process like this one.
#[must_use]
pub fn main_with(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    let words = [vec!["tapejit".into()], arguments].concat();
    // The page of help is put together only if it may be shown, and clap shows it as an error.
    let matches = Cli::command()
        .try_get_matches_from(&words)
        .or_else(|_| help::grouped(Cli::command()).try_get_matches_from(&words));
    let cli = matches.and_then(|matches| Cli::from_arg_matches(&matches));
    let cli = cli.unwrap_or_else(|error| help::with_tip(error).exit());
    let outcome = match cli.command {
        Command::Run(args) => args.execute(),
        Command::Compare(args) => args.execute(),
        Command::Bench(args) => args.started_by(program).execute(),
        Command::Check(args) => args.execute(),
        Command::Emit(args) => args.execute(),
        Command::Convert(args) => args.execute(),
        Command::Trace(args) => args.execute(),
        Command::Draw(args) => args.execute(),
        Command::Debug(args) => args.execute(),
        Command::Batch(args) => args.execute(),
        Command::Test(args) => args.execute(),
        Command::Search(args) => args.execute(),
        Command::Verify(args) => args.execute(),
        Command::Explain(args) => args.execute(),
        Command::Resume(args) => args.execute(),
        Command::Examples(args) => args.execute(),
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
    exit as u8
}

type Outcome = Result<Exit, Failure>;

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// Engines disagree, a test fails, or a certificate is wrong.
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
