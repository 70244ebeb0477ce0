//! The stores of a machine, each as a band of coloured cells.

use std::borrow::Cow;
use std::ops::Range;

use dashu_int::IBig;

use super::palette::{self, Colour, PAPER};
use super::strip::Inks;
use crate::ir::Symbol;
use crate::lang::Machine;
use crate::state::{Snapshot, TapeImage};
use crate::view::stores::{Place, Store};

pub(super) struct Lane {
    pub label: String,
    place: Place,
    /// The ink of each symbol of the tape or queue.
    pub inks: Inks,
    /// The key to the colours.
    pub symbols: Vec<(String, Colour)>,
    /// The place in `symbols` of each symbol of the tape or queue.
    keys: [u8; 256],
}

impl Lane {
    /// The lanes for `places`, in the order in which the language shows them.
    pub fn all(machine: &Machine, places: &[Place]) -> Vec<Self> {
        let mut stores = Vec::from_iter(places.iter().map(|&at| (at, Store::at(machine, at))));
        stores.sort_by_key(|(_, store)| store.rank);
        stores.into_iter().map(|(place, store)| Self::new(place, store)).collect()
    }

    fn new(place: Place, Store { label, symbols: texts, .. }: Store) -> Self {
        // A queue has no blank, so that its end can be seen.
        let blank = texts.first().filter(|_| !matches!(place, Place::Queue(_)));
        let mut symbols = Vec::from_iter(blank.map(|text| (text.clone(), PAPER)));
        let (mut inks, mut keys) = ([[0; 3]; 256], [0; 256]);
        let marks = texts.iter().enumerate().filter(|&(_, text)| Some(text) != blank);
        for (index, (symbol, text)) in marks.enumerate() {
            inks[symbol] = palette::ink(palette::of_mark(index));
            keys[symbol] = symbols.len() as u8;
            symbols.push((text.clone(), palette::of_mark(index)));
        }
        if let Place::Track(_, digit) = place {
            inks = std::array::from_fn(|symbol| inks[symbol >> digit & 1]);
            keys = std::array::from_fn(|symbol| keys[symbol >> digit & 1]);
        }
        Self { label, place, inks: Inks::new(inks), symbols, keys }
    }

    /// What to write in a cell that holds `symbol`, and the cell's colour. A blank stays empty,
    /// unless it is a digit.
    pub fn letter(&self, symbol: Symbol) -> Option<(&str, Colour)> {
        let key = self.keys[usize::from(symbol)];
        let (text, colour) = self.symbols.get(usize::from(key))?;
        let is_blank = key == 0 && self.has_head();
        (!is_blank || text == "0").then_some((if text == " " { "␣" } else { text }, *colour))
    }

    pub fn has_head(&self) -> bool {
        !matches!(self.place, Place::Queue(_))
    }

    /// The lane's cells and the range that is worth drawing, unless it is an empty queue.
    pub fn cells<'a>(
        &self,
        snapshot: &'a Snapshot<'_>,
    ) -> Option<(Cow<'a, TapeImage<'a>>, Range<IBig>)> {
        match self.place {
            Place::Tape(index) | Place::Track(index, _) => {
                let tape = &snapshot.tapes[index];
                Some((Cow::Borrowed(tape), tape.occupied()))
            }
            Place::Queue(index) => {
                let queue = Some(&*snapshot.queues[index]).filter(|queue| !queue.is_empty())?;
                Some((Cow::Owned(TapeImage::new(0, queue, 0)), IBig::ZERO..queue.len().into()))
            }
        }
    }
}

/// The least range that covers both.
pub(super) fn union(one: Option<Range<IBig>>, other: Range<IBig>) -> Range<IBig> {
    match one {
        Some(one) => one.start.min(other.start)..one.end.max(other.end),
        None => other,
    }
}
