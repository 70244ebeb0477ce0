//! Chunks of eight cells, entered in states that hold the chunk behind the head.

use std::ops::ControlFlow;

use super::{ChunkState, ChunkTable, Crossing, MOST_BYTES, Pass, Travel, passes};
use crate::Tape;

const WIDTH: usize = 8;

/// A crossing that goes straight on leaves the chunk that was carried. One that turns back leaves
/// the chunk that it entered, and skips the other.
///
/// States are many and each meets few chunks, so this is a hash table.
#[derive(Debug)]
pub struct CarriedTable {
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

impl ChunkTable for CarriedTable {
    fn run(&self, tape: &mut Tape, travel: &mut Travel) -> Option<u64> {
        passes(tape, travel, |cells, here| match here.rightward {
            true => self.pass::<true>(cells, here),
            false => self.pass::<false>(cells, here),
        })
    }

    fn is_full(&self) -> bool {
        self.used >= Self::MOST_SLOTS / 2
    }

    fn insert(&mut self, state: ChunkState, found: u64, crossing: Crossing) {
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
}

impl CarriedTable {
    const FIRST_SLOTS: usize = 1 << 11;
    const MOST_SLOTS: usize = MOST_BYTES / size_of::<Slot>();

    #[inline(always)]
    fn pass<const RIGHT: bool>(&self, cells: &mut [u8], here: &mut Travel) -> Pass {
        let onward = if RIGHT { WIDTH as i64 } else { -(WIDTH as i64) };
        loop {
            let mut bytes = [0; WIDTH];
            bytes.copy_from_slice(&cells[here.chunk as usize..][..WIDTH]);
            let found = u64::from_le_bytes(bytes);
            let slot = &self.slots[self.find(here.state, found)];
            if slot.state != here.state {
                return ControlFlow::Break(Some(found));
            }
            let Crossing { next, steps, cells: left, turns } = slot.crossing;
            let Some(fuel) = here.fuel.checked_sub(steps.into()) else {
                return ControlFlow::Break(None);
            };
            (here.fuel, here.state) = (fuel, next);
            let mut leave =
                |chunk: i64| cells[chunk as usize..][..WIDTH].copy_from_slice(&left.to_le_bytes());
            if turns {
                leave(here.chunk);
                (here.chunk, here.rightward) = (here.chunk - 2 * onward, !RIGHT);
                return ControlFlow::Continue(());
            }
            leave(here.chunk - onward);
            here.chunk += onward;
        }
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

impl Default for CarriedTable {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); Self::FIRST_SLOTS], used: 0 }
    }
}
