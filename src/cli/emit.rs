//! `tapejit emit`.

use super::args::StartArgs;
use super::{Exit, Outcome, console};
use crate::view::state_diagram;

/// Print a machine at one stage of its compilation, or its state diagram
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tapejit emit 1RB1LB_1LA1RZ --as ir\n  \
    tapejit emit machines/t/add.t --as dot | dot -Tsvg -o add.svg")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// What to print
    #[arg(long = "as", value_name = "FORM", default_value = "ir")]
    form: Form,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// The IR that the language is lowered to, which tapejit also runs
    Ir,
    /// The state diagram, for Graphviz
    Dot,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let started = self.start.start()?;
        console::print(&match self.form {
            Form::Ir => started.machine.program.to_string(),
            Form::Dot => state_diagram(&started.machine, started.snapshot.block),
        })?;
        Ok(Exit::Success)
    }
}
