//! Shows what the JIT makes of a program.

use std::fmt::Write;
use std::sync::Arc;

use super::paths::Paths;
use super::{Jit, Tuning};
use crate::codegen::{self, Target};
use crate::interp;
use crate::ir::{Point, Program};
use crate::opt::{Region, specialise};
use crate::source::Error;
use crate::state::Snapshot;

/// How far to profile a run that neither ends nor gets compiled.
const MOST_STEPS: u64 = 100_000_000;
/// The most nodes to show.
const BUDGET: usize = 20_000;

/// A stage of compilation.
pub(crate) enum Stage {
    /// The IR after specialisation, with the paths as comments so that it still parses.
    Paths,
    Clif(Target),
    Asm(Target),
}

/// The first compilation of a run from `snapshot`. If the run ends before that, it is what would be
/// compiled then. A choice ends it, as it ends a branch's stay in compiled code.
pub(crate) fn listing(
    program: &Arc<Program>,
    snapshot: &Snapshot<'_>,
    stage: Stage,
) -> Result<String, Error> {
    let stopping = program.is_nondeterministic().then(|| Arc::new(program.stopping_at_choices()));
    let program = stopping.as_ref().unwrap_or(program);
    let mut configuration = snapshot.to_configuration(usize::MAX)?;
    interp::run(program, &mut configuration, 0);
    let specialised = (program.bits > 0)
        .then(|| specialise(program, configuration.block, &configuration.stores.bits))
        .flatten();
    let program = specialised.as_ref().map_or(program, |specialised| {
        (configuration.block, configuration.stores.bits) = (specialised.program.entry, Vec::new());
        &specialised.program
    });

    let tuning = Tuning::default();
    let mut jit = Jit::new(program, &tuning, Paths::new(program, &tuning));
    let first = jit.stepper.forest.root(Point::start_of(configuration.block));
    while jit.stepper.code.is_none()
        && jit.statistics.steps() < MOST_STEPS
        && configuration.ending(program).is_none()
    {
        // Short turns end before the next epoch can begin.
        jit.run(&mut configuration, 1 << 16, &|| false);
    }
    if jit.stepper.code.is_none() {
        jit.stepper.forest.nodes[first].visits += 1;
        jit.stepper.forest.settings.hot = 0;
    }
    let region = Region::new(&jit.stepper.forest, jit.bounds.room.reach, BUDGET);
    match stage {
        Stage::Paths => {
            let heading = format!(
                "{program}\n; The paths compiled from a profile of {} steps:\n",
                jit.statistics.steps()
            );
            Ok(region.to_string().lines().fold(heading, |mut text, line| {
                let _ = writeln!(text, "; {line}");
                text
            }))
        }
        Stage::Clif(target) => Ok(codegen::clif(&region, &target)),
        Stage::Asm(target) => codegen::assembly(&region, &target),
    }
}
