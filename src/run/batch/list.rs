//! Reads a list as it arrives, and picks out one shard's machines.
//!
//! Which lines count as machines decides what is in each shard and each results file, so it must
//! never change.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Decoder, UTF_8};

use super::Shard;
use super::settings::Fingerprint;
use crate::source::{Diagnostic, Error, Remedy, limits, quoted};

const BLOCK_BYTES: usize = 64 << 10;
/// So many lines of the largest standard text fit in a block.
const MADE_LINES: usize = 64;

/// How gzip, zip, xz and zstd files begin.
const COMPRESSED: [&[u8]; 4] = [b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];

/// The machines of a list that have not been taken yet.
pub(crate) struct List {
    name: String,
    origin: Origin,
    /// Follows a byte-order mark into UTF-16. It is gone once the input has ended.
    decoder: Option<Decoder>,
    splitter: Splitter,
    /// What has been read, and how many of its lines were taken singly.
    parcel: Parcel,
    taken: usize,
}

enum Origin {
    StandardInput,
    File(File),
    Bytes(io::Cursor<Vec<u8>>),
    /// Lines that are made as they are needed.
    Made(Box<dyn Iterator<Item = String> + Send>),
}

/// A machine's text, and its line in the list counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
}

/// Machines that follow one another in a shard.
#[derive(Debug, Default)]
pub(super) struct Parcel {
    text: String,
    lines: Vec<(u64, Range<usize>)>,
}

impl List {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, shard: Shard) -> Result<Self, Error> {
        let mut list = Self::new("standard input", Origin::StandardInput, shard);
        if path != "-" {
            list.name = quoted(&path.to_string_lossy());
            list.origin = Origin::File(File::open(path).map_err(|error| list.unreadable(&error))?);
        }
        Ok(list)
    }

    /// The list that a file of these `bytes` is.
    pub fn of_bytes(bytes: Vec<u8>) -> Self {
        Self::new("the list", Origin::Bytes(io::Cursor::new(bytes)), Shard::default())
    }

    /// A list of these lines, each of which is standard text.
    pub fn of(lines: impl Iterator<Item = String> + Send + 'static, shard: Shard) -> Self {
        Self::new("the list", Origin::Made(Box::new(lines)), shard)
    }

    fn new(name: &str, origin: Origin, shard: Shard) -> Self {
        Self {
            name: name.to_owned(),
            origin,
            decoder: Some(UTF_8.new_decoder()),
            splitter: Splitter { shard, ..Splitter::default() },
            parcel: Parcel::default(),
            taken: 0,
        }
    }

    /// Identifies the whole list, if it can be read twice. This must come before any machine.
    pub(super) fn fingerprint(&self) -> Result<Option<Fingerprint>, Error> {
        let mut file = match &self.origin {
            Origin::File(file) if file.metadata().is_ok_and(|about| about.is_file()) => file,
            _ => return Ok(None),
        };
        let fingerprint = Fingerprint::of(file).and_then(|found| file.rewind().map(|()| found));
        fingerprint.map(Some).map_err(|error| self.unreadable(&error))
    }

    pub(super) fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
        if !self.wait()? {
            return Ok(None);
        }
        self.taken += 1;
        Ok(Some(self.parcel.line(self.taken - 1)))
    }

    /// Undoes [`Self::next_line`].
    pub(super) fn put_back(&mut self) {
        self.taken -= 1;
    }

    /// All the machines that have arrived, of which there is at least one.
    pub(super) fn next_parcel(&mut self) -> Result<Option<Parcel>, Error> {
        Ok(self.wait()?.then(|| {
            self.parcel.lines.drain(..std::mem::take(&mut self.taken));
            std::mem::take(&mut self.parcel)
        }))
    }

    /// Reads until there is a machine to take, and tells whether there is one.
    fn wait(&mut self) -> Result<bool, Error> {
        while self.taken == self.parcel.len() && self.decoder.is_some() {
            (self.parcel, self.taken) = (self.read_block()?, 0);
        }
        Ok(self.taken < self.parcel.len())
    }

    fn read_block(&mut self) -> Result<Parcel, Error> {
        let mut block = [0; BLOCK_BYTES];
        let read = match &mut self.origin {
            Origin::StandardInput => io::stdin().read(&mut block),
            Origin::File(file) => file.read(&mut block),
            Origin::Bytes(bytes) => bytes.read(&mut block),
            Origin::Made(lines) => {
                let text: String = lines.take(MADE_LINES).map(|line| line + "\n").collect();
                text.as_bytes().read(&mut block)
            }
        };
        let mut parcel = Parcel::default();
        let block = match read {
            Ok(length) => &block[..length],
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(parcel),
            Err(error) => return Err(self.unreadable(&error)),
        };
        if self.splitter.lines == 0 && COMPRESSED.iter().any(|magic| block.starts_with(magic)) {
            let fault = Diagnostic::error(format!("{} is compressed", self.name));
            return Err(fault.remedy(Remedy::UnpackList).into());
        }
        if let Some(decoder) = &mut self.decoder {
            let room = decoder.max_utf8_buffer_length(block.len()).expect("a block is small");
            let mut text = String::with_capacity(room);
            // Malformed bytes become U+FFFD, which spoils only their own line.
            let _ = decoder.decode_to_string(block, &mut text, block.is_empty());
            self.splitter.feed(&text, &mut parcel);
        }
        if block.is_empty() {
            self.splitter.end_line(&mut parcel);
            self.decoder = None;
        }
        Ok(parcel)
    }

    fn unreadable(&self, error: &io::Error) -> Error {
        Error::new(format!("cannot read {}: {error}", self.name))
    }
}

impl Parcel {
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        let (number, range) = &self.lines[index];
        Line { number: *number, text: &self.text[range.clone()] }
    }
}

/// Cuts text that arrives in pieces into lines, at LF, CRLF or CR.
#[derive(Default)]
struct Splitter {
    shard: Shard,
    /// The line so far. It stops growing once it is too long to be a machine.
    line: String,
    after_return: bool,
    /// How many lines have ended, and how many of them were machines.
    lines: u64,
    machines: u64,
}

impl Splitter {
    fn feed(&mut self, mut text: &str, parcel: &mut Parcel) {
        while !text.is_empty() {
            if std::mem::take(&mut self.after_return) {
                text = text.strip_prefix('\n').unwrap_or(text);
            }
            let end = text.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
            if self.line.len() <= limits::SOURCE_BYTES.most {
                self.line += &text[..end.unwrap_or(text.len())];
            }
            let Some(end) = end else { return };
            self.end_line(parcel);
            self.after_return = text.as_bytes()[end] == b'\r';
            text = &text[end + 1..];
        }
    }

    fn end_line(&mut self, parcel: &mut Parcel) {
        self.lines += 1;
        let text = if self.line.len() > limits::SOURCE_BYTES.most {
            // Trimming might bring what is left of it under the limit.
            &self.line
        } else {
            // Lists that were joined have byte-order marks in the middle.
            self.line.trim_start_matches('\u{feff}').trim()
        };
        if !(text.is_empty() || text.starts_with(['#', ';']) || text.starts_with("//")) {
            if self.shard.holds(self.machines) {
                let start = parcel.text.len();
                parcel.text += text;
                parcel.lines.push((self.lines, start..parcel.text.len()));
            }
            self.machines += 1;
        }
        self.line.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_the_same_wherever_the_text_is_cut() {
        let text = "a\r\n\r\n# note\n b \rc\n\n; note\r\n// note\r\nd";
        for cut in 0..=text.len() {
            let (mut splitter, mut parcel) = (Splitter::default(), Parcel::default());
            splitter.feed(&text[..cut], &mut parcel);
            splitter.feed(&text[cut..], &mut parcel);
            splitter.end_line(&mut parcel);
            let lines = (0..parcel.len()).map(|index| parcel.line(index));
            let lines: Vec<_> = lines.map(|line| (line.number, line.text)).collect();
            assert_eq!(lines, [(1, "a"), (4, "b"), (5, "c"), (9, "d")], "cut at {cut}");
        }
    }
}
