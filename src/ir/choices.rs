//! Nondeterministic programs, and the two deterministic ones that are made from each.
//!
//! Both keep every block's number, so a configuration of one is a configuration of the others.

use std::fmt;

use cranelift_entity::SecondaryMap;

use super::{Block, Program, QueueDecl, Stop, Terminator};

/// The most targets of one `choose`, so that each can be a symbol of a queue.
pub(crate) const MOST_CHOICES: usize = 255;

/// One of the ways out of a `choose`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "choice {} of {}", self.index + 1, self.count)
    }
}

impl Program {
    /// Whether it is run as a search for a branch that accepts.
    pub fn is_nondeterministic(&self) -> bool {
        let mut terminators = self.blocks.values().map(|data| &data.terminator);
        terminators.any(|it| matches!(it, Terminator::Choose(_) | Terminator::Stop(Stop::Accept)))
    }

    /// The ways on from `block`, if it chooses.
    pub fn choices(&self, block: Block) -> Option<&[Block]> {
        match &self.blocks[block].terminator {
            Terminator::Choose(targets) => Some(targets),
            _ => None,
        }
    }

    pub fn accepts(&self, block: Block) -> bool {
        self.blocks[block].terminator == Terminator::Stop(Stop::Accept)
    }

    /// For each block that a choice leads to, which way of that choice it is.
    pub fn chosen(&self) -> SecondaryMap<Block, Option<Choice>> {
        let mut chosen = SecondaryMap::new();
        for targets in self.blocks.keys().filter_map(|block| self.choices(block)) {
            for (index, &target) in targets.iter().enumerate() {
                chosen[target] = Some(Choice { index, count: targets.len() });
            }
        }
        chosen
    }

    /// The program that stops at each choice, so that any engine can take a branch to its next one.
    pub fn stopping_at_choices(&self) -> Self {
        self.clone().with_choices_as(|_| Terminator::Stop(Stop::Halt))
    }

    /// The program that takes the index of each choice from a queue, which is its only one. It takes
    /// the first way once that is empty.
    pub fn reading_choices(&self) -> Self {
        let counts = self.blocks.keys().filter_map(|block| Some(self.choices(block)?.len()));
        let (symbols, mut program) = (counts.max().unwrap_or(1), self.clone());
        let queue = program.queues.push(QueueDecl { symbols: symbols as u16 });
        program.with_choices_as(|ways| {
            let targets = (0..symbols).map(|index| *ways.get(index).unwrap_or(&ways[0])).collect();
            Terminator::Pop { queue, targets, empty: ways[0] }
        })
    }

    fn with_choices_as(mut self, replacement: impl Fn(&[Block]) -> Terminator) -> Self {
        for data in self.blocks.values_mut() {
            if let Terminator::Choose(targets) = &data.terminator {
                data.terminator = replacement(targets);
            }
        }
        self
    }
}
