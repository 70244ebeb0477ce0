//! The memoised tree: equal segments of tape are shared, and crossing one is computed once.
//!
//! What happens between the head's entering a segment and its leaving depends only on the segment,
//! the state and the side, so it can be remembered. The segments that the head is inside are held
//! open on a stack, which lets a run stop at any step.

mod segments;

use std::ops::Range;

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::method::{Method, Pause, Work, heap_bytes};
use super::scene::Scene;
use super::table::{Row, Table};
use crate::ir::Symbol;
use crate::state::{Order, TapeImage};
use segments::{Segment, Segments};

/// The work of a transition, of looking for a crossing, and of remembering one.
const TRANSITION: Work = 4;
const RECALL: Work = 20;
const LEARN: Work = 90;
/// The tape is spelled out whenever it changes hands, which must stay quick.
const MOST_CELLS: usize = 1 << 27;
/// Growing larger tables would hold up an interruption.
const MOST_BYTES: usize = 1 << 29;

/// The head at one end of a segment, about to cross it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    segment: Segment,
    state: Row,
    height: u8,
    rightward: bool,
}

/// The head just beyond one end of a segment.
#[derive(Clone, Copy)]
struct Exit {
    segment: Segment,
    state: Row,
    rightward: bool,
}

/// How and at which step an open segment was entered, unless the run was taken up inside it.
type Opened = Option<(Entry, UBig)>;

struct OpenPair {
    halves: [Segment; 2],
    /// Which half holds the head. That entry of `halves` is out of date.
    inside: usize,
    opened: Opened,
}

pub(super) struct Tree {
    segments: Segments,
    crossings: FxHashMap<Entry, (Exit, UBig)>,

    /// From the root down.
    open: Vec<OpenPair>,
    leaf: Segment,
    leaf_opened: Opened,
    /// The cell of `leaf` under the head.
    head: usize,
    state: Row,
    steps: UBig,
    /// The position of the root's first cell.
    start: IBig,
    most_cells: usize,
    #[cfg(test)]
    pub recalled: u64,
}

impl Tree {
    /// A tree that has yet to load its first scene.
    pub fn new(table: &Table, state: Row) -> Self {
        let bits = table.symbols().max(2).next_power_of_two().ilog2() as usize;
        Self {
            segments: Segments::new(bits),
            crossings: FxHashMap::default(),
            open: Vec::new(),
            leaf: 0,
            leaf_opened: None,
            head: 0,
            state,
            steps: UBig::ZERO,
            start: IBig::ZERO,
            most_cells: 0,
            #[cfg(test)]
            recalled: 0,
        }
    }

    /// Takes transitions until the head leaves its leaf, or `work` runs out.
    fn leave_leaf(
        &mut self,
        table: &mut Table,
        order: &Order<'_>,
        work: &mut Work,
    ) -> Result<Option<Exit>, Pause> {
        let (room, mask, mut steps) = (order.room(&self.steps), (1 << self.segments.bits) - 1, 0);
        let result = loop {
            if *work == 0 {
                break Ok(None);
            }
            let digit = self.head * self.segments.bits;
            let read = (self.leaf >> digit & mask) as Symbol;
            let Some(transition) = table.get(self.state, read) else { break Err(Pause::Stop) };
            if steps + u64::from(transition.steps) > room {
                break Err(Pause::Limit);
            }
            self.leaf ^= Segment::from(read ^ transition.write) << digit;
            self.head = self.head.wrapping_add_signed(transition.shift.into());
            self.state = transition.next;
            steps += u64::from(transition.steps);
            *work = work.saturating_sub(TRANSITION);
            if self.head >= self.segments.leaf_cells {
                let rightward = transition.shift > 0;
                break Ok(Some(Exit { segment: self.leaf, state: self.state, rightward }));
            }
        };
        self.steps += steps;
        result
    }

    /// Follows the head out of its leaf and across every segment whose crossing is remembered,
    /// until it is inside a leaf again.
    fn travel(&mut self, mut exit: Exit, order: &Order<'_>, work: &mut Work) {
        let opened = self.leaf_opened.take();
        self.remember(opened, exit, work);
        let mut height = 0;
        loop {
            let side = usize::from(exit.rightward);
            let Some(pair) = self.open.last_mut() else {
                // The head has left the root, which becomes half of a new one.
                self.start -= (1 - side) * self.segments.width(height);
                self.open.push(OpenPair { halves: [0; 2], inside: 1 - side, opened: None });
                continue;
            };
            pair.halves[pair.inside] = exit.segment;
            if pair.inside == side {
                let (halves, opened) = (pair.halves, pair.opened.take());
                self.open.pop();
                exit.segment = self.segments.pair(halves);
                self.remember(opened, exit, work);
                height += 1;
                continue;
            }
            pair.inside = side;
            let Exit { state, rightward, .. } = exit;
            let entry =
                Entry { segment: pair.halves[side], state, height: height as u8, rightward };
            let Some(crossed) = self.enter(entry, order, work) else { return };
            (exit, height) = crossed;
        }
    }

    /// Opens segments downward from `entry` until one can be crossed from memory, and gives that
    /// crossing and its height; or until the head is inside a leaf.
    fn enter(
        &mut self,
        mut entry: Entry,
        order: &Order<'_>,
        work: &mut Work,
    ) -> Option<(Exit, usize)> {
        let may_recall = *work > 0
            && self.segments.width(self.open.len() + usize::from(entry.height)) <= self.most_cells;
        loop {
            *work = work.saturating_sub(RECALL);
            if may_recall && let Some((exit, steps)) = self.crossings.get(&entry) {
                self.steps += steps;
                if order.until.is_none_or(|until| self.steps <= *until) {
                    #[cfg(test)]
                    (self.recalled += 1);
                    return Some((*exit, entry.height.into()));
                }
                self.steps -= steps;
            }
            let opened = Some((entry, self.steps.clone()));
            if entry.height == 0 {
                self.head = if entry.rightward { 0 } else { self.segments.leaf_cells - 1 };
                (self.leaf, self.leaf_opened, self.state) = (entry.segment, opened, entry.state);
                return None;
            }
            let (halves, inside) =
                (self.segments.halves(entry.segment), usize::from(!entry.rightward));
            self.open.push(OpenPair { halves, inside, opened });
            entry = Entry { segment: halves[inside], height: entry.height - 1, ..entry };
        }
    }

    fn remember(&mut self, opened: Opened, exit: Exit, work: &mut Work) {
        *work = work.saturating_sub(LEARN);
        if let Some((entry, began)) = opened {
            self.crossings.insert(entry, (exit, &self.steps - began));
        }
    }

    /// Puts the head at index `head` of `cells`, in a root of `height`.
    fn plant(&mut self, cells: &[Symbol], mut head: usize, height: usize) {
        let mut segment = self.segments.build(cells, height);
        self.open.clear();
        for height in (0..height).rev() {
            let (halves, inside) =
                (self.segments.halves(segment), head / self.segments.width(height));
            self.open.push(OpenPair { halves, inside, opened: None });
            (segment, head) = (halves[inside], head % self.segments.width(height));
        }
        (self.leaf, self.leaf_opened, self.head) = (segment, None, head);
    }

    /// The root's cells, and the index of the one under the head.
    fn cells(&self) -> (Vec<Symbol>, usize) {
        let mut cells = vec![0; self.segments.width(self.open.len())];
        let (mut rest, mut head) = (&mut cells[..], self.head);
        for pair in &self.open {
            let (left, right) = rest.split_at_mut(rest.len() / 2);
            head += pair.inside * left.len();
            let (near, far) = if pair.inside == 0 { (left, right) } else { (right, left) };
            self.segments.spell(pair.halves[1 - pair.inside], far);
            rest = near;
        }
        self.segments.spell(self.leaf, rest);
        (cells, head)
    }

    /// Drops every crossing, and every segment that is no longer on the tape.
    fn forget(&mut self) {
        let (cells, head) = self.cells();
        self.crossings = FxHashMap::default();
        self.segments = Segments::new(self.segments.bits);
        self.plant(&cells, head, self.open.len());
    }
}

impl Method for Tree {
    fn load(&mut self, _: &Table, scene: &Scene, work: Work, memory: usize) -> bool {
        let (head, Range { start: first, end }) = (&scene.tape.head, scene.tape.occupied());
        let affordable = usize::try_from(work).unwrap_or(usize::MAX);
        self.most_cells = affordable.min(memory / 16).min(MOST_CELLS);
        let (Ok(before), Ok(after)) = (usize::try_from(head - first), usize::try_from(end - head))
        else {
            return false;
        };
        // Nothing is remembered of a head that keeps crossing between two large segments. A third
        // of the way along, it is as far from their ends as it can be at every height.
        let fitting =
            (1..).take_while(|&height| self.segments.width(height) <= self.most_cells / 2);
        let Some((height, index)) = (fitting
            .map(|height| (height, self.segments.width(height) / 3)))
        .find(|&(_, index)| before <= index && after <= 2 * index) else {
            return false;
        };
        self.start = head - index;
        self.plant(&scene.tape.window(&self.start, index + after), index, height);
        (self.state, self.steps) = (scene.state, scene.steps.clone());
        true
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        // A table that grows is held twice over for a moment, the new one at twice the size.
        let memory = (order.memory / 4).min(MOST_BYTES);
        while *work > 0 {
            if self.bytes() > memory {
                self.forget();
            }
            if self.bytes() > memory || self.segments.width(self.open.len()) > self.most_cells {
                return Err(Pause::Blocked);
            }
            if let Some(exit) = self.leave_leaf(table, order, work)? {
                self.travel(exit, order, work);
            }
        }
        Ok(())
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn scene(&self) -> Scene {
        let (cells, head) = self.cells();
        let tape = TapeImage::new(self.start.clone(), cells, &self.start + head);
        Scene { state: self.state, steps: self.steps.clone(), tape }
    }

    fn bytes(&self) -> usize {
        self.crossings.capacity() * size_of::<(Entry, Exit, UBig, u64)>()
            + heap_bytes(self.crossings.len(), &self.steps)
            + self.segments.bytes()
    }
}
