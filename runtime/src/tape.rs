//! A tape that grows in both directions.

use crate::cells::{Cells, growth};
use crate::summary::Summary;

/// A two-way tape of bytes, blank (0) wherever it has not been written.
#[derive(Clone, Debug)]
pub struct Tape {
    /// Never empty: it always holds the cell under the head.
    pub(crate) cells: Cells,
    /// The position of `cells[0]`.
    pub(crate) first: i64,
    /// The index in `cells` of the cell under the head.
    pub(crate) head: usize,
    /// Whatever writes cells must tell this.
    pub(crate) summary: Summary,
}

impl Tape {
    /// A tape that holds `cells` from position `start`, with its head at position `head`.
    #[must_use]
    pub fn new(start: i64, mut cells: Vec<u8>, head: i64) -> Self {
        if cells.is_empty() {
            cells.push(0);
        }
        let mut tape =
            Self { cells: cells.into(), first: start, head: 0, summary: Summary::default() };
        tape.head = tape.index_of(head);
        tape
    }

    /// The position of the head.
    #[must_use]
    #[inline]
    pub fn head(&self) -> i64 {
        self.first + self.head as i64
    }

    /// The symbol under the head.
    #[must_use]
    #[inline]
    pub fn read(&self) -> u8 {
        self.cells[self.head]
    }

    /// Replaces the symbol under the head.
    #[inline]
    pub fn write(&mut self, symbol: u8) {
        self.cells[self.head] = symbol;
        self.summary.clear();
    }

    /// Moves the head by `offset` cells; positive is to the right.
    #[inline]
    pub fn shift(&mut self, offset: i64) {
        self.head = self.index_of(self.head() + offset);
    }

    /// The symbol at `position`.
    #[must_use]
    pub fn get(&self, position: i64) -> u8 {
        let index = usize::try_from(position - self.first).ok();
        index.and_then(|index| self.cells.get(index)).copied().unwrap_or(0)
    }

    /// Replaces the symbol at `position`.
    pub fn set(&mut self, position: i64, symbol: u8) {
        let index = self.index_of(position);
        self.cells[index] = symbol;
        self.summary.forget(position..position + 1);
    }

    /// Fills `cells` with the symbols from `position` on.
    #[inline]
    pub fn copy_to(&self, position: i64, cells: &mut [u8]) {
        let start = usize::try_from(position - self.first).ok();
        match start.and_then(|start| self.cells.get(start..)?.get(..cells.len())) {
            Some(held) => cells.copy_from_slice(held),
            None => (position..).zip(cells).for_each(|(at, cell)| *cell = self.get(at)),
        }
    }

    /// Replaces the symbols from `position` on with `cells`.
    #[inline]
    pub fn copy_from(&mut self, position: i64, cells: &[u8]) {
        let end = position + cells.len() as i64;
        self.index_of(end);
        let start = self.index_of(position);
        self.cells[start..start + cells.len()].copy_from_slice(cells);
        self.summary.forget(position..end);
    }

    /// Whether the cell at `position` is in memory, so that writing it will not grow the tape.
    #[must_use]
    #[inline]
    pub fn holds(&self, position: i64) -> bool {
        (0..self.cells.len() as i64).contains(&(position - self.first))
    }

    /// The cells from the first non-blank one to the last, and the position of the first.
    /// A blank tape gives no cells at position 0.
    #[must_use]
    pub fn written(&self) -> (i64, &[u8]) {
        const CHUNK: usize = 64;
        let blank = |chunk: &&[u8]| chunk.iter().fold(0, |any, cell| any | cell) == 0;
        let skipped = self.cells.chunks_exact(CHUNK).take_while(blank).count() * CHUNK;
        let Some(offset) = self.cells[skipped..].iter().position(|&cell| cell != 0) else {
            return (0, &[]);
        };
        let start = skipped + offset;
        let rest = &self.cells[start..];
        let rest =
            &rest[..rest.len() - rest.rchunks_exact(CHUNK).take_while(blank).count() * CHUNK];
        let length = rest.iter().rposition(|&cell| cell != 0).map_or(0, |last| last + 1);
        (self.first + start as i64, &rest[..length])
    }

    /// The memory that the tape holds.
    #[must_use]
    pub fn bytes(&self) -> usize {
        self.cells.len()
    }

    /// Grows the tape until it holds at least `room` cells on each side of the head, and returns
    /// how many it holds on the shorter side.
    #[inline]
    pub fn reserve(&mut self, room: usize) -> usize {
        self.index_of(self.head() - room as i64);
        self.index_of(self.head() + room as i64);
        self.head.min(self.cells.len() - 1 - self.head)
    }

    #[inline]
    pub(crate) fn head_pointer(&mut self) -> *mut u8 {
        self.cells.pointer().wrapping_add(self.head)
    }

    /// The position of the cell at `address`.
    #[inline]
    pub(crate) fn position_of(&self, address: usize) -> i64 {
        self.first + address.wrapping_sub(self.cells.pointer().addr()).cast_signed() as i64
    }

    /// The index of `position`, after growing the tape to hold it.
    #[inline]
    fn index_of(&mut self, position: i64) -> usize {
        if !self.holds(position) {
            self.grow_to(position);
        }
        (position - self.first) as usize
    }

    /// Grows in place, so that a large tape is never held twice.
    #[cold]
    fn grow_to(&mut self, position: i64) {
        let old = self.cells.len();
        let index = position - self.first;
        let added = match usize::try_from(index) {
            Ok(index) => index + 1 - old + self.cells.growth_at_end(),
            Err(_) => index.unsigned_abs() as usize + growth(old),
        };
        self.cells.grow(added);
        if index < 0 {
            self.cells.copy_within(..old, added);
            self.cells[..added.min(old)].fill(0);
            self.first -= added as i64;
            self.head += added;
        }
    }
}

impl Default for Tape {
    fn default() -> Self {
        Self::new(0, Vec::new(), 0)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn behaves_like_a_map_from_positions_to_symbols() {
        for seed in 0..50 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut tape, mut model, mut head) = (Tape::default(), BTreeMap::new(), 0);
            for _ in 0..200 {
                let offset = random.i64(-90..=90);
                tape.shift(offset);
                head += offset;
                assert_eq!((tape.head(), tape.read()), (head, *model.get(&head).unwrap_or(&0)));
                let symbol = random.u8(0..3);
                tape.write(symbol);
                model.insert(head, symbol);
                let (at, mut cells) = (head + random.i64(-200..200), [9; 5]);
                tape.copy_to(at, &mut cells);
                assert!((at..).zip(cells).all(|(at, cell)| cell == *model.get(&at).unwrap_or(&0)));
                cells.reverse();
                tape.copy_from(at, &cells);
                model.extend((at..).zip(cells));
                let room = random.usize(0..300);
                assert!(tape.reserve(room) >= room);
            }
            model.retain(|_, symbol| *symbol != 0);
            let (start, cells) = tape.written();
            let marks = (start..).zip(cells.iter().copied()).filter(|(_, symbol)| *symbol != 0);
            assert_eq!(marks.collect::<BTreeMap<_, _>>(), model);
            assert!(cells[0] != 0 && cells[cells.len() - 1] != 0);
        }
    }

    #[test]
    fn a_blank_tape_has_nothing_written() {
        assert_eq!(Tape::new(-7, vec![0; 500], 3).written(), (0, &[][..]));
    }
}
