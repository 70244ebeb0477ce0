//! The file that a run saves to: held against other runs, and replaced whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::envelope::first_line;
use crate::run::exclusive;

pub(super) struct Slot {
    folder: PathBuf,
    name: OsString,
    /// The first line of the file that is there.
    line: Option<Vec<u8>>,
    /// That file, held against other runs.
    file: Option<File>,
}

impl Slot {
    /// Takes `path`, or what it links to, without changing it.
    pub fn claim(path: &Path) -> io::Result<Self> {
        let (path, file) = match fs::metadata(path) {
            Ok(about) if about.is_file() => {
                (path.canonicalize()?, Some(hold(path, &mut File::options())?))
            }
            Ok(_) => return Err(io::Error::other("it is not a regular file")),
            Err(error) if error.kind() == ErrorKind::NotFound => (std::path::absolute(path)?, None),
            Err(error) => return Err(error),
        };
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::NotFound)?;
        let line = file.as_ref().map(first_line).transpose()?;
        Ok(Self { folder: folder.canonicalize()?, name: name.to_owned(), line, file })
    }

    /// The file that is there, unless it is empty.
    pub fn occupant(&self) -> Option<&File> {
        self.file.as_ref().filter(|_| !self.holds(&[]))
    }

    /// Whether the file that is there begins with `seal`.
    pub fn holds(&self, seal: &[u8]) -> bool {
        self.line.as_deref() == Some(seal)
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
            Ok(found) if self.holds(&found) => self.supplant(draft, &path)?,
            Ok(_) => return Err(io::Error::other("another file has taken its place")),
            Err(error) if error.kind() == ErrorKind::NotFound => draft.persist_noclobber(&path)?,
            Err(error) => return Err(error),
        };
        (self.file, self.line) = (Some(file), Some(line));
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

    /// Renames `draft` over the file that is held at `path`.
    fn supplant(&mut self, draft: NamedTempFile, path: &Path) -> io::Result<File> {
        if !exclusive::MUST_CLOSE_TO_REPLACE {
            return Ok(draft.persist(path)?);
        }
        // If another run takes the file in this moment, that makes the renaming fail.
        self.file = None;
        draft.persist(path).map_err(|failure| {
            self.file = hold(path, &mut File::options()).ok();
            failure.error
        })
    }

    /// A held, empty file beside the checkpoint, which is deleted unless it is persisted.
    ///
    /// Whoever holds the checkpoint always uses one name, so that kills leave no heap of drafts.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut name = self.name.clone();
        name.push(".tapejit-draft");
        let mut builder = tempfile::Builder::new();
        builder.prefix(&name);
        if self.file.is_some() {
            let _ = fs::remove_file(self.folder.join(&name));
            builder.rand_bytes(0);
        }
        let draft =
            builder.make_in(&self.folder, |path| hold(path, File::options().create_new(true)))?;
        if let Some(file) = &self.file {
            // Some file systems have no permissions to keep.
            let _ =
                file.metadata().and_then(|old| draft.as_file().set_permissions(old.permissions()));
        }
        Ok(draft)
    }
}

fn hold(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    exclusive::open(path, options).map_err(|error| match error.kind() {
        ErrorKind::ResourceBusy => io::Error::other("another run is saving to it"),
        _ => error,
    })
}
