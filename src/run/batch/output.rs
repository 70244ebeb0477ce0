//! Where rows and their certificates go.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::results::{Results, is_stream};
use super::{Certificates, End, Ledger, List, Rows, Settings};
use crate::source::Error;

pub(crate) struct Output {
    sink: Sink,
    certificates: Option<Certificates>,
}

enum Sink {
    Stream(Box<dyn Write>),
    Results(Results),
}

/// Whether `path` is a name for standard output.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

impl Output {
    /// Enters in `ledger` the rows that are there already, and takes their machines from `list`.
    /// With no path for the rows, they are dropped.
    pub fn open<E: From<Error> + From<io::Error>>(
        [rows, certificates]: [Option<&Path>; 2],
        settings: Settings,
        list: &mut List,
        ledger: &mut dyn Ledger,
    ) -> Result<Self, E> {
        let (class, shard, mut done) = (ledger.class(), settings.shard, 0);
        let sink = match rows {
            None => Sink::Stream(Box::new(io::sink())),
            Some(path) if is_standard_output(path) => Sink::Stream(Box::new(io::stdout())),
            Some(path) if is_stream(path) => Sink::Stream(Box::new(File::create(path)?)),
            Some(path) => {
                let results;
                (results, done) = Results::open(path, settings, list, ledger)?;
                Sink::Results(results)
            }
        };
        let class = class.as_deref().map(|class| (class, shard));
        let certificates = certificates.map(|path| Certificates::open(path, class, done));
        Ok(Self { sink, certificates: certificates.transpose()? })
    }

    /// Whether the same command would go on from the rows that were written.
    pub fn can_continue(&self) -> bool {
        matches!(self.sink, Sink::Results(_))
    }

    pub fn write<E: From<Error> + From<io::Error>>(&mut self, rows: &Rows) -> Result<(), E> {
        if let Some(certificates) = &mut self.certificates {
            certificates.append(&rows.certificates)?;
        }
        match &mut self.sink {
            Sink::Stream(stream) => stream.write_all(&rows.bytes).and_then(|()| stream.flush())?,
            Sink::Results(results) => {
                results.append(rows)?;
                if results.is_due() {
                    self.sync()?;
                }
            }
        }
        Ok(())
    }

    /// Puts everything on disk. Certificates get their last line only if every row is there.
    pub fn close(mut self, end: End) -> Result<(), Error> {
        self.sync()?;
        self.certificates.filter(|_| end == End::Finished).map_or(Ok(()), Certificates::finish)
    }

    fn sync(&mut self) -> Result<(), Error> {
        self.certificates.iter().try_for_each(Certificates::sync)?;
        match &mut self.sink {
            Sink::Stream(_) => Ok(()),
            Sink::Results(results) => results.sync(),
        }
    }
}
