//! The flags that give states their verdicts.

use crate::run::marking::Stated;
use crate::source::Error;

#[derive(clap::Args)]
pub(in crate::cli) struct VerdictArgs {
    /// The states that accept, separated by commas
    #[arg(long, value_name = "STATES", value_delimiter = ',')]
    accept: Vec<String>,

    /// The states that reject, separated by commas
    #[arg(long, value_name = "STATES", value_delimiter = ',')]
    reject: Vec<String>,
}

impl VerdictArgs {
    pub fn stated(&self) -> Result<Stated, Error> {
        Stated::new(&self.accept, &self.reject)
    }
}
