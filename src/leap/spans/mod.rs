//! Remembers what happens within each span of cells, in the order that the head comes to them.
//!
//! From any moment, the cells visited since form a span, which grows by one cell at a time. What
//! happens until the head next leaves it depends only on the first state and on what each cell held
//! when it joined. So the spans that begin in a state form a trie, in which a longer one is worked
//! out from the shorter ones inside it. Spans lie wherever the head is and not on a grid, so a
//! counter needs about as many as the square of its length, however long it counts.

mod trie;

use std::ops::Range;

use dashu_int::UBig;

use super::method::{Method, Pause, Work};
use super::scene::Scene;
use super::table::{Row, Table};
use super::window::Window;
use crate::ir::Symbol;
use crate::state::Order;
use trie::{Span, Trie};

/// The work of a transition, of following a link, of crossing a span, and of remembering one.
const TRANSITION: Work = 8;
const LINK: Work = 3;
const RECALL: Work = 30;
const LEARN: Work = 40;
/// The widest span. Each is held cell by cell.
const MOST_CELLS: usize = 1 << 10;
/// Growing larger tables would hold up an interruption.
const MOST_BYTES: usize = 1 << 28;
const FIRST_RADIUS: usize = 256;

/// A span that the head has yet to leave.
struct Open {
    /// The span that it grew from, and what the new cell held.
    from: Span,
    read: Symbol,
    /// Indices in the window.
    cells: Range<usize>,
    began: UBig,
}

pub(super) struct Spans {
    trie: Trie,
    /// Each lies within the one before and is narrower, and the head is inside them all.
    open: Vec<Open>,
    window: Window,
    state: Row,
    /// The step at which it took up the run, and the steps since.
    base: UBig,
    steps: UBig,
    /// The steps that were recalled and not taken.
    #[cfg(test)]
    pub recalled: UBig,
}

impl Spans {
    /// Spans that have yet to load their first scene.
    pub fn new(table: &Table, state: Row) -> Self {
        Self {
            trie: Trie::new(table.symbols()),
            open: Vec::new(),
            window: Window::new(Default::default(), 0),
            state,
            base: UBig::ZERO,
            steps: UBig::ZERO,
            #[cfg(test)]
            recalled: UBig::ZERO,
        }
    }

    /// The widest known span that begins now, lies within the open ones and `fits`, and its cells.
    fn find(&mut self, fits: impl Fn(&Trie, Span) -> bool) -> (Span, Range<usize>) {
        let Window { cells: tape, head, .. } = &self.window;
        let bounds = self.open.last().map_or(0..tape.len(), |open| open.cells.clone());
        let (mut span, mut cells, mut head) = (self.trie.root(self.state), *head..*head, *head);
        while bounds.contains(&head)
            && let Some(wider) = self.trie.link(span, tape[head])
            && fits(&self.trie, wider)
        {
            (span, cells) = (wider, with(&cells, head));
            head = span.beyond(&cells);
        }
        (span, cells)
    }

    /// Crosses the widest known span that ends by step `last`, and opens the next wider.
    fn recall(&mut self, last: Option<&UBig>, work: &mut Work) {
        let (mut span, mut cells) = self.find(|_, _| true);
        *work = work.saturating_sub(RECALL + LINK * cells.len() as Work);
        if let Some(last) = last.filter(|&last| &self.steps + &self.trie.exit(span).steps > *last) {
            let room = last - &self.steps;
            (span, cells) = self.find(|trie, span| trie.exit(span).steps <= room);
        }
        let (began, exit) = (self.steps.clone(), self.trie.exit(span));
        self.trie.spell(span, &mut self.window.cells[cells.clone()]);
        (self.state, self.window.head) = (exit.state, span.beyond(&cells));
        self.steps += &exit.steps;
        #[cfg(test)]
        (self.recalled += &exit.steps);
        self.grow(span, cells, began);
    }

    /// Opens the span that adds the cell under the head to `from`, which the head has just left, if
    /// that is narrower than the open ones.
    fn grow(&mut self, from: Span, cells: Range<usize>, began: UBig) -> bool {
        let head = self.window.head;
        let fits = match self.open.last() {
            Some(outer) => outer.cells.contains(&head) && cells.len() + 1 < outer.cells.len(),
            None => self.window.holds_head() && cells.len() < MOST_CELLS,
        };
        if fits {
            let (read, cells) = (self.window.cells[head], with(&cells, head));
            self.open.push(Open { from, read, cells, began });
        }
        fits
    }

    /// Remembers each open span that the head has left, and tells whether one of them has grown.
    fn close(&mut self, work: &mut Work) -> bool {
        let head = self.window.head;
        while let Some(Open { from, read, cells, began }) =
            self.open.pop_if(|open| !open.cells.contains(&head))
        {
            *work = work.saturating_sub(LEARN + (cells.len() / 2 + self.trie.symbols) as Work);
            let span = self.trie.link(from, read).unwrap_or_else(|| {
                let (left, steps) = (&self.window.cells[cells.clone()], &self.steps - &began);
                self.trie.add(left, head == cells.end, self.state, steps)
            });
            self.trie.set_link(from, read, span);
            if self.grow(span, cells, began) {
                return true;
            }
        }
        false
    }

    fn step(&mut self, table: &mut Table, last: Option<&UBig>) -> Result<(), Pause> {
        let cell = &mut self.window.cells[self.window.head];
        let transition = table.get(self.state, *cell).ok_or(Pause::Stop)?;
        if transition.steps > 0 && last == Some(&self.steps) {
            return Err(Pause::Limit);
        }
        (*cell, self.state) = (transition.write, transition.next);
        self.window.head = self.window.head.wrapping_add_signed(transition.shift.into());
        self.steps += transition.steps;
        Ok(())
    }
}

/// `cells` and the one at `index`, which is next to them.
fn with(cells: &Range<usize>, index: usize) -> Range<usize> {
    cells.start.min(index)..cells.end.max(index + 1)
}

impl Method for Spans {
    fn load(&mut self, _: &Table, scene: &Scene, _: Work, _: usize) -> bool {
        self.open.clear();
        self.window = Window::new(scene.tape.clone(), FIRST_RADIUS);
        (self.state, self.base, self.steps) = (scene.state, scene.steps.clone(), UBig::ZERO);
        true
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        let last = order.until.map(|until| until - &self.base);
        // Whether the head is on the newest cell of a span, where a transition is all that is new.
        let mut grown = false;
        while *work > 0 {
            // A table that grows is held twice over for a moment, the new one at twice the size.
            if self.trie.bytes() > (order.memory / 4).min(MOST_BYTES) {
                self.trie = Trie::new(self.trie.symbols);
                self.open.clear();
            }
            // No span is open then.
            if !self.window.holds_head() {
                if 8 * self.window.cells.len() > order.memory {
                    return Err(Pause::Full);
                }
                self.window.widen();
            }
            if !grown {
                self.recall(last.as_ref(), work);
                self.close(work);
            }
            if self.window.holds_head() {
                self.step(table, last.as_ref())?;
                *work = work.saturating_sub(TRANSITION);
            }
            grown = self.close(work);
        }
        Ok(())
    }

    fn steps(&self) -> UBig {
        &self.base + &self.steps
    }

    fn scene(&self) -> Scene {
        Scene { state: self.state, steps: self.steps(), tape: self.window.image() }
    }

    fn bytes(&self) -> usize {
        self.trie.bytes() + self.window.cells.len() + self.open.capacity() * size_of::<Open>()
    }
}
