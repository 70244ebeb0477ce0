//! Runs of many leaps that no one rule sums up, because they branch on remainders or comparisons.
//!
//! While the counts fit machine words, such a run is a [`word_loop`] in native code. With one long
//! count, it is taken in [`flight`]s.
//!
//! The circuit has the run in stints. Between them the rules go on alone, and may find a better one.

mod atlas;
mod flight;
mod passage;
mod stride;
mod walk;
mod word_loop;

use dashu_int::{IBig, UBig};

use self::flight::Flight;
use self::stride::Site;
use self::word_loop::WordLoop;
use super::effect::SCALE;
use super::notebook::Notebook;
use super::tape::Tape;
use crate::leap::method::Work;
use crate::leap::table::Table;

/// The work of the rules alone before the first stint. Each rest is a quarter longer than the last.
const FIRST_REST: Work = 200_000;
const LONGEST_REST: Work = 20_000_000;
/// A stint is up to this many times as long as a rest, if no new rule has been found for a while.
const MOST_SHARE: Work = 32;
/// How often the rules may offer a tape that does not suit, before a stint is given up.
const OFFERS: u8 = 12;
/// The work of looking at a tape that is offered.
const OFFER: Work = 300;

pub(super) struct Circuit {
    pub word_loop: WordLoop,
    flight: Option<Flight>,
    /// The most levels of the next flight. It is lowered when one passes the step limit.
    levels: usize,
    /// How many rules had been proved at the last offer.
    rules: usize,
    /// The length of a rest, and how many times as long a stint is.
    rest: Work,
    share: Work,
    /// What is left of the rest, of the stint after it, and of the offers.
    resting: Work,
    stint: Work,
    offers: u8,
    /// How many flights with halves have landed.
    #[cfg(test)]
    pub flights: u64,
}

/// The run that a circuit advances.
pub(super) struct Course<'a> {
    pub tape: &'a mut Tape<UBig>,
    pub steps: &'a mut UBig,
    pub origin: &'a mut IBig,
    pub until: Option<&'a UBig>,
}

/// What is known of the machine, and the work done in this call.
struct Context<'a> {
    table: &'a mut Table,
    notebook: &'a mut Notebook,
    work: Work,
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            word_loop: WordLoop::default(),
            flight: None,
            levels: usize::MAX,
            rules: 0,
            rest: FIRST_REST,
            share: 1,
            resting: FIRST_REST,
            stint: FIRST_REST,
            offers: OFFERS,
            #[cfg(test)]
            flights: 0,
        }
    }

    /// A circuit that never has the run.
    pub fn idle() -> Self {
        Self { resting: Work::MAX, ..Self::new() }
    }

    /// A circuit that hardly rests, and compiles at once.
    #[cfg(test)]
    pub fn eager() -> Self {
        Self { word_loop: WordLoop::eager(), rest: 3, resting: 0, stint: Work::MAX, ..Self::new() }
    }

    /// Notes `work` of the rules alone.
    pub fn rest(&mut self, work: Work) {
        self.resting = self.resting.saturating_sub(work);
    }

    pub fn is_due(&self) -> bool {
        self.resting == 0
    }

    pub fn is_in_flight(&self) -> bool {
        self.flight.is_some()
    }

    /// Forgets the run, and keeps what it has proved.
    pub fn unload(&mut self) {
        self.flight = None;
    }

    /// Advances `course` for about `allowed` work. It gives the work it took, and whether it can go
    /// on from there.
    pub fn run(
        &mut self,
        table: &mut Table,
        notebook: &mut Notebook,
        mut course: Course<'_>,
        allowed: Work,
    ) -> (Work, bool) {
        if std::mem::replace(&mut self.rules, notebook.proved) != notebook.proved {
            // A new rule may make for longer passages, and lead to more rules.
            self.word_loop.forget();
            self.share = self.share.div_ceil(2);
        }
        let context = &mut Context { table, notebook, work: OFFER };
        let goes_on = self.advance(context, &mut course, OFFER + allowed).is_some();
        self.stint = self.stint.saturating_sub(context.work);
        self.offers = if goes_on { OFFERS } else { self.offers - 1 };
        if self.flight.is_none() && (self.stint == 0 || self.offers == 0) {
            self.share =
                if self.stint == 0 { (2 * self.share).min(MOST_SHARE) } else { self.share };
            self.rest = (self.rest + self.rest / 4).min(LONGEST_REST);
            (self.resting, self.stint) = (self.rest, self.rest * self.share);
            (self.offers, self.levels) = (OFFERS, usize::MAX);
        }
        (context.work, goes_on && self.is_due())
    }

    fn advance(
        &mut self,
        context: &mut Context<'_>,
        course: &mut Course<'_>,
        allowed: Work,
    ) -> Option<()> {
        let Course { steps, until, .. } = course;
        let mut flight = match self.flight.take() {
            Some(flight) => Some(flight).filter(|flight| flight.fits(steps, *until))?,
            None => match Site::of(course.tape).filter(Flight::suits) {
                Some(site) => Flight::new(context, site, steps, *until, self.levels)?,
                None => return self.word_loop.run(context, course, allowed),
            },
        };
        while context.work < allowed {
            let Some(stride) = flight.advance(context) else { continue };
            (!stride.is_empty()).then_some(())?;
            let [steps, origin] = stride.totals.map(|it| it.into_iter().next().unwrap_or_default());
            match course.pay(steps, origin) {
                Some(()) => stride.end.put(course.tape),
                None => self.levels = flight.levels() - 1,
            }
            #[cfg(test)]
            {
                self.flights += u64::from(flight.levels() > 1);
            }
            return Some(());
        }
        self.flight = Some(flight);
        Some(())
    }

    pub fn bytes(&self) -> usize {
        self.word_loop.bytes() + self.flight.as_ref().map_or(0, Flight::bytes)
    }
}

impl Course<'_> {
    /// Adds `steps` and moves the origin, both given times [`SCALE`], unless that passes the limit.
    fn pay(&mut self, steps: IBig, origin: IBig) -> Option<()> {
        let steps = UBig::try_from(steps / SCALE).expect("steps are not negative") + &*self.steps;
        self.until.is_none_or(|until| steps <= *until).then_some(())?;
        *self.steps = steps;
        *self.origin += origin / SCALE;
        Some(())
    }
}
