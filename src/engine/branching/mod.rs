//! Nondeterministic programs: a search by depth for a branch that accepts.
//!
//! Both searches keep the engines' contract, with the depth as the step count. The configuration
//! at a depth is that of the first branch to accept there, or else of the first that can go on, or
//! else of the first that died there. Branches are in the order in which they were opened.
//!
//! Equal branches are merged when they come to a choice at one depth. That is soon enough to keep
//! them from multiplying, and no branch is compared with its past, so a loop is never a rejection.
//!
//! The lengths of stretches and the like change no result, and unit tests have them small, so that
//! short searches reach every part.

mod frontier;
mod pages;
mod plain;
mod runner;
#[cfg(test)]
mod tests;
mod trail;

use std::sync::Arc;

use dashu_int::UBig;
use web_time::Instant;

use self::frontier::{Frontier, Outcome};
use self::plain::Plain;
use self::runner::Runner;
use super::{Engine, EngineKind, Setup, Tally};
use crate::ir::{Block, Program};
use crate::source::Error;
use crate::state::{Beyond, Ending, Order, Progress, Snapshot, TooLarge};

/// What a search has to say besides its configuration.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    /// The branches at each depth so far, added up.
    pub configurations: UBig,
    /// The index of the way taken at each choice that led to the configuration.
    pub choices: Vec<u8>,
}

impl Findings {
    fn at_start() -> Self {
        Self { configurations: UBig::ONE, choices: Vec::new() }
    }
}

/// How a branch stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Running,
    Choosing,
    Dead,
    Accepted,
}

impl Fate {
    fn of(program: &Program, block: Block, ending: Option<Ending>) -> Self {
        match ending {
            Some(_) if program.accepts(block) => Self::Accepted,
            Some(_) => Self::Dead,
            None if program.choices(block).is_some() => Self::Choosing,
            None => Self::Running,
        }
    }
}

impl Setup {
    /// A search of the nondeterministic `program` from `snapshot`, which fits it.
    pub fn search(
        &self,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Box<dyn Engine>, Error> {
        Ok(match self.kind {
            EngineKind::Interp => Box::new(Plain::new(self, program, snapshot, memory)?),
            _ => Box::new(Search::new(self, program, snapshot, memory)?),
        })
    }
}

/// The fast search. While there is one branch it is an ordinary run, which stops at a choice.
struct Search {
    runner: Runner,
    /// The branches, unless the runner's driver has the only one.
    frontier: Option<Frontier>,
    /// What had been found when the run last forked or came down to one branch, and the depth then.
    earlier: Findings,
    since: UBig,
}

impl Search {
    fn new(
        setup: &Setup,
        program: &Arc<Program>,
        snapshot: &Snapshot<'_>,
        memory: usize,
    ) -> Result<Self, Error> {
        Ok(Self {
            runner: Runner::new(setup, program, snapshot, memory)?,
            frontier: None,
            earlier: Findings::at_start(),
            since: snapshot.steps.clone(),
        })
    }

    /// Advances the only branch, and opens a frontier if it comes to a choice.
    fn advance_alone(&mut self, order: &Order<'_>, deadline: Instant) -> Option<Progress> {
        let program = &self.runner.program;
        match self.runner.driver.advance(order, deadline) {
            Progress::Ended => {}
            Progress::Beyond(Beyond::Ended { block, .. }) if program.choices(block).is_some() => {
                let why = "the machine then comes to a choice".to_owned();
                return Some(Progress::Beyond(Beyond::Stuck(why)));
            }
            progress => return Some(progress),
        }
        let snapshot = self.runner.driver.snapshot();
        if Fate::of(program, snapshot.block, snapshot.ending(program)) != Fate::Choosing {
            return Some(Progress::Ended);
        } else if order.room(&snapshot.steps) == 0 {
            return Some(Progress::Reached);
        }
        let Ok(cells) = snapshot.to_configuration(order.memory / runner::SHARES) else {
            return Some(Progress::OutOfMemory);
        };
        self.close_phase();
        self.frontier = Some(Frontier::new(&mut self.runner, cells, self.since.clone()));
        None
    }

    /// Moves the findings so far to `earlier`, before the search gains or loses its frontier.
    fn close_phase(&mut self) {
        (self.earlier, self.since) = (self.findings().unwrap_or_default(), self.steps());
    }
}

impl Engine for Search {
    fn advance(&mut self, order: &Order<'_>, deadline: Instant) -> Progress {
        loop {
            let progress = match &mut self.frontier {
                None => self.advance_alone(order, deadline),
                Some(frontier) => match frontier.advance(&mut self.runner, order, deadline) {
                    Outcome::Stopped(progress) => Some(progress),
                    Outcome::Alone => {
                        self.close_phase();
                        self.frontier = None;
                        None
                    }
                },
            };
            if let Some(progress) = progress {
                return progress;
            } else if self.runner.is_past(deadline) {
                return Progress::Paused;
            }
        }
    }

    fn steps(&self) -> UBig {
        self.frontier.as_ref().map_or_else(|| self.runner.driver.steps(), |it| it.depth.clone())
    }

    fn snapshot(&self) -> Snapshot<'_> {
        match &self.frontier {
            Some(frontier) => frontier.snapshot(&self.runner),
            None => self.runner.driver.snapshot(),
        }
    }

    fn restart(&mut self, snapshot: &Snapshot<'_>, memory: usize) -> Result<(), TooLarge> {
        self.runner.driver.restart(snapshot, memory)?;
        self.earlier = Findings::at_start();
        (self.frontier, self.since) = (None, snapshot.steps.clone());
        Ok(())
    }

    fn tally(&self, tally: &mut Tally) {
        self.runner.tally(tally);
    }

    fn findings(&self) -> Option<Findings> {
        let Findings { configurations, choices } = match &self.frontier {
            Some(frontier) => frontier.findings(),
            None => Findings { configurations: self.steps() - &self.since, choices: Vec::new() },
        };
        Some(Findings {
            configurations: configurations + &self.earlier.configurations,
            choices: [&self.earlier.choices[..], &choices].concat(),
        })
    }
}
