//! A file of rows that a later batch can continue.
//!
//! Rows are only appended, and in order, so the file is its own record of progress: whatever ends
//! the process, it holds the first rows and perhaps part of one more. Its settings are on disk
//! before its first byte, and nothing in it changes until all of it has been checked.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::settings::Fingerprint;
use super::{Line, List, Rows, Settings};
use crate::run::exclusive;
use crate::source::{Diagnostic, Error, Remedy, grouped, quoted, quoted_path};

const VERSION: u64 = 1;
/// The most work that a power cut can cost.
const SYNC_EVERY: Duration = Duration::from_secs(10);

pub(crate) struct Results {
    path: PathBuf,
    file: File,
    /// When the oldest row that may not be on disk was written.
    unsynced: Option<Instant>,
}

/// Knows one kind of row, and keeps count of those that a file has already.
pub(crate) trait Ledger {
    /// The class, if the rows are those of a search.
    fn class(&self) -> Option<String> {
        None
    }

    /// Counts `row`, which is without its line break, as the row for `line`.
    fn enter(&mut self, row: &[u8], line: Line<'_>) -> Result<(), Unfit>;

    /// Whether `part` may be the row for `line`, cut short.
    fn is_start_of_row(&self, part: &[u8], line: Line<'_>) -> bool;
}

/// What is wrong with a stored row.
pub(crate) enum Unfit {
    Damaged,
    /// It is not about this machine.
    Foreign,
}

/// The content of the settings file.
#[derive(Serialize, Deserialize)]
struct Record {
    #[serde(flatten)]
    header: Header,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    class: Option<String>,
    /// `None` if the list came from a pipe, or is the parts of a class.
    list: Option<Fingerprint>,
    settings: Settings,
}

/// The part that every version has.
#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
}

impl Results {
    /// Opens or creates the file, takes from `list` the machines that it has rows for, and enters
    /// those rows in `ledger`. Also tells how many there are.
    pub fn open(
        path: &Path,
        settings: Settings,
        list: &mut List,
        ledger: &mut dyn Ledger,
    ) -> Result<(Self, u64), Error> {
        let class = ledger.class();
        let header = Header { format: format!("tapejit-{}", kind(&class)), version: VERSION };
        let record = Record { header, class, list: list.fingerprint()?, settings };
        // It is not opened to append, since Windows cannot shorten a file through such a handle.
        let file = exclusive::open(path, File::options().create(true).truncate(false));
        let file = file.map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy => Error::new(format!(
                "another {} is writing {}",
                kind(&record.class),
                quoted_path(path)
            )),
            _ => failed("open", path, &error),
        })?;
        let results = Self { path: path.to_owned(), file, unsynced: None };
        if results.file.metadata().map_err(|error| failed("read", path, &error))?.len() == 0 {
            results.write_record(&record)?;
            return Ok((results, 0));
        }
        results.check_record(&record)?;
        let rows = results.check_rows(list, ledger)?;
        Ok((results, rows))
    }

    pub fn append(&mut self, rows: &Rows) -> Result<(), Error> {
        if !rows.bytes.is_empty() {
            self.file.write_all(&rows.bytes).map_err(|error| self.unwritable(&error))?;
            self.unsynced.get_or_insert_with(Instant::now);
        }
        Ok(())
    }

    /// Whether it is time to [`Self::sync`].
    pub fn is_due(&self) -> bool {
        self.unsynced.is_some_and(|since| since.elapsed() >= SYNC_EVERY)
    }

    /// Waits until every row is on disk.
    pub fn sync(&mut self) -> Result<(), Error> {
        self.unsynced = None;
        self.file.sync_data().map_err(|error| self.unwritable(&error))
    }

    fn record_path(&self) -> PathBuf {
        self.path.with_added_extension("tapejit")
    }

    /// This need not be atomic: while the file has no rows, its record is never read.
    fn write_record(&self, record: &Record) -> Result<(), Error> {
        let path = self.record_path();
        let write = || {
            let mut file = File::create(&path)?;
            file.write_all((serde_json::to_string_pretty(record)? + "\n").as_bytes())?;
            file.sync_all()
        };
        write().map_err(|error| failed("write", &path, &error))?;
        // Not every system can sync a folder.
        let _ = File::open(Path::new(".").join(&path).with_file_name("."))
            .and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn check_record(&self, wanted: &Record) -> Result<(), Error> {
        let path = self.record_path();
        let bytes = fs::read(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                self.refusal(&format!("there is no {} to say how it was made", quoted_path(&path)))
            }
            _ => failed("read", &path, &error),
        })?;
        let damaged = |error| self.refusal(&format!("{} is damaged: {error}", quoted_path(&path)));
        let Header { format, version } = serde_json::from_slice(&bytes).map_err(damaged)?;
        if format != wanted.header.format {
            let (path, kind) = (quoted_path(&path), kind(&wanted.class));
            return Err(self.refusal(&format!("{path} does not describe a {kind}")));
        }
        if version > VERSION {
            return Err(self.refusal(&format!(
                "it is in version {version} of the format, which needs a newer tapejit"
            )));
        }
        let found: Record = serde_json::from_slice(&bytes).map_err(damaged)?;
        if found.class != wanted.class {
            let class = quoted(&found.class.unwrap_or_default());
            return Err(self.refusal(&format!("it is from a search of {class}")));
        }
        let changes = found.settings.changes(&wanted.settings);
        if !changes.is_empty() {
            let names: Vec<&str> = changes.iter().map(|change| change.name).collect();
            let cause = format!("its settings differ in {}", names.join(" and "));
            return Err(self.objection(&cause).remedy(Remedy::RepeatSettings(changes)).into());
        }
        if found.list.zip(wanted.list).is_some_and(|(found, wanted)| found != wanted) {
            return Err(self.refusal("it was made from a different list"));
        }
        Ok(())
    }

    /// Matches the rows with the first machines of `list`, and drops a last row that was cut short.
    fn check_rows(&self, list: &mut List, ledger: &mut dyn Ledger) -> Result<u64, Error> {
        let mut reader = BufReader::with_capacity(64 << 10, &self.file);
        let (mut rows, mut length, mut row) = (0, 0, Vec::new());
        loop {
            row.clear();
            reader
                .read_until(b'\n', &mut row)
                .map_err(|error| failed("read", &self.path, &error))?;
            // After a power cut, a file may end in zeros where its last rows were to go.
            row.truncate(row.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
            if row.is_empty() {
                break;
            }
            let number = || grouped(rows + 1);
            let Some(line) = list.next_line()? else {
                return Err(self.refusal(&format!("the list has no machine for row {}", number())));
            };
            let entered = match row.strip_suffix(b"\n") {
                Some(row) => ledger.enter(row, line),
                None if ledger.is_start_of_row(&row, line) => {
                    list.put_back();
                    break;
                }
                None => Err(Unfit::Foreign),
            };
            match entered {
                Ok(()) => rows += 1,
                Err(Unfit::Damaged) => {
                    return Err(self.refusal(&format!("row {} is damaged", number())));
                }
                Err(Unfit::Foreign) => {
                    return Err(self.refusal(&format!(
                        "row {} is not for {}, on line {} of the list",
                        number(),
                        quoted(line.text),
                        grouped(line.number)
                    )));
                }
            }
            length += row.len() as u64;
        }
        let shortened =
            self.file.set_len(length).and_then(|()| (&self.file).seek(SeekFrom::Start(length)));
        shortened.map_err(|error| self.unwritable(&error))?;
        Ok(rows)
    }

    fn refusal(&self, cause: &str) -> Error {
        self.objection(cause).into()
    }

    fn objection(&self, cause: &str) -> Diagnostic {
        Diagnostic::error(format!("cannot continue {}: {cause}", quoted_path(&self.path)))
            .help("the file is unchanged; to start afresh, choose another or delete it")
    }

    fn unwritable(&self, error: &io::Error) -> Error {
        Diagnostic::error(format!("cannot write {}: {error}", quoted_path(&self.path)))
            .help("the same command goes on from the rows that were written")
            .into()
    }
}

fn kind(class: &Option<String>) -> &'static str {
    if class.is_some() { "search" } else { "batch" }
}

/// Whether `path` is a device or a pipe, which cannot be continued.
pub(super) fn is_stream(path: &Path) -> bool {
    path.exists() && !path.is_file() && !path.is_dir()
}

pub(super) fn failed(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot {action} {}: {error}", quoted_path(path)))
}
