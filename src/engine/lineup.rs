//! The methods that apply to a program, and the one run that they hand to each other.

use std::sync::Arc;

use super::Tally;
use super::methods::{Cells, Entry, Holder, Method, Report};
use crate::ir::Program;
use crate::state::{Order, Snapshot, TooLarge};

/// A longer tape stays in the form that it has, because copying it would hold up an interruption.
const MOST_CELLS: usize = 1 << 27;
/// While leap takes up a tape there may be this many copies of it.
const COPIES: usize = 8;
/// A machine with more states times symbols than this was written, and not found by a search.
const MOST_BEAVER_RULES: usize = 32;

/// Methods are known by their places in it.
pub(super) struct Lineup {
    pub program: Arc<Program>,
    pub entries: Vec<Entry>,
    /// Each is started for its first turn, and may be dropped for the sake of its memory.
    methods: Vec<Option<Box<dyn Method>>>,
    /// The method that has the run.
    current: usize,
    /// Empty unless that method is dense.
    cells: Cells,
}

impl Lineup {
    /// Those of `entries` that apply to `program`. They have yet to take up a run.
    pub fn new(program: &Arc<Program>, mut entries: Vec<Entry>) -> Self {
        entries.retain(|entry| (entry.applies)(program));
        let rules = program
            .tapes
            .values()
            .fold(program.states.len(), |rules, tape| rules.saturating_mul(tape.symbols.into()));
        if rules > MOST_BEAVER_RULES {
            entries.iter_mut().for_each(|entry| entry.claims.prospect = entry.claims.if_large);
        }
        let methods = entries.iter().map(|_| None).collect();
        Self {
            program: program.clone(),
            entries,
            methods,
            current: 0,
            cells: Cells::empty(program),
        }
    }

    pub fn current(&self) -> usize {
        self.current
    }

    pub fn holder(&self) -> &dyn Holder {
        let own = self.methods[self.current].as_ref().and_then(|method| method.holder());
        own.unwrap_or(&self.cells)
    }

    pub fn is_in_flight(&self) -> bool {
        self.methods[self.current].as_ref().is_some_and(|method| method.is_in_flight())
    }

    /// Goes on from `snapshot`, on the method that is `wanted` if that suits its tape. One that is
    /// spelled out at length goes to a dense method, and one that cannot be to another.
    pub fn take_up(
        &mut self,
        snapshot: &Snapshot<'_>,
        wanted: usize,
        memory: usize,
    ) -> Result<(), TooLarge> {
        let is_long = snapshot.held_cells() > most_to_convert(memory);
        let mut places = Vec::from_iter(0..self.entries.len());
        places.sort_by_key(|&place| (is_long && !self.entries[place].is_dense, place != wanted));
        let place = places.into_iter().find(|&place| {
            let method = started(&mut self.methods[place], &self.entries[place], &self.program);
            method.holder_mut().unwrap_or(&mut self.cells).take_up(snapshot, memory).is_ok()
        });
        self.settle_on(place.ok_or(TooLarge)?);
        Ok(())
    }

    /// Gives the run to the method at `place`, unless its tape is too long to change its form.
    pub fn hand_to(&mut self, place: usize, memory: usize) -> Result<(), TooLarge> {
        self.hand_within(place, most_to_convert(memory), memory)
    }

    /// Gives the run to the dense method at `place` if it fits at all, beside the form that it has.
    pub fn spell_out_for(&mut self, place: usize, memory: usize) -> Result<(), TooLarge> {
        self.hand_within(place, MOST_CELLS.min(memory / 2), memory)
    }

    fn hand_within(&mut self, place: usize, cells: usize, memory: usize) -> Result<(), TooLarge> {
        let [from, to] =
            self.methods.get_disjoint_mut([self.current, place]).expect("it is another");
        let to = started(to, &self.entries[place], &self.program);
        match (from.as_ref().and_then(|method| method.holder()), to.holder_mut()) {
            (None, None) => {}
            (None, Some(_)) if self.cells.bytes() > cells => return Err(TooLarge),
            (Some(from), None) => self.cells.take_up(&from.snapshot(), cells)?,
            (from, Some(to)) => to.take_up(&from.unwrap_or(&self.cells).snapshot(), memory)?,
        }
        self.settle_on(place);
        Ok(())
    }

    fn settle_on(&mut self, place: usize) {
        self.current = place;
        if !self.entries[place].is_dense {
            self.cells = Cells::empty(&self.program);
        }
    }

    /// Runs the current method for a lap, in the memory that the others leave it.
    pub fn lap(&mut self, order: &Order<'_>, is_late: &dyn Fn() -> bool) -> Report {
        let mut method = self.methods[self.current].take().expect("it has taken up the run");
        let holders = self.methods.iter().flatten().filter_map(|other| other.holder());
        let memory = order.memory.saturating_sub(holders.map(Holder::bytes).sum());
        let report = method.lap(&mut self.cells, &Order { memory, ..*order }, is_late);
        self.methods[self.current] = Some(method);
        report
    }

    /// Drops the other methods that hold memory, and tells whether there were any.
    pub fn drop_other_holders(&mut self, tally: &mut Tally) -> bool {
        let others = self.methods.iter_mut().enumerate().filter(|it| it.0 != self.current);
        let dropped = others.filter_map(|(_, other)| other.take_if(|it| it.holder().is_some()));
        dropped.inspect(|method| method.tally(tally)).count() > 0
    }

    pub fn tally(&self, tally: &mut Tally) {
        self.methods.iter().flatten().for_each(|method| method.tally(tally));
    }
}

/// The most cells that may change their form for the sake of speed.
fn most_to_convert(memory: usize) -> usize {
    MOST_CELLS.min(memory / COPIES)
}

fn started<'a>(
    method: &'a mut Option<Box<dyn Method>>,
    entry: &Entry,
    program: &Arc<Program>,
) -> &'a mut Box<dyn Method> {
    method.get_or_insert_with(|| (entry.start)(program))
}
