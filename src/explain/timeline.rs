//! Any step of a run, reached by leap, and the steps after it one by one.

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use tapejit_runtime::{Stores, Tape};

use crate::interp;
use crate::ir::{Block, Edge, Program, Symbol};
use crate::leap::Leap;
use crate::run::{Allowance, Limits};
use crate::state::{Configuration, Order, Progress, Snapshot};

/// The most steps to take one by one between looks at the clock.
pub(super) const STRETCH: usize = 1 << 20;

pub(super) struct Timeline {
    pub program: Arc<Program>,
    leap: Leap,
    pub allowance: Allowance,
}

/// One step of a Turing machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub block: Block,
    pub read: Symbol,
    pub written: Symbol,
    pub shift: i8,
}

/// The steps that follow a configuration, on as much of its tape as so many steps can reach.
pub(super) struct Steps<'a> {
    program: &'a Program,
    pub configuration: Configuration,
    left: usize,
}

impl Timeline {
    pub fn new(program: &Arc<Program>, allowance: Allowance) -> Self {
        let leap = Leap::new(program, &Snapshot::blank(program));
        Self { program: program.clone(), leap, allowance }
    }

    pub fn is_late(&self) -> bool {
        self.allowance.is_spent()
    }

    /// An allowance of half the time that is left.
    pub fn half(&self) -> Allowance {
        let rest = self.allowance.rest();
        Allowance::new(Limits { timeout: rest.timeout.map(|time| time / 2), ..rest })
    }

    /// Goes on from `start` until `order` is carried out or `allowance` is spent.
    pub fn follow(
        &mut self,
        start: &Snapshot<'_>,
        order: &Order<'_>,
        allowance: &Allowance,
    ) -> (Progress, Snapshot<'static>) {
        self.leap.restart(start, order.memory);
        loop {
            let progress = self.leap.slice(order);
            if progress != Progress::Paused || allowance.is_spent() {
                return (progress, self.leap.snapshot());
            }
        }
    }

    /// The configuration at `step` of the run through `start`, or at its end if that is sooner.
    pub fn at(&mut self, start: &Snapshot<'_>, step: &UBig) -> Option<Snapshot<'static>> {
        let rest = self.allowance.rest();
        let (until, memory) = (Some(step), rest.memory());
        let order = Order { until, horizon: until, memory, prove: false };
        let (progress, snapshot) = self.follow(start, &order, &Allowance::new(rest));
        matches!(progress, Progress::Reached | Progress::Ended).then_some(snapshot)
    }

    /// At most `count` steps from `start`, which is at rest.
    pub fn steps(&self, start: &Snapshot<'_>, count: usize) -> Steps<'_> {
        let tape = &start.tapes[0];
        let mut first = &tape.head - count;
        if self.edge() != Edge::Open {
            first = first.max(IBig::ZERO);
        }
        let head = i64::try_from(&tape.head - &first).expect("it is within the window");
        let tapes = vec![Tape::new(0, tape.window(&first, 2 * count + 1), head)];
        let configuration =
            Configuration { block: start.block, stores: Stores { tapes, ..Stores::default() } };
        Steps { program: &self.program, configuration, left: count }
    }

    pub fn edge(&self) -> Edge {
        self.program.tapes.values().next().expect("there is one tape").edge
    }
}

impl Steps<'_> {
    pub fn tape(&self) -> &Tape {
        &self.configuration.stores.tapes[0]
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        self.left = self.left.checked_sub(1)?;
        let (block, head, read) =
            (self.configuration.block, self.tape().head(), self.tape().read());
        (interp::run(self.program, &mut self.configuration, 1) == 1).then(|| {
            let shift = (self.tape().head() - head) as i8;
            Step { block, read, written: self.tape().get(head), shift }
        })
    }
}
