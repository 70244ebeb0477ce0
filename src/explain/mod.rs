//! Explains a run of a Turing machine with one tape: the rules that it follows, the cycle that it
//! ends in, when its tape is blank, and when it is done with each state.
//!
//! Every figure is exact, and one that could not be found in time is left unknown.

mod blank;
mod cycle;
mod last_use;
#[cfg(test)]
mod tests;
mod timeline;

use std::collections::BTreeSet;
use std::time::Duration;

use dashu_int::UBig;
use serde::{Serialize, Serializer};

use self::cycle::Cycle;
use self::timeline::{Step, Timeline};
use crate::lang::run_length::cell_text;
use crate::lang::{Machine, table::Alphabet};
use crate::leap::{Described, Survey, obstacle};
use crate::run::{Allowance, Limits, Status};
use crate::source::Error;
use crate::state::{Count, Huge, Order, Position, Progress, Proof, Snapshot};

/// How long an explanation may take, unless the limits say.
const USUAL_TIME: Duration = Duration::from_secs(6);
/// The text of a left edge in a rule.
const EDGE: &str = "|";

/// It serialises to the JSON that `tapejit explain --json` prints.
#[derive(Debug, Serialize)]
pub(crate) struct Explanation {
    /// How far the run was followed, as in a [`crate::Report`].
    pub status: Status,
    pub reason: String,
    pub steps: Count,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub huge: Option<Huge>,
    /// For a cycler: its least period, how far the head moves in that, and the steps before it holds.
    pub period: Option<Count>,
    pub offset: Option<Position>,
    pub cycle_start: Option<Count>,
    /// The first step after which the tape is blank, and whether there is proved to be none.
    pub blank_at: Option<Count>,
    pub never_blank: bool,
    /// The states that are proved never to be used again, and the last step taken in each.
    #[serde(serialize_with = "as_map")]
    pub last_use: Vec<(String, Option<Count>)>,
    pub block_size: Count,
    /// The step up to which the uses of the rules were counted, unless it is too long to write.
    pub counted_to: Option<Count>,
    pub rules: Vec<Described>,
}

/// What a run is known to come to.
enum Fate {
    Halts(Snapshot<'static>),
    Cycles {
        start: Snapshot<'static>,
        period: usize,
    },
    /// It was followed to this step.
    Open(UBig),
}

/// Explains the run of `machine` from `start`, within `limits`.
pub(crate) fn explain(
    machine: &Machine,
    start: &Snapshot<'_>,
    limits: &Limits,
) -> Result<Explanation, Error> {
    let (program, alphabet) = (&machine.program, alphabet(machine)?);
    let timeout = limits.timeout.or(Some(USUAL_TIME));
    let mut timeline = Timeline::new(program, Allowance::new(Limits { timeout, ..limits.clone() }));
    let start = &timeline.at(start, &start.steps).unwrap_or_else(|| start.clone().into_owned());
    let (order, half) = (Order { prove: true, ..limits.order() }, timeline.half());
    let (progress, reached) = timeline.follow(start, &order, &half);

    // Each application of an endless rule goes through the same states, and it may be a cycle too.
    let round = match &progress {
        Progress::NeverHalts(
            Proof::Cycle { period: steps }
            | Proof::TranslatedCycle { period: steps, .. }
            | Proof::EndlessRule { steps, .. },
        ) => usize::try_from(&steps.0).ok().filter(|&steps| steps <= cycle::LONGEST),
        _ => None,
    };
    let cycle = round.and_then(|steps| Cycle::find(&mut timeline, start, &reached, steps));
    let state = |step: Step| program.blocks[step.block].state;
    let recurring: BTreeSet<_> = match round {
        Some(steps) => timeline.steps(&reached, steps).map(state).collect(),
        None if progress == Progress::Ended => BTreeSet::new(),
        None => last_use::reachable(program, reached.block),
    };
    let onset = cycle.as_ref().and_then(|cycle| Some((cycle.start.as_ref()?, cycle.steps.len())));

    let texts = alphabet.symbols().map(|symbol| cell_text(alphabet.text(symbol)).into_owned());
    let (symbols, half) = (Vec::from_iter(texts.chain([EDGE.to_owned()])), timeline.half());
    let until = onset.map(|_| &reached.steps).or(order.until);
    let order = Order { until, ..order };
    let survey = Survey::new(program, [start, &reached], &order, &symbols, &|| half.is_spent());

    let settled = onset.map_or(&reached.steps, |(start, _)| &start.steps);
    let last_use = last_use::last_uses(&mut timeline, start, settled, &recurring);
    let fate = match onset {
        Some((start, period)) => Fate::Cycles { start: start.clone(), period },
        None if progress == Progress::Ended => Fate::Halts(reached.clone()),
        None => Fate::Open(reached.steps.clone()),
    };
    let blank = blank::first_blank(&mut timeline, alphabet, start, &fate);

    let (status, reason, huge) = outcome(machine, alphabet, &progress, &reached, limits);
    let named = |(state, step): (_, Option<UBig>)| {
        (program.states[state].name.to_string(), step.map(Count))
    };
    Ok(Explanation {
        status,
        reason,
        huge,
        period: cycle.as_ref().map(|cycle| Count(cycle.steps.len().into())),
        offset: cycle.as_ref().map(|cycle| Position(cycle.offset().into())),
        cycle_start: onset.map(|(start, _)| Count(start.steps.clone())),
        steps: Count(reached.steps),
        never_blank: blank == Some(None),
        blank_at: blank.flatten().map(Count),
        last_use: last_use.into_iter().map(named).collect(),
        block_size: Count(survey.block_size.into()),
        counted_to: survey.steps,
        rules: survey.rules,
    })
}

/// The alphabet of `machine`, if it is of the kind that can be explained.
fn alphabet(machine: &Machine) -> Result<&Alphabet, Error> {
    machine.refuse_choices("be explained")?;
    match (machine.frontend.table(), obstacle(&machine.program)) {
        (Some(table), None) => Ok(&table.alphabet),
        (_, why) => Err(Error::new(format!(
            "only a Turing machine with one tape can be explained, and this one {}",
            why.unwrap_or("has no table of states")
        ))),
    }
}

/// Why the run stands at `reached`.
fn outcome(
    machine: &Machine,
    alphabet: &Alphabet,
    progress: &Progress,
    reached: &Snapshot<'_>,
    limits: &Limits,
) -> (Status, String, Option<Huge>) {
    let (mut reason, mut huge) = (None, None);
    let status = match progress {
        Progress::Ended => {
            reason = machine.frontend.decode(&machine.program, reached).reason;
            reached.ending(&machine.program).map_or(Status::Halted, Status::of_ending)
        }
        Progress::NeverHalts(proof) => {
            reason = Some(proof.to_string());
            Status::NeverHalts
        }
        Progress::Beyond(beyond) => {
            let why;
            (why, huge) = beyond.describe(&machine.program, Some(alphabet.marks()));
            reason = Some(why);
            Status::of_beyond(beyond)
        }
        Progress::Reached => Status::StepLimit,
        Progress::OutOfMemory => Status::MemoryLimit,
        Progress::Paused if limits.is_interrupted() => Status::Interrupted,
        Progress::Paused => Status::TimeLimit,
    };
    (status, reason.unwrap_or_else(|| status.in_words().to_owned()), huge)
}

fn as_map<S: Serializer>(
    pairs: &[(String, Option<Count>)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(state, step)| (state, step)))
}
