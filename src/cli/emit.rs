//! `tapejit emit`.

use super::args::StartArgs;
use super::{Exit, Outcome, console};
use crate::c::{self, NewSymbols};
use crate::codegen::Target;
use crate::ir::Program;
use crate::jit::{Stage, listing};
use crate::lang::Started;
use crate::source::Error;
use crate::view::{Diagram, DiagramForm};

/// Print a machine's state diagram, its C program, or a stage of its compilation
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tapejit emit 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA --as asm
  tapejit examples --copy machines
  tapejit emit machines/t/add.t --as c > add.c
  tapejit emit machines/jflap/anbn.jff --as svg > anbn.svg
  tapejit emit machines/jflap/anbn.jff --as tikz > anbn.tex")]
pub(super) struct Args {
    #[command(flatten)]
    start: StartArgs,

    /// What to print
    #[arg(long = "as", value_name = "FORM", default_value = "ir")]
    form: Form,

    /// For clif and asm: compile for this target, such as aarch64-apple-darwin [default: this computer]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// The IR that the language is lowered to, which tapejit also runs
    Ir,
    /// The hot paths that the JIT picks, as it has optimised them
    OptIr,
    /// Those paths in Cranelift's IR
    Clif,
    /// Those paths in assembly language
    Asm,
    /// A C program that builds and runs alone
    C,
    /// The state diagram, or a circuit's gates, for Graphviz
    Dot,
    /// The same as a LaTeX document
    Tikz,
    /// The state diagram, as a picture
    Svg,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if self.target.is_some() && !matches!(self.form, Form::Clif | Form::Asm) {
            return Err(Error::new("--target is for --as clif and --as asm").into());
        }
        let target = || self.target.as_deref().map_or_else(Target::host, Target::named);
        let compiled = |stage| {
            let Started { machine, snapshot, .. } = self.start.start()?;
            listing(&machine.program, &snapshot, stage)
        };
        console::print(&match self.form {
            Form::Ir => {
                let Started { machine, snapshot, .. } = self.start.start()?;
                Program { entry: snapshot.block, ..Program::clone(&machine.program) }.to_string()
            }
            Form::OptIr => compiled(Stage::Paths)?,
            Form::Clif => compiled(Stage::Clif(target()?))?,
            Form::Asm => compiled(Stage::Asm(target()?))?,
            Form::C => {
                let (machine, start) = self.start.load()?;
                c::source(&machine, &start, NewSymbols::Taken)?
            }
            Form::Dot => self.diagram(DiagramForm::Dot)?,
            Form::Tikz => self.diagram(DiagramForm::Tikz)?,
            Form::Svg => self.diagram(DiagramForm::Svg)?,
        })?;
        Ok(Exit::Success)
    }

    fn diagram(&self, form: DiagramForm) -> Result<String, Error> {
        let (machine, start) = self.start.load()?;
        let (diagram, warnings) = Diagram::of(&machine, &start)?;
        console::warnings(&warnings, None);
        diagram.written(form)
    }
}
