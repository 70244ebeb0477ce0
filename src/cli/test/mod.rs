//! `tapejit test`.

mod cases;
mod column;
mod header;
mod outcome;
mod sheet;

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::json;

use self::cases::Case;
use self::outcome::{Judged, Layout};
use super::args::machine::read;
use super::args::{LimitArgs, MachineArgs, engine};
use super::{Exit, Outcome, check, console};
use crate::engine::EngineKind;
use crate::lang::table::{Table, Verdicts};
use crate::lang::{Machine, intake};
use crate::run::{Limits, Run, Status};
use crate::source::{Diagnostic, Diagnostics, Error, Source, grouped, printable, quoted};

/// Run a machine on each row of a table, and check the verdicts or outputs
#[derive(clap::Args)]
#[command(
    after_help = "Each case stops after 100,000,000 steps, unless --max-steps or --timeout is given.

Example:
  tapejit test machines/jflap/anbn.jff machines/jflap/anbn.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    machine: MachineArgs,

    /// A CSV or TSV file, or `-`: a row a case, with the inputs and then what is expected
    table: PathBuf,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to run it
    #[arg(long, default_value = "auto", value_parser = engine())]
    engine: EngineKind,

    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

const DEFAULT_STEPS: u64 = 100_000_000;

impl Args {
    pub fn execute(self) -> Outcome {
        self.machine.check_apart(&self.table, "table")?;
        let machine = self.machine.load()?;
        check::warn(&machine, &mut Diagnostics::default());
        let (machine, cases) = self.cases(machine)?;
        let table = machine.frontend.table().filter(|_| cases.iter().any(Case::wants_verdict));
        let verdicts = table.map(Verdicts::of);
        if let Some((table, verdicts)) = table.filter(|it| !it.has_verdict).zip(verdicts.as_ref()) {
            note(&custom(table, verdicts));
        }
        let layout = Layout::of(&cases);
        if !self.json {
            console::print(&layout.header())?;
        }

        let given = self.limits.limits().prove(true);
        let (mut run, mut results) = (None::<Run>, Vec::new());
        for case in &cases {
            let (started, limits) = (machine.start(&case.start)?, limits(&given, case));
            let is_same =
                |run: &&mut Run| Arc::ptr_eq(&run.machine().program, &started.machine.program);
            let run = match run.as_mut().filter(is_same) {
                Some(run) => run.restart(&started.snapshot, &limits).map(|()| run)?,
                None => {
                    run.insert(Run::at(&started.machine, &started.snapshot, self.engine, &limits)?)
                }
            };
            if run.advance(&limits) == Status::Interrupted || limits.is_interrupted() {
                return Ok(Exit::Interrupted);
            }
            let state = run.machine().program.blocks[run.snapshot().block].state;
            let accepts = verdicts.as_ref().and_then(|verdicts| verdicts.at(state));
            let judged = Judged::of(case, &run.report(), accepts);
            if !self.json {
                console::print(&layout.row(&judged))?;
            }
            results.push(judged);
        }

        let passed = results.iter().filter(|judged| judged.passed).count();
        let failed = results.len() - passed;
        if self.json {
            console::print_json(&json!({"passed": passed, "failed": failed, "cases": results}))?;
        } else {
            console::print(&format!("{} passed, {} failed\n", grouped(passed), grouped(failed)))?;
        }
        Ok(if failed == 0 { Exit::Success } else { Exit::Mismatch })
    }

    /// The table's cases, all checked before any is run, and `machine` over all their symbols.
    fn cases(&self, mut machine: Machine) -> Result<(Machine, Vec<Case>), Error> {
        let mut faults = Diagnostics::default();
        let text = intake::text(&read(&self.table)?, &mut faults)?;
        let path = self.table.to_string_lossy();
        let name = if path == "-" { "standard input" } else { &path }.to_owned();
        let source = Arc::new(Source { name, text });
        let table = machine.frontend.table();
        let subject = Subject::of(&machine);
        let (header, rows) = header::read(&source.text, &subject, &mut faults);
        if let Some(reading) = &header.reading {
            note(reading);
        }
        if faults.has_errors() {
            return Err(Error::in_source(faults, source));
        }
        let cases = cases::read(&rows, &header.columns, &subject, &mut faults);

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
            return Err(Error::in_source(faults, source));
        }
        console::warnings(&faults, Some(&source));
        Ok((machine, cases))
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

/// The limits that were `given`, and the case's own where that is lower.
fn limits(given: &Limits, case: &Case) -> Limits {
    let lowest = given.max_steps.iter().chain(&case.max_steps).min_by_key(|steps| &steps.0);
    let default = given.timeout.is_none().then(|| DEFAULT_STEPS.into());
    Limits { max_steps: lowest.cloned().or(default), ..given.clone() }
}

/// Which stops are taken to accept, where the format does not say.
fn custom(table: &Table, Verdicts { accepting, .. }: &Verdicts) -> String {
    const MOST: usize = 5;
    let names = accepting.iter().take(MOST).map(|&id| quoted(&table.states[id].name));
    let mut names: Vec<String> = names.collect();
    names.dedup();
    let more = if accepting.len() > MOST { " or …" } else { "" };
    match names.join(" or ") {
        names if names.is_empty() => "no state is taken to accept".to_owned(),
        names => format!("a stop in {names}{more} is taken to accept"),
    }
}

fn note(text: &str) {
    console::say(&format!("note: {}\n", printable(text)));
}
