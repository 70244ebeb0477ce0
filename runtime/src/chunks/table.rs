//! The crossings of one width, and the loop that follows them.

use super::dictionary::Chunk;

/// How a chunk is entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Arrival(u64);

impl Arrival {
    const RIGHTWARD: u64 = 1 << 63;

    /// `carried` is the chunk behind the head, in a table that carries one.
    #[inline]
    pub fn new(state: u32, rightward: bool, carried: Chunk) -> Self {
        assert!(state < u32::MAX >> 1);
        Self(u64::from(rightward) << 63 | u64::from(state + 1) << 32 | u64::from(carried))
    }

    #[inline]
    pub fn state(self) -> u32 {
        ((self.0 & !Self::RIGHTWARD) >> 32) as u32 - 1
    }

    #[inline]
    pub fn is_rightward(self) -> bool {
        self.0 & Self::RIGHTWARD != 0
    }

    #[inline]
    pub fn carried(self) -> Chunk {
        self.0 as Chunk
    }

    #[inline]
    fn hash(self) -> u32 {
        scramble(self.0 ^ self.0 >> 29)
    }
}

/// What happens from entering a chunk until another is needed.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct Crossing {
    /// The default in an empty slot.
    arrival: Arrival,
    found: Chunk,
    next: Arrival,
    /// The hash of `next`, which keeps hashing off the way from one crossing to the next.
    next_hash: u32,
    /// The chunk that is left behind.
    left: Chunk,
    steps: u32,
}

impl Crossing {
    pub fn new(arrival: Arrival, found: Chunk, next: Arrival, left: Chunk, steps: u32) -> Self {
        Self { arrival, found, next, next_hash: next.hash(), left, steps }
    }
}

/// An open-addressed hash table.
#[derive(Debug)]
pub(super) struct Table {
    /// A power of two, never more than half full.
    slots: Vec<Crossing>,
    used: usize,
}

/// A head at the near end of the chunk at `index`.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub arrival: Arrival,
    pub index: usize,
    pub fuel: u64,
    /// The look-ups and the turns so far.
    pub crossed: u64,
    pub turns: u64,
}

impl Table {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// What touching it costs, in quarters of what that does while it is small enough to be in cache.
    #[inline]
    pub fn coldness(&self) -> u64 {
        4 + (self.used as u64 >> 11).min(5)
    }

    /// Follows crossings until the head is outside `chunks`, the next is unknown or takes more than
    /// the fuel, or it has made about `most`. A carried chunk is out of date in `chunks`.
    #[inline]
    pub fn follow<const CARRIES: bool>(&self, chunks: &mut [Chunk], walk: &mut Walk, most: u64) {
        let (mut here, mut hash) = (*walk, walk.arrival.hash());
        // With a loop for each way, no address but the crossing's depends on the last crossing, so
        // the processor can run ahead.
        loop {
            let turned = match here.arrival.is_rightward() {
                true => self.pass::<CARRIES, true>(chunks, &mut here, &mut hash),
                false => self.pass::<CARRIES, false>(chunks, &mut here, &mut hash),
            };
            if !turned || here.crossed >= most {
                break;
            }
            here.turns += 1;
        }
        *walk = here;
    }

    /// Goes one way, and returns whether it ended by turning.
    #[inline(always)]
    fn pass<const CARRIES: bool, const RIGHT: bool>(
        &self,
        chunks: &mut [Chunk],
        here: &mut Walk,
        hash: &mut u32,
    ) -> bool {
        let onward: isize = if RIGHT { 1 } else { -1 };
        let behind = if CARRIES { -onward } else { 0 };
        while let Some(&found) = chunks.get(here.index) {
            let crossing = &self.slots[self.find(here.arrival, *hash, found)];
            if crossing.arrival != here.arrival || u64::from(crossing.steps) > here.fuel {
                break;
            }
            here.fuel -= u64::from(crossing.steps);
            here.crossed += 1;
            (here.arrival, *hash) = (crossing.next, crossing.next_hash);
            if crossing.next.is_rightward() != RIGHT {
                chunks[here.index] = crossing.left;
                here.index = here.index.wrapping_add_signed(behind - onward);
                return true;
            }
            chunks[here.index.wrapping_add_signed(behind)] = crossing.left;
            here.index = here.index.wrapping_add_signed(onward);
        }
        false
    }

    pub fn insert(&mut self, crossing: Crossing) {
        // A collision costs a mispredicted branch, so a table stays sparse while it is small.
        let share = match self.slots.len() {
            ..0x8000 => 8,
            0x8000..0x20000 => 4,
            _ => 2,
        };
        if self.used >= self.slots.len() / share {
            let larger = vec![Crossing::default(); self.slots.len() * 2];
            let slots = std::mem::replace(&mut self.slots, larger);
            let used = slots.into_iter().filter(|slot| slot.arrival != Arrival::default());
            used.for_each(|slot| self.place(slot));
        }
        self.place(crossing);
        self.used += 1;
    }

    fn place(&mut self, crossing: Crossing) {
        let index = self.find(crossing.arrival, crossing.arrival.hash(), crossing.found);
        self.slots[index] = crossing;
    }

    /// The slot that holds this crossing, or else the empty one where it belongs.
    #[inline(always)]
    fn find(&self, arrival: Arrival, hash: u32, found: Chunk) -> usize {
        let mut index = (hash ^ scramble(u64::from(found) << 7 ^ 0x55)) as usize;
        loop {
            index &= self.slots.len() - 1;
            let slot = &self.slots[index];
            if (slot.arrival == arrival && slot.found == found) || slot.arrival.0 == 0 {
                return index;
            }
            index += 1;
        }
    }
}

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![Crossing::default(); 1 << 8], used: 0 }
    }
}

#[inline(always)]
fn scramble(word: u64) -> u32 {
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as u32
}
