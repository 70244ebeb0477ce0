//! The branches of the fast search.
//!
//! A branch is not stepped along with the others. It is run ahead to its next choice or its end,
//! and then waits until the search comes to that depth. So that an endless branch cannot hold up
//! the rest, each stretch is at most twice as long as the branch's last.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dashu_int::UBig;
use rustc_hash::FxHashSet;
use web_time::Instant;

use super::pages::{PagedTape, Pages};
use super::runner::{Arrival, Place, Runner};
use super::trail::{Serial, Trail};
use super::{Fate, Findings};
use crate::state::{Configuration, Order, Progress, Proof, Snapshot, TooLarge};

/// The most steps that a branch takes on being opened, before the others have their turn.
const FIRST_STRETCH: u64 = if cfg!(test) { 3 } else { 128 };
/// How many short stretches are run between looks at the clock.
const BATCH: u32 = 64;
/// Less than this in pages and trails is not worth collecting.
const LEAST_COLLECTED: usize = if cfg!(test) { 1 << 12 } else { 1 << 20 };
/// The most memory to use, so that pages and branches can be numbered in 32 bits.
const MOST_BYTES: u64 = 16 << 30;

pub(super) struct Frontier {
    pub depth: UBig,
    /// The branches at each depth after the first, added up.
    configurations: UBig,
    /// The branches that have come to this depth and have yet to go on, with the first one last.
    arrived: Vec<Branch>,
    /// The first of those, as it was on arriving, or the branch that ended the search.
    first: Option<Branch>,
    /// Where choices have been made at this depth.
    forks: FxHashSet<Place>,
    /// The branches that have been run further, by the depth that they came to.
    ahead: BTreeMap<UBig, Vec<Branch>>,
    /// How many branches have arrived or are ahead.
    width: usize,
    /// How many of those never stop or choose, and the proof for the first.
    endless: usize,
    proof: Option<Proof>,
    pages: Pages,
    trail: Trail,
    /// The bytes of pages and trail that the last collection left.
    collected: usize,
}

/// A branch and its latest stretch, any step of which can be shown by running it again.
#[derive(Clone)]
struct Branch {
    serial: Serial,
    from: Place,
    from_depth: UBig,
    to: Place,
    fate: Fate,
    is_endless: bool,
}

/// Why the frontier has stopped advancing.
pub(super) enum Outcome {
    Stopped(Progress),
    /// One branch is left, which has gone far without a choice. The runner's driver has it.
    Alone,
}

impl Frontier {
    /// A frontier of one branch, whose `cells` are at a choice.
    pub fn new(runner: &mut Runner, cells: Configuration, depth: UBig) -> Self {
        let mut pages = Pages::new();
        let place = runner.adopt(&mut pages, cells);
        let root = Branch {
            serial: Trail::ROOT,
            from: place.clone(),
            from_depth: depth.clone(),
            to: place,
            fate: Fate::Choosing,
            is_endless: false,
        };
        Self {
            depth,
            configurations: UBig::ZERO,
            arrived: vec![root.clone()],
            first: Some(root),
            forks: FxHashSet::default(),
            ahead: BTreeMap::new(),
            width: 1,
            endless: 0,
            proof: None,
            collected: pages.bytes(),
            pages,
            trail: Trail::new(),
        }
    }

    pub fn advance(
        &mut self,
        runner: &mut Runner,
        order: &Order<'_>,
        deadline: Instant,
    ) -> Outcome {
        let mut since_clock = 0;
        Outcome::Stopped(loop {
            if self.first.as_ref().is_some_and(|it| matches!(it.fate, Fate::Accepted | Fate::Dead))
            {
                break Progress::Ended;
            } else if self.endless == self.width
                && let Some(proof) = self.proof.as_ref().filter(|_| order.prove)
            {
                break Progress::NeverHalts(proof.clone());
            } else if order.room(&self.depth) == 0 {
                break Progress::Reached;
            } else if since_clock >= BATCH && runner.is_past(deadline) {
                break Progress::Paused;
            }
            since_clock = since_clock % BATCH + 1;
            if self.arrived.is_empty() {
                self.descend(order.until);
                continue;
            } else if !self.has_room(runner, order.memory) {
                break Progress::OutOfMemory;
            }
            let branch = self.arrived.pop().expect("it is not empty");
            if branch.fate == Fate::Choosing {
                self.fork(runner, branch);
                continue;
            }
            since_clock = BATCH;
            match self.go_on(runner, &branch, order, deadline) {
                Ok(Some(arrival)) => {
                    self.wait(branch.serial, branch.to, branch.is_endless, arrival)
                }
                Ok(None) => return Outcome::Alone,
                Err(TooLarge) => {
                    self.arrived.push(branch);
                    break Progress::OutOfMemory;
                }
            }
        })
    }

    pub fn snapshot(&self, runner: &Runner) -> Snapshot<'static> {
        let (place, depth) = match self.shown() {
            (branch, true) => (&branch.to, &self.depth),
            (branch, false) => (&branch.from, &branch.from_depth),
        };
        runner.replay(&self.pages, place, depth, &self.depth)
    }

    pub fn findings(&self) -> Findings {
        let choices = self.trail.choices(self.shown().0.serial);
        Findings { configurations: self.configurations.clone(), choices }
    }

    /// The branch whose configuration is the search's, and whether its stretch ends at this depth.
    fn shown(&self) -> (&Branch, bool) {
        let has_accepted = self.first.as_ref().is_some_and(|first| first.fate == Fate::Accepted);
        let ahead = self.ahead.values().flatten().filter(|_| !has_accepted);
        let all = self.first.iter().map(|it| (it, true)).chain(ahead.map(|it| (it, false)));
        all.min_by_key(|(branch, _)| branch.serial).expect("a frontier has a branch")
    }

    /// Goes to the next depth at which a branch waits, or to `until` if that comes first.
    fn descend(&mut self, until: Option<&UBig>) {
        let next = self.ahead.first_entry().expect("the search has not ended");
        let (depth, mut arrived) = match until.filter(|&until| until < next.key()) {
            Some(until) => (until.clone(), Vec::new()),
            None => next.remove_entry(),
        };
        self.configurations += (&depth - &self.depth) * self.width;
        arrived.sort_unstable_by_key(|branch| Reverse(branch.serial));
        let first = |fate| arrived.iter().rfind(|branch| branch.fate == fate).cloned();
        let (accepted, dead, count) = (first(Fate::Accepted), first(Fate::Dead), arrived.len());
        arrived.retain(|branch| branch.fate != Fate::Dead);
        self.width -= count - arrived.len();
        self.first = accepted.or(dead.filter(|_| self.width == 0)).or(arrived.last().cloned());
        (self.depth, self.arrived, self.forks) = (depth, arrived, FxHashSet::default());
    }

    /// Opens a branch for each way of the choice that `parent` is at, unless its equal has.
    fn fork(&mut self, runner: &mut Runner, parent: Branch) {
        self.width -= 1;
        if !self.forks.insert(parent.to.clone()) {
            return;
        }
        let way = |runner: &Runner, index: u8| {
            runner.program.choices(parent.to.block)?.get(usize::from(index)).copied()
        };
        for index in 0..=u8::MAX {
            let Some(block) = way(runner, index) else { break };
            let from = Place { block, tapes: parent.to.tapes.clone() };
            let fuel = FIRST_STRETCH.min(runner.longest_interpreted());
            let arrival = runner.interpret(&mut self.pages, &from, &self.depth, fuel);
            let serial = self.trail.open(parent.serial, index);
            self.width += 1;
            self.wait(serial, from, false, arrival);
        }
    }

    /// Runs the next stretch of `branch`, or leaves it to the driver if it is the only one.
    fn go_on(
        &mut self,
        runner: &mut Runner,
        branch: &Branch,
        order: &Order<'_>,
        deadline: Instant,
    ) -> Result<Option<Arrival>, TooLarge> {
        let (pages, depth) = (&mut self.pages, &self.depth);
        let until = depth + (depth - &branch.from_depth) * 2u8;
        let until =
            Some(order.horizon.filter(|&end| depth < end && *end < until).unwrap_or(&until));
        let order =
            Order { until, horizon: until, prove: order.prove && !branch.is_endless, ..*order };
        match order.room(depth) {
            fuel if fuel <= runner.longest_interpreted() => {
                Ok(Some(runner.interpret(pages, &branch.to, depth, fuel)))
            }
            _ if self.width > 1 => {
                runner.drive(pages, &branch.to, depth, &order, deadline).map(Some)
            }
            _ => runner.hand_over(pages, &branch.to, depth, order.memory).map(|()| None),
        }
    }

    /// Has a branch wait at the end of the stretch that it has run `from` this depth.
    fn wait(&mut self, serial: Serial, from: Place, was_endless: bool, arrival: Arrival) {
        let Arrival { place: to, depth, fate, proof } = arrival;
        let is_endless = was_endless || proof.is_some();
        if let Some(proof) = proof {
            self.endless += 1;
            self.proof.get_or_insert(proof);
        }
        let branch = Branch { serial, from, from_depth: self.depth.clone(), to, fate, is_endless };
        self.ahead.entry(depth).or_default().push(branch);
    }

    /// Collects garbage if that is due, and tells whether the search may go on. It keeps to half of
    /// `memory`, since collecting and growing a table each need room for a copy.
    fn has_room(&mut self, runner: &mut Runner, memory: usize) -> bool {
        let most = (memory as u64 / 2).min(MOST_BYTES);
        let (is_full, held) = (self.bytes(runner) > most, self.pages.bytes() + self.trail.bytes());
        let due = match is_full {
            true => self.collected + self.collected / 4,
            // Collecting visits every branch, so it waits for as much garbage as they take.
            false => (2 * self.collected + self.width * size_of::<Branch>()).max(LEAST_COLLECTED),
        };
        if held <= due {
            return !is_full;
        }
        self.collect(runner);
        self.bytes(runner) <= most
    }

    fn bytes(&self, runner: &Runner) -> u64 {
        let spilled =
            if runner.held.spilled() { size_of::<PagedTape>() * runner.held.len() } else { 0 };
        // The list for a depth starts with room for four.
        let branches = self.width + self.arrived.capacity() + 4 * self.ahead.len();
        (branches * size_of::<Branch>()
            + self.forks.capacity() * size_of::<Place>()
            + (2 * self.width + self.forks.len()) * spilled
            + self.pages.bytes()
            + self.trail.bytes()
            + runner.bytes()) as u64
    }

    /// Drops the pages and the choices that no branch needs.
    fn collect(&mut self, runner: &mut Runner) {
        let waiting = self.arrived.iter().chain(self.ahead.values().flatten());
        let serials = self.trail.keep(waiting.chain(&self.first).map(|branch| branch.serial));
        let mut collector = self.pages.collect();
        let waiting = self.arrived.iter_mut().chain(self.ahead.values_mut().flatten());
        for branch in waiting.chain(&mut self.first) {
            branch.serial = serials[branch.serial as usize];
            collector.keep(&mut branch.from.tapes);
            collector.keep(&mut branch.to.tapes);
        }
        collector.keep(&mut runner.held);
        let kept = |mut place: Place| {
            collector.keep(&mut place.tapes);
            place
        };
        self.forks = std::mem::take(&mut self.forks).into_iter().map(kept).collect();
        self.collected = self.pages.bytes() + self.trail.bytes();
    }
}
