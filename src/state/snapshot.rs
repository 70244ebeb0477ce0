//! A configuration in the form that all engines share.

use std::borrow::Cow;

use dashu_int::{IBig, UBig};
use tapejit_runtime::{Queue, Stores};

use super::{Configuration, Ending, TapeImage};
use crate::ir::{Block, Program, Symbol};

/// A whole configuration and the steps taken to reach it. It borrows from its engine where it can,
/// so that looking at a large tape does not copy it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Snapshot<'a> {
    pub steps: UBig,
    pub block: Block,
    pub tapes: Vec<TapeImage<'a>>,
    /// At least the queues that the program declares. It never touches any others.
    pub queues: Vec<Cow<'a, [Symbol]>>,
    pub bits: Cow<'a, [u8]>,
}

/// A snapshot's tapes cannot be spelled out cell by cell within the memory allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooLarge;

impl<'a> Snapshot<'a> {
    /// The start of `program` on empty stores.
    pub fn blank(program: &Program) -> Self {
        Self {
            steps: UBig::ZERO,
            block: program.entry,
            tapes: vec![TapeImage::default(); program.tapes.len()],
            queues: vec![Cow::Borrowed(&[]); program.queues.len()],
            bits: vec![0; program.bits as usize].into(),
        }
    }

    pub fn of(configuration: &'a Configuration, steps: UBig) -> Self {
        let Stores { tapes, queues, bits } = &configuration.stores;
        Self {
            steps,
            block: configuration.block,
            tapes: tapes.iter().map(TapeImage::of).collect(),
            queues: queues.iter().map(|queue| queue.symbols().into()).collect(),
            bits: bits.into(),
        }
    }

    /// The working form, if each tape fits in `memory` bytes.
    pub fn to_configuration(&self, memory: usize) -> Result<Configuration, TooLarge> {
        let stores = Stores {
            tapes: self.tapes.iter().map(|tape| tape.to_tape(memory)).collect::<Result<_, _>>()?,
            queues: self.queues.iter().map(|queue| Queue::new(queue.to_vec())).collect(),
            bits: self.bits.to_vec(),
        };
        Ok(Configuration { block: self.block, stores })
    }

    /// How many cells of its tapes it holds, counting each repeated pattern once.
    pub fn held_cells(&self) -> usize {
        self.tapes.iter().flat_map(|tape| &tape.stretches).map(|it| it.pattern.len()).sum()
    }

    pub fn into_owned(self) -> Snapshot<'static> {
        Snapshot {
            steps: self.steps,
            block: self.block,
            tapes: self.tapes.into_iter().map(TapeImage::into_owned).collect(),
            queues: self.queues.into_iter().map(|queue| queue.into_owned().into()).collect(),
            bits: self.bits.into_owned().into(),
        }
    }

    /// How the run has ended, if it has.
    pub fn ending(&self, program: &Program) -> Option<Ending> {
        super::ending(program, self.block, self.tapes.iter().map(|tape| tape.head < IBig::ZERO))
    }

    /// Whether `program` can run from here: the stores are those it declares, every symbol is in
    /// its alphabet, and nothing lies beyond an edge unless the run ended by going there.
    pub fn fits(&self, program: &Program) -> bool {
        let ended = || self.ending(program) == Some(Ending::OffEdge);
        program.blocks.is_valid(self.block)
            && self.tapes.len() == program.tapes.len()
            && self.queues.len() >= program.queues.len()
            && self.bits.len() == program.bits as usize
            && self.bits.iter().all(|&bit| bit <= 1)
            && self
                .queues
                .iter()
                .zip(program.queues.values())
                .all(|(queue, declared)| below(queue, declared.symbols))
            && self.tapes.iter().zip(program.tapes.values()).all(|(tape, declared)| {
                tape.stretches.iter().all(|stretch| below(&stretch.pattern, declared.symbols))
                    && (declared.edge == crate::ir::Edge::Open || tape.is_one_way() || ended())
            })
    }
}

fn below(symbols: &[Symbol], alphabet: u16) -> bool {
    symbols.iter().copied().max().is_none_or(|most| u16::from(most) < alphabet)
}
