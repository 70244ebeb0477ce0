//! A whole tape, a byte a cell.

use super::{Limits, Run};
use crate::source::{Error, counted};
use crate::state::{Position, TooLarge};

/// A tape from its first mark to its last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cells {
    /// The position of the first cell, or 0 on a blank tape.
    pub start: Position,
    /// A byte a cell, with 0 for the blank.
    pub symbols: Vec<u8>,
    /// The text of each symbol.
    pub alphabet: Vec<String>,
}

impl Run {
    /// The cells of a tape, counted from 0.
    ///
    /// # Errors
    ///
    /// A [`Report`](super::Report) would have no such tape, or it is too long for the memory.
    pub fn cells(&self, tape: usize) -> Result<Cells, Error> {
        let (machine, snapshot) = (self.machine(), self.snapshot());
        let tapes = machine.frontend.decode(&machine.program, &snapshot).tapes.len();
        let alphabets = machine.frontend.names(&machine.program, snapshot.queues.len()).tapes;
        let Some((image, alphabet)) = snapshot.tapes.iter().zip(alphabets).take(tapes).nth(tape)
        else {
            let tapes = counted(tapes, "tape");
            return Err(Error::new(format!("the machine has {tapes}, so there is no tape {tape}")));
        };
        let marks = image.extent(|symbol| symbol != 0).unwrap_or_default();
        let length = usize::try_from(&marks.end - &marks.start).ok();
        let length =
            length.filter(|&length| length <= Limits::default().memory() / 2).ok_or(TooLarge)?;
        Ok(Cells {
            symbols: image.window(&marks.start, length),
            start: Position(marks.start),
            alphabet,
        })
    }
}
