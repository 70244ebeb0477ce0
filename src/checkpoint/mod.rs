//! Checkpoints: a machine and its configuration in one file. `docs/checkpoints.md` has the format.
//!
//! The format is kept for good, so nothing in it comes from the IR: states, symbols, registers and
//! variables all go by the names that the source gives them.

mod cells;
mod envelope;
mod file;
mod header;
mod origin;
mod periodic;
mod point;
mod slot;
mod stores;

use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use dashu_int::UBig;

pub(crate) use self::envelope::MAGIC;
pub use self::file::CheckpointFile;
use self::header::{Decimal, Header};
use self::origin::Origin;
pub(crate) use self::periodic::Periodic;
use self::point::Point;
use self::slot::Slot;
use crate::lang::Machine;
use crate::source::{Diagnostic, Error, Remedy, quoted_path};
use crate::state::{Count, Snapshot};

/// A run as a checkpoint holds it.
pub(crate) struct Checkpoint {
    pub machine: Machine,
    pub snapshot: Snapshot<'static>,
    pub provenance: Provenance,
}

/// Where a run was resumed from, which entitles it to replace that checkpoint.
#[derive(Clone)]
pub(crate) struct Provenance {
    path: PathBuf,
    origin: Origin,
    steps: UBig,
    /// The first line of the file, which tells it from any other checkpoint.
    seal: Vec<u8>,
}

impl Checkpoint {
    /// Reads the file at `path`, if its stores fit in `memory` bytes.
    pub fn load(path: &Path, memory: usize) -> Result<Self, Error> {
        let load = || {
            // Opening a named pipe would wait for a writer.
            if !fs::metadata(path)?.is_file() {
                return Err(Fault::Foreign);
            }
            Self::read(File::open(path)?, path, memory)
        };
        load().map_err(|fault| fault.explain(path))
    }

    fn read(file: impl Read + Seek, path: &Path, memory: usize) -> Result<Self, Fault> {
        let (seal, mut contents) = envelope::open(file)?;
        let header = Header::read(&mut contents)?;
        let machine = header.machine.rebuild(&path.to_string_lossy()).map_err(Fault::Machine)?;
        let mut snapshot = stores::read(&machine, &header, &mut contents, memory)?;
        if !contents.fill_buf()?.is_empty() {
            return Err(Fault::damaged("something follows the last store"));
        }
        if let Some(point) = &header.state {
            snapshot.block = point.block(&machine)?;
        }
        if header.state.is_some() == machine.frontend.rewriter().is_some()
            || !snapshot.fits(&machine.program)
        {
            return Err(Fault::damaged("its machine cannot be in the configuration that it holds"));
        }
        let (path, origin, steps) = (path.to_owned(), header.machine, header.steps.0);
        Ok(Self { machine, snapshot, provenance: Provenance { path, origin, steps, seal } })
    }
}

/// Saves one run to one file, again and again.
pub(crate) struct Saver {
    machine: Machine,
    origin: Origin,
    path: PathBuf,
    slot: Slot,
    /// The step that the file holds.
    saved: Option<UBig>,
}

impl Saver {
    /// Takes `path` for a run that stands at `snapshot`, and leaves a checkpoint of it there.
    ///
    /// It replaces only what loses nothing: an empty file, a checkpoint that has taken no step, or
    /// the one that the run was resumed from.
    pub fn open(
        path: &Path,
        machine: &Machine,
        snapshot: &Snapshot<'_>,
        provenance: Option<Provenance>,
    ) -> Result<Self, Error> {
        machine.refuse_choices("be saved in a checkpoint, which holds only one branch")?;
        if machine.has_given_verdicts {
            return Err(Error::new("a checkpoint cannot hold the verdicts that states were given"));
        }
        let unwritable = |error: io::Error| {
            let fault = Diagnostic::error(format!("cannot save to {}: {error}", quoted_path(path)));
            match &provenance {
                Some(from) if from.path == path => fault.remedy(Remedy::SaveElsewhere),
                _ => fault,
            }
        };
        let slot = Slot::claim(path).map_err(unwritable)?;
        let resumed = provenance.as_ref().filter(|from| slot.holds(&from.seal));
        let saved = resumed.map(|from| from.steps.clone());
        match (resumed, slot.occupant()) {
            (Some(_), _) => slot.probe().map_err(unwritable)?,
            (None, Some(occupant)) => may_replace(occupant, path)?,
            (None, None) => {}
        }
        let origin = provenance.map_or_else(|| Origin::of(machine), |from| Ok(from.origin))?;
        let mut saver =
            Self { machine: machine.clone(), origin, path: path.to_owned(), slot, saved };
        saver.save(snapshot)?;
        Ok(saver)
    }

    /// Replaces the file with a checkpoint at `snapshot`. If that fails, the file is as it was.
    pub fn save(&mut self, snapshot: &Snapshot<'_>) -> Result<(), Diagnostic> {
        if self.saved.as_ref() == Some(&snapshot.steps) {
            return Ok(());
        }
        self.replace(snapshot)
    }

    fn replace(&mut self, snapshot: &Snapshot<'_>) -> Result<(), Diagnostic> {
        let Self { machine, origin, path, slot, saved } = self;
        slot.replace(|file| write(file, machine, origin, snapshot)).map_err(|error| {
            let fault = Diagnostic::error(format!("cannot save to {}: {error}", quoted_path(path)));
            match saved.clone().map(Count) {
                Some(last) => fault.help(format!("the last save was at step {}", last.readable())),
                None => fault,
            }
        })?;
        *saved = Some(snapshot.steps.clone());
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Refuses to replace `occupant` unless it is a checkpoint that holds no work.
fn may_replace(occupant: &File, path: &Path) -> Result<(), Diagnostic> {
    let header = envelope::open(occupant).and_then(|(_, mut rest)| Header::read(&mut rest));
    let refusal = |what: String| {
        Diagnostic::error(format!("will not overwrite {}: {what}", quoted_path(path)))
            .help("to start anew, choose another file, or delete this one")
    };
    match header.map(|header| Count(header.steps.0)) {
        Ok(steps) if steps.0.is_zero() => Ok(()),
        Ok(steps) => Err(refusal(format!("it holds a run at step {}", steps.readable()))
            .remedy(Remedy::Resume(path.to_owned()))),
        Err(fault) => Err(refusal(fault.cause())),
    }
}

fn write(
    file: impl Write + Seek,
    machine: &Machine,
    origin: &Origin,
    snapshot: &Snapshot<'_>,
) -> io::Result<()> {
    let names = machine.frontend.names(&machine.program, snapshot.queues.len());
    // A machine that rewrites itself has its state in its memory.
    let has_state = machine.frontend.rewriter().is_none();
    let header = Header {
        steps: Decimal(snapshot.steps.clone()),
        state: has_state.then(|| Point::of(machine, snapshot)).transpose()?,
        tapes: stores::tapes(&names, snapshot),
        registers: stores::registers(&names),
        ones: stores::ones(&names, snapshot)?,
        machine: origin.clone(),
    };
    envelope::seal(file, |out| {
        header.write(out)?;
        stores::write(out, &header, snapshot)
    })
}

/// Why a file cannot be resumed.
#[derive(Debug)]
enum Fault {
    Unreadable(io::Error),
    Foreign,
    Newer(u64),
    Truncated,
    Damaged(String),
    /// Its stores need more memory than is allowed.
    TooLarge,
    Machine(Error),
}

impl Fault {
    fn damaged(how: impl Into<String>) -> Self {
        Self::Damaged(how.into())
    }

    fn cause(&self) -> String {
        match self {
            Self::Unreadable(error) => error.to_string(),
            Self::Foreign => "it is not a checkpoint".to_owned(),
            Self::Newer(version) => format!(
                "it is from a newer tapejit: its format is version {version}, and this one reads {}",
                envelope::VERSION
            ),
            Self::Truncated => "it is truncated".to_owned(),
            Self::Damaged(how) => format!("it is damaged: {how}"),
            Self::TooLarge => "its stores do not fit within the memory limit".to_owned(),
            Self::Machine(_) => "its machine cannot be read".to_owned(),
        }
    }

    fn explain(self, path: &Path) -> Error {
        let fault =
            Diagnostic::error(format!("cannot resume {}: {}", quoted_path(path), self.cause()));
        match self {
            Self::Foreign => fault.remedy(Remedy::MakeCheckpoint).into(),
            Self::Newer(_) => fault.help("upgrade tapejit").into(),
            Self::Truncated => fault.help("if it is a copy, the copying did not finish").into(),
            Self::TooLarge => fault.remedy(Remedy::AllowMemory).into(),
            Self::Machine(error) => error,
            Self::Unreadable(_) | Self::Damaged(_) => fault.into(),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // The length of the whole is checked first, so it is the contents that are wrong.
            ErrorKind::UnexpectedEof => Self::damaged("a store runs past the end of the file"),
            _ => Self::Unreadable(error),
        }
    }
}
