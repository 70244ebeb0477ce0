//! `tapejit batch`.

mod process;
mod results;
mod rows;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use serde_json::Value;
use tempfile::TempDir;

const BB2: &str = "1RB1LB_1LA1RZ";
const BB3: &str = "1RB1RZ_1LB0RC_1LC1LA";
/// Antihydra, which nothing is known to finish.
const ENDLESS: &str = "1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA";

/// `count` machines of many sizes, a line each, with both ways of halting.
fn random_list(seed: u64, count: usize) -> String {
    let mut rng = Rng::with_seed(seed);
    let machine = |_| {
        let (states, symbols) = match rng.u8(..20) {
            0 => (rng.u8(2..=26), rng.u8(1..=10)),
            _ => (rng.u8(2..=5), rng.u8(2..=3)),
        };
        let mut cell = |_| {
            let next = match rng.u8(..16) {
                0 => return "---".to_owned(),
                1 => rng.uppercase(),
                _ => char::from(b'A' + rng.u8(..states)),
            };
            format!("{}{}{next}", rng.u8(..symbols), if rng.bool() { 'L' } else { 'R' })
        };
        let rows: Vec<String> =
            (0..states).map(|_| (0..symbols).map(&mut cell).collect()).collect();
        rows.join("_") + "\n"
    };
    (0..count).map(machine).collect()
}

/// A result without what depends on the clock.
fn timeless(mut result: Value) -> Value {
    for field in ["engine", "compile_seconds", "run_seconds"] {
        result.as_object_mut().unwrap().shift_remove(field);
    }
    result
}

/// Rows of either form, without what depends on the clock.
fn rows(text: &str) -> Vec<Value> {
    let row = |row: &str| match row.starts_with(r#"{"line":"#) {
        true => timeless(serde_json::from_str(row).unwrap()),
        false => row.into(),
    };
    text.lines().map(row).collect()
}

/// A temporary folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

/// A file's text, where a relative path is from the project's root.
pub fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}
