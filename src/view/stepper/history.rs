//! Configurations that a run has passed through, from which it can be taken up again.

use std::time::Duration;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use web_time::Instant;

use crate::run::Run;
use crate::state::Snapshot;

const MOST_SNAPSHOTS: usize = 256;
const MOST_BYTES: usize = 256 << 20;
/// A stretch of the run that is replayed faster than this needs no snapshot.
const UNNOTICED: Duration = Duration::from_millis(2);
/// Running takes at least this many times as long as copying.
const RUNNING_PER_COPY: u32 = 4;

/// Snapshots, dense near the step being looked at and ever sparser away from it.
pub(super) struct History {
    /// In order of their steps. The first is the start, and always stays.
    snapshots: Vec<Snapshot<'static>>,
    /// The time spent running since the last snapshot was taken or used.
    unsaved: Duration,
    /// How long the last snapshot took to copy.
    copying: Duration,
}

impl History {
    pub fn new(start: Snapshot<'static>) -> Self {
        Self { snapshots: vec![start], unsaved: Duration::ZERO, copying: Duration::ZERO }
    }

    /// The last snapshot that is not beyond `step`.
    pub fn before(&self, step: &UBig) -> &Snapshot<'static> {
        let beyond = self.snapshots.partition_point(|snapshot| snapshot.steps <= *step);
        &self.snapshots[beyond.saturating_sub(1)]
    }

    /// Notes that `run` took `time` to get where it is, and keeps a snapshot if that is worth it.
    pub fn record(&mut self, run: &Run, time: Duration) {
        self.unsaved += time;
        if self.unsaved >= UNNOTICED.max(self.copying * RUNNING_PER_COPY) {
            let began = Instant::now();
            self.insert(run.snapshot());
            (self.unsaved, self.copying) = (Duration::ZERO, began.elapsed());
        }
    }

    fn insert(&mut self, snapshot: Snapshot<'_>) {
        let now = snapshot.steps.clone();
        let Err(index) = self.snapshots.binary_search_by(|kept| kept.steps.cmp(&now)) else {
            return;
        };
        if bytes(&snapshot) > MOST_BYTES / 2 {
            return;
        }
        self.snapshots.insert(index, snapshot.into_owned());
        while (self.snapshots.len() > MOST_SNAPSHOTS
            || self.snapshots.iter().map(bytes).sum::<usize>() > MOST_BYTES)
            && let Some(index) = self.least_missed(&now)
        {
            self.snapshots.remove(index);
        }
    }

    /// The snapshot whose loss leaves the smallest gap for its distance from step `now`.
    fn least_missed(&self, now: &UBig) -> Option<usize> {
        let magnitude = |steps: UBig| steps.bit_len() as isize;
        let steps = |index: usize| &self.snapshots[index.min(self.snapshots.len() - 1)].steps;
        (1..self.snapshots.len()).min_by_key(|&index| {
            let distance = steps(index).max(now) - steps(index).min(now);
            magnitude(steps(index + 1) - steps(index - 1)) - magnitude(distance)
        })
    }
}

fn bytes(snapshot: &Snapshot<'_>) -> usize {
    let stretches = snapshot.tapes.iter().flat_map(|tape| &tape.stretches);
    let tapes = stretches
        .map(|stretch| size_of_val(stretch) + stretch.pattern.len() + stretch.count.bit_len() / 8);
    tapes.chain(snapshot.queues.iter().map(|queue| queue.len())).sum::<usize>()
        + snapshot.bits.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Machine;

    #[test]
    fn the_replay_to_any_step_is_short_beside_the_way_back_to_it() {
        let blank = Snapshot::blank(&Machine::parse("1RB1LB_1LA1RZ").unwrap().program);
        let mut history = History::new(blank.clone());
        let last = 5000u32;
        for step in 1..=last {
            history.insert(Snapshot { steps: step.into(), ..blank.clone() });
        }
        assert_eq!(history.snapshots.len(), MOST_SNAPSHOTS);
        for step in 0..=last {
            let replay = UBig::from(step) - &history.before(&step.into()).steps;
            assert!(replay <= ((last - step) / 8).into(), "{replay} steps to replay to {step}");
        }
    }
}
