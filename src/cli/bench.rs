//! `tapejit bench`.

use super::Outcome;
use crate::source::Error;

/// Not available yet
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn execute(self) -> Outcome {
        Err(Error::new("`bench` is not available yet").into())
    }
}
