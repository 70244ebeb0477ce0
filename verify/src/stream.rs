//! The lines of an input: a header, a certificate on each line, and a last line that counts them.

use std::io::{BufRead, Read};

use crate::{Checked, Fault, first_word, number, shown, split_at};

const MOST_LINE_BYTES: u64 = 1 << 28;
const MOST_HEADER_BYTES: u64 = 200;

pub(crate) struct Stream<'a> {
    reader: Box<dyn BufRead + 'a>,
    input: usize,
    pub is_list: bool,
    /// The present line and its number.
    line: Vec<u8>,
    number: u64,
    has_ended: bool,
}

/// States and symbols.
type Class = (usize, usize);

/// A class, and that this is the shard with such an index of so many.
type Shard = (Class, usize, usize);

/// Opens the inputs in the order of their shards, each at its first certificate. Also gives the
/// class, if they claim to hold the whole of one.
pub(crate) fn open<'a>(
    inputs: Vec<Box<dyn BufRead + 'a>>,
) -> Result<(Vec<Stream<'a>>, Option<Class>), Fault> {
    let mut opened = Vec::new();
    for (input, reader) in inputs.into_iter().enumerate() {
        let mut stream =
            Stream { reader, input, is_list: true, line: Vec::new(), number: 0, has_ended: false };
        let shard = stream.header().map_err(|cause| Fault { input, line: 0, cause })?;
        stream.is_list = shard.is_none();
        stream.advance().map_err(|cause| stream.fault(cause))?;
        opened.push((shard, stream));
    }
    opened.sort_by_key(|(shard, _)| *shard);
    let (shards, streams): (Vec<_>, Vec<_>) = opened.into_iter().unzip();
    let Some((class, ..)) = shards.last().copied().flatten() else { return Ok((streams, None)) };
    let is_whole = (0..).zip(&shards).all(|(index, &it)| it == Some((class, index, shards.len())));
    if !is_whole && shards.len() > 1 {
        let cause = "several inputs must be lists, or all the shards of one class".to_owned();
        return Err(Fault { input: streams[shards.len() - 1].input, line: 0, cause });
    }
    Ok((streams, is_whole.then_some(class)))
}

impl Stream<'_> {
    /// The present certificate, until they have ended.
    pub fn line(&self) -> Option<&[u8]> {
        (!self.has_ended).then_some(&self.line)
    }

    /// Goes to the next certificate.
    pub fn advance(&mut self) -> Checked {
        self.read(MOST_LINE_BYTES)?;
        if let Some(count) = self.line.strip_prefix(b"end ") {
            let (said, found) = (number::<u64>(count)?, self.number - 2);
            if said != found {
                return Err(format!("there should be {said} certificates, and there are {found}"));
            } else if !self.reader.fill_buf().map_err(|error| error.to_string())?.is_empty() {
                return Err("there is more after the end".into());
            }
            self.has_ended = true;
        }
        Ok(())
    }

    pub fn fault(&self, cause: String) -> Fault {
        Fault { input: self.input, line: self.number, cause }
    }

    fn header(&mut self) -> Checked<Option<Shard>> {
        let read = self.read(MOST_HEADER_BYTES);
        let (b"tapejit-certificates", rest) = first_word(&self.line) else {
            return Err("it does not begin as certificates do".into());
        };
        read?;
        let pair = |text, mark| {
            let (first, second) = split_at(text, mark)?;
            number(first).ok().zip(number(second).ok())
        };
        match rest.split(|&byte| byte == b' ').collect::<Vec<_>>()[..] {
            [b"1", b"list"] => return Ok(None),
            [b"1", b"class", class, b"shard", shard] => {
                if let Some(class @ (1..=26, 2..=10)) = pair(class, b'x')
                    && let Some((index, count)) = pair(shard, b'/').filter(|it| it.0 < it.1)
                {
                    return Ok(Some((class, index, count)));
                }
            }
            [version, ..] if number::<u64>(version).is_ok_and(|version| version > 1) => {
                return Err(format!("it is in version {}, which is too new", shown(version)));
            }
            _ => {}
        }
        Err("its first line is damaged".into())
    }

    fn read(&mut self, most: u64) -> Checked {
        self.line.clear();
        self.number += 1;
        let read = (&mut self.reader).take(most).read_until(b'\n', &mut self.line);
        match read.map_err(|error| error.to_string())? as u64 {
            _ if self.line.pop_if(|last| *last == b'\n').is_some() => {}
            length if length == most => return Err(format!("it is over {most} bytes long")),
            _ => return Err("the certificates are cut short".into()),
        }
        self.line.pop_if(|last| *last == b'\r');
        Ok(())
    }
}
