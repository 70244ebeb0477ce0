//! The binary part of a checkpoint: counts, and words of packed cells.
//!
//! A cell is stored as its *code*, its index in the legend of its store.

use std::io::{self, Read, Take, Write};

use dashu_int::UBig;

use super::Fault;
use crate::ir::Symbol;

/// How many bytes are packed or unpacked at a time.
const CHUNK: usize = 1 << 12;

/// The bits that a cell takes, with so many entries in the legend.
fn width(legend: usize) -> usize {
    match legend {
        ..=2 => 1,
        3..=4 => 2,
        5..=16 => 4,
        _ => 8,
    }
}

pub(super) fn write_count(out: &mut dyn Write, count: &UBig) -> io::Result<()> {
    let bytes = count.to_le_bytes();
    out.write_all(&(bytes.len() as u64).to_le_bytes())?;
    out.write_all(&bytes)
}

pub(super) fn write_word(out: &mut dyn Write, codes: &[u8], legend: usize) -> io::Result<()> {
    out.write_all(&(codes.len() as u64).to_le_bytes())?;
    match width(legend) {
        1 => pack::<8>(out, codes),
        2 => pack::<4>(out, codes),
        4 => pack::<2>(out, codes),
        _ => out.write_all(codes),
    }
}

/// Writes `N` codes to a byte, the first in the lowest bits.
fn pack<const N: usize>(out: &mut dyn Write, codes: &[u8]) -> io::Result<()> {
    let byte = |codes: &[u8]| codes.iter().rev().fold(0, |high, code| high << (8 / N) | code);
    let (whole, rest) = codes.as_chunks::<N>();
    let mut bytes = Vec::new();
    for chunk in whole.chunks(CHUNK) {
        bytes.clear();
        bytes.extend(chunk.iter().map(|codes| byte(codes)));
        out.write_all(&bytes)?;
    }
    if rest.is_empty() { Ok(()) } else { out.write_all(&[byte(rest)]) }
}

/// Reads counts and words, and allocates for none that the file or the memory cannot hold.
pub(super) struct Reader<'a, R> {
    pub contents: &'a mut Take<R>,
    /// The bytes that may still be allocated.
    pub memory: usize,
}

impl<R: Read> Reader<'_, R> {
    pub fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        self.memory = self.memory.checked_sub(bytes).ok_or(Fault::TooLarge)?;
        Ok(())
    }

    pub fn count(&mut self) -> Result<UBig, Fault> {
        let mut bytes = vec![0; self.length(1)?];
        self.contents.read_exact(&mut bytes)?;
        Ok(UBig::from_le_bytes(&bytes))
    }

    /// A word, given the symbol for each entry of the legend that the machine knows.
    pub fn word(&mut self, symbols: &[Option<Symbol>]) -> Result<Vec<Symbol>, Fault> {
        let width = width(symbols.len());
        let (per_byte, mask) = (8 / width, u8::MAX >> (8 - width));
        let mut word = vec![0; self.length(per_byte)?];
        let mut bytes = Vec::new();
        for cells in word.chunks_mut(CHUNK * per_byte) {
            bytes.resize(cells.len().div_ceil(per_byte), 0);
            self.contents.read_exact(&mut bytes)?;
            for (cells, byte) in cells.chunks_mut(per_byte).zip(&bytes) {
                for (index, cell) in cells.iter_mut().enumerate() {
                    let code = usize::from(byte >> (index * width) & mask);
                    let Some(&Some(symbol)) = symbols.get(code) else {
                        return Err(Fault::damaged("a cell holds a symbol that its machine lacks"));
                    };
                    *cell = symbol;
                }
            }
        }
        Ok(word)
    }

    /// How many items follow, `per_byte` to a byte of the file and each a byte in memory.
    fn length(&mut self, per_byte: usize) -> Result<usize, Fault> {
        let mut bytes = [0; 8];
        self.contents.read_exact(&mut bytes)?;
        let length = u64::from_le_bytes(bytes);
        if length.div_ceil(per_byte as u64) > self.contents.limit() {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let length = usize::try_from(length).map_err(|_| Fault::TooLarge)?;
        self.spend(length).map(|()| length)
    }
}
