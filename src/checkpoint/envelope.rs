//! A checkpoint's first line, its *seal*: the version, and the length and checksum of the rest.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Take, Write};

use crc32fast::Hasher;

use super::Fault;

pub(crate) const MAGIC: &str = "tapejit-checkpoint ";
pub(super) const VERSION: u64 = 1;
const BUFFER: usize = 1 << 18;

/// Writes the seal, and after it whatever `contents` writes.
pub(super) fn seal(
    mut file: impl Write + Seek,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    file.write_all(Summing::new(()).seal().as_bytes())?;
    let mut out = BufWriter::with_capacity(BUFFER, Summing::new(&mut file));
    contents(&mut out)?;
    let seal = out.into_inner()?.seal();
    file.rewind()?;
    file.write_all(seal.as_bytes())
}

/// The seal, and the contents once all of them have been checked against it.
pub(super) fn open<R: Read + Seek>(mut file: R) -> Result<(Vec<u8>, Take<BufReader<R>>), Fault> {
    let seal = first_line(&mut file)?;
    let length = announced_length(&seal)?;
    let (mut file, start) = (BufReader::with_capacity(BUFFER, file), seal.len() as u64);
    file.seek(SeekFrom::Start(start))?;
    let mut sum = Summing::new(io::sink());
    io::copy(&mut file, &mut sum)?;
    if sum.length < length {
        return Err(Fault::Truncated);
    }
    if sum.seal().as_bytes() != seal {
        return Err(Fault::damaged("its contents do not match its length and checksum"));
    }
    file.seek(SeekFrom::Start(start))?;
    Ok((seal, file.take(length)))
}

/// The first line of any file, or as much of it as could be a seal.
pub(super) fn first_line(mut file: impl Read + Seek) -> io::Result<Vec<u8>> {
    const LONGEST: u64 = 128;
    let mut line = Vec::new();
    file.rewind()?;
    BufReader::new(file.take(LONGEST)).read_until(b'\n', &mut line)?;
    Ok(line)
}

fn announced_length(seal: &[u8]) -> Result<u64, Fault> {
    let seal = String::from_utf8_lossy(seal);
    let Some(rest) = seal.strip_prefix(MAGIC) else {
        return Err(if MAGIC.starts_with(&*seal) { Fault::Truncated } else { Fault::Foreign });
    };
    let mut numbers = rest.split_whitespace().map(|number| number.parse().ok());
    match [(); 2].map(|()| numbers.next().flatten()) {
        [Some(version), _] if version > VERSION => Err(Fault::Newer(version)),
        _ if !seal.ends_with('\n') && seal.len() < Summing::new(()).seal().len() => {
            Err(Fault::Truncated)
        }
        [Some(VERSION), Some(length)] => Ok(length),
        _ => Err(Fault::damaged("its first line is malformed")),
    }
}

/// A writer that measures and sums what passes through it.
struct Summing<W> {
    inner: W,
    length: u64,
    hasher: Hasher,
}

impl<W> Summing<W> {
    fn new(inner: W) -> Self {
        Self { inner, length: 0, hasher: Hasher::new() }
    }

    /// Every seal is as long as any other.
    fn seal(self) -> String {
        format!("{MAGIC}{VERSION} {:020} {:08x}\n", self.length, self.hasher.finalize())
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.length += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
