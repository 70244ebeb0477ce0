//! What has been learnt of a machine on words of one size, and when to try to prove more.

use rustc_hash::FxHashMap;

use super::prover::{self, Sampler};
use super::rule::Rule;
use super::tape::{Quantity, Tape};
use super::words::{Head, Word, Words};
use crate::leap::method::Work;
use crate::leap::table::Table;

/// The work of noting a shape, which is done each time that the head turns round.
const TURN: Work = 30;
/// The work that proofs may take before the moves have earned them any.
const FIRST_CREDIT: i64 = 30_000;
const MOST_SHAPES: usize = 1 << 14;
/// The most rules to keep for one head and the word ahead of it.
const MOST_RULES: usize = 32;

/// The rules that begin with a head and the word ahead of it, the newest last.
pub(super) type Book = FxHashMap<(Head, Word), Vec<Rule>>;

pub(super) struct Notebook {
    pub words: Words,
    pub book: Book,
    pub book_bytes: usize,
    /// How many rules have been proved.
    pub proved: usize,
    shapes: FxHashMap<u64, Sightings>,
    /// The moves made, which is the clock for `shapes`.
    pub moves: u64,
    /// The work that proofs may still take. Moves earn it.
    pub credit: i64,
}

struct Sightings {
    last_move: u64,
    count: u32,
    /// The count at which to try a proof. It doubles with each try.
    due: u32,
}

impl Notebook {
    pub fn new(size: usize) -> Self {
        Self {
            words: Words::new(size),
            book: Book::default(),
            book_bytes: 0,
            proved: 0,
            shapes: FxHashMap::default(),
            moves: 0,
            credit: FIRST_CREDIT,
        }
    }

    /// Notes the shape of `tape`, and tries a proof if it keeps coming back. It gives the work it
    /// took, and whether there is a new rule.
    pub fn watch<C: Quantity>(
        &mut self,
        table: &mut Table,
        tape: &Tape<C>,
        sample: &mut Sampler<'_, C>,
    ) -> (Work, bool) {
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fresh = Sightings { last_move: self.moves, count: 0, due: 2 };
        let seen = self.shapes.entry(tape.shape()).or_insert(fresh);
        let gap = self.moves - std::mem::replace(&mut seen.last_move, self.moves);
        seen.count = seen.count.saturating_add(1);
        if seen.count < seen.due || self.credit < 0 {
            return (TURN, false);
        }
        seen.due = seen.count.saturating_mul(2);
        // A count may need several turns of the loop to come back to its residue class.
        let moves = 6 * gap + 16;
        let (rule, work) = prover::prove(table, &mut self.words, &self.book, tape, sample, moves);
        self.credit -= work as i64;
        let Some(mut rule) = rule else { return (TURN + work, false) };
        rule.uses.number = self.proved;
        self.book_bytes += rule.bytes();
        let rules = self.book.entry(tape.outlook()).or_default();
        if rules.len() == MOST_RULES {
            self.book_bytes -= rules.remove(0).bytes();
        }
        rules.push(rule);
        self.proved += 1;
        (TURN + work, true)
    }

    pub fn bytes(&self) -> usize {
        self.words.bytes()
            + self.book_bytes
            + self.shapes.capacity() * size_of::<(u64, Sightings)>()
    }
}
