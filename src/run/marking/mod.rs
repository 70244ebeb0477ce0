//! Marks a machine against a table of cases. `docs/testing.md` gives the rules.

mod cases;
mod column;
mod header;
mod judged;
mod sheet;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use self::cases::Case;
pub(crate) use self::judged::Judged;
use super::{Limits, Run, Status};
use crate::engine::EngineKind;
use crate::lang::Machine;
use crate::lang::table::{Table, Verdicts};
use crate::source::{Diagnostic, Diagnostics, Error, Source, quoted};

/// Where a case stops if nothing else limits it.
const DEFAULT_STEPS: u64 = 100_000_000;

/// A machine and the cases that it is to pass.
pub(crate) struct Exam {
    /// Over the symbols of all the inputs.
    machine: Machine,
    pub cases: Vec<Case>,
    /// There if some case wants a verdict.
    verdicts: Option<Verdicts>,
}

impl Exam {
    /// Reads the table in `source`, and checks all its cases before any is run. Warnings are added
    /// to `faults`, and `note` is told how the columns were read, unless their names say just that.
    pub fn read(
        mut machine: Machine,
        source: &Arc<Source>,
        faults: &mut Diagnostics,
        note: impl FnOnce(&str),
    ) -> Result<Self, Error> {
        let table = machine.frontend.table();
        let subject = Subject::of(&machine);
        let (header, rows) = header::read(&source.text, &subject, faults);
        if let Some(reading) = &header.reading {
            note(reading);
        }
        if faults.has_errors() {
            return Err(Error::in_source(std::mem::take(faults), source.clone()));
        }
        let cases = cases::read(&rows, &header.columns, &subject, faults);

        if let Some(case) =
            cases.iter().find(|case| case.wants_verdict()).filter(|_| table.is_none())
        {
            let problem =
                format!("{} has no accepting states to give a verdict", machine.language());
            faults.push(Diagnostic::error(problem).at(case.span).help("expect an output instead"));
        }
        let mut said = FxHashSet::default();
        for case in &cases {
            match machine.start(&case.start) {
                Ok(started) => {
                    machine = started.machine;
                    let new = started.warnings.iter().filter(|it| said.insert(it.message.clone()));
                    new.for_each(|warning| faults.push(warning.clone().at(case.span)));
                }
                Err(error) => error.moved_to(case.span).for_each(|fault| faults.push(fault)),
            }
        }
        if faults.has_errors() {
            return Err(Error::in_source(std::mem::take(faults), source.clone()));
        }
        let table = machine.frontend.table().filter(|_| cases.iter().any(Case::wants_verdict));
        Ok(Self { verdicts: table.map(Verdicts::of), machine, cases })
    }

    /// Which stops are taken to accept, if that matters and the format does not say.
    pub fn custom(&self) -> Option<String> {
        const MOST: usize = 5;
        let table = self.machine.frontend.table().filter(|table| !table.has_verdict)?;
        let accepting = &self.verdicts.as_ref()?.accepting;
        let names = accepting.iter().take(MOST).map(|&id| quoted(&table.states[id].name));
        let mut names: Vec<String> = names.collect();
        names.dedup();
        let more = if accepting.len() > MOST { " or …" } else { "" };
        Some(match names.join(" or ") {
            names if names.is_empty() => "no state is taken to accept".to_owned(),
            names => format!("a stop in {names}{more} is taken to accept"),
        })
    }

    /// Runs and judges each case as it is asked for, and ends early if it is interrupted.
    pub fn mark<'a>(
        &'a self,
        engine: EngineKind,
        given: &'a Limits,
    ) -> impl Iterator<Item = Result<Judged<'a>, Error>> {
        let mut run = None::<Run>;
        let mut judge = move |case: &'a Case| {
            let (started, limits) = (self.machine.start(&case.start)?, limits(given, case));
            let is_same =
                |run: &&mut Run| Arc::ptr_eq(&run.machine().program, &started.machine.program);
            let run = match run.as_mut().filter(is_same) {
                Some(run) => run.restart(&started.snapshot, &limits).map(|()| run)?,
                None => run.insert(Run::at(&started.machine, &started.snapshot, engine, &limits)?),
            };
            if run.advance(&limits) == Status::Interrupted || limits.is_interrupted() {
                return Ok(None);
            }
            let state = run.machine().program.blocks[run.snapshot().block].state;
            let accepts = self.verdicts.as_ref().and_then(|verdicts| verdicts.at(state));
            Ok(Some(Judged::of(case, &run.report(), accepts)))
        };
        self.cases.iter().map_while(move |case| judge(case).transpose())
    }
}

/// What reading a table needs to know of the machine.
struct Subject<'a> {
    table: Option<&'a Table>,
    /// `tape` or `register`, and how many of them a result gives.
    store: &'static str,
    stores: usize,
}

impl<'a> Subject<'a> {
    fn of(machine: &'a Machine) -> Self {
        let table = machine.frontend.table();
        if machine.program.queues.is_empty() {
            Self { table, store: "tape", stores: table.map_or(0, |table| table.tapes) }
        } else {
            Self { table, store: "register", stores: usize::MAX }
        }
    }

    /// Whether the machine gives verdicts, and has not the symbols to give `text` as its output.
    fn only_judges(&self, text: &str) -> bool {
        self.table.is_some_and(|table| table.has_verdict) && !self.can_spell(text)
    }

    fn can_spell(&self, text: &str) -> bool {
        text.matches(|_| true).all(|symbol| self.has_symbol(symbol))
    }

    fn has_symbol(&self, text: &str) -> bool {
        self.table.is_some_and(|table| table.alphabet.find(text).is_some())
    }
}

/// The limits that were `given`, and the case's own where that is lower. A proof ends a case.
fn limits(given: &Limits, case: &Case) -> Limits {
    let lowest = given.max_steps.iter().chain(&case.max_steps).min_by_key(|steps| &steps.0);
    let default = given.timeout.is_none().then(|| DEFAULT_STEPS.into());
    Limits { max_steps: lowest.cloned().or(default), prove: true, ..given.clone() }
}
