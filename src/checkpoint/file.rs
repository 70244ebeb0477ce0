//! Checkpoints as the public interface offers them.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Checkpoint, Provenance, Saver};
use crate::engine::EngineKind;
use crate::lang::Machine;
use crate::run::{Limits, Run};
use crate::source::Error;

/// The file of one run's checkpoint, which `tapejit resume` reads too.
///
/// From its first save until it is dropped, nothing else can save to the file.
pub struct CheckpointFile {
    path: PathBuf,
    /// What was last read from it.
    resumed: Option<(Machine, Provenance)>,
    saver: Option<Saver>,
}

impl CheckpointFile {
    /// The file at `path`, which need not exist yet.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().to_owned(), resumed: None, saver: None }
    }

    /// The run that the file holds.
    ///
    /// # Errors
    ///
    /// The file is no checkpoint or is damaged, or `engine` cannot take its run.
    pub fn resume(&mut self, engine: EngineKind) -> Result<Run, Error> {
        let limits = Limits::default();
        let Checkpoint { machine, snapshot, provenance } =
            Checkpoint::load(&self.path, limits.memory())?;
        (self.resumed, self.saver) = (Some((machine.clone(), provenance)), None);
        Run::at(&machine, &snapshot, engine, &limits)
    }

    /// Replaces the file with a checkpoint of `run`. If that fails, the file is as it was.
    ///
    /// # Errors
    ///
    /// The file cannot be written, or holds anything but this run's work: it must be new, or have
    /// been saved or resumed through this handle.
    pub fn save(&mut self, run: &Run) -> Result<(), Error> {
        let (machine, snapshot) = (run.machine(), run.snapshot());
        let is_same = |other: &Machine| Arc::ptr_eq(&other.program, &machine.program);
        if let Some(saver) = self.saver.as_mut().filter(|saver| is_same(&saver.machine)) {
            // The run may have been reset, so an equal step count says nothing.
            return Ok(saver.replace(&snapshot)?);
        }
        let resumed = self.resumed.clone().filter(|(resumed, _)| is_same(resumed));
        let provenance = resumed.map(|(_, provenance)| provenance);
        let is_at_saved_step = provenance.as_ref().is_some_and(|it| it.steps == snapshot.steps);
        let saver = self.saver.insert(Saver::open(&self.path, machine, &snapshot, provenance)?);
        if is_at_saved_step {
            // Opening wrote nothing, but this too may be a run that was reset.
            saver.replace(&snapshot)?;
        }
        Ok(())
    }
}

impl fmt::Debug for CheckpointFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CheckpointFile").field(&self.path).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Start;

    #[test]
    fn a_resumed_run_that_is_reset_saves_its_new_input() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.ckpt");
        let machine = Machine::parse("1RB1LB_1LA1RZ").unwrap();
        let first = Run::new(&machine, &["1"], EngineKind::Interp).unwrap();
        CheckpointFile::new(&path).save(&first).unwrap();

        let mut file = CheckpointFile::new(&path);
        let mut run = file.resume(EngineKind::Interp).unwrap();
        let machine = run.machine().clone();
        run.reset(&machine, &Start::default().inputs(["101"])).unwrap();
        file.save(&run).unwrap();
        let saved = file.resume(EngineKind::Interp).unwrap();
        assert_eq!(saved.cells(0).unwrap().symbols, [1, 0, 1]);
    }
}
