//! `--checkpoint` and `tapejit resume`.

mod files;
mod process;
mod results;

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::Output;

const BB5: &str = "machines/standard/bb5.txt";

/// A temporary folder, and the path of a checkpoint in it.
fn scratch() -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("run.ckpt").to_str().unwrap().to_owned();
    (folder, path)
}

/// The exit code and the result, without what depends on the engine or the clock.
#[track_caller]
fn outcome(output: &Output) -> (Option<i32>, Value) {
    let mut result = output.json();
    for field in ["engine", "compile_seconds", "run_seconds"] {
        result.as_object_mut().unwrap().shift_remove(field);
    }
    (output.code, result)
}

/// The step count in the header of the checkpoint at `path`, if there is a file.
fn saved_steps(path: &str) -> Option<String> {
    let bytes = fs::read(path).ok()?;
    let header = bytes.split(|&byte| byte == b'\n').nth(1).unwrap();
    Some(serde_json::from_slice::<Value>(header).unwrap()["steps"].as_str().unwrap().to_owned())
}
