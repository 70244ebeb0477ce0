//! Marks machines against a table of cases or a model. `docs/testing.md` gives the rules.
//!
//! A [`Sheet`] is read once into an [`Exam`], whose cases know no language. Each machine then sits
//! it as a [`Candidate`], and its runs are [judged] together.

mod alphabet;
mod candidate;
mod cases;
mod column;
pub(crate) mod gradebook;
mod header;
mod judged;
mod marks;
mod model;
mod row;
mod sheet;
mod stated;
mod subject;
mod value;
mod verdicts;
mod words;
#[cfg(feature = "workbooks")]
mod workbook;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::candidate::Candidate;
use self::cases::Case;
pub(crate) use self::judged::Judged;
pub(crate) use self::marks::{Marks, Points};
pub(crate) use self::model::{Aspect, Survey};
pub(crate) use self::row::Row;
pub(crate) use self::sheet::Sheet;
pub(crate) use self::stated::Stated;
use self::subject::Subject;
use super::Limits;
use crate::engine::EngineKind;
use crate::lang::Machine;
use crate::source::{Diagnostics, Error, Source, quoted};

/// Where a case stops if nothing else limits it.
const DEFAULT_STEPS: u64 = 100_000_000;

/// How machines are to be run and judged. Without limits, each case has 100 million steps.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Terms {
    pub(crate) stated: Stated,
    pub(crate) state: Option<String>,
    /// Whether these are for several machines, so that a state's name need not be for each.
    pub(crate) is_class: bool,
    pub(crate) engine: EngineKind,
    pub(crate) limits: Limits,
}

impl Terms {
    /// Names the states that accept, and those that reject.
    ///
    /// # Errors
    ///
    /// A name is in both lists.
    pub fn verdicts(self, accept: &[String], reject: &[String]) -> Result<Self, Error> {
        Ok(Self { stated: Stated::new(accept, reject)?, ..self })
    }

    /// Starts in this state. Of several machines, only those do that cannot start by themselves.
    pub fn state(self, name: impl Into<String>) -> Self {
        Self { state: Some(name.into()), ..self }
    }

    /// Runs on this engine.
    pub fn engine(self, engine: EngineKind) -> Self {
        Self { engine, ..self }
    }

    /// Runs each case within these limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

/// The cases that machines are to pass.
pub(crate) struct Exam {
    cases: Vec<Case>,
    /// The table and its separator. The cases of a model have none.
    table: Option<(Arc<Source>, u8)>,
}

impl Exam {
    /// Reads `sheet` as it is meant for `machines`. Warnings are added to `faults`, and `note` is
    /// told how the columns were read, unless their names say just that.
    pub fn read(
        sheet: &Sheet,
        machines: &[&Machine],
        faults: &mut Diagnostics,
        note: impl FnOnce(&str),
    ) -> Result<Self, Error> {
        let (subject, source) = (Subject(machines), &sheet.source);
        let separator = sheet.separator.unwrap_or_else(|| header::separator(&source.text));
        let (header, rows) = header::read(&source.text, separator, &subject, faults);
        if let Some(reading) = &header.reading {
            note(reading);
        }
        let mut cases = Vec::new();
        if !faults.has_errors() {
            cases = cases::read(sheet, &rows, &header.columns, &subject, faults);
        }
        if faults.has_errors() {
            return Err(Error::in_source(std::mem::take(faults), source.clone()));
        }
        Ok(Self { cases, table: Some((source.clone(), separator)) })
    }

    /// The table that the warnings of [`Marks`] point into.
    pub fn source(&self) -> Option<&Source> {
        self.table.as_ref().map(|(source, _)| &**source)
    }

    pub fn is_of_model(&self) -> bool {
        self.table.is_none()
    }

    pub fn len(&self) -> usize {
        self.cases.len()
    }

    /// Whether the rows of a table are worth other than a point each.
    pub fn has_points(&self) -> bool {
        !self.is_of_model() && self.cases.iter().any(|case| case.points != 1.0)
    }

    /// What a machine that passes every case earns. Agreeing with a model is worth one point.
    pub fn points(&self) -> Points {
        match self.table {
            Some(_) => self.cases.iter().map(|case| Points(case.points)).sum(),
            None => Points(1.0),
        }
    }

    pub fn earned(&self, marks: &Marks<'_>) -> Points {
        match marks.first_failure() {
            Some(_) => marks.cases.iter().map(|judged| judged.points).sum(),
            None => self.points(),
        }
    }

    /// Runs and judges `machine`: on every row of a table, and on a model's inputs up to the first
    /// on which they differ. There are no marks if that is interrupted.
    pub fn mark(&self, machine: &Machine, terms: &Terms) -> Result<Option<Marks<'_>>, Error> {
        /// A model's inputs are judged when this many have run, and at each doubling.
        const FIRST_LOOK: usize = 64;
        let mut warnings = Diagnostics::default();
        let mut candidate = Candidate::new(machine, terms, &mut warnings)?;
        if self.cases.iter().any(|case| case.start.state.is_none()) {
            candidate.check_start()?;
        }
        self.admit(&mut candidate, &mut warnings)?;
        let mut seen = Vec::new();
        for case in &self.cases {
            let Some(run) = candidate.sit(case)? else { return Ok(None) };
            let has_failed = !run.has_stopped() && !case.may_go_on();
            seen.push(run);
            let is_due = seen.len() >= FIRST_LOOK && seen.len().is_power_of_two();
            let differs = || judged::judge(&candidate, &self.cases, &seen).is_settled_as_wrong();
            if self.is_of_model() && (has_failed || (is_due && differs())) {
                break;
            }
        }
        let marks = judged::judge(&candidate, &self.cases, &seen);
        let mut marks = Marks { warnings, doubts: candidate.doubts, ..marks };
        if self.is_of_model() {
            marks.agreed = marks.cases.iter().take_while(|judged| judged.passed).count();
            marks.cases = marks.cases.drain(marks.agreed..).take(1).collect();
        }
        Ok(Some(marks))
    }

    /// Checks all the inputs before any is run.
    fn admit(&self, candidate: &mut Candidate<'_>, faults: &mut Diagnostics) -> Result<(), Error> {
        let mut said = FxHashSet::default();
        for case in &self.cases {
            match (candidate.admit(case), &self.table) {
                (Ok(warnings), _) => {
                    let new = warnings.iter().filter(|it| said.insert(it.message.clone()));
                    new.for_each(|warning| faults.push(warning.clone().at(case.span)));
                }
                (Err(error), Some(_)) => error.moved_to(case.span).for_each(|it| faults.push(it)),
                (Err(error), None) => {
                    let input = quoted(&case.start.inputs.join(", "));
                    return Err(Error::new(format!("on the input {input}: {}", error.summary())));
                }
            }
        }
        match self.table.as_ref().filter(|_| faults.has_errors()) {
            Some((source, _)) => Err(Error::in_source(std::mem::take(faults), source.clone())),
            None => Ok(()),
        }
    }
}
