//! Takes one transition at a time, and watches for cycles and translated cycles.
//!
//! It keeps a copy of the tape, taken at intervals that double (Brent), and compares whenever the
//! state recurs with the head in the same place, or as far from the edge of the known tape as it
//! was (Lin).

use dashu_int::{IBig, UBig};

use super::method::{Method, Pause, Work};
use super::scene::Scene;
use super::table::{Row, Table};
use super::window::{self, Window};
use crate::ir::Symbol;
use crate::state::{Order, Position, Proof, Stretch};

/// The work of one transition.
pub(super) const TRANSITION: Work = 4;
const FIRST_RADIUS: usize = 64;
const FIRST_INTERVAL: u64 = 16;

pub(super) struct Scout {
    window: Window,
    state: Row,
    steps: UBig,
    watch: Watch,
    cycle: Option<Cycle>,
}

/// An earlier configuration, and where the head has been since. Places are indices in the window.
struct Watch {
    cells: Vec<Symbol>,
    state: Row,
    head: isize,
    /// The first and last places that were marked or visited. All beyond them were blank.
    known: [isize; 2],
    /// The first and last places visited since.
    visited: [isize; 2],
    steps: u64,
    /// The steps after which to take a new copy.
    interval: u64,
}

/// A proved cycle, and the periods of it that have been skipped.
struct Cycle {
    period: u64,
    offset: isize,
    /// The cells that each period leaves behind for good, and the position of one such copy.
    trail: Vec<Symbol>,
    at: IBig,
    skipped: UBig,
}

impl Scout {
    pub fn new(scene: Scene) -> Self {
        // Marks that are further away than any window can reach are taken to be this far.
        const FAR: isize = isize::MAX / 4;
        let occupied = scene.tape.occupied();
        let window = Window::new(scene.tape, FIRST_RADIUS);
        let head = window.head as isize;
        let place = |position: IBig| {
            let index = (position - &window.first).clamp((-FAR).into(), FAR.into());
            isize::try_from(index).expect("it has been clamped")
        };
        let watch = Watch {
            cells: window.cells.clone(),
            state: scene.state,
            head,
            known: [place(occupied.start), place(occupied.end - 1u8)],
            visited: [head; 2],
            steps: 0,
            interval: FIRST_INTERVAL,
        };
        Self { window, state: scene.state, steps: scene.steps, watch, cycle: None }
    }

    /// Watches for the present configuration instead. Indices have grown by `shifted`.
    fn watch_anew(&mut self, shifted: usize) {
        let Watch { cells, known, visited, .. } = &mut self.watch;
        cells.clone_from(&self.window.cells);
        *known =
            [known[0].min(visited[0]), known[1].max(visited[1])].map(|at| at + shifted as isize);
        let head = self.window.head as isize;
        (self.watch.state, self.watch.head) = (self.state, head);
        (self.watch.visited, self.watch.steps) = ([head; 2], 0);
    }

    /// Takes transitions until the head leaves the window, the watched configuration may have
    /// recurred, `work` runs out or it cannot go on within `room` steps.
    fn walk(&mut self, table: &mut Table, room: u64, work: &mut Work) -> Result<(), Pause> {
        let (cells, watch) = (&mut self.window.cells[..], &mut self.watch);
        let (mut state, mut head) = (self.state, self.window.head as isize);
        let [mut low, mut high] = watch.visited;
        let margins = watch.known.map(|known| known - watch.head);
        let mut transitions = work.div_ceil(TRANSITION).min(watch.interval - watch.steps);
        let (allowed, mut steps) = (transitions, 0);
        let result = loop {
            let Some(cell) = cells.get_mut(head as usize).filter(|_| transitions > 0) else {
                break Ok(());
            };
            let Some(transition) = table.get(state, *cell) else { break Err(Pause::Stop) };
            if steps + u64::from(transition.steps) > room {
                break Err(Pause::Limit);
            }
            (*cell, state) = (transition.write, transition.next);
            head += isize::from(transition.shift);
            steps += u64::from(transition.steps);
            transitions -= 1;
            (low, high) = (low.min(head), high.max(head));
            if (state == watch.state)
                & ((head == watch.head) | (low - head == margins[0]) | (high - head == margins[1]))
            {
                break Ok(());
            }
        };
        *work = work.saturating_sub((allowed - transitions + 2) * TRANSITION);
        (self.state, self.window.head, watch.visited) = (state, head as usize, [low, high]);
        watch.steps += steps;
        self.steps += steps;
        result
    }

    /// The cycle that the run is in, if the watched configuration has recurred.
    ///
    /// What the machine did since depended only on the cells it visited. If those, and every cell
    /// beyond them in the direction of travel, are as they were but `offset` further on, it will
    /// do the same again.
    fn recurrence(&self, work: &mut Work) -> Option<Cycle> {
        let Watch { known, visited: [low, high], .. } = self.watch;
        let offset = self.window.head as isize - self.watch.head;
        // The places that matter, as they were, and the first of those left behind.
        let (first, last, trail) = match offset {
            _ if self.state != self.watch.state || self.watch.steps == 0 => return None,
            0 => (low, high, low),
            1.. if high == known[1] + offset => (low, known[1], low),
            ..0 if low == known[0] + offset => (known[0], high, high + offset + 1),
            _ => return None,
        };
        let length = (last - first + 1) as usize;
        *work = work.saturating_sub(length as Work / 16);
        let now = &self.window.cells;
        let same = self.watch.cells[first as usize..][..length]
            == now[(first + offset) as usize..][..length];
        same.then(|| Cycle {
            period: self.watch.steps,
            offset,
            trail: now[trail as usize..][..offset.unsigned_abs()].to_vec(),
            at: &self.window.first + trail,
            skipped: UBig::ZERO,
        })
    }
}

impl Cycle {
    fn proof(&self) -> Proof {
        let period = self.period.into();
        match self.offset {
            0 => Proof::Cycle { period },
            offset => Proof::TranslatedCycle { period, offset: Position(offset.into()) },
        }
    }
}

impl Method for Scout {
    fn load(&mut self, _: &Table, scene: &Scene, _: Work, _: usize) -> bool {
        *self = Self::new(scene.clone());
        true
    }

    fn run(&mut self, table: &mut Table, order: &Order<'_>, work: &mut Work) -> Result<(), Pause> {
        while *work > 0 {
            if let Some(cycle) = &mut self.cycle {
                let until =
                    order.endless_until().ok_or_else(|| Pause::NeverHalts(cycle.proof()))?;
                let periods = (until - &self.steps) / cycle.period;
                self.steps += &periods * cycle.period;
                cycle.skipped += periods;
            }
            if !self.window.holds_head() {
                // Widening doubles the window and its copy, and each scene is one more copy.
                if 8 * self.window.cells.len() > order.memory {
                    return Err(Pause::Full);
                }
                let shifted = self.window.widen();
                self.watch_anew(shifted);
            } else if self.watch.steps == self.watch.interval {
                self.watch.interval *= 2;
                self.watch_anew(0);
            }
            self.walk(table, order.room(&self.steps), work)?;
            if self.cycle.is_none() && self.window.holds_head() {
                self.cycle = self.recurrence(work);
            }
        }
        Ok(())
    }

    fn steps(&self) -> UBig {
        self.steps.clone()
    }

    fn scene(&self) -> Scene {
        let mut tape = self.window.image();
        if let Some(Cycle { offset, trail, at, skipped, .. }) = &self.cycle {
            let copies = Stretch { pattern: trail.into(), count: skipped.clone() };
            let travelled = IBig::from(skipped.clone()) * *offset;
            tape = window::insert(&tape, at, copies);
            if *offset > 0 {
                tape.start += &travelled;
            }
            tape.head += travelled;
        }
        Scene { state: self.state, steps: self.steps.clone(), tape }
    }

    fn bytes(&self) -> usize {
        2 * self.window.cells.len()
    }
}
