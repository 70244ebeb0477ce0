//! The kernel for one head whose state can depend on cells any distance back, as a carry does.
//!
//! It takes a cell at a time, but never branches on one. A symbol's next states are packed in a word,
//! so all that lies between one state and the next is a shift.

use super::round::{Move, Round};

/// The bits of a state's field. A state is known by the offset of its field.
const FIELD: usize = 6;
const MASK: u64 = (1 << FIELD) - 1;
/// In place of a next state, where the scan stops.
const STOP: u64 = MASK;

#[derive(Debug)]
pub(super) struct Serial {
    /// By symbol.
    columns: Box<[Column; 256]>,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    next: u64,
    /// By state.
    written: [u8; 1 << FIELD],
}

impl Serial {
    /// From the moves of each state on each symbol.
    pub fn new(moves: &[Vec<Option<Move>>]) -> Self {
        const { assert!(Round::MOST_SERIAL_STATES * FIELD <= u64::BITS as usize) };
        let mut columns = Box::new([Column { next: u64::MAX, written: [0; 1 << FIELD] }; 256]);
        for (field, moves) in (0..).step_by(FIELD).zip(moves) {
            for (column, found) in columns.iter_mut().zip(moves) {
                let Some(Move { write, next }) = *found else { continue };
                column.next ^= (STOP ^ (usize::from(next) * FIELD) as u64) << field;
                column.written[field] = write;
            }
        }
        Self { columns }
    }

    /// Rewrites `cells` from state 0 until one stops it. Returns how many, and the state reached.
    #[inline]
    pub fn run<'a>(&self, cells: impl Iterator<Item = &'a mut u8>) -> (usize, usize) {
        let (mut rounds, mut state) = (0, 0);
        for cell in cells {
            let column = &self.columns[usize::from(*cell)];
            // The bits above a field need not be cleared, for a shift ignores them.
            let next = column.next >> (state & MASK);
            if next & MASK == STOP {
                break;
            }
            *cell = column.written[(state & MASK) as usize];
            (rounds, state) = (rounds + 1, next);
        }
        (rounds, (state & MASK) as usize / FIELD)
    }
}
