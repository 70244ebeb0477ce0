//! Chunks of four cells, with nothing carried.

use std::ops::ControlFlow;

use super::{ChunkState, ChunkTable, Crossing, MOST_BYTES, Pass, Travel, passes};
use crate::Tape;

const WIDTH: usize = 4;

/// A matrix with a row for each state and a column for each chunk that has been met.
///
/// Finding the column takes a hash, but not the state, so the processor does it ahead of time. That
/// leaves one load, from a table small enough to stay in cache, between one state and the next.
#[derive(Debug)]
pub struct NarrowTable {
    /// Open-addressed, and at most an eighth full, as a collision costs a mispredicted branch.
    headings: Vec<Heading>,
    columns: u32,
    /// Rows are `1 << shift` entries long. Row 0 and column 0 stand for none, and stay empty.
    shift: u32,
    entries: Vec<Entry>,
    is_full: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Heading {
    found: u32,
    column: u32,
}

/// A [`Crossing`] in eight bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(8))]
struct Entry {
    cells: [u8; WIDTH],
    /// The row of the next state.
    next: u16,
    /// The steps, with [`TURNS`] added if the head turns.
    steps: u16,
}

const TURNS: u16 = 1 << 15;

impl ChunkTable for NarrowTable {
    fn run(&self, tape: &mut Tape, travel: &mut Travel) -> Option<u64> {
        let mut row = row(travel.state);
        let missing = passes(tape, travel, |cells, here| match here.rightward {
            true => self.pass::<true>(cells, here, &mut row),
            false => self.pass::<false>(cells, here, &mut row),
        });
        travel.state = ChunkState::new(row as u32 - 1);
        missing
    }

    fn is_full(&self) -> bool {
        self.is_full
    }

    fn insert(&mut self, state: ChunkState, found: u64, crossing: Crossing) {
        assert!(crossing.steps < TURNS);
        let column = self.column(found as u32);
        let rows = (self.entries.len() >> self.shift).max(row(state) + 1);
        let shift = self.shift.max(column.ilog2() + 1);
        let fits = rows << shift <= MOST_BYTES / size_of::<Entry>();
        let (true, Ok(next)) = (fits, u16::try_from(row(crossing.next))) else {
            self.is_full = true;
            return;
        };
        self.resize(rows, shift);
        self.entries[row(state) << shift | column as usize] = Entry {
            cells: (crossing.cells as u32).to_le_bytes(),
            next,
            steps: crossing.steps | if crossing.turns { TURNS } else { 0 },
        };
    }
}

impl NarrowTable {
    const FIRST_HEADINGS: usize = 1 << 10;

    #[inline(always)]
    fn pass<const RIGHT: bool>(
        &self,
        cells: &mut [u8],
        here: &mut Travel,
        row: &mut usize,
    ) -> Pass {
        let onward = if RIGHT { WIDTH as i64 } else { -(WIDTH as i64) };
        loop {
            let chunk: &mut [u8; WIDTH] =
                cells[here.chunk as usize..].first_chunk_mut().expect("the tape has room");
            let found = u32::from_le_bytes(*chunk);
            let column = self.headings[self.find(found)].column as usize;
            let entry = self.entries.get((*row << self.shift) + column);
            let Some(entry) = entry.filter(|entry| entry.next != 0) else {
                return ControlFlow::Break(Some(found.into()));
            };
            let Some(fuel) = here.fuel.checked_sub((entry.steps & !TURNS).into()) else {
                return ControlFlow::Break(None);
            };
            (here.fuel, *row, *chunk) = (fuel, entry.next.into(), entry.cells);
            if entry.steps & TURNS != 0 {
                (here.chunk, here.rightward) = (here.chunk - onward, !RIGHT);
                return ControlFlow::Continue(());
            }
            here.chunk += onward;
        }
    }

    /// The column for a chunk that holds `found`, which is given one if it is new.
    fn column(&mut self, found: u32) -> u32 {
        if self.columns as usize >= self.headings.len() / 8 {
            let larger = vec![Heading::default(); self.headings.len() * 2];
            let headings = std::mem::replace(&mut self.headings, larger);
            for heading in headings.into_iter().filter(|heading| heading.column != 0) {
                let index = self.find(heading.found);
                self.headings[index] = heading;
            }
        }
        let index = self.find(found);
        if self.headings[index].column == 0 {
            self.columns += 1;
            self.headings[index] = Heading { found, column: self.columns };
        }
        self.headings[index].column
    }

    /// The heading for `found`, or else the empty one where it belongs.
    #[inline]
    fn find(&self, found: u32) -> usize {
        let mut index = (u64::from(found).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize;
        loop {
            index &= self.headings.len() - 1;
            let heading = self.headings[index];
            if heading.found == found || heading.column == 0 {
                return index;
            }
            index += 1;
        }
    }

    fn resize(&mut self, rows: usize, shift: u32) {
        if shift > self.shift {
            let mut wider = vec![Entry::default(); rows << shift];
            for (new, old) in wider.chunks_mut(1 << shift).zip(self.entries.chunks(1 << self.shift))
            {
                new[..old.len()].copy_from_slice(old);
            }
            (self.entries, self.shift) = (wider, shift);
        }
        self.entries.resize(rows << shift, Entry::default());
    }
}

impl Default for NarrowTable {
    fn default() -> Self {
        let headings = vec![Heading::default(); Self::FIRST_HEADINGS];
        Self { headings, columns: 0, shift: 0, entries: Vec::new(), is_full: false }
    }
}

fn row(state: ChunkState) -> usize {
    state.index() + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_crossing_is_kept_as_the_table_grows_until_it_is_full() {
        let (mut table, mut kept) = (NarrowTable::default(), 0);
        let crossing = |index: u32| Crossing {
            next: ChunkState::new(index + 1),
            steps: 1,
            cells: (!index).into(),
            turns: false,
        };
        while !table.is_full() {
            table.insert(ChunkState::new(kept), kept.into(), crossing(kept));
            kept += u32::from(!table.is_full());
        }
        assert!(kept > 1_000 && size_of_val(&table.entries[..]) <= MOST_BYTES);

        let mut tape = Tape::new(0, (0..=kept).flat_map(u32::to_le_bytes).collect(), 0);
        let mut travel =
            Travel { state: ChunkState::new(0), chunk: 0, rightward: true, fuel: u64::MAX };
        assert_eq!(table.run(&mut tape, &mut travel), Some(kept.into()));
        assert_eq!((travel.state, u64::MAX - travel.fuel), (ChunkState::new(kept), kept.into()));
        assert!((0..kept).all(|index| tape.get(4 * i64::from(index)) == !index as u8));
    }
}
