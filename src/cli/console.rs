//! Standard output and standard error.

use std::io::{self, ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};
use serde::Serialize;

use super::advice::advice;
use crate::source::{Diagnostics, Error, Source, Style, printable_json};

/// Writes `text` to standard output. If nobody reads that any more the command goes on, so that its
/// exit code still gives its verdict.
pub(super) fn print(text: &str) -> io::Result<()> {
    stream(text).or_else(|error| match error.kind() {
        ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

/// [`print`] for a command that has nothing left to do once its reader has gone.
pub(super) fn stream(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}

/// Writes `value` to standard output as one line of JSON.
pub(super) fn print_json(value: &impl Serialize) -> io::Result<()> {
    print(&(printable_json(&serde_json::to_string(value)?).into_owned() + "\n"))
}

pub(super) fn error(error: &Error) {
    say(&error.render(style()));
}

pub(super) fn warnings(warnings: &Diagnostics, source: Option<&Source>) {
    if warnings.warning_count() > 0 {
        say(&warnings.render(source, style()));
    }
}

/// Writes `text` to standard error. If that fails there is nowhere left to say so.
pub(super) fn say(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

fn style() -> Style {
    Style { colour: AutoStream::choice(&io::stderr()) != ColorChoice::Never, advice: Some(advice) }
}
