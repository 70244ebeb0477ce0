//! `tapejit bench`.
//!
//! Every run is a process of its own, so that it starts cold and its peak memory is its own.

mod baseline;
mod results;
mod suite;
mod trial;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use self::baseline::Baseline;
use self::results::{Entry, MachineResults, Results};
use self::suite::Class;
use self::trial::{Job, Trial};
use super::args::machine::read_inputs;
use super::args::values::{count, duration};
use super::args::{MachineArgs, ReadArgs, engine};
use super::{Exit, Outcome, console};
use crate::engine::EngineKind;
use crate::lang::{Machine, Start};
use crate::source::Error;
use crate::state::Count;

/// Time the engines, beside the same machine in C if there is a C compiler
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit bench
  tapejit bench 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --engines jit,leap
  tapejit examples --copy machines
  tapejit bench machines/t/add.t --input 50000 --input 7 --repeats 5")]
pub(super) struct Args {
    /// The machines [default: a built-in suite]
    #[arg(value_name = "MACHINE")]
    machines: Vec<OsString>,

    /// An input for the machines, in place of their own; give it once for each input
    #[arg(long = "input", value_name = "INPUT", requires = "machines", allow_hyphen_values = true)]
    inputs: Vec<String>,

    /// Read the inputs from a file, one on each line
    #[arg(long, value_name = "FILE", requires = "machines", conflicts_with = "inputs")]
    input_file: Option<PathBuf>,

    /// Time only this part of the built-in suite
    #[arg(long, value_name = "CLASS", conflicts_with = "machines")]
    suite: Option<Class>,

    /// The machines' language, if it cannot be told from the content
    #[arg(long, value_name = "LANG")]
    lang: Option<String>,

    /// The engines to time
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "interp,jit,leap,auto",
        value_parser = engine()
    )]
    engines: Vec<EngineKind>,

    /// The steps in a run; the interpreter stops at ten million
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e9")]
    max_steps: Count,

    /// The time after which an engine's run is cut short and not repeated
    #[arg(long, value_name = "DURATION", value_parser = duration, default_value = "2s")]
    timeout: Duration,

    /// How often to repeat each run
    #[arg(
        long,
        value_name = "N",
        default_value_t = 3,
        value_parser = clap::value_parser!(u32).range(1..)
    )]
    repeats: u32,

    /// Leave out the C baseline, which is built with $CC or else cc
    #[arg(long)]
    no_c: bool,

    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,

    /// Be the process that does one run, described on standard input
    #[arg(long, hide = true)]
    one_trial: bool,

    /// The words that start a process for a trial.
    #[arg(skip)]
    program: Vec<OsString>,
}

/// A machine to time.
struct Subject {
    name: String,
    /// Known for the built-in suite.
    class: Option<Class>,
    machine: Machine,
    start: Start,
}

impl Args {
    pub fn started_by(self, program: Vec<OsString>) -> Self {
        Self { program, ..self }
    }

    pub fn execute(self) -> Outcome {
        if self.one_trial {
            console::print_json(&trial::serve()?)?;
            return Ok(Exit::Success);
        }
        let mut results = Results::new(&self.max_steps, self.repeats);
        for subject in self.load()? {
            let measured = self.measure(subject)?;
            if !self.json {
                console::print(&measured.table())?;
            }
            results.add(measured);
        }
        if self.json {
            console::print_json(&results)?;
        } else {
            console::print(&results.conclusion())?;
        }
        Ok(if results.agree { Exit::Success } else { Exit::Mismatch })
    }

    fn load(&self) -> Result<Vec<Subject>, Error> {
        let start = |inputs| Start { inputs, ..Start::default() };
        if self.machines.is_empty() {
            let subject = |workload: suite::Workload| {
                Ok(Subject {
                    name: workload.name.to_owned(),
                    class: Some(workload.class),
                    machine: Machine::parse(workload.text)?,
                    start: start(workload.inputs),
                })
            };
            return suite::workloads(self.suite).into_iter().map(subject).collect();
        }
        let arguments = self.machines.iter().map(|argument| MachineArgs {
            machine: argument.clone(),
            reading: ReadArgs { lang: self.lang.clone(), ..ReadArgs::default() },
        });
        let inputs = match &self.input_file {
            Some(path) => {
                arguments.clone().try_for_each(|machine| machine.check_input_apart(path))?;
                read_inputs(path)?
            }
            None => self.inputs.clone(),
        };
        let subject = |arguments: MachineArgs| {
            let (machine, start) = (arguments.load()?, start(inputs.clone()));
            console::warnings(&machine.start(&start)?.warnings, None);
            let name = arguments.machine.to_string_lossy().into_owned();
            Ok(Subject { name, class: None, machine, start })
        };
        arguments.map(subject).collect()
    }

    /// Takes the engines in turn within each repeat, so that all see the same disturbances.
    fn measure(&self, subject: Subject) -> Result<MachineResults, Error> {
        let Subject { name, class, machine, start } = subject;
        let baseline = (!self.no_c).then(|| Baseline::build(&machine, &start, &self.max_steps));
        let mut entries: Vec<Entry> =
            self.engines.iter().map(|engine| Entry::new(engine.to_string())).collect();
        let mut in_c = Entry::new(results::C.to_owned());
        for _ in 0..self.repeats {
            if let Some(baseline) = baseline.as_ref().filter(|_| in_c.wants_more()) {
                let built = baseline.as_ref().map_err(String::clone);
                in_c.add(built.and_then(|baseline| baseline.run(self.timeout)));
            }
            for (entry, &engine) in
                entries.iter_mut().zip(&self.engines).filter(|(entry, _)| entry.wants_more())
            {
                let job = Job::new(&machine, &start.inputs, engine, &self.max_steps, self.timeout);
                entry.add(Trial::spawn(&self.program, &job)?);
            }
        }
        let entries = baseline.map(|_| in_c).into_iter().chain(entries).collect();
        Ok(MachineResults::new(name, class, entries))
    }
}
