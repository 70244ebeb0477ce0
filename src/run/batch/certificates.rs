//! A stream of certificates, which a file of results can be continued with.
//!
//! A row's certificates are a line that names a machine, and the `+` lines after it. They are
//! written before the row, so the file holds those of every row and perhaps some more.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::results::{failed, is_stream};
use super::{Shard, is_standard_output};
use crate::decide::FORMAT;
use crate::run::exclusive;
use crate::source::{Diagnostic, Error, counted, quoted_path};

pub(crate) struct Certificates {
    name: String,
    out: Box<dyn Write>,
    /// The same, if it is a file that can be synced.
    file: Option<File>,
    lines: u64,
}

impl Certificates {
    /// Opens a file, or standard output for `-`, for a list or for a shard of a class. It must hold
    /// the certificates of the first `rows` rows, and keeps only those.
    pub fn open(path: &Path, class: Option<(&str, Shard)>, rows: u64) -> Result<Self, Error> {
        let header = match class {
            Some((class, shard)) => format!("{FORMAT} class {class} shard {shard}\n"),
            None => format!("{FORMAT} list\n"),
        };
        let name =
            if is_standard_output(path) { "standard output".to_owned() } else { quoted_path(path) };
        let lacking = || {
            let rows = counted(rows as usize, "row");
            Diagnostic::error(format!("{name} lacks the certificates of the {rows} already done"))
                .help("give the file that has them, or start afresh with another file of results")
        };
        let mut lines = 0;
        let (out, file): (Box<dyn Write>, _) = if is_standard_output(path) || is_stream(path) {
            if rows > 0 {
                return Err(lacking().into());
            } else if is_standard_output(path) {
                (Box::new(io::stdout()), None)
            } else {
                (Box::new(File::create(path).map_err(|error| failed("open", path, &error))?), None)
            }
        } else {
            if rows > 0 && !path.exists() {
                return Err(lacking().into());
            }
            let file = exclusive::open(path, File::options().create(true).truncate(false));
            let mut file = file.map_err(|error| failed("open", path, &error))?;
            let kept = kept(&file, &header, rows).map_err(|error| failed("read", path, &error))?;
            let length;
            (length, lines) = kept.ok_or_else(|| match rows {
                0 => Diagnostic::error(format!("{name} holds something other than certificates"))
                    .help("the file is unchanged; choose another or delete it"),
                _ => lacking(),
            })?;
            let cut = file.set_len(length).and_then(|()| file.seek(SeekFrom::Start(length)));
            let copy = cut.and_then(|_| file.try_clone());
            (Box::new(copy.map_err(|error| failed("write", path, &error))?), Some(file))
        };
        let mut certificates = Self { name, out, file, lines };
        if rows == 0 {
            certificates.write(header.as_bytes())?;
        }
        Ok(certificates)
    }

    /// Adds whole lines.
    pub fn append(&mut self, lines: &[u8]) -> Result<(), Error> {
        self.lines += tapejit_runtime::count(lines, |byte| byte == b'\n') as u64;
        self.write(lines)
    }

    /// Waits until all that was written is on disk.
    pub fn sync(&self) -> Result<(), Error> {
        self.file.iter().try_for_each(File::sync_data).map_err(|error| self.unwritable(&error))
    }

    /// Writes the last line, without which the stream is taken to be cut short.
    pub fn finish(mut self) -> Result<(), Error> {
        self.write(format!("end {}\n", self.lines).as_bytes())?;
        self.sync()
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let written = self.out.write_all(bytes).and_then(|()| self.out.flush());
        written.map_err(|error| self.unwritable(&error))
    }

    fn unwritable(&self, error: &io::Error) -> Error {
        Error::new(format!("cannot write certificates to {}: {error}", self.name))
    }
}

/// How many bytes and certificates of `file` belong to its first `rows` rows. `None` if it lacks
/// some, or if there are no rows and it is not a file to write over.
fn kept(file: &File, header: &str, rows: u64) -> io::Result<Option<(u64, u64)>> {
    let (mut reader, mut line) = (BufReader::with_capacity(64 << 10, file), Vec::new());
    (&mut reader).take(header.len() as u64).read_until(b'\n', &mut line)?;
    if rows == 0 {
        let is_ours = line.iter().zip(FORMAT.as_bytes()).all(|(found, wanted)| found == wanted);
        return Ok(is_ours.then_some((0, 0)));
    } else if line != header.as_bytes() {
        return Ok(None);
    }
    let (mut bytes, mut lines, mut named) = (line.len() as u64, 0, 0);
    loop {
        line.clear();
        reader.read_until(b'\n', &mut line)?;
        let is_named = !line.starts_with(b"+");
        if is_named && named == rows {
            return Ok(Some((bytes, lines)));
        } else if !line.ends_with(b"\n") || line.starts_with(b"end ") {
            return Ok(None);
        }
        (bytes, lines, named) = (bytes + line.len() as u64, lines + 1, named + u64::from(is_named));
    }
}
