//! The machine seen a block of cells at a time (Marxen and Buntrock). To tell them from the IR's
//! blocks, the contents of such a block are called a word.

use rustc_hash::FxHashMap;

use crate::ir::Symbol;
use crate::leap::method::Work;
use crate::leap::scout;
use crate::leap::table::{Row, Table};

/// A head that stays this long within two words is left to the other methods.
const MOST_TRANSITIONS: u64 = 1 << 14;
/// With no more work than this, the scout cannot leave two words that have no move.
pub(super) const LINGERING: Work = MOST_TRANSITIONS * scout::TRANSITION;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(pub u32);

impl Word {
    pub const BLANK: Self = Self(0);
}

/// The head on the nearest cell of the word ahead. Carrying the word behind it lets a machine
/// that glances back still cross a run in one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub state: Row,
    pub behind: Word,
    pub rightward: bool,
}

/// What happens until the head leaves the word behind it and the word ahead.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub next: Head,
    /// The word that ends up behind `next.behind`.
    pub dropped: Word,
    pub steps: u64,
}

pub(super) struct Words {
    pub size: usize,
    /// The cells of every word, end to end.
    cells: Vec<Symbol>,
    names: FxHashMap<Box<[Symbol]>, Word>,
    moves: FxHashMap<(Head, Word), Option<Move>>,
    /// The work of finding moves, since it was last taken from here.
    pub work: Work,
}

impl Words {
    pub fn new(size: usize) -> Self {
        let (names, moves) = Default::default();
        let mut words = Self { size, cells: Vec::new(), names, moves, work: 0 };
        words.word(&vec![0; size]);
        words
    }

    pub fn word(&mut self, cells: &[Symbol]) -> Word {
        if let Some(&word) = self.names.get(cells) {
            return word;
        }
        let word = Word(self.names.len() as u32);
        self.cells.extend(cells);
        self.names.insert(cells.into(), word);
        word
    }

    pub fn cells(&self, word: Word) -> &[Symbol] {
        &self.cells[word.0 as usize * self.size..][..self.size]
    }

    /// The move of `head` into `ahead`, unless it stops or lingers there.
    #[inline]
    pub fn get(&mut self, table: &mut Table, head: Head, ahead: Word) -> Option<Move> {
        if let Some(&known) = self.moves.get(&(head, ahead)) {
            return known;
        }
        let found = self.simulate(table, head, ahead);
        self.moves.insert((head, ahead), found);
        found
    }

    #[cold]
    fn simulate(&mut self, table: &mut Table, head: Head, ahead: Word) -> Option<Move> {
        let Head { mut state, behind, rightward } = head;
        let pair = if rightward { [behind, ahead] } else { [ahead, behind] };
        let mut cells = pair.map(|word| self.cells(word)).concat();
        let (mut index, mut steps) = (self.size - usize::from(!rightward), 0);
        self.work += 200;
        for _ in 0..MOST_TRANSITIONS {
            let transition = table.get(state, cells[index])?;
            (cells[index], state) = (transition.write, transition.next);
            index = index.wrapping_add_signed(transition.shift.into());
            steps += u64::from(transition.steps);
            self.work += 4;
            if index >= cells.len() {
                let (left, right) = cells.split_at(self.size);
                let (left, right) = (self.word(left), self.word(right));
                let rightward = transition.shift > 0;
                let (dropped, behind) = if rightward { (left, right) } else { (right, left) };
                return Some(Move { next: Head { state, behind, rightward }, dropped, steps });
            }
        }
        None
    }

    pub fn bytes(&self) -> usize {
        self.names.capacity() * (2 * self.size + 48)
            + self.moves.capacity() * size_of::<(Head, Word, Option<Move>)>()
    }
}
