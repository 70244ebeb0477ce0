//! What a machine's language calls the stores of its IR, and their symbols.

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;

use crate::ir::{Gate, Inst, Symbol};
use crate::lang::{Choices, Machine, Row};
use crate::state::{Snapshot, TapeImage};

/// A part of a snapshot that a language may show as one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Tape(usize),
    /// One binary digit of the cells of a tape, such as an array of NAND-TM.
    Track(usize, u8),
    Queue(usize),
}

impl Place {
    /// The places of `machine`, in which a tape that is used by tracks counts as those tracks.
    pub fn all(machine: &Machine) -> Vec<Self> {
        let program = &machine.program;
        // The queue of a followed branch holds its choices, and is not the machine's own.
        let queues =
            if let Choices::Followed(_) = machine.choices { 0 } else { program.queues.len() };
        let track = |inst: &Inst| match inst {
            Inst::Gate(Gate::Load { track, .. } | Gate::Store { track, .. }) => {
                Some((track.tape.index(), track.digit))
            }
            _ => None,
        };
        let tracks: BTreeSet<_> =
            program.blocks.values().flat_map(|data| &data.insts).filter_map(track).collect();
        let is_whole = |&tape: &usize| tracks.iter().all(|&(tracked, _)| tracked != tape);
        let tapes = (0..program.tapes.len()).filter(is_whole).map(Self::Tape);
        let tracks = tracks.iter().map(|&(tape, digit)| Self::Track(tape, digit));
        tapes.chain(tracks).chain((0..queues).map(Self::Queue)).collect()
    }
}

/// The names of a place and of its symbols.
pub(super) struct Store {
    pub label: String,
    /// Its place among the rows that the front end shows.
    pub rank: usize,
    /// The text of each symbol, or for a track of 0 and 1.
    pub symbols: Vec<String>,
}

impl Store {
    /// Puts each symbol in `place`, and reads the names off the row that the front end shows.
    pub fn at(machine: &Machine, place: Place) -> Self {
        let program = &machine.program;
        let every = |count: u16| (0..=Symbol::MAX).take(count.into()).collect::<Vec<_>>();
        let symbols = match place {
            Place::Tape(index) => every(program.tapes.values().as_slice()[index].symbols),
            Place::Track(_, digit) => vec![0, 1 << digit],
            Place::Queue(index) => every(program.queues.values().as_slice()[index].symbols),
        };
        let blank = Snapshot::blank(program);
        let mut filled = blank.clone();
        match place {
            Place::Tape(index) | Place::Track(index, _) => {
                filled.tapes[index] = TapeImage::new(0, &symbols, 0);
            }
            Place::Queue(index) => filled.queues[index] = (&symbols).into(),
        }
        let [before, after] = [&blank, &filled].map(|of| machine.frontend.rows(of, symbols.len()));
        // Rows that line up with the one that was filled grow too, but only by blanks.
        let is_plain = |row: &Row| row.cells.iter().all(|cell| *cell == row.cells[0]);
        let changed = after.into_iter().enumerate().filter(|(_, row)| !before.contains(row));
        let (rank, Row { label, cells, .. }) =
            changed.min_by_key(|(_, row)| is_plain(row)).unwrap_or_default();
        let symbols = match machine.frontend.table() {
            Some(table) => {
                symbols.iter().map(|&symbol| table.alphabet.text(symbol).into()).collect()
            }
            None => cells,
        };
        Self { label: if label.is_empty() { "tape".to_owned() } else { label }, rank, symbols }
    }

    /// The text of `symbol`, or its number if the language has none for it.
    pub fn text(&self, symbol: usize) -> String {
        self.symbols.get(symbol).cloned().unwrap_or_else(|| symbol.to_string())
    }
}
