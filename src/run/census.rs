//! Estimates the share of a run's steps that each state takes.
//!
//! Fast engines cross millions of steps at once and cannot count by state. They can stop at any
//! step, though, so the run is stopped at random steps and asked where it is. The gaps grow with
//! the run, which makes the first steps exact and the cost logarithmic.

use std::cmp::Reverse;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashMap;
use web_time::Instant;

use super::{Allowance, Limits, Run, Status};
use crate::ir::StateId;
use crate::state::Order;

/// The mean gap is this fraction of the steps so far.
const RESOLUTION: u64 = 500;
/// Only leap gets further than this, and stopping it so often would hold it back.
const FURTHEST: u64 = 1 << 50;

#[derive(Default)]
pub(crate) struct Census {
    steps: FxHashMap<StateId, u64>,
}

impl Census {
    /// Does what [`Run::advance_watched`] does, taking samples on the way.
    pub fn advance(
        &mut self,
        run: &mut Run,
        limits: &Limits,
        watch: &mut dyn FnMut(&Run),
    ) -> Status {
        if run.machine().is_searched() {
            // One branch says nothing of where the steps of them all go.
            return run.advance_watched(limits, watch);
        }
        let (allowance, mut watched) = (Allowance::new(limits.clone()), Instant::now());
        let last = limits
            .max_steps
            .as_ref()
            .and_then(|most| most.to_u64())
            .map_or(FURTHEST, |most| most.min(FURTHEST));
        while let Some(steps) = run.steps().to_u64().filter(|&steps| steps < last) {
            let rest = allowance.rest();
            if rest.spent().is_some() {
                break;
            }
            let state = run.machine().program.blocks[run.block()].state;
            let gap = 1 + BuildHasherDefault::<DefaultHasher>::new().hash_one(steps)
                % (1 + 2 * steps / RESOLUTION);
            let until = last.min(steps + gap).into();
            let status =
                run.advance_by(&Order { until: Some(&until), ..rest.order() }, &rest, watch);
            *self.steps.entry(state).or_default() +=
                run.steps().to_u64().map_or(gap, |now| now - steps);
            if status != Status::StepLimit {
                return status;
            }
            if watched.elapsed().as_millis() >= 20 {
                watch(run);
                watched = Instant::now();
            }
        }
        run.advance_watched(&allowance.rest(), watch)
    }

    /// The states with their estimated steps, the busiest first.
    pub fn states(&self) -> Vec<(StateId, u64)> {
        let mut states: Vec<_> = self
            .steps
            .iter()
            .map(|(&state, &steps)| (state, steps))
            .filter(|&(_, steps)| steps > 0)
            .collect();
        states.sort_by_key(|&(state, steps)| (Reverse(steps), state));
        states
    }
}
