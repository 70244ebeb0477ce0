//! Where the fields of the description lie, according to the memory as it now is.

use dashu_int::UBig;

use super::memory::{LAST_ADDRESS, Memory};

/// The bits of a table entry that come before its next state: flip, move and direction.
pub(super) const FLAGS: u64 = 3;

/// The fields that follow from the parity and the two sizes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub state: Field,
    pub table: Field,
    pub pointer: Field,
}

/// A number with its high bit first, on every second address.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    start: u64,
    pub width: u64,
}

impl Layout {
    /// The layout, unless it reaches past the last address.
    #[inline]
    pub fn of(memory: &Memory) -> Option<Self> {
        let state = Self::state(memory);
        let entries = 2u64.checked_pow(u32::try_from(state.width + 1).ok()?)?;
        let width = entries.checked_mul(FLAGS + state.width).filter(|&it| it < LAST_ADDRESS / 2)?;
        let table = Field { start: state.end(), width };
        let pointer = Field::sized(memory, table.end());
        (pointer.address(pointer.width - 1) <= LAST_ADDRESS).then_some(Self {
            state,
            table,
            pointer,
        })
    }

    /// The state's field, which is within reach even when the rest is not.
    #[inline]
    pub fn state(memory: &Memory) -> Field {
        Field::sized(memory, 2 + u64::from(memory.get(1)))
    }

    /// Entry number `index` of the table.
    pub fn entry(&self, index: u64) -> Field {
        let width = FLAGS + self.state.width;
        Field { start: self.table.address(index * width), width }
    }

    /// The first even address after the description.
    pub fn end(&self) -> u64 {
        self.pointer.end() & !1
    }
}

impl Field {
    /// The field that follows the size at `start`.
    #[inline]
    fn sized(memory: &Memory, start: u64) -> Self {
        let mut size = Self { start, width: 1 };
        while memory.get(size.address(size.width - 1)) == 1 {
            size.width += 1;
        }
        Self { start: size.end(), ..size }
    }

    pub fn bits(self, memory: &Memory) -> impl Iterator<Item = u8> {
        (0..self.width).map(move |index| memory.get(self.address(index)))
    }

    /// The number, if it fits.
    #[inline]
    pub fn get(self, memory: &Memory) -> Option<u64> {
        self.bits(memory).try_fold(0u64, |high, bit| Some(high.checked_mul(2)? | u64::from(bit)))
    }

    pub fn get_big(self, memory: &Memory) -> UBig {
        let mut number = UBig::ZERO;
        for (digit, bit) in (0..self.width as usize).rev().zip(self.bits(memory)) {
            if bit == 1 {
                number.set_bit(digit);
            }
        }
        number
    }

    /// Stores as many of the low bits of `number` as there is room for.
    #[inline]
    pub fn set(self, memory: &mut Memory, mut number: u64) {
        for index in (0..self.width).rev() {
            memory.set(self.address(index), (number & 1) as u8);
            number >>= 1;
        }
    }

    /// Adds 1 if `up` and otherwise subtracts it, wrapping round.
    #[inline]
    pub fn count(self, memory: &mut Memory, up: bool) {
        for address in (0..self.width).rev().map(|index| self.address(index)) {
            let bit = 1 - memory.get(address);
            memory.set(address, bit);
            if bit == u8::from(up) {
                break;
            }
        }
    }

    fn address(self, index: u64) -> u64 {
        self.start + 2 * index
    }

    /// The next address in the lane.
    fn end(self) -> u64 {
        self.address(self.width)
    }
}

/// What a table entry says.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub flip: bool,
    /// Whether the pointer moves up, if it moves.
    pub up: Option<bool>,
    pub next: u64,
}

impl Entry {
    /// Reads an entry from all its bits.
    #[inline]
    pub fn read(mut bits: impl Iterator<Item = u8>) -> Self {
        let [flip, moves, up] = [(); FLAGS as usize].map(|()| bits.next() == Some(1));
        let next = bits.fold(0, |high, bit| 2 * high + u64::from(bit));
        Self { flip, up: moves.then_some(up), next }
    }
}
