//! Reserved for a front end.

use super::{Language, Likeness};
use crate::source::Diagnostic;

pub(super) static SMTM: Language = Language {
    name: "smtm",
    aliases: &[],
    inline: false,
    write: None,
    detect: |_| Likeness::Unlike,
    parse: |_, diagnostics| {
        diagnostics.ok(Err(Diagnostic::error("this language is not available yet")))
    },
};
