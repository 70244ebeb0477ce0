//! The files that commands read and write, where `-` is standard input or output.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::{self, Path};

use super::{Failure, console, examples};
use crate::checkpoint;
use crate::run::batch::is_standard_output;
use crate::source::{Diagnostic, Error, limits, quoted_path};

/// A file's name for messages, and its content.
pub(super) type Input = (String, Box<dyn BufRead>);

pub(super) fn open_all(paths: &[impl AsRef<Path>]) -> Result<Vec<Input>, Error> {
    if paths.iter().filter(|path| path.as_ref() == "-").count() > 1 {
        return Err(Error::new("standard input can be read only once"));
    }
    paths.iter().map(|path| open(path.as_ref())).collect()
}

fn open(path: &Path) -> Result<Input, Error> {
    let file: io::Result<Box<dyn Read>> = match path == "-" {
        true => Ok(Box::new(io::stdin())),
        false => File::open(path).map(|file| Box::new(file) as _),
    };
    let name = if path == "-" { "standard input".to_owned() } else { quoted_path(path) };
    let reader = file.map(|file| BufReader::with_capacity(64 << 10, file));
    // A folder opens, and fails only when it is read.
    match reader.and_then(|mut reader| reader.fill_buf().map(drop).map(|()| reader)) {
        Ok(reader) => Ok((name, Box::new(reader))),
        Err(error) => {
            let hint = examples::hint(path).filter(|_| error.kind() == ErrorKind::NotFound);
            Err(hint.into_iter().fold(unreadable(&name, &error), Diagnostic::help).into())
        }
    }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read {name}: {error}"))
}

/// The bytes of a machine, a table or inputs, up to the limit on a source.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let ((name, reader), mut bytes) = (open(path)?, Vec::new());
    let mut reader = reader.take(limits::SOURCE_BYTES.most as u64 + 1);
    reader.read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
    if bytes.starts_with(checkpoint::MAGIC.as_bytes()) {
        let fault = Diagnostic::error(format!("{name} is a checkpoint"));
        return Err(fault.help("to go on with its run, give the file to `tapejit resume`").into());
    }
    limits::SOURCE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if is_standard_output(path) {
        return Ok(console::print(bytes)?);
    }
    Ok(fs::write(path, bytes).map_err(|error| unwritable(path, error))?)
}

pub(super) fn unwritable(path: &Path, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {cause}", quoted_path(path)))
}

/// Refuses before the work a path that could not be written after it.
pub(super) fn check_writable(path: &Path) -> Result<(), Diagnostic> {
    if is_standard_output(path) {
        Ok(())
    } else if path.is_dir() {
        Err(unwritable(path, "it is a folder"))
    } else if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
        Err(unwritable(path, "its folder does not exist"))
    } else {
        Ok(())
    }
}

/// Whether two outputs go to one place.
pub(super) fn is_same(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let resolved = || path.canonicalize().or_else(|_| path::absolute(path));
        (!is_standard_output(path)).then(|| resolved().unwrap_or_else(|_| path.to_owned()))
    };
    one != "/dev/null" && place(one) == place(other)
}

/// Refuses outputs of which two go to one place.
pub(super) fn check_apart(outputs: &[&Path]) -> Result<(), Error> {
    for (index, path) in outputs.iter().enumerate() {
        if outputs[..index].iter().any(|other| is_same(other, path)) {
            let name =
                if is_standard_output(path) { "standard output".into() } else { quoted_path(path) };
            return Err(Error::new(format!("two things would be written to {name}")));
        }
    }
    Ok(())
}

/// Whether a system or an editor left this file, and no person.
pub(super) fn is_litter(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&&*name)
}
