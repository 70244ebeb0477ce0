//! `tapejit bench`.
//!
//! Every run is a process of its own, so that it starts cold and its peak memory is its own.

mod baseline;
mod results;
mod trial;

use std::ffi::OsString;
use std::time::Duration;

use self::baseline::Baseline;
use self::results::{Entry, MachineResults, Results};
use self::trial::{Job, Trial};
use super::args::limits::{count, duration};
use super::args::{MachineArgs, engine};
use super::{Exit, Outcome, console};
use crate::engine::EngineKind;
use crate::lang::Machine;
use crate::source::Error;
use crate::state::Count;

/// Machines that run for a very long time, in different ways.
const SUITE: [(&str, &str); 8] = [
    ("Antihydra", "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA"),
    ("Bigfoot", "1RB2RA1LC_2LC1RB2RB_---2LA1LA"),
    ("Skelet #1", "1RB1RD_1LC0RC_1RA1LD_0RE0LB_---1RC"),
    ("Skelet #10", "1RB0RA_0LC1RA_1RE1LD_1LC0LD_---0RB"),
    ("Skelet #17", "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA"),
    ("six-state counter", "1RB1LA_1LC1RF_0RD0LD_1LE0LC_1RA---_1RE0RB"),
    ("six-state short sweeps", "1RB1RE_1LC1LE_1LD1LC_1RB0LD_1RF0RB_---0RA"),
    ("six-state irregular tape", "1RB---_0RC1RD_1LD1LF_1LE0RB_1RF1LD_1LA0LC"),
];

/// Time the engines, beside the same machine in C where there is a C compiler
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tapejit bench\n  tapejit bench machines/standard/bb5.txt --engines jit,leap --repeats 5"
)]
pub(super) struct Args {
    /// The machines, each started on its own input [default: a built-in suite]
    #[arg(value_name = "MACHINE")]
    machines: Vec<OsString>,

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
}

impl Args {
    pub fn execute(self) -> Outcome {
        if self.one_trial {
            console::print_json(&trial::serve()?)?;
            return Ok(Exit::Success);
        }
        let mut results = Results::new(&self.max_steps, self.repeats);
        for (name, machine) in self.load()? {
            let measured = self.measure(name, &machine)?;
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

    fn load(&self) -> Result<Vec<(String, Machine)>, Error> {
        if self.machines.is_empty() {
            return SUITE
                .iter()
                .map(|&(name, text)| Ok((name.to_owned(), Machine::parse(text)?)))
                .collect();
        }
        let load = |argument: &OsString| {
            let machine =
                MachineArgs { machine: argument.clone(), lang: self.lang.clone(), left_edge: None }
                    .load()?;
            Ok((argument.to_string_lossy().into_owned(), machine))
        };
        self.machines.iter().map(load).collect()
    }

    /// Takes the engines in turn within each repeat, so that all see the same disturbances.
    fn measure(&self, name: String, machine: &Machine) -> Result<MachineResults, Error> {
        let baseline =
            if self.no_c { None } else { Some(Baseline::build(machine, &self.max_steps)) };
        let mut entries: Vec<Entry> =
            self.engines.iter().map(|engine| Entry::new(engine.to_string())).collect();
        let mut in_c = Entry::new(results::C.to_owned());
        for _ in 0..self.repeats {
            if let Some(baseline) = baseline.as_ref().filter(|_| in_c.wants_more()) {
                in_c.add(baseline.as_ref().map_err(String::clone).and_then(Baseline::run));
            }
            for (entry, &engine) in
                entries.iter_mut().zip(&self.engines).filter(|(entry, _)| entry.wants_more())
            {
                entry.add(Trial::spawn(&Job::new(machine, engine, &self.max_steps, self.timeout))?);
            }
        }
        Ok(MachineResults::new(name, baseline.map(|_| in_c).into_iter().chain(entries).collect()))
    }
}
