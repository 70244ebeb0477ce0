//! Which queue holds which register.
//!
//! A program may name R1 and R1000000 and nothing between, so only the registers that it names are
//! queues of its IR, in order. Inputs for any others follow in the snapshot, also in order.

use cranelift_entity::EntityRef;

use crate::ir::{QueueId, Symbol};
use crate::state::Snapshot;

/// The numbers of the registers that a program names, in order.
pub(super) struct Registers(Vec<usize>);

impl Registers {
    pub fn new(named: impl Iterator<Item = usize>) -> Self {
        let mut named: Vec<usize> = named.collect();
        named.sort_unstable();
        named.dedup();
        Self(named)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The queue of `register`, if the program names it.
    pub fn queue(&self, register: usize) -> Option<QueueId> {
        self.0.binary_search(&register).ok().map(QueueId::new)
    }

    /// The register of each queue that a snapshot may have, without end.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        let unnamed = (1..).filter(|&register| self.queue(register).is_none());
        self.0.iter().copied().chain(unnamed)
    }

    /// Each register that is named or was given an input, with its word, in order.
    pub fn contents<'a>(&self, snapshot: &'a Snapshot<'_>) -> Vec<(usize, &'a [Symbol])> {
        let words = snapshot.queues.iter().map(|queue| &**queue);
        let mut contents: Vec<_> = self.numbers().zip(words).collect();
        contents.sort_by_key(|&(register, _)| register);
        contents
    }
}
