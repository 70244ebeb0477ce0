//! `tapejit test` on whole classes, and what it takes for a verdict. The reading of CSV tables is
//! tested in `formats/tables.rs`.

mod against;
mod class;
mod rows;
mod verdicts;
mod workbooks;

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Output, command};

/// Words of `a` and `b` with an even number of `a`.
const EVEN: &str = "input,expected,points\n,accept,1\nab,reject,2\naba,accept,3\nbbab,reject,4\n";

/// A Morphett machine for [`EVEN`] that ends in `yes` or `no`.
fn even(yes: &str, no: &str) -> String {
    format!("0 a a r odd\n0 b b r 0\n0 _ _ * {yes}\nodd a a r 0\nodd b b r odd\nodd _ _ * {no}\n")
}

/// A folder in which the program runs.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.put(name, text));
        desk
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, line: &str) -> Output {
        command(&Vec::from_iter(line.split(' '))).current_dir(&self.0).output().unwrap().into()
    }
}

/// The results of `machine` on `table`.
fn marked(machine: &str, table: &str, flags: &str) -> Output {
    Desk::with(&[("m", machine), ("t", table)]).run(format!("test m t --json {flags}").trim_end())
}

/// One field of each entry of the list called `list`.
fn each(output: &Output, list: &str, field: &str) -> Value {
    output.json()[list].as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

fn example(path: &str) -> String {
    fs::read_to_string(format!("{}/machines/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
