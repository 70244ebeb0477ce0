//! How a language writes inputs and reads outputs, told as data, so that a program outside tapejit
//! can do the same.

use super::table::Alphabet;
use crate::ir::{Bit, Track};

/// What [`super::Frontend::encode`] and [`super::Frontend::decode`] do.
pub(crate) enum Notation<'a> {
    /// A Turing machine's: one input for each tape. The text, if the source lists them, is the only
    /// symbols that the first input may have.
    Tapes(Spelling, &'a Alphabet, Option<&'a str>),
    /// The IR's own: one input for each tape and then each queue, with symbols as their numbers.
    Numbers(&'a Alphabet),
    /// 1#'s: one input for each register. These are the numbers of the registers that are queues.
    Registers(Vec<usize>),
    /// The NAND languages'.
    Arrays(Arrays<'a>),
    /// The self-modifying machine's: the input follows the `source` in memory. The program is
    /// lowered from the bits in `table`.
    Memory { source: &'a [u8], table: &'a [u8] },
}

/// The ways in which Turing-machine formats write tapes. Unless it says otherwise, an input is a
/// character a cell and the output is the first tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Characters,
    /// A space is a blank, and a `*` marks the head.
    Starred,
    /// Digits, with perhaps a state's letter before the head.
    Digits,
    /// Inputs and the output are numbers, as runs of ones.
    Unary,
    /// Inputs and the output are JavaScript arrays.
    Array,
    /// Inputs and the output follow a start marker.
    Marked,
}

/// The variables of a NAND program that hold its input and its output.
pub(crate) struct Arrays<'a> {
    /// `X`, `X_nonblank`, `Y` and `Y_nonblank`, and then any others.
    pub arrays: Vec<ArrayHome<'a>>,
    /// For a circuit, the bits in its input and in its output.
    pub widths: Option<[usize; 2]>,
    /// The lines that a step executes.
    pub lines: usize,
}

/// Where the stores hold an array. Where it has both a track and bits, they agree.
pub(crate) struct ArrayHome<'a> {
    pub name: &'a str,
    pub track: Option<Track>,
    /// The cells that have a bit, by their indices.
    pub bits: Vec<(u32, Bit)>,
}
