//! Rewrites an HTML table in Markdown, which the readers of tables know.

use super::plain;
use crate::source::Diagnostic;

/// `text` with a line `| … | … |` for each row of the table that starts one of its lines.
pub(super) fn with_plain_table(text: String) -> Result<String, Diagnostic> {
    let Some(start) = table_in(&text) else { return Ok(text) };
    let mut plain_text = text[..start].to_owned();
    let (mut rest, mut cell, mut is_in_row) = (&text[start..], None::<String>, false);
    loop {
        let cut_short = || Diagnostic::error("the HTML table is never closed").help("add </table>");
        let (content, tagged) = rest.split_once('<').ok_or_else(cut_short)?;
        let end = if tagged.starts_with("!--") { "-->" } else { ">" };
        let (tag, after) = tagged.split_once(end).ok_or_else(cut_short)?;
        rest = after;
        cell.iter_mut().for_each(|cell| *cell += content);
        let name = tag.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
        if !matches!(name.trim_start_matches('/'), "table" | "tr" | "td" | "th") {
            continue;
        }
        if let Some(cell) = cell.take() {
            let words = plain(&unescaped(&cell)).split_whitespace().collect::<Vec<_>>().join(" ");
            plain_text.extend(["| ", &words.replace('|', r"\|"), " "]);
        }
        if matches!(&*name, "td" | "th") {
            if spans_several(tag) {
                return Err(Diagnostic::error("a cell of the HTML table spans several")
                    .help("keep one row of headings, and give every row a cell for each"));
            }
            (cell, is_in_row) = (Some(String::new()), true);
        } else if !matches!(&*name, "/td" | "/th") && std::mem::take(&mut is_in_row) {
            plain_text += "|\n";
        }
        if name == "/table" {
            break;
        }
    }
    if table_in(rest).is_some() {
        return Err(
            Diagnostic::error("there are several HTML tables").help("keep only the one to be read")
        );
    }
    Ok(plain_text + rest)
}

/// Whether a cell's `tag` gives it a `colspan` or a `rowspan` other than 1.
fn spans_several(tag: &str) -> bool {
    let tag = tag.to_ascii_lowercase();
    let mut values = tag.split("span").skip(1).filter_map(|rest| rest.trim().strip_prefix('='));
    values.any(|value| value.split([' ', '\n', '"', '\'']).find(|it| !it.is_empty()) != Some("1"))
}

/// Where a `<table>` tag starts a line. An XML file may have an element of that name.
fn table_in(text: &str) -> Option<usize> {
    let is_table = |&at: &usize| {
        let tag = text.get(at..at + "<table>".len()).unwrap_or_default();
        ["<table>", "<table ", "<table\n"].iter().any(|known| tag.eq_ignore_ascii_case(known))
            && text[..at]
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|c| c == '\n')
    };
    let start = text.match_indices('<').map(|(at, _)| at).find(is_table)?;
    ["<tr", "<TR"].iter().any(|row| text[start..].contains(row)).then_some(start)
}

/// `text` with the character for each reference that a machine's table is likely to have.
fn unescaped(text: &str) -> String {
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "nbsp" => Some(' '),
        "larr" => Some('←'),
        "rarr" => Some('→'),
        "mdash" | "ndash" => Some('—'),
        "delta" => Some('δ'),
        _ => {
            let number = name.strip_prefix('#')?;
            let hex = number.strip_prefix(['x', 'X']).map(|digits| u32::from_str_radix(digits, 16));
            char::from_u32(hex.unwrap_or_else(|| number.parse()).ok()?).filter(|c| !c.is_control())
        }
    };
    let mut pieces = text.split('&');
    let mut unescaped = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', piece));
        unescaped.push(first);
        unescaped += rest;
    }
    unescaped
}
