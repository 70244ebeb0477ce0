//! Standard output and standard error.

use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use serde::Serialize;

use super::advice::advice;
use crate::source::{Diagnostics, Error, Source, Style, printable, printable_json};

/// Work that takes less time shows no progress.
pub(super) const PROGRESS_AFTER: Duration = Duration::from_secs(1);

/// Writes `text` to standard output. If nobody reads that any more the command goes on, so that its
/// exit code still gives its verdict.
pub(super) fn print(text: &(impl AsRef<[u8]> + ?Sized)) -> io::Result<()> {
    stream(text).or_else(|error| match error.kind() {
        ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

/// [`print`] for a command that has nothing left to do once its reader has gone.
pub(super) fn stream(text: &(impl AsRef<[u8]> + ?Sized)) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref())?;
    stdout.flush()
}

/// Writes `value` to standard output as one line of JSON.
pub(super) fn print_json(value: &impl Serialize) -> io::Result<()> {
    print(&json(value)?)
}

pub(super) fn json(value: &impl Serialize) -> io::Result<String> {
    Ok(printable_json(&serde_json::to_string(value)?).into_owned() + "\n")
}

/// Prints a command's result. It `is_aside` where standard output was asked to take something else.
pub(super) fn report(text: &str, is_aside: bool) -> io::Result<()> {
    if is_aside {
        say(text);
        return Ok(());
    }
    print(text)
}

pub(super) fn error(error: &Error) {
    say(&error.render(style()));
}

pub(super) fn warnings(warnings: &Diagnostics, source: Option<&Source>) {
    if warnings.warning_count() > 0 {
        say(&warnings.render(source, style()));
    }
}

pub(super) fn note(text: &str) {
    say(&format!("note: {}\n", printable(text)));
}

/// Writes `text` to standard error. If that fails there is nowhere left to say so.
pub(super) fn say(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn style() -> Style {
    Style {
        colour: AutoStream::choice(&io::stderr()) != ColorChoice::Never,
        advice: Some(|it| Some(advice(it))),
    }
}

/// `word` as a POSIX shell must be given it, for a command that the user may copy.
pub(super) fn shell_word(word: &str) -> String {
    // On Windows a backslash parts folders, and a tilde shortens their names.
    let marks = if cfg!(windows) { "/._-+:,=@\\~" } else { "/._-+:,=@" };
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || marks.contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
