//! A search as a batch: its list is the parts of a class, and its rows are their findings.
//!
//! `docs/search.md` describes the stored form of a row.

use std::io::BufRead;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Class, Findings, Search};
use crate::decide::Problem;
use crate::run::Limits;
use crate::run::batch::{End, Ledger, Line, List, Pool, Rows, Shard, Unfit};
use crate::source::{Diagnostic, Error, grouped};

#[derive(Serialize, Deserialize)]
struct Row {
    /// Counted from 1 through the whole class.
    part: u64,
    root: String,
    #[serde(flatten)]
    findings: Findings,
}

impl Row {
    fn read(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes).ok().filter(|row: &Self| row.findings.is_coherent())
    }
}

/// The findings of the parts of a class so far.
pub(crate) struct Survey {
    pub class: Class,
    pub parts: u64,
    pub findings: Findings,
}

impl Survey {
    pub fn new(class: Class) -> Self {
        Self { class, parts: 0, findings: Findings::default() }
    }

    /// The parts of one shard.
    pub fn list(&self, shard: Shard) -> List {
        List::of(self.class.parts().map(|root| root.to_string()), shard)
    }

    /// How many parts one shard has, unless the class has too many to count quickly.
    pub fn parts_in(&self, shard: Shard) -> Option<u64> {
        const MOST: usize = 1 << 20;
        let parts = self.class.parts().take(MOST).count();
        (parts < MOST).then(|| (0..parts as u64).filter(|&part| shard.holds(part)).count() as u64)
    }

    /// Searches what is left of `list`. `deliver` is given the rows in order, with their
    /// certificates if it `certifies`, and is called several times a second.
    pub fn search<E: From<Error>>(
        &mut self,
        list: List,
        pool: &Pool,
        certifies: bool,
        mut deliver: impl FnMut(&Rows, &Self) -> Result<(), E>,
    ) -> Result<End, E> {
        pool.run_singly(
            list,
            |line, limits| search(line, limits, certifies),
            |rows| {
                for row in rows.bytes.split_inclusive(|&byte| byte == b'\n') {
                    self.add(Row::read(row).expect("it has just been written"));
                }
                deliver(rows, self)
            },
        )
    }

    /// The survey of a whole class from files of its rows, each with its name.
    pub fn merge(class: Class, files: Vec<(String, Box<dyn BufRead>)>) -> Result<Self, Error> {
        let mut heads = FxHashMap::default();
        for (name, reader) in files {
            RowFile { name, reader, line: 0 }.wait_in(&mut heads)?;
        }
        let mut survey = Self::new(class);
        for (part, root) in (1..).zip(class.parts()) {
            let Some((row, file)) = heads.remove(&part) else {
                let missing = format!("no file has part {} of {class}", grouped(part));
                return Err(Diagnostic::error(missing)
                    .help("give every shard, once it has finished")
                    .into());
            };
            if row.root != root.to_string() {
                return Err(file.fault(&format!("is not from a search of {class}")));
            }
            survey.add(row);
            file.wait_in(&mut heads)?;
        }
        match heads.values().next() {
            Some((_, file)) => Err(file.fault("is out of order, or for no part of the class")),
            None => Ok(survey),
        }
    }

    fn add(&mut self, row: Row) {
        self.parts += 1;
        self.findings.add(row.findings);
    }
}

impl Ledger for Survey {
    fn class(&self) -> Option<String> {
        Some(self.class.to_string())
    }

    fn enter(&mut self, row: &[u8], line: Line<'_>) -> Result<(), Unfit> {
        let row = Row::read(row).ok_or(Unfit::Damaged)?;
        if (row.part, &*row.root) != (line.number, line.text) {
            return Err(Unfit::Foreign);
        }
        self.add(row);
        Ok(())
    }

    fn is_start_of_row(&self, part: &[u8], line: Line<'_>) -> bool {
        let opening = format!(r#"{{"part":{},"root":"{}","#, line.number, line.text);
        opening.bytes().zip(part).all(|(wanted, &found)| wanted == found)
    }
}

/// The row for the part on `line`, unless its search was interrupted.
fn search(line: Line<'_>, limits: &Limits, certifies: bool) -> Option<Rows> {
    let root = Problem::standard(line.text).expect("a class lists its parts as standard text");
    let (mut search, mut findings) = (Search::new(root, limits), Findings::default());
    let mut certificates = Vec::new();
    while let Some(verdict) = search.next() {
        findings.count(search.machine(), &verdict);
        if certifies {
            search.certify(&verdict, &mut certificates);
        }
        if limits.is_interrupted() {
            return None;
        }
    }
    let row = Row { part: line.number, root: line.text.to_owned(), findings };
    Some(Rows::single(&row, certificates))
}

/// A file of rows that is being merged.
struct RowFile {
    name: String,
    reader: Box<dyn BufRead>,
    line: u64,
}

impl RowFile {
    /// Reads its next row, if it has one, and waits with it under the number of that part.
    fn wait_in(mut self, heads: &mut FxHashMap<u64, (Row, Self)>) -> Result<(), Error> {
        let mut bytes = Vec::new();
        let read = self.reader.read_until(b'\n', &mut bytes);
        if read.map_err(|error| Error::new(format!("cannot read {}: {error}", self.name)))? == 0 {
            return Ok(());
        }
        self.line += 1;
        let row = Row::read(&bytes).ok_or_else(|| self.fault("is not a whole row of a search"))?;
        match heads.insert(row.part, (row, self)) {
            Some((_, other)) => Err(other.fault("is for a part that another file has too")),
            None => Ok(()),
        }
    }

    fn fault(&self, what: &str) -> Error {
        Error::new(format!("line {} of {} {what}", grouped(self.line), self.name))
    }
}
