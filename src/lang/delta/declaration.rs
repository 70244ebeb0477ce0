//! Lines such as `start: q0` and `F = {q1, q2}`.

use crate::source::{Diagnostic, Span, quoted};

/// One state or symbol that a line names.
#[derive(Clone, Copy)]
pub(in crate::lang) struct Declaration<'a> {
    pub role: Role,
    /// A slice of the source, which is empty for an empty set of states.
    pub value: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lang) enum Role {
    Start,
    Blank,
    Accept,
    Reject,
}

/// What `line` declares, if it is a declaration.
pub(super) fn read<'a>(
    line: &'a str,
    text: &str,
) -> Option<Result<Vec<Declaration<'a>>, Diagnostic>> {
    // A spreadsheet pads the line with empty cells, and may quote it.
    let padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';');
    let cell = line.trim_end_matches(padding);
    let line = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(line);
    let (key, value) = line.split_once([':', '='])?;
    // In a row of TSV, that mark is a symbol.
    let key = Some(key).filter(|key| !key.contains('\t') || value.contains('{'))?.trim_end();
    let word = key.get(..key.len().min(32))?.to_lowercase();
    let role = match word.trim_end_matches(" states").trim_end_matches(" state") {
        "start" | "initial" => Role::Start,
        "blank" | "blank symbol" => Role::Blank,
        "accept" | "accepting" | "final" => Role::Accept,
        "reject" | "rejecting" => Role::Reject,
        _ if key == "F" => Role::Accept,
        // The rules say all that these do.
        "states" | "alphabet" | "input alphabet" | "tape alphabet" => return Some(Ok(Vec::new())),
        _ if matches!(key, "M" | "Q" | "Σ" | "Γ") => return Some(Ok(Vec::new())),
        _ if key.is_empty() || !key.chars().all(|c| c.is_alphanumeric() || c == ' ') => {
            return None;
        }
        _ => {
            let fault = Diagnostic::error(format!("{} is not a declaration", quoted(key)));
            let help = "the declarations are `start:`, `blank:`, `accept:` and `reject:`";
            return Some(Err(fault.at(Span::of(key, text)).help(help)));
        }
    };
    let value = match value.trim_matches(padding) {
        "" if role == Role::Blank => value.trim(),
        value => value,
    };
    let set = value.strip_prefix('{').and_then(|set| set.strip_suffix('}'));
    let mut names: Vec<&str> = match role {
        Role::Blank => vec![value],
        _ => {
            set.unwrap_or(value).split(padding).filter(|name| !matches!(*name, "" | "∅")).collect()
        }
    };
    if role == Role::Start && names.len() != 1 {
        let fault = Diagnostic::error(format!("{} names one state", quoted(key)));
        return Some(Err(fault.at(Span::of(line, text))));
    } else if names.is_empty() {
        names.push(&value[..0]);
    }
    Some(Ok(names.into_iter().map(|value| Declaration { role, value }).collect()))
}

impl Declaration<'_> {
    /// The value as a symbol.
    pub fn symbol(&self, text: &str) -> Result<char, Diagnostic> {
        super::formula::symbol(self.value, text)
    }
}
