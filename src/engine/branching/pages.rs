//! Tapes as trees of pages, in which nothing is held twice.
//!
//! Branches thus share whatever their tapes have in common. Equal tapes are equal handles, and two
//! tapes can be told apart in time that depends only on how much they differ.

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tapejit_runtime::Tape;

const PAGE: usize = 64;
/// A node has two to this many parts.
const PART_BITS: u8 = 4;
const PARTS: usize = 1 << PART_BITS;

type Id = u32;
const BLANK: Id = 0;

/// A tape whose cells are in [`Pages`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct PagedTape {
    pub head: i64,
    /// The pages right of cell 0 and those left of it, each numbered outward.
    halves: [Id; 2],
}

/// A node covers [`PARTS`] to the power of its height in pages. One that would be blank after its
/// first part is that part instead, so each run of cells has one form, whatever blanks follow it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Page([u8; PAGE]),
    Parts { height: u8, parts: [Id; PARTS] },
}

pub(super) struct Pages {
    nodes: IndexSet<Node, FxBuildHasher>,
}

/// The pages of one half of a tape that a node stands for.
#[derive(Clone, Copy)]
struct Extent {
    is_left: bool,
    height: u8,
    first: u64,
}

impl Extent {
    fn part(self, index: usize) -> Self {
        let height = self.height - 1;
        Self { height, first: self.first + ((index as u64) << (PART_BITS * height)), ..self }
    }

    /// The index of the part that holds `page`, or of the nearest.
    fn index_of(self, page: u64) -> usize {
        let index = page.saturating_sub(self.first) >> (PART_BITS * (self.height - 1));
        index.min(PARTS as u64 - 1) as usize
    }

    /// The position of the leftmost cell of its first page.
    fn position(self) -> i64 {
        let page = self.first.cast_signed();
        (if self.is_left { !page } else { page }) * PAGE as i64
    }
}

impl Pages {
    pub fn new() -> Self {
        Self { nodes: IndexSet::from_iter([Node::Page([0; PAGE])]) }
    }

    /// `tape`, which is `old` but for its head and the cells that may have `changed`.
    pub fn store(
        &mut self,
        tape: &Tape,
        old: PagedTape,
        changed: RangeInclusive<i64>,
    ) -> PagedTape {
        let [low, high] = [changed.start(), changed.end()].map(|at| at.div_euclid(PAGE as i64));
        let mut halves = old.halves;
        for (half, (is_left, near, far)) in
            halves.iter_mut().zip([(false, low, high), (true, !high, !low)])
        {
            let Ok(far) = u64::try_from(far) else { continue };
            let needed = (u64::BITS - far.leading_zeros()).div_ceil(PART_BITS.into()) as u8;
            let extent = Extent { is_left, height: needed.max(self.height(*half)), first: 0 };
            *half = self.rewrite(*half, extent, &(near.max(0).cast_unsigned()..=far), tape);
        }
        PagedTape { head: tape.head(), halves }
    }

    /// Changes `tape`, whose cells are those of `old`, into `new`.
    pub fn load(&self, tape: &mut Tape, old: PagedTape, new: PagedTape) {
        for ((old, new), is_left) in old.halves.into_iter().zip(new.halves).zip([false, true]) {
            if old != new {
                let height = self.height(old).max(self.height(new));
                self.patch(old, new, Extent { is_left, height, first: 0 }, tape);
            }
        }
        tape.shift(new.head - tape.head());
    }

    /// Drops every node, and gives what can bring back those of the tapes that are still wanted.
    pub fn collect(&mut self) -> Collector<'_> {
        let old = std::mem::replace(self, Self::new());
        Collector { moved: vec![BLANK; old.nodes.len()], old, new: self }
    }

    pub fn bytes(&self) -> usize {
        // Each node has its hash beside it, and two or so places in the table.
        self.nodes.len() * (size_of::<Node>() + 4 * size_of::<usize>())
    }

    /// The node `id`, with the `pages` taken from `tape`.
    fn rewrite(&mut self, id: Id, extent: Extent, pages: &RangeInclusive<u64>, tape: &Tape) -> Id {
        if extent.height == 0 {
            let mut cells = [0; PAGE];
            tape.copy_to(extent.position(), &mut cells);
            let page = Node::Page(cells);
            return if self.nodes[id as usize] == page { id } else { self.intern(page) };
        }
        let old = self.parts(id, extent.height);
        let mut parts = old;
        for index in extent.index_of(*pages.start())..=extent.index_of(*pages.end()) {
            parts[index] = self.rewrite(old[index], extent.part(index), pages, tape);
        }
        match parts {
            _ if parts == old => id,
            [first, rest @ ..] if rest == [BLANK; PARTS - 1] => first,
            _ => self.intern(Node::Parts { height: extent.height, parts }),
        }
    }

    /// Writes to `tape` the pages in which two different nodes differ.
    fn patch(&self, old: Id, new: Id, extent: Extent, tape: &mut Tape) {
        if let (0, Node::Page(cells)) = (extent.height, &self.nodes[new as usize]) {
            return tape.copy_from(extent.position(), cells);
        }
        let [old, new] = [old, new].map(|id| self.parts(id, extent.height));
        for index in (0..PARTS).filter(|&index| old[index] != new[index]) {
            self.patch(old[index], new[index], extent.part(index), tape);
        }
    }

    fn height(&self, id: Id) -> u8 {
        match self.nodes[id as usize] {
            Node::Page(_) => 0,
            Node::Parts { height, .. } => height,
        }
    }

    /// The parts of the node `id` where it stands for one of this `height`.
    fn parts(&self, id: Id, height: u8) -> [Id; PARTS] {
        match self.nodes[id as usize] {
            Node::Parts { height: own, parts } if own == height => parts,
            _ => std::array::from_fn(|index| if index == 0 { id } else { BLANK }),
        }
    }

    fn intern(&mut self, node: Node) -> Id {
        Id::try_from(self.nodes.insert_full(node).0).expect("the frontier's memory is limited")
    }
}

/// Moves tapes from the nodes of before a collection to those of after it.
pub(super) struct Collector<'a> {
    old: Pages,
    new: &'a mut Pages,
    /// The new id of each node that has been moved.
    moved: Vec<Id>,
}

impl Collector<'_> {
    pub fn keep(&mut self, tapes: &mut [PagedTape]) {
        for tape in tapes {
            tape.halves = tape.halves.map(|half| self.moved(half));
        }
    }

    fn moved(&mut self, id: Id) -> Id {
        if id != BLANK && self.moved[id as usize] == BLANK {
            let mut node = self.old.nodes[id as usize];
            if let Node::Parts { parts, .. } = &mut node {
                *parts = parts.map(|part| self.moved(part));
            }
            self.moved[id as usize] = self.new.intern(node);
        }
        self.moved[id as usize]
    }
}
