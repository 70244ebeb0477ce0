//! Changes a few cells of a tape that may be too long to spell out.

use std::borrow::Cow;

use dashu_int::{IBig, UBig};

use crate::ir::Symbol;
use crate::state::{Stretch, TapeImage, length, pieces};

/// The cells around the head, spelled out over an image of the rest of the tape.
pub(super) struct Window {
    base: TapeImage<'static>,
    /// The position of `cells[0]`.
    pub first: IBig,
    pub cells: Vec<Symbol>,
    /// The index in `cells` of the cell under the head. It may be just outside them, counting
    /// round from 0 to `usize::MAX`, until [`Self::widen`] is called.
    pub head: usize,
}

impl Window {
    pub fn new(base: TapeImage<'static>, radius: usize) -> Self {
        let first = &base.head - radius;
        Self { cells: base.window(&first, 2 * radius + 1), first, head: radius, base }
    }

    pub fn position(&self) -> IBig {
        &self.first + self.head as isize
    }

    pub fn holds_head(&self) -> bool {
        self.head < self.cells.len()
    }

    /// Doubles the window on the side where the head has left it, and returns how far that has
    /// shifted the indices.
    pub fn widen(&mut self) -> usize {
        let length = self.cells.len();
        if self.head == length {
            self.cells.extend(self.base.window(&(&self.first + length), length));
            return 0;
        }
        self.first -= length;
        self.cells.splice(..0, self.base.window(&self.first, length));
        self.head = self.head.wrapping_add(length);
        length
    }

    pub fn image(&self) -> TapeImage<'static> {
        let [before, _] = split(&self.base, &self.first);
        let [_, after] = split(&self.base, &(&self.first + self.cells.len()));
        let start = &self.first - length(&before);
        let stretches = before.into_iter().chain([once(self.cells.clone())]).chain(after).collect();
        TapeImage { head: self.position(), start, stretches }.into_owned()
    }
}

pub(super) fn once<'a>(cells: impl Into<Cow<'a, [Symbol]>>) -> Stretch<'a> {
    Stretch { pattern: cells.into(), count: UBig::ONE }
}

/// The stretches that end just before position `at`, and those that begin there. None is empty.
pub(super) fn split<'a>(tape: &'a TapeImage<'_>, at: &IBig) -> [Vec<Stretch<'a>>; 2] {
    let end = &tape.start + length(&tape.stretches);
    [at.min(&tape.start).clone()..at.clone(), at.clone()..end].map(|side| {
        let pieces = pieces(tape, &side).into_iter();
        pieces.map(|piece| Stretch { pattern: piece.pattern.into(), count: piece.count }).collect()
    })
}

/// `tape` with `stretch` put in before position `at`, and all that lay left of there moved left.
pub(super) fn insert(tape: &TapeImage<'_>, at: &IBig, stretch: Stretch<'_>) -> TapeImage<'static> {
    let [mut stretches, after] = split(tape, at);
    stretches.push(stretch);
    let start = at - length(&stretches);
    stretches.extend(after);
    TapeImage { head: tape.head.clone(), start, stretches }.into_owned()
}

/// `tape` without the cell at position `at`, and all that lay left of there moved right.
pub(super) fn remove(tape: &TapeImage<'_>, at: &IBig) -> TapeImage<'static> {
    let ([mut stretches, _], [_, after]) = (split(tape, at), split(tape, &(at + 1u8)));
    let start = at + 1u8 - length(&stretches);
    stretches.extend(after);
    TapeImage { head: tape.head.clone(), start, stretches }.into_owned()
}

/// The shortest pattern of which `pattern`, which is not empty, is a whole number of copies.
pub(crate) fn primitive_root<T: PartialEq>(pattern: &[T]) -> &[T] {
    let length = pattern.len();
    let repeats = |&period: &usize| {
        length.is_multiple_of(period) && pattern[period..] == pattern[..length - period]
    };
    &pattern[..(1..length).find(repeats).unwrap_or(length)]
}
