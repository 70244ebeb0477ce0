//! Which machine to load, and how to start it.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::checkpoint;
use crate::cli::console;
use crate::ir::Edge;
use crate::lang::{self, Language, Machine, Options, Start, Started, intake};
use crate::source::{Diagnostic, Diagnostics, Error, limits, quoted_path};

#[derive(clap::Args)]
pub(in crate::cli) struct MachineArgs {
    /// A file, `-` for standard input, or the machine itself as standard text, a link or a 1# word
    pub machine: OsString,

    #[arg(long, value_name = "LANG", help = format!(
        "The machine's language, if it cannot be told from the content: {}",
        lang::names(|_| true)
    ))]
    pub lang: Option<String>,

    /// Make a two-way tape one-way: a move left from cell 0 stays there, or halts the machine
    #[arg(long, value_name = "EDGE")]
    pub left_edge: Option<LeftEdge>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(in crate::cli) enum LeftEdge {
    Stay,
    Halt,
}

#[derive(clap::Args)]
pub(in crate::cli) struct StartArgs {
    #[command(flatten)]
    pub machine: MachineArgs,

    /// The inputs, which replace the file's own; a machine with several tapes takes one a tape
    #[arg(value_name = "INPUT")]
    inputs: Vec<String>,

    /// Read the inputs from a file, one a line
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

impl MachineArgs {
    /// Reads the machine and prints its warnings.
    pub fn load(&self) -> Result<Machine, Error> {
        let language = self.lang.as_deref().map(Language::named).transpose()?;
        let left_edge = match self.left_edge {
            None => Edge::Open,
            Some(LeftEdge::Stay) => Edge::Stay,
            Some(LeftEdge::Halt) => Edge::Halt,
        };
        let (name, bytes) = source(&self.machine)?;
        let machine = Machine::load(&name, &bytes, Options { language, left_edge })?;
        console::warnings(&machine.warnings, Some(&machine.source));
        Ok(machine)
    }

    /// Refuses to read both the machine and `what`, which is at `path`, from standard input.
    pub fn check_apart(&self, path: &Path, what: &str) -> Result<(), Error> {
        if self.machine == "-" && path == "-" {
            let fault = format!("the machine and the {what} cannot both be standard input");
            return Err(Error::new(fault));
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

    /// Reads the machine and its inputs, without putting them together.
    pub fn load(&self) -> Result<(Machine, Start), Error> {
        if let Some(path) = &self.input_file {
            self.machine.check_apart(path, "inputs")?;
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
    let text = intake::text(&read(path)?, &mut warnings)?;
    console::warnings(&warnings, None);
    // An empty file is one empty input, which still replaces the machine's own.
    Ok(text.trim_end().split('\n').map(|line| line.trim_end().to_owned()).collect())
}

/// The name and bytes of the machine that `argument` is or names.
fn source(argument: &OsStr) -> Result<(String, Vec<u8>), Error> {
    let (path, text) = (Path::new(argument), argument.to_string_lossy());
    if text == "-" {
        return Ok(("standard input".to_owned(), read(path)?));
    }
    // A mistyped path such as `1RB.txt` should be reported as a missing file.
    let has_extension = text
        .rsplit_once('.')
        .is_some_and(|(_, end)| !end.is_empty() && end.chars().all(|c| c.is_ascii_lowercase()));
    if !path.exists() && !has_extension && lang::is_inline(&text) {
        return Ok(("command line".to_owned(), text.as_bytes().to_vec()));
    }
    Ok((text.into_owned(), read(path)?))
}

/// The bytes of a file, or of standard input for `-`, up to the limit on a source.
pub(in crate::cli) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable =
        |error: io::Error| Diagnostic::error(format!("cannot read {}: {error}", quoted_path(path)));
    let reader: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    reader
        .take(limits::SOURCE_BYTES.most as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.starts_with(checkpoint::MAGIC.as_bytes()) {
        let name = if path == "-" { "standard input".into() } else { quoted_path(path) };
        let fault = Diagnostic::error(format!("{name} is a checkpoint"));
        return Err(fault.help("to go on with its run, give the file to `tapejit resume`").into());
    }
    limits::SOURCE_BYTES.check(bytes.len())?;
    Ok(bytes)
}
