//! The file that a run saves to: held against other runs, and replaced whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::envelope::first_line;

pub(super) struct Slot {
    folder: PathBuf,
    name: OsString,
    /// The file that is there, locked, and its first line.
    held: Option<(File, Vec<u8>)>,
}

impl Slot {
    /// Takes `path`, or what it links to, without changing it.
    pub fn claim(path: &Path) -> io::Result<Self> {
        let (path, held) = match fs::metadata(path) {
            Ok(about) if about.is_file() => {
                let file = File::options().read(true).write(true).open(path)?;
                lock(&file)?;
                let line = first_line(&file)?;
                (path.canonicalize()?, Some((file, line)))
            }
            Ok(_) => return Err(io::Error::other("it is not a regular file")),
            Err(error) if error.kind() == ErrorKind::NotFound => (std::path::absolute(path)?, None),
            Err(error) => return Err(error),
        };
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::NotFound)?;
        Ok(Self { folder: folder.canonicalize()?, name: name.to_owned(), held })
    }

    /// The file that is there, unless it is empty.
    pub fn occupant(&self) -> Option<&File> {
        self.held.as_ref().filter(|(_, line)| !line.is_empty()).map(|(file, _)| file)
    }

    /// Whether the file that is there begins with `seal`.
    pub fn holds(&self, seal: &[u8]) -> bool {
        self.held.as_ref().is_some_and(|(_, line)| line == seal)
    }

    /// Finds out whether the folder takes a new file.
    pub fn probe(&self) -> io::Result<()> {
        let mut draft = self.draft()?;
        draft.as_file_mut().write_all(b"\n")?;
        draft.as_file().sync_all()
    }

    /// Puts what `write` writes in the file's place, once all of it is on the disk.
    pub fn replace(&mut self, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
        let draft = self.draft()?;
        write(draft.as_file())?;
        draft.as_file().sync_all()?;
        let line = first_line(draft.as_file())?;
        let path = self.folder.join(&self.name);
        let file = match File::open(&path).and_then(first_line) {
            Ok(found) if self.holds(&found) => draft.persist(&path)?,
            Ok(_) => return Err(io::Error::other("another file has taken its place")),
            Err(error) if error.kind() == ErrorKind::NotFound => draft.persist_noclobber(&path)?,
            Err(error) => return Err(error),
        };
        self.held = Some((file, line));
        // Not every system can open or sync a folder.
        match File::open(&self.folder).map(|folder| folder.sync_all()) {
            Ok(Err(error))
                if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    /// A locked, empty file beside the checkpoint, which is deleted unless it is persisted.
    ///
    /// Whoever holds the checkpoint always uses one name, so that kills leave no heap of drafts.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut name = self.name.clone();
        name.push(".tapejit-draft");
        let mut builder = tempfile::Builder::new();
        builder.prefix(&name);
        if self.held.is_some() {
            let _ = fs::remove_file(self.folder.join(&name));
            builder.rand_bytes(0);
        }
        let draft = builder.make_in(&self.folder, |path| File::create_new(path))?;
        lock(draft.as_file())?;
        if let Some((file, _)) = &self.held {
            // Some file systems have no permissions to keep.
            let _ =
                file.metadata().and_then(|old| draft.as_file().set_permissions(old.permissions()));
        }
        Ok(draft)
    }
}

/// A file system without locks is no reason not to save.
fn lock(file: &File) -> io::Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::Error::other("another run is saving to it")),
        Ok(()) | Err(TryLockError::Error(_)) => Ok(()),
    }
}
