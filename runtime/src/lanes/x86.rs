//! The vectors of x86-64.

use std::arch::x86_64::*;

use super::Kernel;
use super::vector::{BACKWARDS, Pair, Vector};

/// Added to an index without overflow, it sets the top bit of those beyond a row, for which a
/// shuffle gives 0.
const BEYOND: i8 = 0x70;

/// Implements [`Vector`] by instructions that touch no memory.
macro_rules! vector {
    ($type:ty, repeat($row:ident) = $repeat:expr;
     $($name:ident($this:ident $(, $other:ident)?) -> $result:ty = $body:expr;)*) => {
        impl Vector for $type {
            #[inline(always)]
            unsafe fn repeat(row: &[u8; 16]) -> Self {
                // SAFETY: the row is 16 bytes, and the caller vouches for the processor.
                unsafe {
                    let $row = __m128i::load(row.as_ptr());
                    $repeat
                }
            }

            $(#[inline(always)]
            fn $name(self $(, $other: Self)?) -> $result {
                let $this = self;
                // SAFETY: a vector exists only on a processor that supports it.
                unsafe { $body }
            })*
        }
    };
}

vector! {
    __m128i, repeat(row) = row;
    and(a, b) -> Self = _mm_and_si128(a, b);
    or(a, b) -> Self = _mm_or_si128(a, b);
    xor(a, b) -> Self = _mm_xor_si128(a, b);
    add(a, b) -> Self = _mm_add_epi8(a, b);
    reverse(a) -> Self = a.shuffle(Self::repeat(&BACKWARDS));
    shuffle(a, b) -> Self = _mm_shuffle_epi8(a, b);
    shuffle_or_zero(a, b) -> Self = a.shuffle(_mm_adds_epu8(b, _mm_set1_epi8(BEYOND)));
    differences(a, b) -> u64 = u64::from(!_mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) as u16);
}

vector! {
    __m256i, repeat(row) = _mm256_broadcastsi128_si256(row);
    and(a, b) -> Self = _mm256_and_si256(a, b);
    or(a, b) -> Self = _mm256_or_si256(a, b);
    xor(a, b) -> Self = _mm256_xor_si256(a, b);
    add(a, b) -> Self = _mm256_add_epi8(a, b);
    reverse(a) -> Self = _mm256_permute4x64_epi64::<0b01_00_11_10>(a.shuffle(Self::repeat(&BACKWARDS)));
    shuffle(a, b) -> Self = _mm256_shuffle_epi8(a, b);
    shuffle_or_zero(a, b) -> Self = a.shuffle(_mm256_adds_epu8(b, _mm256_set1_epi8(BEYOND)));
    differences(a, b) -> u64 = u64::from(!_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32);
}

vector! {
    __m512i, repeat(row) = _mm512_broadcast_i32x4(row);
    and(a, b) -> Self = _mm512_and_si512(a, b);
    or(a, b) -> Self = _mm512_or_si512(a, b);
    xor(a, b) -> Self = _mm512_xor_si512(a, b);
    add(a, b) -> Self = _mm512_add_epi8(a, b);
    reverse(a) -> Self = _mm512_shuffle_i64x2::<0b00_01_10_11>(a, a).shuffle(Self::repeat(&BACKWARDS));
    shuffle(a, b) -> Self = _mm512_shuffle_epi8(a, b);
    shuffle_or_zero(a, b) -> Self = a.shuffle(_mm512_adds_epu8(b, _mm512_set1_epi8(BEYOND)));
    differences(a, b) -> u64 = _mm512_cmpneq_epi8_mask(a, b);
}

/// Defines the function that runs any kernel with one set of instructions.
macro_rules! entry {
    ($name:ident, $feature:literal, $vector:ty, $line:ty) => {
        #[target_feature(enable = $feature)]
        pub(super) unsafe extern "C" fn $name<K: Kernel>(
            rule: &K::Rule,
            start: K::Start,
            most: usize,
        ) -> usize {
            // SAFETY: `Lanes::compile` checked the processor, and the caller vouches for the memory.
            unsafe { K::run::<$vector, $line>(rule, start, most) }
        }
    };
}

entry!(ssse3, "ssse3", __m128i, Pair<Pair<__m128i>>);
entry!(avx2, "avx2", __m256i, Pair<__m256i>);
entry!(avx512, "avx512bw", __m512i, __m512i);
