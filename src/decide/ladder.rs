//! The order in which proofs are tried: one ladder for every machine, with the cheap rungs first.
//!
//! It counts its work and has no clock, so the same work always finds the same proof.

use std::sync::LazyLock;

use super::closed_set::ClosedSet;
use super::closure::{Closure, End};
use super::far::Far;
use super::problem::{Problem, SIDES};
use super::strategy::{Fixed, Memory, Strategy};
use super::wfar::Wfar;
use super::{Step, Work, periods};
use crate::ir::Direction;

const MILLISECOND: Work = 1_000_000;
/// The work of a pair of an entry and an edge, in a closure that fits the caches.
const PAIR: Work = 128;
/// Each square of the start tape takes room of its own.
const PAIRS_A_SQUARE: usize = 8;
/// The most pairs in the closure of automata that a search has found.
const FAR_PAIRS: usize = 1 << 18;

#[derive(Clone, Copy)]
enum Rung {
    Closure {
        strategy: Fixed,
        pairs: usize,
    },
    /// Words of the length that has this rank among the periods of the machine's tape.
    Observed {
        rank: usize,
        pairs: usize,
    },
    /// Automata are far more numerous with more symbols, so these give up after so much `work`.
    Far {
        side: Direction,
        size: usize,
        work: Work,
    },
    Wfar {
        size: usize,
        work: Work,
    },
}

static RUNGS: LazyLock<Vec<Rung>> = LazyLock::new(|| {
    let grams = |length, depth| Fixed::Grams { length, memory: Memory::Last(depth) };
    let lru = |length| Fixed::Grams { length, memory: Memory::Distinct };
    let words = |length, most| Fixed::Words { length, most };
    let closures = |strategies: &[Fixed], pairs| {
        Vec::from_iter(strategies.iter().map(|&strategy| Rung::Closure { strategy, pairs }))
    };
    let far = |size, work| SIDES.map(|side| Rung::Far { side, size, work }).to_vec();
    let wfar = |sizes: &[_], work| sizes.iter().map(|&size| Rung::Wfar { size, work }).collect();
    let observed = |ranks, pairs| (0..ranks).map(|rank| Rung::Observed { rank, pairs }).collect();

    let first = [grams(1, 0), grams(2, 0), grams(1, 2), grams(2, 2), lru(1), grams(4, 0)];
    let second = [words(2, 1), grams(2, 12), words(2, 2), grams(3, 4), words(3, 1), lru(2)];
    let mut grid = Vec::new();
    for size in 1..=12 {
        grid.extend([words(size, 1), words(size, 2), grams(2 * size, 0), grams(size, 2)]);
        grid.extend([grams(size, 4), grams(size, 8), grams(size, 12), lru(size)]);
        grid.extend([3, 4].map(|most| words(size, most)).into_iter().filter(|_| size <= 6));
    }
    [
        closures(&first, 500),
        closures(&second, 2_000),
        far(3, MILLISECOND),
        closures(&grid[..60], 4_000),
        far(4, 4 * MILLISECOND),
        wfar(&[2, 3, 4, 5, 6, 7, 8], 30 * MILLISECOND),
        observed(4, 32_000),
        closures(&grid, 32_000),
        far(5, 30 * MILLISECOND),
        wfar(&[9], 150 * MILLISECOND),
        observed(6, 500_000),
        closures(&grid, 256_000),
        far(6, 1_000 * MILLISECOND),
        wfar(&[10], 2_000 * MILLISECOND),
        observed(12, 2_000_000),
        closures(&grid, 2_000_000),
    ]
    .concat()
});

/// A search for a closed set, which can be paused. It keeps its allocations for the next.
#[derive(Default)]
pub(crate) struct Ladder {
    rung: usize,
    stage: Stage,
    closure: Closure,
    /// The strategies that met a halt, and so would meet it again with more room.
    refuted: Vec<Fixed>,
    periods: Option<Vec<u8>>,
    work: Work,
}

/// How far the present rung has got.
#[derive(Default)]
enum Stage {
    #[default]
    Untried,
    Closing(Fixed, usize),
    /// A search, and the work at which it is given up.
    Far(Box<Far>, Work),
    ClosingFar(Box<Far>),
    Wfar(Box<Wfar>, Work),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Climb {
    /// The machine never halts.
    Proved,
    Paused,
    /// Every rung has failed.
    Exhausted,
}

impl Ladder {
    /// Goes back to the first rung, for another problem.
    pub fn restart(&mut self) {
        (self.rung, self.stage, self.periods, self.work) = (0, Stage::Untried, None, 0);
        self.refuted.clear();
    }

    /// The work done on this problem.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Goes on until its work has reached `work`, within about `memory` bytes. Once it has a proof,
    /// it stays with that.
    pub fn climb(&mut self, problem: &Problem, work: Work, memory: usize) -> Climb {
        while self.work < work {
            let Some(&rung) = RUNGS.get(self.rung) else {
                self.closure = Closure::default();
                return Climb::Exhausted;
            };
            match self.step(problem, rung, work - self.work, memory / Closure::PAIR_BYTES) {
                Step::Found => return Climb::Proved,
                Step::Going(work) => self.work += work,
                Step::Exhausted => (self.rung, self.stage) = (self.rung + 1, Stage::Untried),
            }
        }
        Climb::Paused
    }

    fn step(&mut self, problem: &Problem, rung: Rung, work: Work, room: usize) -> Step {
        let (strategy, pairs): (&dyn Strategy, _) = match &mut self.stage {
            Stage::Untried => return self.begin(problem, rung),
            Stage::Far(_, end) | Stage::Wfar(_, end) if self.work >= *end => {
                return Step::Exhausted;
            }
            Stage::Wfar(wfar, _) => return wfar.step(problem),
            Stage::Far(far, _) => {
                let step = far.step(problem);
                if matches!(step, Step::Found) {
                    self.closure.begin(problem, &**far, FAR_PAIRS);
                    self.stage = Stage::ClosingFar(far.clone());
                    return Step::Going(0);
                }
                return step;
            }
            Stage::Closing(strategy, pairs) => (strategy, room.min(*pairs)),
            Stage::ClosingFar(far) => (&**far, room.min(FAR_PAIRS)),
        };
        // The larger a closure grows, the less of it stays in the processor's caches.
        let cost = PAIR << (pairs.max(1).ilog2().saturating_sub(11) / 3).min(2);
        let before = self.closure.size();
        let allowed = before.saturating_add(usize::try_from(work / cost).unwrap_or(usize::MAX));
        let end = self.closure.grow(problem, strategy, allowed.min(pairs));
        self.work += (self.closure.size() - before) as Work * cost;
        if let (Some(End::Refuted), Stage::Closing(strategy, _)) = (end, &self.stage) {
            self.refuted.push(*strategy);
        }
        match end {
            Some(End::Closed) => Step::Found,
            None if self.closure.size() <= pairs => Step::Going(0),
            _ => Step::Exhausted,
        }
    }

    fn begin(&mut self, problem: &Problem, rung: Rung) -> Step {
        let given = problem.tape.iter().map(Vec::len).sum::<usize>();
        let stage = match rung {
            Rung::Closure { strategy, pairs } => (!self.refuted.contains(&strategy)).then(|| {
                let pairs = pairs + PAIRS_A_SQUARE * given;
                self.closure.begin(problem, &strategy, pairs);
                Stage::Closing(strategy, pairs)
            }),
            Rung::Observed { rank, pairs } => {
                let periods = self.periods.get_or_insert_with(|| {
                    self.work += periods::WORK;
                    periods::ranked(problem)
                });
                let strategy = Fixed::Words { length: periods[rank], most: 2 };
                return self.begin(problem, Rung::Closure { strategy, pairs });
            }
            Rung::Far { side, size, work } => {
                Far::new(problem, side, size).map(|far| Stage::Far(far.into(), self.work + work))
            }
            Rung::Wfar { size, work } => {
                Wfar::new(problem, size).map(|wfar| Stage::Wfar(wfar.into(), self.work + work))
            }
        };
        let Some(stage) = stage else { return Step::Exhausted };
        self.stage = stage;
        Step::Going(PAIR + PAIR / 4 * given as Work)
    }

    /// The proof, after [`Climb::Proved`].
    pub fn closed_set(&self) -> ClosedSet {
        match &self.stage {
            Stage::Wfar(wfar, _) => wfar.closed_set(),
            _ => self.closure.closed_set(),
        }
    }

    /// How many entries the proof has, after [`Climb::Proved`].
    pub fn entries(&self) -> usize {
        match &self.stage {
            Stage::Wfar(wfar, _) => wfar.closed_set().entries.len(),
            _ => self.closure.entries(),
        }
    }

    /// What found the proof, in words, after [`Climb::Proved`].
    pub fn decider(&self) -> String {
        match &self.stage {
            Stage::Closing(strategy, _) => strategy.to_string(),
            Stage::Wfar(..) => "weighted finite automata reduction".to_owned(),
            _ => "finite automata reduction".to_owned(),
        }
    }
}
