//! The vector instruction sets, one of which is chosen when the program runs.

use wide::u8x16;

use super::{Kernel, Sweep, kernel};

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lanes {
    /// 16 bytes: SSE2 on x86-64, NEON on AArch64, and plain integers elsewhere.
    Portable,
    /// 32 bytes.
    Avx2,
    /// 64 bytes.
    Avx512,
}

impl Lanes {
    /// The sets that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(|lanes| lanes.is_available())
    }

    /// The widest set that this processor has.
    #[must_use]
    pub fn widest() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    pub(super) fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512bw"),
            _ => self == Self::Portable,
        }
    }

    pub(super) fn kernel(self, rightward: bool) -> Kernel {
        let [left, right]: [Kernel; 2] = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => [x86::avx2::<false>, x86::avx2::<true>],
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => [x86::avx512::<false>, x86::avx512::<true>],
            _ => [portable::<false>, portable::<true>],
        };
        if rightward { right } else { left }
    }
}

/// A vector of bytes. Both methods need a processor that supports it, and `WIDTH` valid bytes at
/// each pointer, which need not be aligned.
pub(super) trait Vector: Sized {
    const WIDTH: usize = size_of::<Self>();

    /// A bit for each byte that differs, the lowest for the lowest address.
    unsafe fn differences(left: *const u8, right: *const u8) -> u64;

    #[inline(always)]
    unsafe fn copy(from: *const u8, to: *mut u8) {
        // SAFETY: the caller vouches for both pointers.
        unsafe { to.cast::<Self>().write_unaligned(from.cast::<Self>().read_unaligned()) }
    }
}

impl Vector for u8x16 {
    #[inline(always)]
    unsafe fn differences(left: *const u8, right: *const u8) -> u64 {
        // SAFETY: the caller vouches for both pointers.
        let [left, right] =
            [left, right].map(|bytes| unsafe { bytes.cast::<Self>().read_unaligned() });
        u64::from(!left.simd_eq(right).to_bitmask() & 0xffff)
    }
}

unsafe extern "C" fn portable<const RIGHT: bool>(
    sweep: &Sweep,
    head: *mut u8,
    most: usize,
) -> usize {
    // SAFETY: every processor supports this vector, and the caller vouches for the tape.
    unsafe { kernel::sweep::<u8x16, RIGHT>(sweep, head, most) }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{
        __m256i, __m512i, _mm256_cmpeq_epi8, _mm256_loadu_si256, _mm256_movemask_epi8,
        _mm512_cmpneq_epi8_mask, _mm512_loadu_si512,
    };

    use super::{Sweep, Vector, kernel};

    impl Vector for __m256i {
        #[inline(always)]
        unsafe fn differences(left: *const u8, right: *const u8) -> u64 {
            // SAFETY: the caller vouches for the processor and both pointers.
            let equal = unsafe {
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(
                    _mm256_loadu_si256(left.cast()),
                    _mm256_loadu_si256(right.cast()),
                ))
            };
            u64::from(!equal.cast_unsigned())
        }
    }

    impl Vector for __m512i {
        #[inline(always)]
        unsafe fn differences(left: *const u8, right: *const u8) -> u64 {
            // SAFETY: the caller vouches for the processor and both pointers.
            unsafe {
                _mm512_cmpneq_epi8_mask(
                    _mm512_loadu_si512(left.cast()),
                    _mm512_loadu_si512(right.cast()),
                )
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) unsafe extern "C" fn avx2<const RIGHT: bool>(
        sweep: &Sweep,
        head: *mut u8,
        most: usize,
    ) -> usize {
        // SAFETY: `Sweep::new` checked for AVX2, and the caller vouches for the tape.
        unsafe { kernel::sweep::<__m256i, RIGHT>(sweep, head, most) }
    }

    #[target_feature(enable = "avx512bw")]
    pub(super) unsafe extern "C" fn avx512<const RIGHT: bool>(
        sweep: &Sweep,
        head: *mut u8,
        most: usize,
    ) -> usize {
        // SAFETY: `Sweep::new` checked for AVX-512BW, and the caller vouches for the tape.
        unsafe { kernel::sweep::<__m512i, RIGHT>(sweep, head, most) }
    }
}
