//! Proved bounds on numbers of any size. Every operation rounds the safe way.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// Exactly `2^2^…^top`, with `height` twos. If there are any, `top` is at least 64, so that the
/// order of the fields is the order of the values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound {
    height: u32,
    top: u64,
}

impl Bound {
    /// A lower bound and an upper one.
    pub fn around(number: &UBig) -> [Self; 2] {
        let bits = number.bit_len() as u64;
        match u64::try_from(number) {
            Ok(top) => [Self::of(top); 2],
            Err(_) => [bits - 1, bits].map(|bits| Self::of(bits).exp2()),
        }
    }

    pub fn of(top: u64) -> Self {
        Self { height: 0, top }
    }

    /// 2 to the power of this.
    pub fn exp2(self) -> Self {
        match self {
            Self { height: 0, top: top @ ..64 } => Self::of(1 << top),
            Self { height, top } => Self { height: height + 1, top },
        }
    }

    /// No more than this times 2^`bits`.
    pub fn doubled_rounding_down(self, bits: u64) -> Self {
        match self {
            Self { height: 0, top: 0 } | Self { height: 2.., .. } => self,
            Self { height: 0, top } if bits <= top.leading_zeros().into() => Self::of(top << bits),
            Self { height: 0, top } => Self::of(u64::from(top.ilog2()) + bits).exp2(),
            Self { height, top } => Self { height, top: top.saturating_add(bits) },
        }
    }

    /// No less than this times 2^`bits`.
    pub fn doubled_rounding_up(self, bits: u64) -> Self {
        let Self { height, top } = self;
        let more = match height {
            _ if bits == 0 || top == 0 => return self,
            0 if bits <= top.leading_zeros().into() => return Self::of(top << bits),
            0 => return Self::of(u64::from(top.ilog2()) + 1 + bits).exp2(),
            1 => bits,
            // One more at the top at least squares it.
            _ => 1,
        };
        let higher = Self { height: height + 1, top: 65 };
        top.checked_add(more).map_or(higher, |top| Self { height, top })
    }

    /// No more than this over 2^`bits`.
    pub fn halved_rounding_down(self, bits: u64) -> Self {
        match self {
            _ if bits == 0 => self,
            Self { height: 0, top } => Self::of(if bits < 64 { top >> bits } else { 0 }),
            Self { height: 1, top } => {
                top.checked_sub(bits).map_or(Self::of(0), |top| Self::of(top).exp2())
            }
            Self { height, top: 64 } => Self { height: height - 1, top: 1 << 63 },
            Self { height, top } => Self { height, top: top - 1 },
        }
    }
}
