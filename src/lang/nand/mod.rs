//! Reserved for a front end.

use super::{Language, Likeness};
use crate::source::Diagnostic;

pub(super) static NAND_TM: Language = Language {
    name: "nand-tm",
    aliases: &[],
    inline: false,
    write: None,
    detect: |_| Likeness::Unlike,
    parse: |_, diagnostics| {
        diagnostics.ok(Err(Diagnostic::error("this language is not available yet")))
    },
};

pub(super) static NAND_CIRC: Language = Language {
    name: "nand-circ",
    aliases: &[],
    inline: false,
    write: None,
    detect: |_| Likeness::Unlike,
    parse: |_, diagnostics| {
        diagnostics.ok(Err(Diagnostic::error("this language is not available yet")))
    },
};
