//! How kernels count along a tape in either direction, and along a pattern that repeats.

/// Cells in the order of travel, from a first one.
#[derive(Clone, Copy)]
pub(crate) struct Ray<const RIGHT: bool>(pub *mut u8);

impl<const RIGHT: bool> Ray<RIGHT> {
    /// The cells of a pattern that is stored in memory order. They are never written.
    #[inline(always)]
    pub fn over(pattern: &[u8]) -> Self {
        Self(pattern.as_ptr().cast_mut().wrapping_add(if RIGHT { 0 } else { pattern.len() - 1 }))
    }

    #[inline(always)]
    pub fn skip(self, cells: isize) -> Self {
        Self(self.0.wrapping_offset(if RIGHT { cells } else { -cells }))
    }

    /// The lowest address of the `length` cells from `index`.
    #[inline(always)]
    pub fn span(self, index: usize, length: usize) -> *mut u8 {
        if RIGHT {
            self.0.wrapping_add(index)
        } else {
            self.0.wrapping_add(1).wrapping_sub(index + length)
        }
    }

    /// The first index after 0 at which a span of `width` cells is aligned; at most `width`.
    #[inline(always)]
    pub fn aligned(self, width: usize) -> usize {
        if RIGHT { width - self.0.addr() % width } else { self.0.addr() % width + 1 }
    }

    /// The first cell of a span of `width` that has its bit set in `mask`, which is not 0.
    #[inline(always)]
    pub fn first(mask: u64, width: usize) -> usize {
        if RIGHT {
            mask.trailing_zeros() as usize
        } else {
            mask.leading_zeros() as usize - (64 - width)
        }
    }
}

/// The length of a pattern, prepared for dividing by it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub cells: usize,
    /// `2⁶³ / cells`, rounded up.
    reciprocal: u64,
}

impl Period {
    #[inline]
    pub fn new(cells: usize) -> Self {
        Self { cells, reciprocal: (1u64 << 63).div_ceil(cells as u64) }
    }

    /// How many whole periods there are in `cells`, exact while `cells × period` is below 2⁶³.
    #[inline(always)]
    pub fn count_in(self, cells: usize) -> usize {
        ((cells as u128 * u128::from(self.reciprocal)) >> 63) as usize
    }

    /// The cells in those periods.
    #[inline(always)]
    pub fn whole(self, cells: usize) -> usize {
        // Most periods are 1 or 2, and this is on the way from one scan to the next.
        if self.cells & (self.cells - 1) == 0 {
            cells & self.cells.wrapping_neg()
        } else {
            self.count_in(cells) * self.cells
        }
    }

    /// The phase of the cell at `index`, and of those `advance` apart from it.
    #[inline(always)]
    pub fn phase(self, index: usize, advance: usize) -> Phase {
        Phase {
            index: index - self.whole(index),
            advance: advance - self.whole(advance),
            period: self.cells,
        }
    }
}

/// An index into a pattern that moves on by a fixed number of cells.
pub(crate) struct Phase {
    pub index: usize,
    advance: usize,
    period: usize,
}

impl Phase {
    #[inline(always)]
    pub fn next(&mut self) {
        self.index += self.advance;
        self.index = self.index.min(self.index.wrapping_sub(self.period));
    }
}
