//! Tests of the policy and the driver, and engines for other tests to run on.

mod driver;
mod policy;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use web_time::Instant;

use super::methods::{Cells, Method, Report, entries};
use super::{EngineKind, Setup};
use crate::interp;
use crate::ir::Program;
use crate::jit::{Advance, Pace, Tuning};
use crate::opt::Passes;
use crate::state::{Configuration, Order};

/// A clock that moves when it is read, by a random time that is now and then long. It is past
/// any true deadline, so that true time decides nothing.
fn false_clock(random: &mut Rng) -> Arc<dyn Fn() -> Instant + Send + Sync> {
    let state = Mutex::new((Instant::now() + Duration::from_secs(1 << 20), random.fork()));
    Arc::new(move || {
        let (now, random) = &mut *state.lock().unwrap();
        let most = random.choice([30, 300, 300, 300, 3_000, 30_000]).unwrap();
        *now += Duration::from_micros(random.u64(..most));
        *now
    })
}

/// An engine whose JIT compiles almost at once, and whose every choice follows from `random`.
pub(crate) fn eager(kind: EngineKind, random: &mut Rng) -> Setup {
    let tuning = crate::jit::tests::eager(random, Passes::ALL);
    let entries = Arc::new(move |kind| entries(kind, tuning));
    Setup { clock: false_clock(random), entries, ..kind.into() }
}

/// The same with the first of the JIT's methods alone, which is the one that makes native code.
pub(crate) fn native(random: &mut Rng) -> Setup {
    let setup = eager(EngineKind::Jit, random);
    let entries = setup.entries.clone();
    Setup { entries: Arc::new(move |kind| entries(kind).into_iter().take(1).collect()), ..setup }
}

/// An interpreter with a fault, which `meddle` commits after each step.
pub(crate) fn meddling(
    meddle: impl Fn(&mut Configuration) + Copy + Send + Sync + 'static,
) -> Setup {
    struct Meddler<F>(Arc<Program>, F);

    impl<F: Fn(&mut Configuration) + Send> Method for Meddler<F> {
        fn lap(&mut self, cells: &mut Cells, order: &Order<'_>, _: &dyn Fn() -> bool) -> Report {
            cells.lap(order, |configuration, _| {
                let steps = interp::run(&self.0, configuration, 1);
                self.1(configuration);
                Advance { steps, pace: Pace::Full }
            })
        }
    }

    let entries = Arc::new(move |kind| {
        let mut entries = entries(kind, Tuning::default());
        entries[0].start = Box::new(move |program| Box::new(Meddler(program.clone(), meddle)));
        entries
    });
    Setup { entries, ..EngineKind::Interp.into() }
}
