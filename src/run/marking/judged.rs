//! Whether each run did what its case wants.

use serde::Serialize;

use super::candidate::{Candidate, Seen};
use super::cases::{Case, Want, listed};
use super::subject::can_spell;
use super::verdicts::{Asked, Settled, settle};
use super::words::Fate;
use super::{Marks, Points};
use crate::run::Status;
use crate::state::Count;

/// One entry of `cases` in the JSON.
#[derive(Serialize)]
pub(crate) struct Judged<'a> {
    pub line: usize,
    pub inputs: &'a [String],
    pub passed: bool,
    pub expected: String,
    pub got: String,
    pub status: Status,
    pub reason: String,
    pub steps: Count,
    /// What it has earned.
    pub points: Points,
    /// Whether what was expected differs from what was got only in its leading zeros.
    #[serde(skip)]
    pub lacks_zeros: bool,
}

const NO_VERDICT: &str = "no verdict";

/// Judges the first of `cases` by the runs that were `seen`. Where a table can be read in two ways,
/// one is chosen for all the rows, so that a machine cannot pass by a mixture.
pub(super) fn judge<'a>(candidate: &Candidate<'_>, cases: &'a [Case], seen: &[Seen]) -> Marks<'a> {
    let asked = cases.iter().zip(seen).map(|(case, seen)| {
        let wanted = case.wants.iter().find_map(|want| match *want {
            Want::Fate(Fate::Verdict(accepts)) | Want::Answer(accepts, _) => Some(accepts),
            Want::Fate(Fate::Unaccepted) => Some(false),
            _ => None,
        });
        Asked { inputs: &case.start.inputs, wanted, seen }
    });
    let asked: Vec<Asked<'_>> = asked.collect();
    let settled = settle(candidate, &asked);
    let answers_are_verdicts = answers_are_verdicts(candidate, cases, seen, &settled);
    let all = |is_under_head| {
        let judge = Judge { candidate, settled: &settled, answers_are_verdicts, is_under_head };
        let runs = cases.iter().zip(seen).zip(&settled.given);
        Vec::from_iter(runs.map(|((case, seen), &verdict)| judge.case(case, seen, verdict)))
    };
    let passes = |all: &[Judged<'_>]| all.iter().filter(|judged| judged.passed).count();
    let (mut judged, mut notes) = (all(false), Vec::new());
    if passes(&judged) < judged.len() && seen.iter().any(|seen| seen.under_head.is_some()) {
        let others = all(true);
        if passes(&others) > passes(&judged) {
            notes.push("the output is JFLAP's own, from the head to the next blank".to_owned());
            judged = others;
        }
    }
    let is_verdict = |want: &Want| match want {
        Want::Answer(..) => answers_are_verdicts,
        want => matches!(want, Want::Fate(Fate::Verdict(_))),
    };
    let wants_verdict = cases.iter().flat_map(|case| &case.wants).any(is_verdict);
    notes.extend(settled.custom.filter(|_| wants_verdict));
    let is_open = judged.iter().any(|judged| !judged.passed && judged.got == NO_VERDICT);
    let no_verdict = settled.doubt.filter(|_| is_open).map(|mut doubt| {
        doubt.message.insert_str(0, "no verdict: ");
        doubt
    });
    let (warnings, doubts) = Default::default();
    Marks { cases: judged, agreed: 0, no_verdict, notes, warnings, doubts }
}

/// Whether cells such as `1` and `0` stand for this machine's verdicts, and not for its outputs.
fn answers_are_verdicts(
    candidate: &Candidate<'_>,
    cases: &[Case],
    seen: &[Seen],
    settled: &Settled,
) -> bool {
    let answers = || {
        cases.iter().flat_map(|case| &case.wants).filter_map(|want| match want {
            Want::Answer(_, text) => Some(text),
            _ => None,
        })
    };
    let is_answer = |output: &Option<String>| {
        output.as_deref().is_some_and(|output| candidate.values.bit(output).is_some())
    };
    let mut halted = seen.iter().filter(|seen| seen.report.status == Status::Halted);
    let writes_answers = halted.clone().all(|it| is_answer(&it.report.output))
        || halted.all(|it| is_answer(&it.under_head));
    let gives_both = [true, false].iter().all(|&it| settled.given.contains(&Some(it)));
    match settled.are_bits {
        true => settled.doubt.is_none() && !answers().all(|text| matches!(&**text, "0" | "1")),
        false if !answers().any(|text| can_spell(&candidate.machine, text)) => true,
        false => !writes_answers && (gives_both || settled.doubt.is_some()),
    }
}

struct Judge<'a> {
    candidate: &'a Candidate<'a>,
    settled: &'a Settled,
    answers_are_verdicts: bool,
    /// Whether the output is JFLAP's own.
    is_under_head: bool,
}

impl Judge<'_> {
    fn case<'a>(&self, case: &'a Case, seen: &Seen, verdict: Option<bool>) -> Judged<'a> {
        let (report, values) = (&seen.report, &self.candidate.values);
        let read = |want: &Want| match want {
            &Want::Answer(yes, _) if self.answers_are_verdicts => Want::Fate(Fate::Verdict(yes)),
            Want::Answer(_, text) | Want::Output(text) => Want::Output(values.output(text)),
            Want::Store(store, number, held) => Want::Store(store, *number, values.store(held)),
            want => want.clone(),
        };
        let wants: Vec<Want> = case.wants.iter().map(read).collect();
        let got: Result<Vec<Want>, &str> =
            wants.iter().map(|want| self.got(want, seen, verdict)).collect();
        let passed = got.as_ref() == Ok(&wants);
        let lacks_zeros = |pair: (&Want, &Want)| match pair {
            (Want::Output(wanted), Want::Output(got))
            | (Want::Store(.., wanted), Want::Store(.., got)) => {
                wanted != got && wanted.parse::<u64>().is_ok_and(|number| got.parse() == Ok(number))
            }
            _ => false,
        };
        Judged {
            line: case.line,
            inputs: &case.start.inputs,
            passed,
            expected: listed(&wants),
            lacks_zeros: wants.iter().zip(got.iter().flatten()).any(lacks_zeros),
            got: match got {
                _ if !seen.has_stopped() => report.status.to_string(),
                Ok(got) => listed(&got),
                Err(lack) => lack.to_owned(),
            },
            status: report.status,
            reason: report.reason.clone(),
            steps: report.steps.clone(),
            points: Points(if passed { case.points } else { 0.0 }),
        }
    }

    /// What the run has in place of `want`, or else what it lacks.
    fn got(&self, want: &Want, seen: &Seen, verdict: Option<bool>) -> Result<Want, &'static str> {
        const NO_OUTPUT: &str = "no output";
        let report = &seen.report;
        let output = || {
            let output = if self.is_under_head { &seen.under_head } else { &report.output };
            output.clone().map(Want::Output).ok_or(NO_OUTPUT)
        };
        match *want {
            // Of a run that stopped with counts too long to write, nothing else is known.
            _ if report.huge.is_some() => match (want, report.status) {
                (Want::Fate(Fate::Halts), Status::HaltedHuge)
                | (Want::Fate(Fate::Undefined), Status::Improper) => Ok(want.clone()),
                _ => Err(NO_OUTPUT),
            },
            // No run can show more than that it has not halted yet, unless it finds a proof.
            Want::Fate(Fate::NeverHalts | Fate::Undefined | Fate::Unaccepted)
                if !seen.has_stopped() =>
            {
                Ok(want.clone())
            }
            _ if !seen.has_stopped() => Err(NO_OUTPUT),
            Want::Fate(Fate::Undefined) => output().or(Ok(want.clone())),
            // An improper stop is no halt.
            Want::Fate(Fate::NeverHalts | Fate::Halts) if report.status == Status::Improper => {
                Err("improper")
            }
            Want::Fate(Fate::NeverHalts | Fate::Halts) => Ok(Want::Fate(Fate::Halts)),
            Want::Fate(Fate::Unaccepted) if verdict == Some(false) => Ok(want.clone()),
            Want::Fate(Fate::Verdict(_) | Fate::Unaccepted) => match verdict {
                Some(accepts) => Ok(Want::Fate(Fate::Verdict(accepts))),
                None if self.settled.doubt.is_some() => Err(NO_VERDICT),
                None => output(),
            },
            Want::Answer(..) | Want::Output(_) => output(),
            Want::Store(store, number, _) => {
                let held = match &report.registers {
                    Some(registers) => Some(registers.get(number - 1).cloned().unwrap_or_default()),
                    None => report.tapes.get(number - 1).and_then(|tape| tape.cells.clone()),
                };
                held.map(|held| Want::Store(store, number, held)).ok_or(NO_OUTPUT)
            }
            Want::State(_) => Ok(Want::State(report.state.clone())),
            Want::Steps(_) => Ok(Want::Steps(report.steps.clone())),
        }
    }
}
