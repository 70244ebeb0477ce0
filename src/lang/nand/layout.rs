//! Where a program's variables live among the stores of the IR.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use dashu_int::{IBig, UBig};

use super::plain::{Array, Plain, Var, Variable};
use crate::ir::{Bit, Edge, TapeDecl, TapeId, Track};
use crate::state::Snapshot;

/// One less than a byte holds, which leaves compiled code a value to mark the edge with.
const TRACKS_PER_TAPE: usize = 7;

/// The whole of a configuration: every other scalar is assigned before it is read in each pass.
///
/// The heads of all the tapes are at `i`.
pub(super) struct Layout {
    pub tapes: Vec<TapeDecl>,
    /// How many bits the variables take. They are the first of the program's.
    pub bits: u32,
    /// The scalars that outlive a pass.
    pub scalars: BTreeMap<Var, Bit>,
    pub arrays: SecondaryMap<Array, Home>,
}

/// Where an array lives. One that is indexed by both `i` and numbers has a track, and bits as well
/// only if it is never written, so that the two cannot come to differ.
#[derive(Clone, Default)]
pub(super) struct Home {
    pub track: Option<Track>,
    pub bits: BTreeMap<u32, Bit>,
}

/// Where a line finds one variable.
#[derive(Clone, Copy)]
pub(super) enum Location {
    Bit(Bit),
    Track(Track),
    /// Nowhere between passes.
    Transient,
}

impl Layout {
    pub fn of(plain: &Plain) -> Self {
        let mut arrays: SecondaryMap<Array, Home> = SecondaryMap::new();
        let tracked: Vec<Array> = plain
            .cells()
            .filter_map(|(_, array, index)| index.is_none().then_some(array))
            .collect();
        let mut tapes = Vec::new();
        for group in tracked.chunks(TRACKS_PER_TAPE) {
            for (&array, digit) in group.iter().zip(0..) {
                arrays[array].track =
                    Some(Track { tape: TapeId::new(tapes.len()), cell: None, digit });
            }
            tapes.push(TapeDecl { symbols: 1 << group.len(), edge: Edge::Stay });
        }
        if tapes.is_empty() && plain.jump.is_some() {
            tapes.push(TapeDecl { symbols: 1, edge: Edge::Stay });
        }

        let mut written = EntitySet::new();
        for line in &plain.lines {
            if let Variable::Cell(array, _) = plain.variables[line.target] {
                written.insert(array);
            }
        }
        let scalars: BTreeMap<Var, Bit> =
            plain.carried().into_iter().zip((0..).map(Bit::from_u32)).collect();
        let mut bits = scalars.len() as u32;
        for (_, array, index) in plain.cells() {
            let home = &mut arrays[array];
            if let Some(index) = index.filter(|_| home.track.is_none() || !written.contains(array))
            {
                home.bits.insert(index, Bit::from_u32(bits));
                bits += 1;
            }
        }
        Self { tapes, bits, scalars, arrays }
    }

    pub fn locate(&self, plain: &Plain, var: Var) -> Location {
        let (bit, track) = match plain.variables[var] {
            Variable::Cell(array, cell) => {
                let Home { track, bits } = &self.arrays[array];
                (
                    cell.and_then(|index| bits.get(&index)),
                    track.map(|track| Track { cell, ..track }),
                )
            }
            _ => (self.scalars.get(&var), None),
        };
        bit.copied()
            .map(Location::Bit)
            .or(track.map(Location::Track))
            .unwrap_or(Location::Transient)
    }
}

impl Home {
    /// Puts `cells` at the start of the array, which is blank. Those that the program has no way
    /// to read are dropped.
    pub fn fill(&self, cells: &[u8], tapes: &mut [Vec<u8>], bits: &mut [u8]) {
        if let Some(Track { tape, digit, .. }) = self.track {
            let tape = &mut tapes[tape.index()];
            tape.resize(tape.len().max(cells.len()), 0);
            tape.iter_mut().zip(cells).for_each(|(symbol, cell)| *symbol |= cell << digit);
        }
        for (&index, bit) in &self.bits {
            bits[bit.index()] = cells.get(index as usize).copied().unwrap_or(0);
        }
    }

    /// The `length` cells from index `from`.
    pub fn window(&self, snapshot: &Snapshot<'_>, from: &IBig, length: usize) -> Vec<u8> {
        if let Some(Track { tape, digit, .. }) = self.track {
            let symbols = snapshot.tapes[tape.index()].window(from, length);
            return symbols.into_iter().map(|symbol| symbol >> digit & 1).collect();
        }
        let mut cells = vec![0; length];
        let first = u32::try_from(from).unwrap_or(u32::MAX);
        for (index, bit) in self.bits.range(first..) {
            let Some(cell) = cells.get_mut((index - first) as usize) else { break };
            *cell = snapshot.bits[bit.index()];
        }
        cells
    }

    /// How many cells from the first are 1.
    pub fn leading_ones(&self, snapshot: &Snapshot<'_>) -> UBig {
        if let Some(Track { tape, digit, .. }) = self.track {
            let set = |symbol: u8| symbol >> digit & 1 == 1;
            return snapshot.tapes[tape.index()].run_length(&IBig::ZERO, set);
        }
        let set = |&((&index, bit), due): &((&u32, &Bit), u32)| {
            index == due && snapshot.bits[bit.index()] == 1
        };
        self.bits.iter().zip(0..).take_while(set).count().into()
    }
}
