//! The one place where bytes become text.

use crate::source::{Diagnostic, Diagnostics, limits};

/// The text of a machine's source.
pub(crate) fn machine_text(bytes: &[u8], warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    limits::SOURCE_BYTES.check(bytes.len())?;
    text(bytes, warnings)
}

/// The text of any file, with `\n` for its line ends.
pub(crate) fn text(bytes: &[u8], _warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let text = str::from_utf8(bytes)
        .map_err(|error| Diagnostic::error(format!("the file is not UTF-8: {error}")))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
