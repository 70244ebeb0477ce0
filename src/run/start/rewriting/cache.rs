//! The programs that a self-modifying machine has lately been, each with its engine.

use std::sync::Arc;

use crate::engine::{Engine, Tally};
use crate::ir::Program;

/// How many programs are kept.
pub(super) const CAPACITY: usize = 16;

/// The programs last used, the latest at the end.
#[derive(Default)]
pub(super) struct Cache {
    versions: Vec<Version>,
    /// What the engines that were dropped had done.
    dropped: Tally,
}

/// One of the programs that a machine has been.
#[derive(Default)]
pub(super) struct Version {
    code: Vec<u8>,
    /// The plain steps that an engine for this program could have saved.
    pub missed: u64,
    pub compiled: Option<Compiled>,
}

pub(super) struct Compiled {
    pub program: Arc<Program>,
    pub engine: Box<dyn Engine>,
}

impl Cache {
    /// The version with this code, which becomes the latest. A new one may push out the oldest.
    pub fn select(&mut self, code: Vec<u8>) -> &mut Version {
        let version = match self.versions.iter().rposition(|version| version.code == code) {
            Some(index) => self.versions.remove(index),
            None => Version { code, ..Version::default() },
        };
        if self.versions.len() == CAPACITY {
            self.remove(0);
        }
        self.versions.push_mut(version)
    }

    pub fn latest(&mut self) -> Option<&mut Compiled> {
        self.versions.last_mut()?.compiled.as_mut()
    }

    pub fn forget_latest(&mut self) {
        if let Some(latest) = self.versions.len().checked_sub(1) {
            self.remove(latest);
        }
    }

    pub fn tally(&self, tally: &mut Tally) {
        tally.absorb(&self.dropped);
        for compiled in self.versions.iter().filter_map(|version| version.compiled.as_ref()) {
            compiled.engine.tally(tally);
        }
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.versions.len()
    }

    fn remove(&mut self, index: usize) {
        if let Some(compiled) = self.versions.remove(index).compiled {
            compiled.engine.tally(&mut self.dropped);
        }
    }
}
