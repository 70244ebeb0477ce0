//! Scans: heads that go one way over data, which need follow no pattern.
//!
//! A scan first finds how many rounds it can take, and then writes their cells.

mod filter;
mod formula;
mod lookup;
mod rewrite;
mod round;
mod serial;
mod skim;

use std::ops::Range;
use std::slice;

use self::filter::Filter;
use self::formula::{Evaluator, Heads, Search, Stream, Write};
use self::lookup::Lookup;
use self::rewrite::Rewrite;
pub use self::round::{Formula, Head, Move, Round, Source};
use self::serial::Serial;
use self::skim::Skim;
use crate::frame::Callee;
use crate::lanes::{Compiled, LINE, Lanes};
use crate::ray::Period;
use crate::summary::Key;
use crate::tape::Tape;

/// A [`Round`] prepared for vector code.
#[derive(Debug)]
pub struct Scan {
    round: Round,
    period: Period,
    has_history: bool,
    /// For each head that some symbol stops.
    filters: Vec<(usize, Filter)>,
    stop: Option<Evaluator>,
    search: Compiled<Evaluator, Heads>,
    writers: Vec<Writer>,
    serial: Option<Serial>,
    /// Its name in a tape's summary, if it keeps one.
    key: Option<Key>,
}

/// A head's formula, with the kernel that writes it.
#[derive(Debug)]
enum Writer {
    /// It depends only on the cell that it replaces.
    Own(usize, Lookup, Compiled<Lookup, *mut u8>),
    Any((Stream, Evaluator), Compiled<(Stream, Evaluator), Heads>),
}

impl Writer {
    fn new(round: &Round, head: usize, formula: &Formula, lanes: Lanes) -> Self {
        if formula.inputs.iter().all(|&(source, _)| source == Source::Cell { head, behind: 0 }) {
            let symbols = (0..=u8::MAX).take(round.heads[head].stops.len());
            let written: Vec<u8> = symbols.map(|symbol| formula.value(|_| symbol)).collect();
            return Self::Own(head, Lookup::new(&written), lanes.compile::<Rewrite>());
        }
        Self::Any(
            (Stream::new(round, head, 0), Evaluator::new(formula, round)),
            lanes.compile::<Write>(),
        )
    }
}

impl Scan {
    /// How many cells, beyond the rounds that it may take, a scan may touch on either side.
    pub const MARGIN: usize = 4 * LINE;
    /// What [`Self::callee`] returns has the state in this many low bits, and the rounds above.
    pub const STATE_BITS: u32 = 8;

    /// Prepares `round` for `lanes`. With `summarise`, a scan that only reads one tape skips what it
    /// has read before. Compiled code must then write that tape nowhere but under its head.
    ///
    /// # Panics
    ///
    /// If `round` is not as its fields say, or this processor lacks `lanes`.
    #[must_use]
    pub fn new(round: Round, lanes: Lanes, summarise: bool) -> Self {
        assert!(round.is_well_formed());
        let period = Period::new(round.period);
        let stoppable = round
            .heads
            .iter()
            .enumerate()
            .filter(|(_, head)| head.stops.iter().any(|&phases| phases != 0));
        let writer =
            |(head, formula): &(usize, Formula)| Writer::new(&round, *head, formula, lanes);
        let only_reads = round.heads.len() == 1 && round.writes.is_empty();
        Self {
            period,
            has_history: round.heads.iter().any(|head| !head.history.is_empty()),
            filters: stoppable
                .map(|(index, head)| (index, Filter::new(head, period, lanes)))
                .collect(),
            stop: round.stop.as_ref().map(|formula| Evaluator::new(formula, &round)),
            writers: round.writes.iter().map(writer).collect(),
            serial: round.serial.as_deref().map(Serial::new),
            search: lanes.compile::<Search>(),
            key: (summarise && only_reads).then(|| skim::key(&round)),
            round,
        }
    }

    /// The rule.
    #[must_use]
    pub fn round(&self) -> &Round {
        &self.round
    }

    /// Takes as many rounds as it can within `fuel` steps and the memory of `tapes`. Returns how
    /// many, and the number of the state that they end in.
    pub fn run(&self, tapes: &mut [Tape], mut fuel: usize) -> (usize, usize) {
        if self.round.guards.iter().any(|&(tape, symbol)| tapes[tape as usize].read() != symbol) {
            return (0, 0);
        }
        // The rounds share a word with the state, which may have only 32 bits.
        fuel = fuel.min(usize::MAX >> Self::STATE_BITS);
        let mut heads = [std::ptr::null_mut(); Round::MOST_HEADS];
        for head in &self.round.heads {
            let room = tapes[head.tape as usize].reserve(Self::MARGIN) - Self::MARGIN;
            fuel = fuel.min(room.saturating_mul(self.round.steps));
        }
        for (head, Head { tape, .. }) in heads.iter_mut().zip(&self.round.heads) {
            let tape = &mut tapes[*tape as usize];
            tape.summary.watch(tape.head(), fuel, 1);
            *head = tape.head_pointer();
        }
        // SAFETY: each head has room for `fuel` and the margin.
        let outcome = unsafe { self.cross(heads.as_ptr(), fuel, tapes.as_mut_ptr()) };
        let rounds = outcome >> Self::STATE_BITS;
        for head in &self.round.heads {
            let tape = &mut tapes[head.tape as usize];
            tape.head = tape.head.wrapping_add_signed(rounds.cast_signed() * head.stride());
            tape.summary.catch_up(tape.head(), fuel - rounds * self.round.steps);
        }
        (rounds, outcome & ((1 << Self::STATE_BITS) - 1))
    }

    /// For compiled code: takes the address of an array of the heads, the fuel and the frame's tapes,
    /// and does what [`Self::run`] does but check the guards and move the heads. Each must have room
    /// for the fuel and [`Self::MARGIN`] on both sides.
    #[must_use]
    pub fn callee(&self) -> Callee {
        Callee::new(Self::cross as *const (), self)
    }

    /// For compiled code, where the scan is one head that only looks for a symbol: takes the head's
    /// address and the most rounds, and returns the rounds. It starts sooner, and keeps no summary.
    #[must_use]
    pub fn plain_callee(&self) -> Option<Callee> {
        let Round { heads, stop: None, state: None, serial: None, writes, .. } = &self.round else {
            return None;
        };
        let ([head], [(_, filter)]) = (&heads[..], &self.filters[..]) else { return None };
        (writes.is_empty() && !head.meets_edge).then(|| filter.callee())
    }

    /// See [`Self::callee`].
    unsafe extern "C" fn cross(&self, heads: Heads, fuel: usize, tapes: *mut Tape) -> usize {
        let Round { heads: movers, steps, state, .. } = &self.round;
        // SAFETY: the caller vouches for a head and a tape for each of the round's, and for the
        // cells of `most` rounds and the margin, which covers a history and what kernels look at.
        unsafe {
            let moving = slice::from_raw_parts(heads, movers.len());
            let mut most = if *steps == 1 { fuel } else { fuel / steps };
            for (head, cell) in movers.iter().zip(moving).filter(|(head, _)| head.meets_edge) {
                most = most.min((*tapes.add(head.tape as usize)).position_of(cell.addr()) as usize);
            }
            let most = self.period.whole(most);
            if let Some(serial) = &self.serial {
                let (rounds, state) = match movers[0].rightward {
                    true => serial.run(slice::from_raw_parts_mut(moving[0], most).iter_mut()),
                    false => serial.run(
                        slice::from_raw_parts_mut(moving[0].add(1).sub(most), most)
                            .iter_mut()
                            .rev(),
                    ),
                };
                return rounds << Self::STATE_BITS | state;
            }

            let mut hidden = [[0; Round::MOST_HISTORY]; Round::MOST_HEADS];
            self.for_histories(moving, |head, behind, cell| {
                hidden[head][behind] = cell.replace(movers[head].history[behind]);
            });
            let rounds = match self.key {
                Some(key) => {
                    let (head, tape) = (&movers[0], &mut *tapes.add(movers[0].tape as usize));
                    let start = tape.position_of(moving[0].addr());
                    let skim = Skim { head, period: self.period, steps: *steps, key, start, fuel };
                    skim.run(&mut tape.summary, most, |rounds| self.passing(moving, rounds))
                }
                None => self.passing(moving, 0..most),
            };
            let state = state.as_ref().map_or(0, |state| {
                state.value(|source| match source {
                    Source::Phase => 0,
                    Source::Cell { head, behind } => *moving[head]
                        .offset((rounds as isize - behind as isize) * movers[head].stride()),
                })
            });
            for writer in &self.writers {
                match writer {
                    Writer::Any(rule, kernel) => kernel(rule, heads, rounds),
                    Writer::Own(head, rule, kernel) if movers[*head].rightward => {
                        kernel(rule, moving[*head], rounds)
                    }
                    Writer::Own(head, rule, kernel) => {
                        kernel(rule, moving[*head].add(1).sub(rounds), rounds)
                    }
                };
            }
            self.for_histories(moving, |head, behind, cell| *cell = hidden[head][behind]);
            rounds << Self::STATE_BITS | usize::from(state)
        }
    }

    /// Visits each cell that stands for a symbol of a head's history.
    #[inline]
    fn for_histories(&self, cells: &[*mut u8], mut visit: impl FnMut(usize, usize, *mut u8)) {
        if !self.has_history {
            return;
        }
        for (index, (head, cell)) in self.round.heads.iter().zip(cells).enumerate() {
            for behind in 0..head.history.len() {
                visit(index, behind, cell.wrapping_offset(-head.stride() * (behind as isize + 1)));
            }
        }
    }

    /// Where the whole periods that pass end, among `rounds`, which are whole periods.
    ///
    /// # Safety
    ///
    /// The cells of those rounds and the margin must be readable.
    #[inline(always)]
    unsafe fn passing(&self, heads: &[*mut u8], rounds: Range<usize>) -> usize {
        // SAFETY: the caller vouches for the cells.
        unsafe {
            let ([(head, filter)], None) = (&self.filters[..], &self.stop) else {
                return self.passing_all(heads, rounds);
            };
            let cell =
                heads[*head].offset(rounds.start.cast_signed() * self.round.heads[*head].stride());
            rounds.start + filter.passing(cell, rounds.len())
        }
    }

    /// [`Self::passing`] with any number of checks, and on the same terms.
    unsafe fn passing_all(&self, heads: &[*mut u8], rounds: Range<usize>) -> usize {
        // One check may pass far more than another, so they advance together in growing strips.
        let (mut done, mut moved) = (rounds.start, [std::ptr::null_mut(); Round::MOST_HEADS]);
        loop {
            let strip =
                self.period.whole((done - rounds.start) / 2 + 3 * LINE).min(rounds.end - done);
            for ((moved, cell), head) in moved.iter_mut().zip(heads).zip(&self.round.heads) {
                *moved = cell.wrapping_offset(done.cast_signed() * head.stride());
            }
            let mut passed = strip;
            // SAFETY: the strip lies within `rounds`.
            unsafe {
                for (head, filter) in &self.filters {
                    passed = filter.passing(moved[*head], passed);
                }
                if let Some(stop) = &self.stop {
                    passed = (self.search)(stop, moved.as_ptr(), passed);
                }
            }
            done += passed;
            if passed < strip || done == rounds.end {
                return done;
            }
        }
    }
}

#[cfg(test)]
mod tests;
