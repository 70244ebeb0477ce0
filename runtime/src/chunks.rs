//! A table that takes a head across a whole chunk of tape in one look-up.
//!
//! Paths branch on every cell, which is slow where the cells follow no pattern that a processor can
//! predict. A look-up does not branch on them at all.

use std::ops::ControlFlow;

use crate::Tape;

/// What happens from entering a chunk in some state until another chunk is needed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crossing {
    /// The state in which the next chunk is entered.
    pub next: ChunkState,
    /// The steps taken.
    pub steps: u16,
    /// The cells of the chunk that is left behind, packed little-endian.
    pub cells: u64,
    /// Whether the head leaves the way it came.
    pub turns: bool,
}

/// The number of a state, scrambled so that it serves as its own hash. The default is no state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChunkState(u32);

impl ChunkState {
    const SCRAMBLE: u32 = 2_654_435_761;
    const UNSCRAMBLE: u32 = 244_002_641;

    /// The state with this number.
    #[must_use]
    pub fn new(index: u32) -> Self {
        Self((index + 1).wrapping_mul(Self::SCRAMBLE))
    }

    /// The number of this state.
    #[must_use]
    pub fn index(self) -> usize {
        self.0.wrapping_mul(Self::UNSCRAMBLE) as usize - 1
    }
}

/// Crossings by the state and the cells that they start from, in an open-addressed table.
#[derive(Debug)]
pub struct ChunkTable {
    /// A power of two, never more than half full.
    slots: Vec<Slot>,
    used: usize,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Slot {
    found: u64,
    state: ChunkState,
    crossing: Crossing,
}

/// How far a run through the table has got.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// The state in which the chunk is about to be entered.
    pub state: ChunkState,
    /// The position of the chunk's first cell.
    pub chunk: i64,
    /// Which way the head is going.
    pub rightward: bool,
    /// The steps that may still be taken.
    pub fuel: u64,
}

impl ChunkTable {
    const FIRST_SLOTS: usize = 1 << 11;
    /// 16 MiB.
    const MOST_SLOTS: usize = 1 << 19;

    /// Crosses chunks of `WIDTH` cells until the fuel does not cover the next crossing, or the
    /// table lacks it. In that case it returns the cells of the chunk. The tape's head does not
    /// move.
    ///
    /// With `CARRY`, states hold the chunk behind the head. A crossing that goes straight on then
    /// leaves that chunk, and one that turns back leaves the one it entered and skips the other.
    ///
    /// # Panics
    ///
    /// If the fuel can take the run further than `tape` is in memory.
    pub fn run<const WIDTH: usize, const CARRY: bool>(
        &self,
        tape: &mut Tape,
        travel: &mut Travel,
    ) -> Option<u64> {
        let mut here = Travel { chunk: travel.chunk - tape.first, ..*travel };
        let missing = loop {
            let turned = if here.rightward {
                self.pass::<WIDTH, CARRY, true>(&mut tape.cells, &mut here)
            } else {
                self.pass::<WIDTH, CARRY, false>(&mut tape.cells, &mut here)
            };
            if let ControlFlow::Break(missing) = turned {
                break missing;
            }
        };
        *travel = Travel { chunk: here.chunk + tape.first, ..here };
        missing
    }

    /// Goes one way until the head turns. With a loop for each way, no address but the slot's
    /// depends on the last slot, so the processor can run ahead.
    #[inline(always)]
    fn pass<const WIDTH: usize, const CARRY: bool, const RIGHT: bool>(
        &self,
        cells: &mut [u8],
        here: &mut Travel,
    ) -> ControlFlow<Option<u64>> {
        let onward = if RIGHT { WIDTH as i64 } else { -(WIDTH as i64) };
        let behind = if CARRY { -onward } else { 0 };
        loop {
            let mut bytes = [0; 8];
            bytes[..WIDTH].copy_from_slice(&cells[here.chunk as usize..][..WIDTH]);
            let found = u64::from_le_bytes(bytes);
            let slot = &self.slots[self.find(here.state, found)];
            if slot.state != here.state {
                return ControlFlow::Break(Some(found));
            }
            let Crossing { next, steps, cells: left, turns } = slot.crossing;
            let Some(fuel) = here.fuel.checked_sub(steps.into()) else {
                return ControlFlow::Break(None);
            };
            here.fuel = fuel;
            // Without a carried chunk the state seldom changes. As a branch, this lets the next
            // look-up start before this one has ended.
            if CARRY {
                here.state = next;
            } else if next != here.state {
                here.state = std::hint::black_box(next);
            }
            let mut leave = |chunk: i64| {
                cells[chunk as usize..][..WIDTH].copy_from_slice(&left.to_le_bytes()[..WIDTH])
            };
            if turns {
                leave(here.chunk);
                (here.chunk, here.rightward) = (here.chunk + behind - onward, !RIGHT);
                return ControlFlow::Continue(());
            }
            leave(here.chunk + behind);
            here.chunk += onward;
        }
    }

    /// Whether it can take no more crossings.
    #[must_use]
    pub fn is_full(&self) -> bool {
        self.used >= Self::MOST_SLOTS / 2
    }

    /// Adds the crossing that starts in `state` on `found`. It must be new, and the table not full.
    pub fn insert(&mut self, state: ChunkState, found: u64, crossing: Crossing) {
        assert!(!self.is_full());
        // A collision costs a mispredicted branch, so the table stays sparse while it may.
        if self.used >= self.slots.len() / 8 && self.slots.len() < Self::MOST_SLOTS {
            let larger = vec![Slot::default(); self.slots.len() * 2];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot.state != ChunkState::default() {
                    self.place(slot);
                }
            }
        }
        self.place(Slot { found, state, crossing });
        self.used += 1;
    }

    fn place(&mut self, slot: Slot) {
        let index = self.find(slot.state, slot.found);
        self.slots[index] = slot;
    }

    /// The slot that holds this crossing, or else the empty one where it belongs.
    #[inline]
    fn find(&self, state: ChunkState, found: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mixed = (found ^ found >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
        let mut index = (mixed as usize ^ state.0 as usize) & mask;
        loop {
            let slot = &self.slots[index];
            if (slot.state == state && slot.found == found) || slot.state == ChunkState::default() {
                return index;
            }
            index = (index + 1) & mask;
        }
    }
}

impl Default for ChunkTable {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); Self::FIRST_SLOTS], used: 0 }
    }
}
