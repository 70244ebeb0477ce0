//! Segments of tape, each held once however often it occurs.

use rustc_hash::FxHashMap;

use crate::ir::Symbol;

/// At height 0, a few cells packed into the number itself. Higher up, the name of a pair of
/// halves. At every height, 0 is all blank.
pub(super) type Segment = u32;

pub(super) struct Segments {
    /// The bits of one cell, and the cells in a segment of height 0.
    pub bits: usize,
    pub leaf_cells: usize,
    pairs: Vec<[Segment; 2]>,
    names: FxHashMap<[Segment; 2], Segment>,
}

impl Segments {
    pub fn new(bits: usize) -> Self {
        let (pairs, names) = Default::default();
        let mut segments = Self { bits, leaf_cells: (8 / bits).max(4), pairs, names };
        segments.pair([0; 2]);
        segments
    }

    pub fn halves(&self, segment: Segment) -> [Segment; 2] {
        self.pairs[segment as usize]
    }

    pub fn pair(&mut self, halves: [Segment; 2]) -> Segment {
        *self.names.entry(halves).or_insert_with(|| {
            self.pairs.push(halves);
            (self.pairs.len() - 1) as Segment
        })
    }

    pub fn width(&self, height: usize) -> usize {
        self.leaf_cells << height
    }

    /// The segment of `height` that begins with `cells` and is blank after them.
    pub fn build(&mut self, cells: &[Symbol], height: usize) -> Segment {
        if height == 0 || cells.is_empty() {
            return cells.iter().rfold(0, |leaf, &cell| leaf << self.bits | Segment::from(cell));
        }
        let (left, right) = cells.split_at(cells.len().min(self.width(height - 1)));
        let first = self.build(left, height - 1);
        let second = if left == right { first } else { self.build(right, height - 1) };
        self.pair([first, second])
    }

    /// Writes the marks of `segment` into blank `cells`, which are as many as it has.
    pub fn spell(&self, segment: Segment, cells: &mut [Symbol]) {
        if cells.len() == self.leaf_cells {
            for (index, cell) in cells.iter_mut().enumerate() {
                *cell = (segment >> (index * self.bits) & ((1 << self.bits) - 1)) as Symbol;
            }
        } else if segment != 0 {
            let (left, right) = cells.split_at_mut(cells.len() / 2);
            let [first, second] = self.halves(segment);
            self.spell(first, left);
            if first == second { right.copy_from_slice(left) } else { self.spell(second, right) }
        }
    }

    pub fn bytes(&self) -> usize {
        self.pairs.capacity() * 4 * size_of::<[Segment; 2]>()
    }
}
