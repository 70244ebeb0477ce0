//! What kernels may ask of a vector, and the vectors that every processor has.

use wide::u8x16;

/// A vector of bytes. Making one needs a processor that supports it, so using one is safe.
pub(crate) trait Vector: Copy {
    const WIDTH: usize = size_of::<Self>();

    /// # Safety
    ///
    /// The processor must support this vector, and `WIDTH` bytes must be readable.
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { from.cast::<Self>().read_unaligned() }
    }

    /// `row` over and over.
    ///
    /// # Safety
    ///
    /// The processor must support this vector.
    unsafe fn repeat(row: &[u8; 16]) -> Self;

    /// # Safety
    ///
    /// `WIDTH` bytes must be writable.
    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn reverse(self) -> Self;

    /// Each index's entry in the row that `self` repeats. Beyond the row it gives any byte.
    fn shuffle(self, indices: Self) -> Self;

    /// The same, but 0 beyond the row.
    fn shuffle_or_zero(self, indices: Self) -> Self;

    /// A bit for each byte that differs, the lowest for the lowest address.
    fn differences(self, other: Self) -> u64;

    /// A bit for each byte that is not 0.
    #[inline(always)]
    fn nonzero(self) -> u64 {
        self.differences(self.xor(self))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.nonzero() == 0
    }
}

/// Defines methods that take two vectors to one.
macro_rules! operations {
    ($($name:ident($left:ident, $right:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $right: Self) -> Self {
            let $left = self;
            $result
        }
    )*};
}

impl Vector for u8x16 {
    #[inline(always)]
    unsafe fn repeat(row: &[u8; 16]) -> Self {
        Self::from_array(*row)
    }

    operations! {
        and(left, right) = left & right;
        or(left, right) = left | right;
        xor(left, right) = left ^ right;
        add(left, right) = left + right;
        shuffle(row, indices) = Self::shuffle(row, indices);
        shuffle_or_zero(row, indices) = row.shuffle_zeroing(indices);
    }

    #[inline(always)]
    fn reverse(self) -> Self {
        Self::shuffle(self, Self::from_array(BACKWARDS))
    }

    #[inline(always)]
    fn differences(self, other: Self) -> u64 {
        u64::from(!self.simd_eq(other).to_bitmask() & 0xffff)
    }
}

/// The indices that reverse a row.
pub(super) const BACKWARDS: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Two vectors as one of twice the width.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Pair<V>(V, V);

impl<V: Vector> Vector for Pair<V> {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the processor and both halves.
        unsafe { Self(V::load(from), V::load(from.add(V::WIDTH))) }
    }

    #[inline(always)]
    unsafe fn repeat(row: &[u8; 16]) -> Self {
        // SAFETY: the caller vouches for the processor.
        let half = unsafe { V::repeat(row) };
        Self(half, half)
    }

    operations! {
        and(a, b) = Self(a.0.and(b.0), a.1.and(b.1));
        or(a, b) = Self(a.0.or(b.0), a.1.or(b.1));
        xor(a, b) = Self(a.0.xor(b.0), a.1.xor(b.1));
        add(a, b) = Self(a.0.add(b.0), a.1.add(b.1));
        shuffle(a, b) = Self(a.0.shuffle(b.0), a.1.shuffle(b.1));
        shuffle_or_zero(a, b) = Self(a.0.shuffle_or_zero(b.0), a.1.shuffle_or_zero(b.1));
    }

    #[inline(always)]
    fn reverse(self) -> Self {
        Self(self.1.reverse(), self.0.reverse())
    }

    #[inline(always)]
    fn differences(self, other: Self) -> u64 {
        self.0.differences(other.0) | self.1.differences(other.1) << V::WIDTH
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.or(self.1).is_zero()
    }
}
