//! The verdict that each run gave, settled over all of a machine's runs together.
//!
//! What a table expects can withdraw a verdict that was only presumed. It never supplies one, so a
//! machine gains nothing by it.

use std::collections::BTreeSet;

use super::candidate::{Candidate, Seen};
use crate::ir::StateId;
use crate::lang::table::{Table, TableState, Verdicts, is_misspelling};
use crate::run::Status;
use crate::source::{Diagnostic, Remedy, quoted};

/// A run, with its inputs and the verdict that it should give, if any.
pub(super) struct Asked<'a> {
    pub inputs: &'a [String],
    pub wanted: Option<bool>,
    pub seen: &'a Seen,
}

pub(super) struct Settled {
    /// One for each run.
    pub given: Vec<Option<bool>>,
    /// Why some run that stopped gave no verdict. Without a doubt, such a run simply fails.
    pub doubt: Option<Diagnostic>,
    /// How the verdicts were found, unless the format says.
    pub custom: Option<String>,
    /// Whether the verdicts were read from the outputs, and not from the last states.
    pub are_bits: bool,
}

pub(super) fn settle(candidate: &Candidate<'_>, runs: &[Asked<'_>]) -> Settled {
    let bits = Bits::of(candidate, runs);
    match candidate.machine.frontend.table().zip(candidate.verdicts.as_ref()) {
        Some((table, verdicts)) if !bits.are_meant(candidate, table, verdicts, runs) => {
            States { table, verdicts, runs }.settle()
        }
        _ => bits.settle(candidate),
    }
}

/// The outputs that are one bit.
struct Bits {
    /// One for each run.
    given: Vec<Option<bool>>,
    /// Whether the machine answers by them, and did not just happen to leave a lone digit.
    are_answers: bool,
    /// Whether some run wrote one, and every run that halted has one.
    are_all: bool,
}

impl Bits {
    fn of(candidate: &Candidate<'_>, runs: &[Asked<'_>]) -> Self {
        let values = &candidate.values;
        let bit = |run: &Asked<'_>| values.bit(run.seen.report.output.as_deref()?);
        let is_written = |run: &&Asked<'_>| {
            !values.outputs_tape() || run.seen.report.output.as_ref() != run.inputs.first()
        };
        let written: BTreeSet<bool> = runs.iter().filter(is_written).filter_map(bit).collect();
        let mut halted = runs.iter().filter(|run| run.seen.report.status == Status::Halted);
        let are_all = !written.is_empty() && halted.all(|run| bit(run).is_some());
        let are_answers = match written.len() {
            0 => false,
            1 => values.answers_in_bits() || are_all,
            _ => true,
        };
        Self { given: runs.iter().map(bit).collect(), are_answers, are_all }
    }

    /// Whether a Turing machine answers by these, and not by where it stops.
    fn are_meant(
        &self,
        candidate: &Candidate<'_>,
        table: &Table,
        verdicts: &Verdicts,
        runs: &[Asked<'_>],
    ) -> bool {
        let stopped = runs.iter().filter(|run| run.seen.has_stopped());
        let stops: BTreeSet<StateId> = stopped.map(|run| run.seen.state).collect();
        let is_stated = verdicts.accepting().any(|id| !verdicts.is_presumed(id));
        let has_both = [true, false].iter().all(|&bit| self.given.contains(&Some(bit)));
        match () {
            () if candidate.is_told => false,
            // One final state may serve for both answers.
            () if is_stated || table.has_verdict => has_both && self.are_all && stops.len() == 1,
            () if candidate.values.answers_in_bits() => true,
            () if candidate.values.outputs_tape() => {
                has_both && self.are_answers && stops.len() == 1
            }
            () => self.are_answers,
        }
    }

    fn settle(self, candidate: &Candidate<'_>) -> Settled {
        let doubt = (!self.are_answers).then(|| {
            let language = candidate.machine.language();
            let problem =
                format!("in {language} the verdict is an output of one bit, and this gives others");
            Diagnostic::error(problem).help("expect an output instead")
        });
        let custom =
            self.are_answers.then(|| "the output, 1 or 0, is taken for the verdict".into());
        Settled { given: self.given, doubt, custom, are_bits: true }
    }
}

struct States<'a> {
    table: &'a Table,
    verdicts: &'a Verdicts,
    runs: &'a [Asked<'a>],
}

impl States<'_> {
    fn settle(&self) -> Settled {
        let said = |run: &Asked<'_>| {
            let Seen { report, state, .. } = run.seen;
            let accepts = report.accepted.or(self.verdicts.at(*state));
            accepts.filter(|&yes| {
                run.seen.has_stopped() && !(yes && report.status == Status::Improper)
            })
        };
        let mut given: Vec<Option<bool>> = self.runs.iter().map(said).collect();
        let flaw = self.flaw(&given);
        let stops: BTreeSet<StateId> = self.asked().map(|run| run.seen.state).collect();
        let belied: Vec<StateId> = stops.into_iter().filter(|&id| self.is_belied(id)).collect();
        // The other stops reject only because these were taken to accept.
        let is_baseless =
            !belied.is_empty() && self.verdicts.accepting().all(|id| belied.contains(&id));
        if flaw.is_some() || is_baseless {
            given.fill(None);
        }
        let mut silent = BTreeSet::new();
        for (run, given) in self.runs.iter().zip(&mut given) {
            given.take_if(|_| belied.contains(&run.seen.state));
            if given.is_none() && run.wanted.is_some() && run.seen.has_stopped() {
                silent.insert(run.seen.state);
            }
        }
        let doubt = flaw.or_else(|| (!silent.is_empty()).then(|| self.silence(&silent)));
        let accepting = self.names(self.verdicts.accepting().filter(|id| !belied.contains(id)));
        let custom = Some(format!("a stop in {accepting} is taken to accept"))
            .filter(|_| !self.table.has_verdict && !accepting.is_empty());
        Settled { given, doubt, custom, are_bits: false }
    }

    /// The runs that stopped, and should give a verdict.
    fn asked(&self) -> impl Iterator<Item = &Asked<'_>> {
        self.runs.iter().filter(|run| run.wanted.is_some() && run.seen.has_stopped())
    }

    fn wants(&self, verdict: bool) -> bool {
        self.asked().any(|run| run.wanted == Some(verdict))
    }

    /// A slip that keeps the machine from accepting anything, such as a misspelt accepting state.
    fn flaw(&self, given: &[Option<bool>]) -> Option<Diagnostic> {
        let Self { table, verdicts, runs } = self;
        if !self.wants(true) || given.contains(&Some(true)) {
            return None;
        }
        if self.wants(false) && runs.iter().all(|run| run.seen.report.steps.0.is_zero()) {
            let reason = &runs.last()?.seen.report.reason;
            let problem = format!("the machine cannot take its first step on any input: {reason}");
            return Some(Diagnostic::error(problem).remedy(Remedy::StartInState));
        }
        if verdicts.accepting().any(|id| verdicts.reaches(id)) {
            return None;
        }
        let fault = match verdicts.accepting().next().map(|id| &table.states[id]) {
            None if !table.has_verdict => return None,
            None => Diagnostic::error("the machine has no final state, so it accepts nothing"),
            Some(state) => {
                let name = quoted(&state.name);
                let problem = format!("the accepting state, {name}, can never be reached");
                let fault = Diagnostic::error(problem).at(state.span);
                let is_meant = |&(id, known): &(StateId, &TableState)| {
                    verdicts.reaches(id)
                        && known.is_end()
                        && is_misspelling(&state.name, &known.name)
                };
                fault.suggest(table.states.iter().find(is_meant).map(|(_, meant)| &meant.name))
            }
        };
        Some(fault.remedy(Remedy::NameAccepting(None)))
    }

    /// Whether the runs speak against the verdict that is presumed for `state`: all that stop there
    /// should give the other, or every run stops there and some should.
    fn is_belied(&self, state: StateId) -> bool {
        let Some(presumed) = self.verdicts.at(state).filter(|_| self.verdicts.is_presumed(state))
        else {
            return false;
        };
        let is_here = |run: &&Asked<'_>| run.seen.state == state;
        self.asked().filter(is_here).all(|run| run.wanted != Some(presumed))
            || (self.wants(!presumed) && self.asked().all(|run| is_here(&run)))
    }

    /// Says that the stops in `states` gave no verdict.
    fn silence(&self, states: &BTreeSet<StateId>) -> Diagnostic {
        let names = self.names(states.iter().copied());
        let fault = Diagnostic::error(format!("nothing says whether a stop in {names} accepts"));
        let passed = self.table.states.values().find(|state| state.announces() == Some(true));
        fault.remedy(match self.verdicts.accepting().any(|id| !states.contains(&id)) {
            true => Remedy::NameVerdicts,
            false => Remedy::NameAccepting(passed.map(|state| state.name.clone())),
        })
    }

    /// The first few of `states`, parted by `or`.
    fn names(&self, states: impl Iterator<Item = StateId>) -> String {
        const MOST: usize = 5;
        let names = states.take(MOST + 1).map(|id| quoted(&self.table.states[id].name));
        let mut names: Vec<String> = names.collect();
        names.iter_mut().skip(MOST).for_each(|name| "…".clone_into(name));
        names.dedup();
        names.join(" or ")
    }
}
