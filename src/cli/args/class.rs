//! Several machines, given as files and folders.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::cli::files::is_litter;
use crate::source::{Error, quoted_path};

/// Whether `arguments` may stand for more than one machine.
pub(in crate::cli) fn is_class(arguments: &[OsString]) -> bool {
    !matches!(arguments, [only] if only == "-" || !Path::new(only).is_dir())
}

/// `arguments`, with the files under each folder in its place, in the order of their names. The
/// files of `others`, such as the table, are no machines wherever they lie.
pub(in crate::cli) fn machines(
    arguments: &[OsString],
    others: &[&Path],
) -> Result<Vec<OsString>, Error> {
    let mut all = Vec::new();
    for argument in arguments {
        let path = Path::new(argument);
        if argument == "-" || !path.is_dir() {
            all.push(argument.clone());
            continue;
        }
        let mut files = Vec::new();
        walk(path, &mut files)
            .map_err(|error| Error::new(format!("cannot read {}: {error}", quoted_path(path))))?;
        all.extend(files.into_iter().map(PathBuf::into_os_string));
    }
    let others: Vec<PathBuf> = others.iter().filter_map(|path| path.canonicalize().ok()).collect();
    all.retain(|path| !fs::canonicalize(path).is_ok_and(|path| others.contains(&path)));
    if all.is_empty() {
        let places: Vec<String> = arguments.iter().map(|it| quoted_path(it.as_ref())).collect();
        return Err(Error::new(format!("there is no machine in {}", places.join(" or "))));
    }
    Ok(all)
}

/// Links to folders are not followed. A folder within that cannot be read or holds nothing, as when
/// a student handed nothing in, is listed itself, so that it gets a row.
fn walk(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !is_litter(&entry.file_name()));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, before) = (entry.path(), files.len());
        if entry.file_type()?.is_dir() {
            if walk(&path, files).is_err() || files.len() == before {
                files.push(path);
            }
        } else if path.is_file() || !path.exists() {
            files.push(path);
        }
    }
    Ok(())
}
