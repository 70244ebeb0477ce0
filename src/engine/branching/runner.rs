//! Takes one branch at a time along a stretch that has no choice in it.
//!
//! There is one set of ordinary tapes, which is patched from each branch to the next. The
//! interpreter takes the short stretches, and the driver the long ones.

use std::sync::Arc;

use dashu_int::UBig;
use smallvec::SmallVec;
use tapejit_runtime::{Stores, Tape};
use web_time::Instant;

use super::Fate;
use super::pages::{PagedTape, Pages};
use crate::engine::{Engine, Setup, Tally};
use crate::interp;
use crate::ir::{Block, Program};
use crate::opt::Reach;
use crate::source::Error;
use crate::state::{Configuration, Order, Progress, Proof, Snapshot, TooLarge};

/// The tapes of one branch may take one of this many shares of the memory, since handing them to
/// the driver and back makes copies.
pub(super) const SHARES: usize = 8;
/// The interpreter takes stretches up to a length between these, as the tapes are short or long.
const INTERPRETED_STEPS: [u64; 2] = if cfg!(test) { [24, 200] } else { [1 << 14, 1 << 22] };
/// Handing over this many cells takes about as long as interpreting a step.
const CELLS_PER_STEP: usize = 16;
/// The furthest that a head may go in an interpreted stretch, which never looks at the memory.
const MOST_MOVES: u64 = 1 << 22;

/// A configuration whose tapes are in [`Pages`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub block: Block,
    pub tapes: SmallVec<[PagedTape; 2]>,
}

pub(super) struct Runner {
    pub program: Arc<Program>,
    /// It runs the program that stops at each choice.
    pub driver: Box<dyn Engine>,
    setup: Setup,
    stopping: Arc<Program>,
    /// The most cells that a head moves in a step. It is 0 until [`Self::adopt`] first needs it.
    reach: i64,
    cells: Configuration,
    /// The tapes that `cells` hold.
    pub held: SmallVec<[PagedTape; 2]>,
    interpreted: u64,
}

/// Where a stretch led.
pub(super) struct Arrival {
    pub place: Place,
    pub depth: UBig,
    pub fate: Fate,
    /// Why the branch will neither stop nor choose, if that was found on the way.
    pub proof: Option<Proof>,
}

impl Runner {
    /// A runner whose driver stands at `snapshot`.
    pub fn new(
        setup: &Setup,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, Error> {
        let stopping = Arc::new(program.stopping_at_choices());
        // The deciders' budget is for a whole run, and every stretch of every branch would claim it.
        let setup = setup.clone().without_deciders();
        Ok(Self {
            program: program.clone(),
            driver: setup.start(&stopping, snapshot, memory)?,
            setup,
            stopping,
            reach: 0,
            cells: Configuration { block: program.entry, stores: Stores::default() },
            held: SmallVec::new(),
            interpreted: 0,
        })
    }

    pub fn is_past(&self, deadline: Instant) -> bool {
        (self.setup.clock)() >= deadline
    }

    /// Takes `cells` for its own, and gives them as a place.
    pub fn adopt(&mut self, pages: &mut Pages, cells: Configuration) -> Place {
        if self.reach == 0 {
            self.reach = Reach::of(&self.program).cells as i64;
        }
        let whole = |tape: &Tape| {
            let (start, written) = tape.written();
            pages.store(tape, PagedTape::default(), start..=start + written.len() as i64)
        };
        self.held = cells.stores.tapes.iter().map(whole).collect();
        self.cells = cells;
        self.place()
    }

    /// The longest stretch that is not worth handing to the driver.
    pub fn longest_interpreted(&self) -> u64 {
        let steps = ((self.bytes() / CELLS_PER_STEP) as u64)
            .clamp(INTERPRETED_STEPS[0], INTERPRETED_STEPS[1]);
        steps.min(MOST_MOVES / self.reach as u64).max(1)
    }

    /// Interprets from 1 to `fuel` steps from `place`, which is at `depth` and about to step.
    pub fn interpret(
        &mut self,
        pages: &mut Pages,
        from: &Place,
        depth: &UBig,
        fuel: u64,
    ) -> Arrival {
        self.load(pages, from);
        let steps = interp::run(&self.program, &mut self.cells, fuel);
        self.interpreted += steps;
        for (tape, held) in self.cells.stores.tapes.iter().zip(&mut self.held) {
            // The moves that the head did not need to get there may have taken it this far beyond
            // either end, and back.
            let (from, to) = (held.head, tape.head());
            let detour = (steps as i64 * self.reach - (to - from).abs()) / 2;
            *held = pages.store(tape, *held, from.min(to) - detour..=from.max(to) + detour);
        }
        Arrival { place: self.place(), depth: depth + steps, fate: self.fate(), proof: None }
    }

    /// Has the driver take at least one step from `place`, and go on as `order` says.
    pub fn drive(
        &mut self,
        pages: &mut Pages,
        from: &Place,
        depth: &UBig,
        order: &Order<'_>,
        deadline: Instant,
    ) -> Result<Arrival, TooLarge> {
        let (mut order, mut proof) = (Order { memory: order.memory / SHARES, ..*order }, None);
        self.hand_over(pages, from, depth, order.memory)?;
        loop {
            match self.driver.advance(&order, deadline) {
                Progress::NeverHalts(found) => (proof, order.prove) = (Some(found), false),
                _ if self.driver.steps() > *depth => break,
                Progress::Paused => {}
                _ => return Err(TooLarge),
            }
        }
        let cells = self.driver.snapshot().to_configuration(order.memory)?;
        let place = self.adopt(pages, cells);
        Ok(Arrival { place, depth: self.driver.steps(), fate: self.fate(), proof })
    }

    /// Puts the driver at `place`.
    pub fn hand_over(
        &mut self,
        pages: &Pages,
        place: &Place,
        depth: &UBig,
        memory: usize,
    ) -> Result<(), TooLarge> {
        self.load(pages, place);
        self.driver.restart(&Snapshot::of(&self.cells, depth.clone()), memory)
    }

    /// The configuration at step `until` of a stretch that was run from `place` at `depth`.
    pub fn replay(
        &self,
        pages: &Pages,
        place: &Place,
        depth: &UBig,
        until: &UBig,
    ) -> Snapshot<'static> {
        let tapes = place.tapes.iter().map(|&tape| spelt_out(pages, tape)).collect();
        let cells =
            Configuration { block: place.block, stores: Stores { tapes, ..Stores::default() } };
        let snapshot = Snapshot::of(&cells, depth.clone());
        if depth == until {
            return snapshot.into_owned();
        }
        let order = Order::to(until);
        let driver = self.setup.start(&self.stopping, &snapshot, order.memory);
        let mut driver = driver.expect("a driver has been started on this program");
        while driver.advance(&order, (self.setup.clock)()) == Progress::Paused {}
        driver.snapshot().into_owned()
    }

    pub fn bytes(&self) -> usize {
        self.cells.stores.bytes()
    }

    pub fn tally(&self, tally: &mut Tally) {
        tally.interp += self.interpreted;
        self.driver.tally(tally);
    }

    fn load(&mut self, pages: &Pages, place: &Place) {
        /// A tape may grow by this much and by its own length to take in another branch's head.
        const NEAR: u64 = 1 << 12;
        self.cells.block = place.block;
        let tapes = self.cells.stores.tapes.iter_mut().zip(&mut self.held);
        for ((tape, held), &wanted) in tapes.zip(&place.tapes) {
            if wanted.head.abs_diff(held.head) <= NEAR + tape.bytes() as u64 {
                pages.load(tape, *held, wanted);
            } else {
                *tape = spelt_out(pages, wanted);
            }
            *held = wanted;
        }
    }

    fn place(&self) -> Place {
        Place { block: self.cells.block, tapes: SmallVec::from_slice(&self.held) }
    }

    fn fate(&self) -> Fate {
        Fate::of(&self.program, self.cells.block, self.cells.ending(&self.program))
    }
}

fn spelt_out(pages: &Pages, paged: PagedTape) -> Tape {
    let mut tape = Tape::new(paged.head, Vec::new(), paged.head);
    pages.load(&mut tape, PagedTape::default(), paged);
    tape
}
