//! A machine that is ready to be marked, and what its runs show.

use super::cases::Case;
use super::value::Values;
use super::{DEFAULT_STEPS, Terms};
use crate::ir::StateId;
use crate::lang::table::{Table, Verdicts, lint};
use crate::lang::{Machine, Start, TapeReport, intake};
use crate::run::{Limits, Report, Run, Status};
use crate::source::{Diagnostic, Diagnostics, Error, Remedy, quoted};

pub(super) struct Candidate<'a> {
    /// Over the symbols of all the inputs that it has admitted.
    pub machine: Machine,
    pub values: Values,
    /// There if it is a Turing machine.
    pub verdicts: Option<Verdicts>,
    /// Whether the user gave the verdict of any of its states.
    pub is_told: bool,
    pub doubts: Diagnostics,
    /// The state to start in, for a machine whose table cannot be given another.
    state: Option<String>,
    terms: &'a Terms,
    run: Option<Run>,
}

/// How one run ended.
pub(super) struct Seen {
    pub report: Report,
    pub state: StateId,
    /// What JFLAP shows as the output: the cells from the head to the next blank.
    pub under_head: Option<String>,
}

impl Seen {
    /// Whether it stopped, in the configuration that the report gives.
    pub fn has_stopped(&self) -> bool {
        matches!(self.report.status, Status::Halted | Status::Improper)
            && self.report.huge.is_none()
    }
}

impl<'a> Candidate<'a> {
    /// `machine`, with the start and the verdicts that `terms` give it.
    pub fn new(
        machine: &Machine,
        terms: &'a Terms,
        warnings: &mut Diagnostics,
    ) -> Result<Self, Error> {
        let (mut machine, mut state) = (machine.clone(), None);
        match (&terms.state, machine.frontend.table()) {
            (Some(name), Some(table)) => {
                if let Some(start) = start(&machine, table, name, terms, warnings)? {
                    machine = machine.with_table(Table { start, ..table.clone() })?;
                }
            }
            (name, _) => state = name.clone().filter(|_| !terms.is_class),
        }
        let mut doubts = Diagnostics::default();
        machine.frontend.table().inspect(|table| lint(table, machine.edge(), &mut doubts));
        let listed = match machine.frontend.table() {
            Some(table) if terms.is_class => terms.stated.for_class(table),
            _ => terms.stated.states(&machine, warnings)?,
        };
        if let Some(table) = machine.frontend.table().filter(|_| !listed.is_empty()) {
            machine = machine.with_table(table.with_verdicts(&listed))?;
        }
        let verdicts = machine.frontend.table().map(|table| Verdicts::of(table, &listed));
        if let Some((table, verdicts)) = machine.frontend.table().zip(verdicts.as_ref())
            && table.is_nondeterministic
        {
            // The search must know which stops to look for, even if only custom says so.
            let mut table = table.clone();
            verdicts.accepting().for_each(|id| table.states[id].accepting = true);
            machine = machine.with_table(table)?;
        }
        let (values, is_told) = (Values::of(&machine), !listed.is_empty());
        Ok(Self { machine, values, verdicts, is_told, doubts, state, terms, run: None })
    }

    /// Refuses a machine that cannot take its first step, whatever its input.
    pub fn check_start(&self) -> Result<(), Error> {
        let Some(table) = self.machine.frontend.table().filter(|it| it.cannot_start()) else {
            return Ok(());
        };
        let name = quoted(&table.states[table.start].name);
        let problem = format!("the machine cannot start: its start state, {name}, has no rules");
        let working = table.states.values().filter(|state| !state.is_end());
        let written = working.filter(|state| !state.span.range().is_empty());
        let fault = match written.min_by_key(|state| state.span) {
            Some(first) => Diagnostic::error(problem)
                .help(format!("its first rule is for {}", quoted(&first.name))),
            None => Diagnostic::error(problem),
        };
        Err(fault.remedy(Remedy::StartInState).into())
    }

    /// Checks that the machine can take the inputs of `case`, and gives the doubts about them.
    pub fn admit(&mut self, case: &Case) -> Result<Diagnostics, Error> {
        let started = self.machine.start(&self.start(case))?;
        self.machine = started.machine;
        Ok(started.warnings)
    }

    /// Runs `case`. There is no result if that is interrupted.
    pub fn sit(&mut self, case: &Case) -> Result<Option<Seen>, Error> {
        let (started, limits) = (self.machine.start(&self.start(case))?, self.limits(case));
        let run = match &mut self.run {
            Some(run) => run.take_up(&started.machine, &started.snapshot, &limits).map(|()| run)?,
            none => {
                let engine = self.terms.engine;
                none.insert(Run::at(&started.machine, &started.snapshot, engine, &limits)?)
            }
        };
        if run.advance(&limits) == Status::Interrupted || limits.is_interrupted() {
            return Ok(None);
        }
        let (report, snapshot) = (run.report(), run.snapshot());
        let state = run.machine().program.blocks[snapshot.block].state;
        let mut seen = Seen { report, state, under_head: None };
        if !seen.has_stopped() {
            // A run that was cut short may hold a long tape, and nothing will look at it.
            (seen.report.tapes, seen.report.registers) = (Vec::new(), None);
        } else if let ("jflap", Some(table), Some(tape)) =
            (seen.report.language, run.machine().frontend.table(), snapshot.tapes.first())
        {
            let head = &tape.head;
            let length = usize::try_from(tape.run_length(head, |symbol| symbol != 0)).ok();
            let length = length.filter(|&length| length <= TapeReport::MOST_CELLS);
            seen.under_head = length.map(|length| table.alphabet.spell(&tape.window(head, length)));
        }
        Ok(Some(seen))
    }

    fn start(&self, case: &Case) -> Start {
        let inputs = case.start.inputs.iter().map(|input| self.values.input(input)).collect();
        Start { inputs, tape: None, state: case.start.state.clone().or_else(|| self.state.clone()) }
    }

    /// The limits that were given, and the case's own where that is lower. A proof ends a case.
    fn limits(&self, case: &Case) -> Limits {
        let given = &self.terms.limits;
        let lowest = given.max_steps.iter().chain(&case.max_steps).min_by_key(|steps| &steps.0);
        let default = given.timeout.is_none().then(|| DEFAULT_STEPS.into());
        Limits { max_steps: lowest.cloned().or(default), prove: true, ..given.clone() }
    }
}

/// The state called `name`, if `machine` is to start there. In a class that name may mean something
/// else in each machine, so it is only for those that cannot start by themselves.
fn start(
    machine: &Machine,
    table: &Table,
    name: &str,
    terms: &Terms,
    warnings: &mut Diagnostics,
) -> Result<Option<StateId>, Error> {
    let name = intake::plain(name);
    let found = table.states.iter().find(|(_, state)| state.name == name).map(|(id, _)| id);
    match found {
        None if !terms.is_class => {
            // Starting there gives the usual refusal.
            machine.start(&Start { state: Some(name.into()), ..Start::default() }).map(|_| None)
        }
        Some(id) if terms.is_class && id != table.start && !table.cannot_start() => {
            let own = quoted(&table.states[table.start].name);
            let doubt = format!("it starts in its own {own}, and not in {}", quoted(&name));
            warnings.push(Diagnostic::warning(doubt));
            Ok(None)
        }
        found => Ok(found),
    }
}
