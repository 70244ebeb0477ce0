//! `tapejit check`.

use std::ffi::OsString;

use super::args::{ReadArgs, class, machine};
use super::summary::aligned;
use super::{Exit, Failure, Outcome, console, parallel};
use crate::lang::{Machine, Start};
use crate::source::{Error, counted, grouped, printable};

/// Report the errors and warnings of machines without running them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit examples --copy machines
  tapejit check machines/t/add.t
  tapejit check machines/class")]
pub(super) struct Args {
    /// Files or folders, `-` for standard input, or a machine as standard text, a link or a 1# word
    #[arg(value_name = "MACHINE", required = true)]
    machines: Vec<OsString>,

    #[command(flatten)]
    reading: ReadArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let options = self.reading.options()?;
        if !class::is_class(&self.machines) {
            let machine = machine::load(&self.machines[0], options)?;
            console::print(&check(&machine)?)?;
            if machine.frontend.rewriter().is_some() {
                let started = machine.start(&Start::default())?;
                let fields = started.machine.frontend.fields(&started.snapshot, true);
                console::print(&aligned(&fields))?;
            }
            return Ok(Exit::Success);
        }

        let (paths, mut bad) = (class::machines(&self.machines, &[])?, 0);
        let load = |path: &OsString| machine::load(path, options);
        parallel::in_order(&paths, load, |path, loaded| {
            let line = loaded.and_then(|machine| check(&machine)).unwrap_or_else(|error| {
                bad += 1;
                console::error(&error);
                format!("error: {}\n", error.brief(console::style()))
            });
            let line = format!("{}: {line}", printable(&path.to_string_lossy()));
            console::print(&line).map_err(Failure::from)
        })?;
        console::print(&format!(
            "{} ok, {} with errors\n",
            grouped(paths.len() - bad),
            grouped(bad)
        ))?;
        Ok(if bad == 0 { Exit::Success } else { Exit::Refused })
    }
}

/// Prints what is legal in `machine` and probably not meant, and gives a line that sums it up.
fn check(machine: &Machine) -> Result<String, Error> {
    console::warnings(&machine.warnings, Some(&machine.source));
    let doubts = machine.doubts()?;
    let states = machine
        .frontend
        .table()
        .map(|table| counted(table.working_states(), "working state") + ", ");
    let states = states.unwrap_or_default();
    console::warnings(&doubts, Some(&machine.source));
    let warnings = counted(machine.warnings.warning_count() + doubts.warning_count(), "warning");
    Ok(format!("ok: {}, {states}{warnings}\n", machine.language()))
}
