//! What a run is told to do, and why it comes to a stand.

use dashu_int::UBig;

use super::{Beyond, Proof};

/// How far to advance, and within what bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order<'a> {
    /// The step count to stop at.
    pub until: Option<&'a UBig>,
    /// The step count that the whole run is to stop at, of which `until` may be only a stage. It
    /// tells what is worth preparing for, and changes no result.
    pub horizon: Option<&'a UBig>,
    /// The bytes that may be held.
    pub memory: usize,
    /// Whether a proof of never halting may end the run.
    pub prove: bool,
}

/// Why a run stands still.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The program has ended. This comes before `Reached`.
    Ended,
    /// The step count is `until`, or was beyond it already.
    Reached,
    /// Its time is up, and it can go on.
    Paused,
    /// The stores or the step count have outgrown what can be held.
    OutOfMemory,
    NeverHalts(Proof),
    /// Its counts have outgrown digits, and it stays at the last configuration that they held.
    /// This never comes with a step limit.
    Beyond(Beyond),
}

impl<'a> Order<'a> {
    /// An order to go to exactly `until`, with all the memory there is.
    pub fn to(until: &'a UBig) -> Self {
        Self { until: Some(until), horizon: Some(until), memory: usize::MAX, prove: false }
    }

    /// The step to skip to when the run is known never to halt, or `None` to say so instead.
    pub fn endless_until(&self) -> Option<&'a UBig> {
        self.until.filter(|_| !self.prove)
    }

    /// The steps that may follow step `steps`, as far as 64 bits can count them.
    pub fn room(&self, steps: &UBig) -> u64 {
        match self.until {
            Some(until) if until <= steps => 0,
            // Subtracting from a limit of a million digits would take longer than the steps.
            Some(until) if until.as_words().len() <= steps.as_words().len() + 2 => {
                u64::try_from(until - steps).unwrap_or(u64::MAX)
            }
            _ => u64::MAX,
        }
    }
}
