//! Decides one machine of a search, by ever dearer means.

use super::late::Runner;
use crate::decide::{Claim, Climb, Found, Ladder, MOST_STEPS, Problem, Walk, Work};
use crate::state::Count;

/// Each round steps a machine so much further, and then climbs the ladder up to so much work.
const ROUNDS: [(u64, Work); 3] = [(90, 60_000), (3_000, 1_000_000), (50_000, 10_000_000)];
/// All the work that the ladder gets, and how much it does between looks at the interrupt flag.
const MOST_WORK: Work = 1_200_000_000;
const SLICE: Work = 10_000_000;

/// What became of a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Step `steps` reaches this cell of its table, which has no rule. That step writes a mark.
    Halts {
        steps: Count,
        nonblank: Count,
        cell: usize,
    },
    Loops {
        start: u64,
        period: u64,
    },
    /// The ladder found a closed set.
    Closed,
    /// It never halts, by a proof that has no certificate.
    NeverHalts,
    Undecided,
}

impl Verdict {
    /// Whether it is a verdict that no certificate can show.
    #[inline]
    pub fn is_uncertified(&self) -> bool {
        match self {
            Self::Halts { steps, .. } => steps.to_u64().is_none_or(|steps| steps > MOST_STEPS),
            Self::NeverHalts => true,
            Self::Loops { .. } | Self::Closed | Self::Undecided => false,
        }
    }
}

pub(super) struct Judge {
    ladder: Ladder,
    runner: Runner,
}

impl Judge {
    pub fn new(runner: Runner) -> Self {
        Self { ladder: Ladder::default(), runner }
    }

    /// Decides `machine`, going on with its `walk`.
    #[inline]
    pub fn decide(&mut self, machine: &Problem, walk: &mut Walk) -> Verdict {
        self.ladder.restart();
        for (steps, work) in ROUNDS {
            match walk.run(machine, steps, usize::MAX) {
                Some(Found::Halt { cell }) => {
                    let (steps, nonblank) = ((walk.steps() + 1).into(), walk.score().into());
                    return Verdict::Halts { steps, nonblank, cell };
                }
                Some(Found::Loop { start, period }) => return Verdict::Loops { start, period },
                None if self.climb(machine, work) => return Verdict::Closed,
                None => {}
            }
        }
        self.decide_late(machine)
    }

    /// A glance spares the ladder most late halters, and changes no verdict: all that it can find,
    /// the last look finds too. A proof with no certificate is kept for want of a better.
    #[cold]
    fn decide_late(&mut self, machine: &Problem) -> Verdict {
        let glance = self.runner.glance(machine);
        if matches!(glance, Verdict::Halts { .. } | Verdict::Loops { .. }) {
            return glance;
        }
        for work in (SLICE..=MOST_WORK).step_by(SLICE as usize) {
            if !self.runner.is_interrupted() && self.climb(machine, work) {
                return Verdict::Closed;
            }
        }
        if glance == Verdict::Undecided { self.runner.look(machine) } else { glance }
    }

    fn climb(&mut self, machine: &Problem, work: Work) -> bool {
        self.ladder.climb(machine, work, self.runner.memory()) == Climb::Proved
    }

    /// What a certificate can say of the last machine, which had this verdict.
    pub fn claim(&self, verdict: &Verdict) -> Claim {
        match *verdict {
            Verdict::Halts { ref steps, cell, .. } => {
                let steps = steps.to_u64().filter(|_| !verdict.is_uncertified());
                steps.map_or(Claim::UncertifiedHalt(Some(cell)), Claim::Halts)
            }
            Verdict::Loops { start, period } => Claim::Loop { start, period },
            Verdict::Closed => Claim::Closed(self.ladder.closed_set()),
            Verdict::NeverHalts => Claim::UncertifiedProof,
            Verdict::Undecided => Claim::Undecided,
        }
    }
}
