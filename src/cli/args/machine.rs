//! Which machine to load, and how to start it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::cli::{console, files};
use crate::engine::EngineKind;
use crate::ir::Edge;
use crate::lang::{self, Language, Machine, Options, Start, Started, intake};
use crate::run::{Branch, Limits};
use crate::source::{Diagnostics, Error};

#[derive(clap::Args)]
pub(in crate::cli) struct MachineArgs {
    /// A file, `-` for standard input, or the machine itself as standard text, a link or a 1# word
    pub machine: OsString,

    #[command(flatten)]
    pub reading: ReadArgs,
}

/// How to read a machine's source.
#[derive(Clone, Default, clap::Args)]
pub(in crate::cli) struct ReadArgs {
    #[arg(long, value_name = "LANG", help = format!(
        "The machine's language, if it cannot be told from the content: {}",
        lang::names(|_| true)
    ))]
    pub lang: Option<String>,

    /// Make a two-way tape one-way: a move left from cell 0 stays there, or halts the machine
    #[arg(long, value_name = "EDGE")]
    pub left_edge: Option<LeftEdge>,

    /// Follow every rule that matches, in search of a run that accepts
    #[arg(long)]
    pub nondeterministic: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::cli) enum LeftEdge {
    Stay,
    Halt,
}

impl LeftEdge {
    /// As the flag takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stay => "stay",
            Self::Halt => "halt",
        }
    }
}

#[derive(clap::Args)]
pub(in crate::cli) struct StartArgs {
    #[command(flatten)]
    pub machine: MachineArgs,

    /// The inputs, which replace the file's own: one for each tape, register or number
    #[arg(value_name = "INPUT")]
    inputs: Vec<String>,

    /// Read the inputs from a file, one on each line
    #[arg(long, value_name = "FILE", conflicts_with = "inputs")]
    input_file: Option<PathBuf>,

    /// Start from these cells, which may have powers and a head, as in 1^12 [0] (01)^3; standard
    /// text also takes a state at the head, as in 1100C1100 or 1^5 <B 01
    #[arg(long, value_name = "CELLS", conflicts_with_all = ["inputs", "input_file"])]
    tape: Option<String>,

    /// Start in this state
    #[arg(long, value_name = "NAME")]
    state: Option<String>,
}

impl ReadArgs {
    pub fn options(&self) -> Result<Options, Error> {
        let language = self.lang.as_deref().map(Language::named).transpose()?;
        let left_edge = match self.left_edge {
            None => Edge::Open,
            Some(LeftEdge::Stay) => Edge::Stay,
            Some(LeftEdge::Halt) => Edge::Halt,
        };
        Ok(Options { language, left_edge, is_nondeterministic: self.nondeterministic })
    }
}

impl MachineArgs {
    /// Reads the machine and prints its warnings.
    pub fn load(&self) -> Result<Machine, Error> {
        let machine = load(&self.machine, self.reading.options()?)?;
        console::warnings(&machine.warnings, Some(&machine.source));
        Ok(machine)
    }

    /// Refuses to read both the machine and its inputs, which are at `path`, from standard input.
    pub fn check_input_apart(&self, path: &Path) -> Result<(), Error> {
        if self.machine == "-" && path == "-" {
            return Err(Error::new("the machine and the inputs cannot both be standard input"));
        }
        Ok(())
    }
}

impl StartArgs {
    /// Reads the machine, puts the input on it and prints the warnings about both.
    pub fn start(&self) -> Result<Started, Error> {
        let (machine, start) = self.load()?;
        let started = machine.start(&start)?;
        console::warnings(&started.warnings, None);
        Ok(started)
    }

    /// [`Self::start`], for a command that shows one run. A nondeterministic machine is searched
    /// first, and the user is told which of its runs that is.
    pub fn branch(&self, engine: EngineKind, limits: &Limits) -> Result<Started, Error> {
        let Branch { started, which } = Branch::of(self.start()?, engine, limits)?;
        which.iter().for_each(|which| console::say(&format!("following {which}\n")));
        Ok(started)
    }

    /// Reads the machine and its inputs, without putting them together.
    pub fn load(&self) -> Result<(Machine, Start), Error> {
        if let Some(path) = &self.input_file {
            self.machine.check_input_apart(path)?;
        }
        let machine = self.machine.load()?;
        let inputs = match &self.input_file {
            Some(path) => read_inputs(path)?,
            None => self.inputs.clone(),
        };
        Ok((machine, Start { inputs, tape: self.tape.clone(), state: self.state.clone() }))
    }
}

/// The inputs in a file, one a line.
pub(in crate::cli) fn read_inputs(path: &Path) -> Result<Vec<String>, Error> {
    let mut warnings = Diagnostics::default();
    let text = intake::text(&files::read(path)?, &mut warnings)?;
    console::warnings(&warnings, None);
    // An empty file is one empty input, which still replaces the machine's own.
    Ok(text.trim_end().split('\n').map(|line| line.trim_end().to_owned()).collect())
}

/// The machine that `argument` is or names.
pub(in crate::cli) fn load(argument: &OsStr, options: Options) -> Result<Machine, Error> {
    let (name, bytes) = source(argument)?;
    Machine::load(&name, &bytes, options)
}

/// The name and bytes of the machine that `argument` is or names.
fn source(argument: &OsStr) -> Result<(String, Vec<u8>), Error> {
    let (path, text) = (Path::new(argument), argument.to_string_lossy());
    if text == "-" {
        return Ok(("standard input".to_owned(), files::read(path)?));
    }
    // A mistyped path such as `1RB.txt` should be reported as a missing file.
    let has_extension = text
        .rsplit_once('.')
        .is_some_and(|(_, end)| !end.is_empty() && end.chars().all(|c| c.is_ascii_lowercase()));
    if !path.exists() && !has_extension && lang::is_inline(&text) {
        return Ok(("command line".to_owned(), text.as_bytes().to_vec()));
    }
    Ok((text.into_owned(), files::read(path)?))
}
