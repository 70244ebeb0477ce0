//! Files that one process at a time may write, and any may read.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::Path;

/// Whether a file must be closed before another can be renamed over it.
pub(crate) const MUST_CLOSE_TO_REPLACE: bool = cfg!(windows);

/// Opens `path` to read and write, creating it if `options` say so. The error is
/// [`ErrorKind::ResourceBusy`] if another process has opened it in this way.
pub(crate) fn open(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    hold(path, options.read(true).write(true))
}

#[cfg(not(windows))]
fn hold(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    use std::fs::TryLockError;

    let file = options.open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(ErrorKind::ResourceBusy.into()),
        // Some cluster file systems have no locks, which is no reason to refuse to work there.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// A lock would keep out readers too, so this declines to share writing instead.
#[cfg(windows)]
fn hold(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let opened = options.share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path);
    opened.map_err(|error| match error.raw_os_error() {
        Some(ERROR_SHARING_VIOLATION) => ErrorKind::ResourceBusy.into(),
        _ => error,
    })
}
