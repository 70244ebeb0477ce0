//! Which of leap and the JIT is the faster, and when the other has earned a turn.
//!
//! The *favourite* is whichever advanced faster in its last turn. It runs until it has earned the
//! other a turn, at a small share of the time.

use std::time::Duration;

/// The JIT's shortest turn, and the longest when it is not the favourite.
const JIT_TURNS: [Duration; 2] = [Duration::from_millis(8), Duration::from_secs(1)];
/// The JIT is slow for whole turns while it profiles, and as the outsider it would take long to
/// finish doing so. So one turn lowers its rating to no less than this share.
const JIT_STANDING: f64 = 0.7;
/// In steps a second: what to expect of the JIT before its first turn, and what it cannot reach.
const JIT_USUAL: f64 = crate::jit::METHODS[0].usual;
const JIT_UTMOST: f64 = 1e13;
/// The favourite runs this many times as long as the other, in a run's first seconds and later.
const ODDS: [u32; 2] = [10, 30];
const FIRST_SECONDS: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Leap,
    Jit,
}

pub(super) struct Standings {
    /// Each side's last turn: its steps a second, and its length.
    rates: [f64; 2],
    lengths: [Duration; 2],
    /// The time that the favourite has earned the other side.
    credit: Duration,
    elapsed: Duration,
}

impl Standings {
    pub fn new() -> Self {
        Self {
            rates: [0.0, JIT_USUAL],
            lengths: [Duration::ZERO; 2],
            credit: Duration::ZERO,
            elapsed: Duration::ZERO,
        }
    }

    fn favourite(&self) -> Side {
        let [leap, jit] = self.rates;
        if leap > jit { Side::Leap } else { Side::Jit }
    }

    /// Notes that `side` has run for `time`.
    pub fn ran(&mut self, side: Side, time: Duration) {
        self.elapsed += time;
        if side == self.favourite() {
            self.credit += time / ODDS[usize::from(self.elapsed > FIRST_SECONDS)];
        }
    }

    /// The credit that buys `side` a turn. Turns grow, so that they can show what a side does once
    /// it is warm.
    fn price(&self, side: Side) -> Duration {
        let longer = self.lengths[side as usize] * 3 / 2;
        if side == Side::Jit { longer.clamp(JIT_TURNS[0], JIT_TURNS[1]) } else { longer }
    }

    /// Whether a turn of the JIT that has lasted `length` is over.
    pub fn is_jit_done(&self, length: Duration) -> bool {
        match self.favourite() {
            Side::Jit => self.credit >= self.price(Side::Leap),
            Side::Leap => length >= self.price(Side::Jit),
        }
    }

    /// Notes a turn of `side` that has ended, and says whose is next.
    pub fn judge(&mut self, side: Side, rate: f64, length: Duration) -> Side {
        let was = self.favourite();
        let standing =
            if side == Side::Jit { self.rates[side as usize] * JIT_STANDING } else { 0.0 };
        (self.rates[side as usize], self.lengths[side as usize]) = (rate.max(standing), length);
        if side != was || self.favourite() != was {
            self.credit = Duration::ZERO;
        }
        match self.favourite() {
            _ if self.rates[Side::Leap as usize] > JIT_UTMOST => Side::Leap,
            Side::Leap if self.credit >= self.price(Side::Jit) => Side::Jit,
            Side::Jit if side == Side::Jit && was == Side::Jit => Side::Leap,
            favourite => favourite,
        }
    }

    /// Notes that `side` could not take its turn, which makes its next one dearer.
    pub fn forfeit(&mut self, side: Side) {
        self.demote(side);
        (self.credit, self.lengths[side as usize]) = (Duration::ZERO, self.price(side));
    }

    /// Forgets how fast `side` was.
    pub fn demote(&mut self, side: Side) {
        self.rates[side as usize] = 0.0;
    }
}
