//! Numbers for the chunks of one width, so that a chunk of any width is one word in a key.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A chunk's number. The narrowest chunks fit in one, and are their own numbers.
pub(super) type Chunk = u32;

/// The cells in the narrowest chunk.
pub(super) const NARROWEST: usize = size_of::<Chunk>();

/// The chunks of one width, above the narrowest, that have been met.
#[derive(Debug, Default)]
pub(super) struct Dictionary {
    /// The cells of every chunk, one after another.
    cells: Vec<u8>,
    halves: Vec<[Chunk; 2]>,
    numbers: HashTable<Chunk>,
}

impl Dictionary {
    #[inline]
    pub fn halves(&self, chunk: Chunk) -> [Chunk; 2] {
        self.halves[chunk as usize]
    }

    pub fn bytes(&self) -> usize {
        self.cells.capacity() + self.halves.capacity() * 16
    }
}

/// The number of the chunk that holds `cells`. `dictionaries` run from twice the narrowest width up
/// to that of `cells`.
#[inline]
pub(super) fn number(dictionaries: &mut [Dictionary], cells: &[u8]) -> Chunk {
    match dictionaries.last() {
        None => Chunk::from_ne_bytes(cells.try_into().expect("the chunk is the narrowest")),
        Some(own) => {
            let hash = FxBuildHasher.hash_one(cells);
            let found = own.numbers.find(hash, |&chunk| stored(&own.cells, chunk, cells) == cells);
            found.copied().unwrap_or_else(|| add(dictionaries, hash, cells))
        }
    }
}

/// Writes out the cells of `chunk`.
#[inline]
pub(super) fn spell(dictionaries: &[Dictionary], chunk: Chunk, cells: &mut [u8]) {
    match dictionaries.last() {
        None => cells[..NARROWEST].copy_from_slice(&chunk.to_ne_bytes()),
        Some(own) => cells.copy_from_slice(stored(&own.cells, chunk, cells)),
    }
}

#[cold]
fn add(dictionaries: &mut [Dictionary], hash: u64, cells: &[u8]) -> Chunk {
    let (own, narrower) = dictionaries.split_last_mut().expect("the chunk has halves");
    let (left, right) = cells.split_at(cells.len() / 2);
    let chunk = own.halves.len() as Chunk;
    own.halves.push([number(narrower, left), number(narrower, right)]);
    own.cells.extend_from_slice(cells);
    let rehash = |&chunk: &Chunk| FxBuildHasher.hash_one(stored(&own.cells, chunk, cells));
    own.numbers.insert_unique(hash, chunk, rehash);
    chunk
}

/// The cells of `chunk`, which is as wide as `like`.
#[inline]
fn stored<'a>(all: &'a [u8], chunk: Chunk, like: &[u8]) -> &'a [u8] {
    &all[chunk as usize * like.len()..][..like.len()]
}
