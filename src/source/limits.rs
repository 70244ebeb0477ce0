//! How large a machine may be. Readers check each limit before they spend the memory it guards.

use super::{Diagnostic, grouped};

pub(crate) const SOURCE_BYTES: Limit = Limit { most: 64 << 20, what: "bytes of source (64 MiB)" };
pub(crate) const STATES: Limit = Limit { most: 1_000_000, what: "states" };
pub(crate) const SYMBOLS: Limit = Limit { most: 256, what: "symbols" };
pub(crate) const TAPES: Limit = Limit { most: 16, what: "tapes" };
pub(crate) const NESTING: Limit = Limit { most: 64, what: "levels of nesting" };
pub(crate) const RULES: Limit = Limit { most: 10_000_000, what: "rules or lines after expansion" };
pub(crate) const LIST_ITEMS: Limit = Limit { most: 1_000_000, what: "items in a YAML list" };
pub(crate) const JSON_ITEMS: Limit = Limit { most: 10_000_000, what: "items in a JSON file" };
pub(crate) const INPUT_CELLS: Limit = Limit { most: 1 << 28, what: "cells of input" };
pub(crate) const UNPACKED_BYTES: Limit =
    Limit { most: 64 << 20, what: "bytes in a workbook once it is unpacked (64 MiB)" };
pub(crate) const WORKBOOK_CELLS: Limit = Limit { most: 4_000_000, what: "cells in a workbook" };

/// The most there may be of something.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub most: usize,
    what: &'static str,
}

impl Limit {
    /// Refuses a `count` beyond the limit, naming the limit.
    pub fn check(self, count: usize) -> Result<(), Diagnostic> {
        if count <= self.most { Ok(()) } else { Err(self.passed()) }
    }

    /// The refusal that names the limit.
    pub fn passed(self) -> Diagnostic {
        let (most, what) = (grouped(self.most), self.what);
        Diagnostic::error(format!("over the limit of {most} {what}")).fatal()
    }
}
