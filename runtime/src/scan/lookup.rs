//! A table of bytes, read for a whole vector of indices by shuffles.

use crate::lanes::Vector;

/// A shuffle reads a row of 16 entries, so a larger table takes one for each row that is not all 0.
#[derive(Debug)]
pub(super) struct Lookup {
    first: [u8; 16],
    /// The other rows, each with 16 copies of the index that it starts at.
    rest: Box<[[[u8; 16]; 2]]>,
    /// Whether every index is in the first row.
    pub is_small: bool,
}

impl Lookup {
    pub fn new(entries: &[u8]) -> Self {
        let row = |start: usize| std::array::from_fn(|at| *entries.get(start + at).unwrap_or(&0));
        let rest = (16..entries.len()).step_by(16).map(|start| [row(start), [start as u8; 16]]);
        Self {
            first: row(0),
            rest: rest.filter(|[row, _]| *row != [0; 16]).collect(),
            is_small: entries.len() <= 16,
        }
    }

    /// The entry for each index. `is_small` is the field, which a caller may know as a constant.
    #[inline(always)]
    pub fn read<V: Vector>(&self, indices: V, is_small: bool) -> V {
        // SAFETY: `indices` exists, so the processor supports it.
        let first = unsafe { V::repeat(&self.first) };
        if is_small {
            return first.shuffle(indices);
        }
        let mut entries = first.shuffle_or_zero(indices);
        for [row, start] in &self.rest {
            // SAFETY: as above.
            let (row, start) = unsafe { (V::repeat(row), V::repeat(start)) };
            entries = entries.or(row.shuffle_or_zero(indices.xor(start)));
        }
        entries
    }
}
