//! Ways to name the nodes of a closure. Halves of a tape that get one name are not told apart, so a
//! strategy decides whether a set closes before it takes in a halt, and nothing more.

use std::fmt;

use super::problem::Problem;
use crate::ir::{Direction, Symbol};

/// All that is remembered of half a tape.
pub(super) type Name = u128;

pub(super) trait Strategy {
    /// The name of a half that is all blank.
    fn blank(&self, side: Direction) -> Name;

    /// The name of the half that has `mark` next to the head, and then a half named `rest`.
    fn name(&self, side: Direction, rest: Name, mark: Mark) -> Name;

    /// How many blanks lead from the blank name back to it.
    fn period(&self) -> usize {
        1
    }

    fn memory(&self) -> Memory {
        Memory::Last(0)
    }
}

/// A symbol, and above it the cells of the table that were last used on its square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mark(u64);

impl Mark {
    pub const BLANK: Self = Self(0);
    const HISTORY_BITS: u32 = u64::BITS - Symbol::BITS;

    pub fn plain(symbol: Symbol) -> Self {
        Self(symbol.into())
    }

    pub fn symbol(self) -> Symbol {
        self.0 as Symbol
    }

    fn history(self) -> u64 {
        self.0 >> Symbol::BITS
    }

    /// A hash whose low bits tell marks apart, and which leaves plain symbols as they are.
    fn digest(self) -> u64 {
        scramble(self.history()) ^ u64::from(self.symbol())
    }
}

/// What a square remembers of the cells of the table that were used on it (mxdys).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Memory {
    Last(u8),
    /// Each cell once, the latest first.
    Distinct,
}

/// A [`Memory`] for one size of table. It forgets what a [`Mark`] has no room for.
#[derive(Clone, Copy)]
pub(super) struct History {
    is_distinct: bool,
    bits: u32,
    kept: u64,
}

impl Memory {
    pub fn fitted(self, problem: &Problem) -> History {
        let bits = problem.cells.len().ilog2() + 1;
        let depth = match self {
            Self::Last(depth) => depth.into(),
            Self::Distinct => u32::MAX,
        };
        let kept = (1 << (bits * depth.min(Mark::HISTORY_BITS / bits))) - 1;
        History { is_distinct: self == Self::Distinct, bits, kept }
    }
}

impl History {
    /// What `mark` becomes when `cell` of the table writes `symbol` over it.
    #[inline]
    pub fn rewrite(self, mark: Mark, cell: usize, symbol: Symbol) -> Mark {
        let (mut history, latest) = (mark.history(), cell as u64 + 1);
        let mut shift = 0;
        while self.is_distinct && history >> shift != 0 {
            if (history >> shift) & ((1 << self.bits) - 1) == latest {
                let newer = history & ((1 << shift) - 1);
                history = history >> (shift + self.bits) << shift | newer;
                break;
            }
            shift += self.bits;
        }
        Mark(((history << self.bits | latest) & self.kept) << Symbol::BITS | u64::from(symbol))
    }
}

/// The strategies that need no search of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fixed {
    /// The marks nearest to the head: Fenner's n-grams, after Skelet's closed position sets.
    Grams { length: u8, memory: Memory },
    /// The whole half as runs of words, each counted up to `most`: mxdys's repeated word list.
    Words { length: u8, most: u8 },
}

impl Strategy for Fixed {
    fn blank(&self, _: Direction) -> Name {
        match *self {
            Self::Grams { .. } => 0,
            Self::Words { most, .. } => WordList { count: most, ..WordList::default() }.into(),
        }
    }

    fn name(&self, _: Direction, rest: Name, mark: Mark) -> Name {
        match *self {
            // Each mark moves up by its share of the bits, until it drops off the end.
            Self::Grams { length, .. } => {
                let share = (Name::BITS - 1) / u32::from(length);
                let kept = (1 << (share * u32::from(length))) - 1;
                (rest << share ^ Name::from(mark.digest())) & kept
            }
            Self::Words { length, most } => WordList::from(rest).push(mark, length, most).into(),
        }
    }

    fn period(&self) -> usize {
        match *self {
            Self::Grams { .. } => 1,
            Self::Words { length, .. } => length.into(),
        }
    }

    fn memory(&self) -> Memory {
        match *self {
            Self::Grams { memory, .. } => memory,
            Self::Words { .. } => Memory::Last(0),
        }
    }
}

impl fmt::Display for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Grams { length, memory: Memory::Last(0) } => write!(f, "{length}-grams"),
            Self::Grams { length, memory: Memory::Last(depth) } => {
                write!(f, "{length}-grams with history {depth}")
            }
            Self::Grams { length, memory: Memory::Distinct } => {
                write!(f, "{length}-grams with LRU history")
            }
            Self::Words { length, most } => {
                write!(f, "repeated words of length {length}, counted to {most}")
            }
        }
    }
}

/// A name under [`Fixed::Words`]. Words and runs are held as hashes, and blanks hash to 0.
#[derive(Clone, Copy, Default)]
struct WordList {
    /// The runs beyond the nearest, of which 48 bits are kept.
    runs: u64,
    /// The nearest run.
    word: u32,
    count: u8,
    /// The cells since that run, which are fewer than a word.
    part: u32,
    filled: u8,
}

impl WordList {
    fn push(self, mark: Mark, length: u8, most: u8) -> Self {
        let part = scramble(u64::from(self.part) << Symbol::BITS ^ mark.digest()) as u32;
        let whole = Self { part: 0, filled: 0, ..self };
        if self.filled + 1 < length {
            Self { part, filled: self.filled + 1, ..self }
        } else if part == self.word {
            Self { count: most.min(self.count + 1), ..whole }
        } else {
            let run = u64::from(self.word) << u8::BITS | u64::from(self.count);
            Self { runs: scramble(scramble(self.runs) ^ run), word: part, count: 1, ..whole }
        }
    }
}

impl From<WordList> for Name {
    fn from(WordList { runs, word, count, part, filled }: WordList) -> Self {
        let [runs, word, count, part, filled]: [Self; 5] =
            [runs.into(), word.into(), count.into(), part.into(), filled.into()];
        runs << 80 | word << 48 | count << 40 | part << 8 | filled
    }
}

impl From<Name> for WordList {
    fn from(name: Name) -> Self {
        Self {
            runs: (name >> 80) as u64,
            word: (name >> 48) as u32,
            count: (name >> 40) as u8,
            part: (name >> 8) as u32,
            filled: name as u8,
        }
    }
}

/// Spreads every bit over all the others, and keeps 0. It is the same on every computer.
fn scramble(value: u64) -> u64 {
    let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64 ^ (product as u64) >> 32
}
