//! A store as one line of text.

use crate::lang::{Row, run_length};
use crate::source::printable;

/// The cells of `row` side by side, with the head's in brackets: `…0110[1]01`.
pub(crate) fn row_text(row: &Row) -> String {
    let mut text = String::from(if row.cut.0 { "…" } else { "" });
    for (index, cell) in row.cells.iter().enumerate() {
        let (open, close) = if row.head == Some(index) { ("[", "]") } else { ("", "") };
        text.extend([open, &printable(&run_length::cell_text(cell)), close]);
    }
    text + if row.cut.1 { "…" } else { "" }
}
