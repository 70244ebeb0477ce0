//! `tapejit run --certificates`.

use std::path::Path;

use crate::cli::console;
use crate::lang::Machine;
use crate::run::batch::{Certificates, is_standard_output};
use crate::run::{Certifier, Limits, Report};
use crate::source::Error;
use crate::state::Snapshot;

/// A file that waits for the certificate of one run.
pub(in crate::cli) struct Certifying {
    certifier: Certifier,
    certificates: Certificates,
    pub takes_standard_output: bool,
}

impl Certifying {
    pub fn open(path: &Path, machine: &Machine, start: &Snapshot<'_>) -> Result<Self, Error> {
        Ok(Self {
            certifier: Certifier::new(machine, start),
            certificates: Certificates::open(path, None, 0)?,
            takes_standard_output: is_standard_output(path),
        })
    }

    pub fn finish(mut self, report: &Report, limits: &Limits) -> Result<(), Error> {
        let mut line = Vec::new();
        if self.certifier.write(Some(report), limits, &mut line) {
            console::note("this verdict has no certificate, and the file says so");
        }
        self.certificates.append(&line)?;
        self.certificates.finish()
    }
}
