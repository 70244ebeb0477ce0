//! Reserved for a front end.

use super::{Language, Likeness};
use crate::source::Diagnostic;

pub(super) static ONESHARP: Language = Language {
    name: "1#",
    aliases: &[],
    inline: false,
    write: None,
    detect: |_| Likeness::Unlike,
    parse: |_, diagnostics| {
        diagnostics.ok(Err(Diagnostic::error("this language is not available yet")))
    },
};
