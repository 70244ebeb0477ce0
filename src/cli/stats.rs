//! What `run --stats` shows.

use super::console;
use crate::run::Run;

pub(super) fn show(run: &Run) {
    console::say(&format!("{:?}\n", run.tally()));
}
