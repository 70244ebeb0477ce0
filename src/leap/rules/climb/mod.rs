//! Goes on from where digits give out, with formulas for the counts and no count of the steps.
//!
//! The block size that suited the run so far may not suit what follows, so there is a [`climber`]
//! for each of several sizes. One keeps its turn for as long as it keeps adding storeys to its
//! towers.

mod climber;
mod formulas;
mod solution;

use std::sync::Arc;

pub(super) use self::climber::Climber;
pub(super) use self::solution::Solution;
use crate::leap::method::Work;
use crate::leap::scene::Scene;
use crate::leap::sizes;
use crate::leap::table::Table;
use crate::state::{Beyond, Progress};

/// A power with a smaller exponent than this is cheap enough as a plain integer.
const LEAST_EXPONENT: usize = 128;
/// The multiples of the tape's period to try, after the size that led.
const MULTIPLES: [usize; 8] = [1, 2, 3, 4, 6, 5, 8, 12];
/// The work between two looks at the clock, and the head start of each size over the next.
const SLICE: Work = 150_000;
/// The first climber gives up after this much work without a new power, the second after half as
/// much, and so on.
const PATIENCE: Work = 1_000_000_000;

pub(in crate::leap) struct Climb {
    least_exponent: usize,
    entrants: Vec<Entrant>,
    /// The height reached by the best of those that gave up, and why it did.
    stuck: Option<(f64, String)>,
    pub work: Work,
}

struct Entrant {
    start: Arc<Scene>,
    size: usize,
    /// Its place in the order of sizes, from 1.
    rank: Work,
    /// Its work since it last made a new power.
    idle: Work,
    climber: Option<Climber>,
}

/// Why a climber goes no further.
pub(super) enum Outcome {
    Answer(Progress),
    Stuck(String),
}

impl Climb {
    /// A climb from `scene`, which rules on words of `size` cells have reached. It is first tried
    /// from `early`, an earlier scene of the same run.
    pub fn new(early: Option<Scene>, scene: Scene, size: usize) -> Self {
        let (period, scene) = (sizes::period(&scene.tape, size.max(8)), Arc::new(scene));
        let others = MULTIPLES.map(|multiple| multiple * period).into_iter();
        let sizes = [size].into_iter().chain(others.filter(|&it| it != size));
        let early = early.map(|early| (Arc::new(early), size));
        Self::on(early.into_iter().chain(sizes.map(|size| (scene.clone(), size))), LEAST_EXPONENT)
    }

    /// A climb from any of these scenes of one run, each on words of its own size.
    pub fn on(starts: impl Iterator<Item = (Arc<Scene>, usize)>, least_exponent: usize) -> Self {
        let entrant = |((start, size), rank)| Entrant { start, size, rank, idle: 0, climber: None };
        Self {
            least_exponent,
            entrants: starts.zip(1..).map(entrant).collect(),
            stuck: None,
            work: 0,
        }
    }

    /// Does a fraction of a millisecond's work. Once it gives more than `Paused`, it is spent.
    pub fn slice(&mut self, table: &mut Table, memory: usize) -> Progress {
        let crowded = self.bytes() > memory;
        let waited = |it: &Entrant| (it.idle + 4 * SLICE) * it.rank;
        let Some(index) = (0..self.entrants.len()).min_by_key(|&it| waited(&self.entrants[it]))
        else {
            let why = self.stuck.take().map(|stuck| stuck.1);
            let why = why.unwrap_or_else(|| "the tape is too irregular for formulas".to_owned());
            return Progress::Beyond(Beyond::Stuck(why));
        };
        let entrant = &mut self.entrants[index];
        if entrant.climber.is_none() {
            entrant.climber = Climber::new(&entrant.start, entrant.size, self.least_exponent);
        }
        let Some(climber) = &mut entrant.climber else {
            self.entrants.remove(index);
            return Progress::Paused;
        };
        let powers = climber.powers();
        let (work, outcome) = climber.run(table, SLICE);
        self.work += work;
        entrant.idle = if climber.powers() > powers { 0 } else { entrant.idle + work };
        let why = match outcome {
            Some(Outcome::Answer(progress)) => return progress,
            Some(Outcome::Stuck(why)) => why,
            None if crowded => "the formulas have reached the memory limit".to_owned(),
            None if entrant.idle * entrant.rank > PATIENCE => {
                "no rule was found that leaps further".to_owned()
            }
            None => return Progress::Paused,
        };
        self.give_up(index, &why);
        Progress::Paused
    }

    fn give_up(&mut self, index: usize, why: &str) {
        let Some(climber) = self.entrants.remove(index).climber else { return };
        let height = climber.height();
        if self.stuck.as_ref().is_none_or(|stuck| height > stuck.0 + 0.5) {
            self.stuck = Some((height, format!("at about 10↑↑{height:.4} steps, {why}")));
        }
        // Any other size would only climb as far again.
        if climber.is_exhausted() {
            self.entrants.clear();
        }
    }

    pub fn bytes(&self) -> usize {
        let climbers = self.entrants.iter().flat_map(|entrant| &entrant.climber);
        climbers.map(Climber::bytes).sum()
    }
}
