//! A first-in, first-out store.

use crate::cells::{Cells, END, growth};

/// A queue of symbols below [`END`], contiguous in memory so that kernels can copy it whole.
#[derive(Clone, Debug)]
pub struct Queue {
    /// The symbols are `cells[front..back]`, and `cells[back]` is [`END`]. At least
    /// [`Self::SLACK`] cells follow.
    pub(crate) cells: Cells,
    pub(crate) front: usize,
    pub(crate) back: usize,
}

impl Queue {
    /// How many bytes past the end mark are in memory, so that code may read several at once.
    pub const SLACK: usize = 32;

    /// A queue that holds `symbols`, oldest first.
    #[must_use]
    pub fn new(mut symbols: Vec<u8>) -> Self {
        let back = symbols.len();
        symbols.resize(back + 1 + Self::SLACK, END);
        Self { cells: symbols.into(), front: 0, back }
    }

    /// The symbols, oldest first.
    #[must_use]
    pub fn symbols(&self) -> &[u8] {
        &self.cells[self.front..self.back]
    }

    /// Appends a symbol.
    #[inline]
    pub fn push(&mut self, symbol: u8) {
        self.reserve(1);
        self.cells[self.back] = symbol;
        self.back += 1;
        self.cells[self.back] = END;
    }

    /// Removes the oldest symbol.
    #[inline]
    pub fn pop(&mut self) -> Option<u8> {
        let symbol = *self.symbols().first()?;
        self.front += 1;
        Some(symbol)
    }

    /// The memory that the queue holds.
    #[must_use]
    pub fn bytes(&self) -> usize {
        self.cells.len()
    }

    /// Makes room for at least `room` more symbols, and returns how many fit.
    #[inline]
    pub fn reserve(&mut self, room: usize) -> usize {
        if self.spare() < room {
            self.make_room(room);
        }
        self.spare()
    }

    fn spare(&self) -> usize {
        self.cells.len() - 1 - Self::SLACK - self.back
    }

    /// Slides the symbols to the start, and grows unless that left enough to spare that the next
    /// slide is far away.
    #[cold]
    fn make_room(&mut self, room: usize) {
        self.cells.copy_within(self.front..=self.back, 0);
        (self.front, self.back) = (0, self.back - self.front);
        if self.spare() < room + growth(self.back) / 2 {
            self.cells.grow(room + growth(self.back) - self.spare());
        }
    }
}

impl Default for Queue {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    #[test]
    fn behaves_like_a_deque_and_keeps_its_end_mark() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut queue, mut model) = (Queue::default(), VecDeque::new());
        for round in 0..20_000 {
            if random.u8(0..10) < if round / 2_000 % 2 == 0 { 7 } else { 2 } {
                let symbol = random.u8(0..2);
                queue.push(symbol);
                model.push_back(symbol);
            } else {
                assert_eq!(queue.pop(), model.pop_front());
            }
            assert_eq!(queue.cells[queue.back], END);
        }
        assert_eq!(queue.symbols(), model.make_contiguous());
    }

    #[test]
    fn rotating_does_not_grow_it() {
        let mut queue = Queue::new(vec![1; 100]);
        for _ in 0..100_000 {
            let symbol = queue.pop().unwrap();
            queue.push(symbol);
        }
        assert!(queue.bytes() < 400);
    }
}
