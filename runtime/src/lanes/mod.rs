//! The vector instruction sets, one of which is chosen when the program runs.
//!
//! A [`Kernel`] is written once, for any [`Vector`], and compiled for each set.

mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use wide::u8x16;

use self::vector::Pair;
pub(crate) use self::vector::Vector;

/// The bytes in a *line*, which is the widest vector, or as many narrower ones as make it up.
pub(crate) const LINE: usize = 64;

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lanes {
    /// 16 bytes: NEON on AArch64, SSE2 on x86-64, and whatever the target has elsewhere.
    Portable,
    /// 16 bytes, with the shuffle that SSE2 lacks.
    Ssse3,
    /// 32 bytes.
    Avx2,
    /// 64 bytes.
    Avx512,
}

/// A loop over cells.
pub(crate) trait Kernel {
    /// What it works from.
    type Rule;
    /// Where it starts.
    type Start;

    /// Covers at most `most` cells or periods, and returns how many. `L` is a line of `V`s.
    ///
    /// # Safety
    ///
    /// The processor must support `V`. Each kernel says what must be in memory.
    unsafe fn run<V: Vector, L: Vector>(
        rule: &Self::Rule,
        start: Self::Start,
        most: usize,
    ) -> usize;
}

/// [`Kernel::run`] for a set that this processor has.
pub(crate) type Compiled<Rule, Start> = unsafe extern "C" fn(&Rule, Start, usize) -> usize;

impl Lanes {
    /// The sets that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Ssse3, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|lanes| lanes.is_available())
    }

    /// Its name, in lower case.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Ssse3 => "ssse3",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ssse3 => is_x86_feature_detected!("ssse3"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512bw"),
            _ => self == Self::Portable,
        }
    }

    /// `K` in these instructions. It panics if the processor lacks them.
    pub(crate) fn compile<K: Kernel>(self) -> Compiled<K::Rule, K::Start> {
        assert!(self.is_available());
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ssse3 => x86::ssse3::<K>,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::avx2::<K>,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::avx512::<K>,
            _ => portable::<K>,
        }
    }
}

unsafe extern "C" fn portable<K: Kernel>(rule: &K::Rule, start: K::Start, most: usize) -> usize {
    // SAFETY: every processor supports this vector, and the caller vouches for the memory.
    unsafe { K::run::<u8x16, Pair<Pair<u8x16>>>(rule, start, most) }
}

#[cfg(test)]
mod tests {
    use std::array;

    use super::*;

    /// Checks each operation on a line against its definition, byte by byte.
    struct Operations;

    impl Kernel for Operations {
        type Rule = [[u8; LINE]; 2];
        type Start = usize;

        #[inline(always)]
        unsafe fn run<V: Vector, L: Vector>([a, b]: &Self::Rule, _: usize, _: usize) -> usize {
            let row = *b.first_chunk().unwrap();
            // SAFETY: the caller vouches for the processor, and each array is a line.
            let (left, right, table, nibble) = unsafe {
                (L::load(a.as_ptr()), L::load(b.as_ptr()), L::repeat(&row), L::repeat(&[15; 16]))
            };
            let is = |line: L, wanted: &dyn Fn(usize) -> u8| {
                let mut bytes = [0; LINE];
                // SAFETY: the array is a line.
                unsafe { line.store(bytes.as_mut_ptr()) };
                usize::from(bytes == array::from_fn(wanted))
            };
            let differences = (0..LINE).fold(0, |mask, i| mask | u64::from(a[i] != b[i]) << i);
            is(left.and(right), &|i| a[i] & b[i])
                + is(left.or(right), &|i| a[i] | b[i])
                + is(left.xor(right), &|i| a[i] ^ b[i])
                + is(left.add(right), &|i| a[i].wrapping_add(b[i]))
                + is(left.reverse(), &|i| a[LINE - 1 - i])
                + is(table.shuffle(left.and(nibble)), &|i| row[usize::from(a[i] & 15)])
                + is(table.shuffle_or_zero(left), &|i| *row.get(usize::from(a[i])).unwrap_or(&0))
                + usize::from(left.differences(right) == differences)
        }
    }

    #[test]
    fn every_set_of_instructions_means_the_same() {
        let mut random = fastrand::Rng::with_seed(1);
        for lanes in Lanes::available() {
            for most in [1, 20, 255].repeat(100) {
                let lines = array::from_fn(|_| array::from_fn(|_| random.u8(0..=most)));
                // SAFETY: this kernel touches only its rule.
                let right = unsafe { lanes.compile::<Operations>()(&lines, 0, 0) };
                assert_eq!(right, 8, "{lanes:?} {lines:?}");
            }
        }
    }
}
