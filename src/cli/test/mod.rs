//! `tapejit test`.

mod class;
mod one;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::value_parser;

use super::args::{self, EngineArgs, LimitArgs, ReadArgs, VerdictArgs, machine};
use super::{Exit, Failure, Outcome, console, files, parallel};
use crate::lang::Machine;
use crate::run::marking::gradebook::{gradebook, is_gradebook};
use crate::run::marking::{Aspect, Exam, Row, Sheet, Survey, Terms};
use crate::source::{Diagnostic, Diagnostics, Error, quoted, quoted_path};

/// Test a machine or mark a whole class, against a table or a model solution
#[derive(clap::Args)]
#[command(
    override_usage = "tapejit test [OPTIONS] <MACHINE>... <TABLE>
       tapejit test [OPTIONS] <MACHINE>... --against <MODEL>",
    after_help = "Each case stops after 100,000,000 steps, unless --max-steps or --timeout is given.

Examples:
  tapejit examples --copy machines
  tapejit test machines/jflap/anbn.jff machines/jflap/anbn.csv
  tapejit test machines/class machines/jflap/anbn.csv --csv marks.csv
  tapejit test machines/class --against machines/jflap/anbn.jff --max-length 8"
)]
pub(super) struct Args {
    /// Machines or folders of them, and then the table: a CSV, TSV, .xlsx or .ods file, or `-`, with
    /// a row for each case
    #[arg(value_name = "MACHINE", required = true)]
    paths: Vec<OsString>,

    #[command(flatten)]
    reading: ReadArgs,

    #[command(flatten)]
    verdicts: VerdictArgs,

    /// Start in this state; in a class, only the machines that cannot start by themselves
    #[arg(long, value_name = "NAME")]
    state: Option<String>,

    /// The sheet of the workbook that has the cases
    #[arg(long, value_name = "NAME", conflicts_with = "against")]
    sheet: Option<String>,

    /// In place of a table, compare with this machine on all short inputs
    #[arg(long, value_name = "MODEL")]
    against: Option<OsString>,

    /// The symbols of those inputs, such as ab [default: those that the model reads]
    #[arg(long, value_name = "SYMBOLS", requires = "against")]
    alphabet: Option<String>,

    /// Their greatest length, or in T their greatest sum [default: 12, or what 10,000 inputs reach]
    #[arg(long, value_name = "N", requires = "against", value_parser = value_parser!(u16).range(..=1000))]
    max_length: Option<u16>,

    /// How many inputs the model takes: numbers, registers or tapes [default: 1]
    #[arg(long, value_name = "N", requires = "against", value_parser = value_parser!(u8).range(1..=16))]
    inputs: Option<u8>,

    /// What to compare [default: verdicts if the model both accepts and rejects, and else outputs]
    #[arg(long, value_name = "WHAT", requires = "against")]
    compare: Option<Aspect>,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    engine: EngineArgs,

    /// Also write a gradebook, with a row for each machine
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let (arguments, table) = self.split()?;
        if let Some(path) = &self.csv {
            check_gradebook(path)?;
        }
        let is_class = args::class::is_class(arguments);
        let others: Vec<&Path> = table.into_iter().chain(self.csv.as_deref()).collect();
        let paths =
            if is_class { args::class::machines(arguments, &others)? } else { arguments.into() };
        let (options, mut loaded) = (self.reading.options()?, Vec::new());
        let load = |path: &OsString| machine::load(path, options);
        parallel::in_order(&paths, load, |path, machine| match machine {
            Err(error) if !is_class => Err(error),
            machine => {
                loaded.push((path.to_string_lossy(), machine));
                Ok(())
            }
        })?;
        let machines: Vec<&Machine> = loaded.iter().flat_map(|(_, machine)| machine).collect();
        if let [machine] = machines[..]
            && !is_class
        {
            console::warnings(&machine.warnings, Some(&machine.source));
        }

        let terms = self.terms(is_class, &machines)?;
        let Some(exam) = self.exam(table, &machines, &terms)? else { return Ok(Exit::Interrupted) };
        let rows = match is_class {
            true => class::mark(&exam, &loaded, &terms, self.json)?,
            false => one::mark(&exam, &loaded[0].0, machines[0], &terms, self.json)?,
        };
        let Some(rows) = rows else { return Ok(Exit::Interrupted) };
        if let Some(path) = &self.csv {
            files::write(path, gradebook(&exam, &rows).as_ref())?;
        }
        Ok(if rows.iter().all(Row::is_right) { Exit::Success } else { Exit::Mismatch })
    }

    /// The machines, and the table unless there is a model.
    fn split(&self) -> Result<(&[OsString], Option<&Path>), Diagnostic> {
        if self.paths.iter().chain(&self.against).filter(|path| *path == "-").count() > 1 {
            let other = if self.against.is_some() { "model" } else { "table" };
            let problem = format!("the machine and the {other} cannot both be standard input");
            return Err(Diagnostic::error(problem));
        }
        match self.paths.split_last() {
            _ if self.against.is_some() => Ok((&self.paths, None)),
            Some((table, machines @ [_, ..])) => Ok((machines, Some(table.as_ref()))),
            _ => Err(Diagnostic::error("there is nothing to test against")
                .help("give a table after the machines, or a model with --against")),
        }
    }

    fn terms(&self, is_class: bool, machines: &[&Machine]) -> Result<Terms, Error> {
        let (stated, mut limits) = (self.verdicts.stated()?, self.limits.interruptible());
        if is_class {
            let jobs = parallel::jobs(machines.len());
            limits.max_memory = limits.max_memory.or(Some(limits.memory() / jobs));
            for name in stated.unknown(machines) {
                let doubt = format!("no machine has a state called {}", quoted(name));
                console::warnings(&Diagnostic::warning(doubt).into(), None);
            }
        }
        Ok(Terms { stated, state: self.state.clone(), is_class, engine: self.engine.kind, limits })
    }

    /// There is none if running the model is interrupted.
    fn exam(
        &self,
        table: Option<&Path>,
        machines: &[&Machine],
        terms: &Terms,
    ) -> Result<Option<Exam>, Failure> {
        if let Some(model) = &self.against {
            let model = machine::load(model, self.reading.options()?)?;
            console::warnings(&model.warnings, Some(&model.source));
            let survey = Survey {
                alphabet: self.alphabet.clone(),
                length: self.max_length.map(usize::from),
                inputs: self.inputs.map(usize::from),
                aspect: self.compare,
            };
            let exam = Exam::against(&model, &survey, terms)?;
            return Ok(exam.inspect(|(_, scope)| console::note(scope)).map(|(exam, _)| exam));
        }
        let (table, mut faults) = (table.expect("there is no model"), Diagnostics::default());
        let name = if table == "-" { "standard input".into() } else { table.to_string_lossy() };
        let sheet = Sheet::read(&name, &files::read(table)?, self.sheet.as_deref(), &mut faults)?;
        let exam = Exam::read(&sheet, machines, &mut faults, console::note)?;
        console::warnings(&faults, Some(&sheet.source));
        Ok(Some(exam))
    }
}

/// Refuses before the marking what would be a pity to find after it, such as a table overwritten.
fn check_gradebook(path: &Path) -> Result<(), Diagnostic> {
    let name = quoted_path(path);
    let has_end = |end| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(end));
    let is_replaceable = |bytes: Vec<u8>| bytes.is_empty() || is_gradebook(&bytes);
    if path == "-" || has_end("xlsx") || has_end("ods") {
        let fault = Diagnostic::error(format!("a gradebook is a CSV file, and cannot be {name}"));
        Err(fault.help("end the name in .csv"))
    } else if path.is_file() && !files::read(path).is_ok_and(is_replaceable) {
        let fault = Diagnostic::error(format!("{name} is no gradebook, and would be overwritten"));
        Err(fault.help("choose another name, or remove the file"))
    } else {
        files::check_writable(path)
    }
}
