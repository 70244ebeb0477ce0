//! The spans that have been worked out, each found from a shorter one by the symbol that it adds.

use std::num::NonZeroU32;
use std::ops::Range;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use crate::ir::Symbol;
use crate::leap::table::Row;

/// Twice its number, counted from 1, plus 1 if the head leaves it on the right.
#[derive(Clone, Copy)]
pub(super) struct Span(NonZeroU32);

/// How things stand when the head has left a span.
pub(super) struct Exit {
    pub steps: UBig,
    pub state: Row,
    /// Where its cells begin in [`Trie::cells`].
    cells: u32,
}

pub(super) struct Trie {
    pub symbols: usize,
    /// The span of no cells that begins in each state.
    roots: FxHashMap<Row, Span>,
    /// For each span and each symbol that the head may find on leaving it, the span with that cell.
    links: Vec<Option<Span>>,
    exits: Vec<Exit>,
    cells: Vec<Symbol>,
}

impl Span {
    fn index(self) -> usize {
        self.0.get() as usize / 2 - 1
    }

    /// The cell that the head is on when it has left this span, which lies at `cells`.
    pub fn beyond(self, cells: &Range<usize>) -> usize {
        if self.0.get() % 2 == 1 { cells.end } else { cells.start.wrapping_sub(1) }
    }
}

impl Trie {
    pub fn new(symbols: usize) -> Self {
        let (roots, links, exits, cells) = Default::default();
        Self { symbols, roots, links, exits, cells }
    }

    pub fn root(&mut self, state: Row) -> Span {
        if let Some(&root) = self.roots.get(&state) {
            return root;
        }
        let root = self.add(&[], true, state, UBig::ZERO);
        self.roots.insert(state, root);
        root
    }

    pub fn link(&self, from: Span, read: Symbol) -> Option<Span> {
        self.links[from.index() * self.symbols + usize::from(read)]
    }

    pub fn set_link(&mut self, from: Span, read: Symbol, to: Span) {
        self.links[from.index() * self.symbols + usize::from(read)] = Some(to);
    }

    /// A new span, which the head leaves holding `cells`.
    pub fn add(&mut self, cells: &[Symbol], rightward: bool, state: Row, steps: UBig) -> Span {
        let narrow = |index: usize| u32::try_from(index).expect("the trie's memory is bounded");
        self.exits.push(Exit { steps, state, cells: narrow(self.cells.len()) });
        self.cells.extend_from_slice(cells);
        self.links.resize(self.links.len() + self.symbols, None);
        let name = narrow(2 * self.exits.len() + usize::from(rightward));
        Span(NonZeroU32::new(name).expect("there is an exit"))
    }

    pub fn exit(&self, span: Span) -> &Exit {
        &self.exits[span.index()]
    }

    /// Makes `cells`, which are as many as `span` has, what the head leaves there.
    pub fn spell(&self, span: Span, cells: &mut [Symbol]) {
        cells.copy_from_slice(&self.cells[self.exit(span).cells as usize..][..cells.len()]);
    }

    pub fn bytes(&self) -> usize {
        self.links.capacity() * size_of::<Span>()
            + self.exits.capacity() * size_of::<Exit>()
            + self.cells.capacity()
            + self.roots.capacity() * size_of::<(Row, Span)>()
    }
}
